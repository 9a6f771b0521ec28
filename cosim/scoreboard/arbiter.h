/* Judges an arbiter's results one after another, against the reference or the properties. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_H
#define SP_COSIM_SCOREBOARD_ARBITER_H

#include "cosim/agents/arbiter_binding.h"
#include "cosim/benches/arbiter/bins.h"
#include "cosim/scoreboard/arbiter_properties.h"
#include "cosim/scoreboard/arbiter_reference.h"

typedef struct {
    const sp_binding *binding;
    sp_sim *sim;
    sp_bins *bins;
    sp_reference reference;
    sp_candidate_references candidates;
    sp_waits waits;
    sp_matrix grant, expected; /* the latest; `expected` is empty without a reference */
} sp_scoreboard;

void sp_scoreboard_init(sp_scoreboard *board, const sp_binding *binding, sp_sim *sim,
                        sp_bins *bins);
void sp_scoreboard_reset(sp_scoreboard *board);

/* Each reads the pins as they are now. On a mismatch, it records a finding and returns false. */
bool sp_scoreboard_result(sp_scoreboard *board, const sp_step *step);
bool sp_scoreboard_pointers(sp_scoreboard *board);

/* If a reset came before a step's result, the design may drop or keep that result, but it must be
 * legal. */
bool sp_scoreboard_overtaken(sp_scoreboard *board, const sp_step *step);

#endif
