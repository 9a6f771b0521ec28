/* Judges a DUT once for each of its parameter sets. */
#ifndef SP_COSIM_REGRESSION_SETS_H
#define SP_COSIM_REGRESSION_SETS_H

#include "switchproof/cosim.h"

typedef bool sp_dut_call(const sp_dut *dut, const sp_cosim_options *options, sp_verdicts *verdicts,
                         sp_error *error);

/* Makes the call for each set in the chain, on a copy that has no `next_set`. A set that fails does
 * not stop the others, but an error does. */
bool sp_judge_each_set(sp_dut_call *call, const sp_dut *dut, const sp_cosim_options *options,
                       sp_verdicts *verdicts, sp_error *error);

#endif
