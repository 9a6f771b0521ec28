/* Finds logic that simulation and synthesis do not share, because of `ifdef SYNTHESIS, `ifdef
 * VERILATOR or translate_off. */
#ifndef SP_COSIM_TOOLS_SYNTHESIS_GAP_H
#define SP_COSIM_TOOLS_SYNTHESIS_GAP_H

#include <stdbool.h>
#include <stddef.h>

/* Compares the two preprocessed texts. The code that only simulation sees is mostly checks, and
 * counts only where it assigns a signal that synthesis sees too. Returns whether they differ, and
 * if so says where, as in "arb.sv:12 is only synthesized". */
bool sp_synthesis_gap(const char *simulated, const char *synthesized, char *where, size_t size);

#endif
