/* What any arbiter must do, judged without a reference. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_PROPERTIES_H
#define SP_COSIM_SCOREBOARD_ARBITER_PROPERTIES_H

#include "cosim/benches/arbiter/step.h"
#include "cosim/bridge/sim.h"

/* Which of the optional properties a design is held to. With a reference, only those that its
 * file claims; without, fairness and a wait limit too, unless it disclaims fairness. */
bool sp_is_held_to_fairness(const sp_dut *dut);
uint64_t sp_wait_limit(const sp_dut *dut); /* 0 for none */

/* Each returns false with a finding. */
bool sp_check_legal(sp_sim *sim, uint32_t inputs, const sp_matrix *request, const sp_matrix *grant);
bool sp_check_maximal(sp_sim *sim, uint32_t inputs, const sp_matrix *request,
                      const sp_matrix *grant);

/* Waits are counted in arbitrations, the one that serves the request included. Start from {0}. */
typedef struct {
    uint64_t now;
    uint64_t calm_since;   /* no request has been withdrawn unserved since then */
    uint64_t steady_since; /* the requests have not changed since then */
    uint64_t longest;
    uint64_t windows; /* in which fairness was judged */
    sp_matrix previous, unserved;
    uint64_t since[SP_DUT_MOST_PORTS][SP_DUT_MOST_PORTS];
} sp_waits;

void sp_waits_reset(sp_waits *waits);

/* Every step's requests are noted, but only a step that may move pointers is a turn. */
void sp_waits_note(sp_waits *waits, const sp_dut *dut, const sp_matrix *request);
bool sp_waits_turn(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant,
                   bool judge_fairness);

#endif
