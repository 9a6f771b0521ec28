/* Shrinks a failing run to the fewest episodes, packets and stalls that still fail. */
#ifndef SP_COSIM_BENCHES_STREAM_SHRINK_H
#define SP_COSIM_BENCHES_STREAM_SHRINK_H

#include "cosim/benches/stream/bench.h"

/* `result` is the trial's failure, and becomes that of the script. The effort is limited by a count
 * of cycles, so a seed always gives the same script. Free the script in either case. */
bool sp_stream_shrink(const sp_stream_trial *trial, sp_stream_result *result, sp_script *script,
                      sp_error *error);

#endif
