/* Reduces a failing stimulus to few steps and few request bits. */
#ifndef SP_COSIM_BENCHES_ARBITER_SHRINK_H
#define SP_COSIM_BENCHES_ARBITER_SHRINK_H

#include "cosim/benches/arbiter/bench.h"

/* `failing` is a trial that ended with `result`, which must not be fatal. This makes `steps`, which
 * fail the same check from power-on, and replaces `result` with their result. The caller frees
 * them. If a dozen or fewer steps remain and the trials did not run out, no step or request bit can
 * be removed. */
bool sp_shrink(const sp_arbiter_trial *failing, sp_arbiter_result *result, sp_steps *steps,
               sp_error *error);

#endif
