/* The test bench of an arbiter: it presents steps in the design's own protocol, and hands each
 * result to the scoreboard. Our arbiter and a user's run through this same code. */
#ifndef SP_COSIM_BENCHES_ARBITER_BENCH_H
#define SP_COSIM_BENCHES_ARBITER_BENCH_H

#include "cosim/agents/arbiter_driver.h"
#include "cosim/benches/arbiter/stimulus.h"

typedef struct {
    const sp_binding *binding;
    sp_sim_plan sim; /* the bench fills in `clock`, `bench` and `context` */

    /* The steps to replay, or else how many random ones to judge. */
    const sp_steps *replay;
    uint64_t cycles;
    sp_run_length length;
    uint32_t reset_every;
    const sp_forbidden *forbidden; /* may be NULL */
    const sp_steps *record; /* if set, receives as many of the steps as fit, as they were driven */
} sp_arbiter_trial;

typedef struct {
    sp_sim_result sim;
    uint64_t steps; /* up to and including the one that failed */
    sp_bins bins;
    uint64_t longest_wait, fair_windows;
    uint64_t ungranted;       /* cycles with a request and no grant */
    uint64_t resets_compared; /* resets after which the results were compared with power-on */
    /* Cycles of a reset whose outputs were read, that had a grant, and that had an illegal one. */
    uint64_t reset_cycles, grants_in_reset, illegal_in_reset;
    sp_reference_config resembles; /* the simplest known algorithm that made the same decisions */
} sp_arbiter_result;

bool sp_arbiter_try(const sp_arbiter_trial *trial, sp_arbiter_result *result, sp_error *error);

/* Tries a candidate description on a design that is already built: binds `dut` to `plan.design`,
 * and judges `cycles` results of a short run, which has stalls and resets but no long stretches.
 * It takes a few milliseconds. It returns false if the ports do not fit, and does not check that
 * the keys go together. The description holds if `result->sim.failed` is false and
 * sp_bins_ungranted finds no input. */
bool sp_arbiter_try_binding(const sp_dut *dut, sp_sim_plan plan, uint64_t cycles,
                            sp_arbiter_result *result, sp_error *error);

#endif
