/* The parts of judging an arbiter that lie in files of their own. */
#ifndef SP_COSIM_BENCHES_ARBITER_JUDGE_H
#define SP_COSIM_BENCHES_ARBITER_JUDGE_H

#include "cosim/benches/arbiter/bench.h"
#include "cosim/job.h"

/* Gives the verdicts of a run in which nothing failed, and names what it did not check. */
void sp_arbiter_report(sp_job *job, const sp_arbiter_trial *trial, const sp_arbiter_result *result);

/* If a failure comes from the description and not from the design, appends a line that names the
 * keys with which the design passes. */
void sp_arbiter_diagnose(const sp_arbiter_trial *failing, const sp_arbiter_result *result,
                         char *text, size_t size);

/* `failing` has broken an assumption of the design. This narrows the stimulus, by a rule in
 * `forbidden` or by a change to `dut`, which the caller must then bind again. It sets `learned` to
 * the new limit in words, or to "" if it finds none. */
bool sp_arbiter_learn_assumption(const sp_arbiter_trial *failing, const sp_arbiter_result *result,
                                 sp_dut *dut, sp_forbidden *forbidden, char learned[SP_NAME_BYTES],
                                 sp_error *error);

#endif
