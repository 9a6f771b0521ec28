/* Reduces a failing stimulus to few steps and few request bits. */
#ifndef SP_COSIM_BENCHES_ARBITER_SHRINK_H
#define SP_COSIM_BENCHES_ARBITER_SHRINK_H

#include "cosim/benches/arbiter/bench.h"

/* `failing` is a trial that ended with `result`, which must not be fatal. Makes `steps`, which the
 * caller frees, and replaces `result` by theirs. They fail the same check from power-on. If there
 * are a dozen or fewer and the budget of trials held, no step or request bit can be left out. */
bool sp_shrink(const sp_arbiter_trial *failing, sp_arbiter_result *result, sp_steps *steps,
               sp_error *error);

#endif
