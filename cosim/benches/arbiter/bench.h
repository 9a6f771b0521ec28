/* The test bench of an arbiter: it presents steps in the design's own protocol, and hands each
 * result to the scoreboard. Our arbiter and a user's run through this same code. */
#ifndef SP_COSIM_BENCHES_ARBITER_BENCH_H
#define SP_COSIM_BENCHES_ARBITER_BENCH_H

#include "cosim/agents/arbiter_binding.h"
#include "cosim/benches/arbiter/bins.h"

typedef struct {
    const sp_binding *binding;
    sp_sim_plan sim; /* the bench fills in `clock`, `bench` and `context` */

    /* The steps to replay, or else how many random ones to judge. */
    const sp_steps *replay;
    uint64_t cycles;
    uint32_t reset_every;
    const sp_steps *record; /* if set, receives as many of the steps as fit */
} sp_arbiter_trial;

typedef struct {
    sp_sim_result sim;
    uint64_t steps; /* up to and including the one that failed */
    sp_bins bins;
    uint64_t longest_wait, fair_windows;
    sp_reference_config resembles; /* the simplest known algorithm that made the same decisions */
} sp_arbiter_result;

bool sp_arbiter_try(const sp_arbiter_trial *trial, sp_arbiter_result *result, sp_error *error);

#endif
