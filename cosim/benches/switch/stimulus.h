/* Packets, pauses, resets and settings for a switch, in random phases. */
#ifndef SP_COSIM_BENCHES_SWITCH_STIMULUS_H
#define SP_COSIM_BENCHES_SWITCH_STIMULUS_H

#include "cosim/benches/switch/shape.h"

typedef struct {
    uint32_t cells; /* 0: no packet */
    uint32_t output;
    uint64_t id;
    uint64_t done_cycle; /* when its last bit has arrived */
} sp_arrival;

typedef struct {
    sp_switch_shape shape;
    uint64_t random;

    /* The stimulus of the current cycle. An arrival takes effect in its done_cycle. */
    bool reset;
    bool new_settings; /* only in a reset */
    sp_switch_settings settings;
    uint64_t paused_outputs;
    sp_arrival arrival[SP_DUT_MOST_PORTS];

    uint64_t phase_end, next_reset;
    uint32_t phase, load, cells, pause_odds, target;
    bool obeys_pfc;
} sp_switch_stimulus;

/* Begins in a steady phase of uniform traffic, which lasts until sp_switch_stimulus_vary. */
void sp_switch_stimulus_init(sp_switch_stimulus *stimulus, const sp_switch_shape *shape,
                             uint64_t seed);
/* Stops new packets and pauses, so that the switch drains. */
void sp_switch_stimulus_stop(sp_switch_stimulus *stimulus);
void sp_switch_stimulus_vary(sp_switch_stimulus *stimulus, uint64_t cycle);

/* `paused_inputs` are those that the switch asks to pause. */
void sp_switch_stimulus_next(sp_switch_stimulus *stimulus, uint64_t cycle, uint64_t paused_inputs);

#endif
