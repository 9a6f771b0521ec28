/* Constrained-random requests, in phases, steered toward the bins that are still empty. */
#ifndef SP_COSIM_BENCHES_ARBITER_STIMULUS_H
#define SP_COSIM_BENCHES_ARBITER_STIMULUS_H

#include "cosim/benches/arbiter/bins.h"

typedef struct {
    uint32_t inputs, outputs;
    uint64_t seed;
    uint64_t cycles;       /* the planned length, which scales the long stretches */
    uint64_t longest_wait; /* steady phases sometimes outlast it */
    bool can_hold;
    uint32_t reset_every; /* if not 0, resets come exactly this many steps apart */
} sp_stimulus_config;

typedef struct {
    sp_stimulus_config config;
    uint64_t random;
    uint64_t step;
    uint32_t phases_begun;
    uint32_t phase;
    uint64_t left;      /* steps of this phase */
    uint32_t density;   /* of this phase, on the scale of random_row */
    uint32_t hold_odds; /* the chance of a held step, in eighths */
    uint64_t swept;
    sp_bin aim;
    sp_matrix request;
} sp_stimulus;

void sp_stimulus_init(sp_stimulus *stimulus, const sp_stimulus_config *config);

/* `served` is the latest grant seen. */
void sp_stimulus_next(sp_stimulus *stimulus, const sp_bins *bins, const sp_matrix *served,
                      sp_step *step);

#endif
