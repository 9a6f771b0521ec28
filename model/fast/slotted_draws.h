/* Makes the draws of sp_generator_next for Bernoulli arrivals of one size, for all inputs at once.
 * It takes over the random streams of the generators, which go on drawing only the long gaps. */
#ifndef SP_FAST_SLOTTED_DRAWS_H
#define SP_FAST_SLOTTED_DRAWS_H

#include "model/engine/packet.h"
#include "model/traffic/generator.h"

typedef struct {
    sp_cells_in next; /* each input's next cell, and the inputs that send in the next slot */
    _Alignas(64) uint64_t random[SP_CELL_PORTS];
    uint64_t gap_random[SP_CELL_PORTS], no_gap_below[SP_CELL_PORTS];
    uint64_t by_trials; /* the inputs whose gaps are short, and are drawn a slot at a time */
    uint64_t idling;    /* those of them that are in a gap */
    bool uses_vectors;
} sp_cell_draws;

/* Ends a slot in which `next.inputs` have sent. Returns those that now begin a long gap. */
uint64_t sp_cells_draw(sp_cell_draws *draws, const sp_destinations *destinations);

#endif
