/* Runs Verilator on a design's text, and words its errors. */
#ifndef SP_COSIM_TOOLS_VERILATE_H
#define SP_COSIM_TOOLS_VERILATE_H

#include "cosim/tools/toolchain.h"

/* How the error begins if the design's own $error or $fatal ended its elaboration. */
#define SP_DESIGN_REFUSES "the design refuses to be elaborated"

/* Writes the text as design.sv in the call's directory, and runs the call. An assertion that this
 * Verilator cannot read is removed, and the call is repeated. The file unread.txt then lists the
 * places of those assertions. */
bool sp_verilate(const sp_toolchain *tools, sp_process *verilator, const char *text,
                 sp_error *error);

#endif
