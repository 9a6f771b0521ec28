/* Errors and port lookups for a DUT file, of any kind of design. */
#ifndef SP_COSIM_DUT_H
#define SP_COSIM_DUT_H

#include "cosim/tools/design.h"
#include "switchproof/dut.h"

void sp_dut_spec(const sp_dut *dut, sp_design_spec *spec);

/* Fails with "file:line: key: ...", where the key is a dotted path in the DUT file. */
__attribute__((format(printf, 4, 5))) bool sp_dut_fail(const sp_dut *dut, const char *key,
                                                       sp_error *error, const char *format, ...);

/* Finds the port that `key` names and checks its direction. Unless `bits` is 0, it checks the width
 * too. */
bool sp_dut_port(const sp_dut *dut, const sp_pins *pins, const char *key, const char *name,
                 bool is_input, uint32_t bits, int *index, sp_error *error);

#endif
