/* Lets the ports of an arbiter be expressions, such as `bus[n].request`. */
#ifndef SP_COSIM_AGENTS_ARBITER_WRAPPING_H
#define SP_COSIM_AGENTS_ARBITER_WRAPPING_H

#include "cosim/job.h"

/* If the job is of an arbiter whose DUT file has an expression for a port or a tie, or `declare`
 * lines, this puts the design inside a wrapper. The job's spec and DUT then describe the wrapper,
 * whose ports are plain vectors. Any other job is left as it is. */
bool sp_wrap_arbiter(sp_job *job, sp_error *error);

#endif
