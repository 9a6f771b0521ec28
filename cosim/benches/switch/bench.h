/* The test bench of a switch top. The first eighth of a run is steady uniform traffic, measured
 * at the pins and then drained; the rest varies traffic, pauses and settings, with resets. The
 * model is in lockstep throughout. */
#ifndef SP_COSIM_BENCHES_SWITCH_BENCH_H
#define SP_COSIM_BENCHES_SWITCH_BENCH_H

#include "cosim/benches/switch/script.h"
#include "cosim/scoreboard/switch.h"

typedef struct {
    const sp_switch_pins *pins;
    sp_sim_plan sim; /* the bench fills in `clock`, `bench` and `context` */
    uint64_t cycles;
    const sp_switch_script *script; /* if set, it replaces the stimulus and `cycles` */
    sp_switch_recording *recording; /* may be NULL */
} sp_switch_trial;

typedef struct {
    sp_sim_result sim;
    uint64_t seen[SP_SITUATIONS];
    uint64_t resets[2]; /* the cycles of the latest two, the latest first */
    bool measured;
    sp_switch_settings settings; /* of the measured part */
    sp_groups metrics;
} sp_switch_result;

bool sp_switch_try(const sp_switch_trial *trial, sp_switch_result *result, sp_error *error);

#endif
