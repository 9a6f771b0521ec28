/* Shrinks a failing run of a switch top to the fewest packets, pauses and resets that still fail.
 */
#ifndef SP_COSIM_BENCHES_SWITCH_SHRINK_H
#define SP_COSIM_BENCHES_SWITCH_SHRINK_H

#include "cosim/benches/switch/bench.h"

/* `result` is the trial's failure, and becomes that of the script. The script has no cycles if the
 * failure could not be repeated from one. The caller frees its events, in either case. */
bool sp_switch_shrink(const sp_switch_trial *trial, sp_switch_result *result,
                      sp_switch_script *script, sp_error *error);

#endif
