/* Translates VHDL into Verilog, through GHDL's synthesis. */
#ifndef SP_COSIM_TOOLS_VHDL_H
#define SP_COSIM_TOOLS_VHDL_H

#include "cosim/tools/design.h"

/* Whether the name ends in .vhd or .vhdl, in any letter case. */
bool sp_is_vhdl(const char *path);

/* The spec's entity as preprocessed Verilog, which the caller frees. Its `line marks point into
 * the VHDL. With `for_synthesis` it has no assertions. */
char *sp_vhdl_translate(const sp_design_spec *spec, bool for_synthesis, sp_error *error);

/* For vhdl.c: corrects the Verilog that GHDL wrote, with the help of the same netlist as GHDL
 * writes it in VHDL. The top module gets the name `entity`. */
char *sp_vhdl_correct(const char *verilog, const char *netlist, const char *entity,
                      sp_error *error);

#endif
