/* Gives the top of a design the parameter values of a DUT file. */
#ifndef SP_COSIM_TOOLS_PARAMETERS_H
#define SP_COSIM_TOOLS_PARAMETERS_H

#include "cosim/tools/design.h"

/* Adds the value to whichever of the spec's three lists can carry it. Set `entity` first. */
void sp_spec_add_parameter(sp_design_spec *spec, const char *name, const char *value);

/* Takes the preprocessed text, and returns it with the spec's `parameter_expressions` applied. On
 * failure it frees the text and returns NULL. */
char *sp_parameters_apply(const sp_design_spec *spec, char *text, sp_error *error);

#endif
