/* What any arbiter must do, judged without a reference. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_PROPERTIES_H
#define SP_COSIM_SCOREBOARD_ARBITER_PROPERTIES_H

#include "cosim/benches/arbiter/step.h"
#include "cosim/bridge/sim.h"

/* Which of the optional properties a design must have. With a reference, they are those that its
 * file claims. Without one, it must also be fair and meet a wait limit, unless its file turns
 * fairness off. */
bool sp_is_held_to_fairness(const sp_dut *dut);
uint64_t sp_wait_limit(const sp_dut *dut); /* 0 for none */

/* Whether the file has a target on the longest wait, which is then measured even with no limit. */
bool sp_has_wait_target(const sp_dut *dut);

/* On a violation, each records a finding and returns false. */
bool sp_check_legal(sp_sim *sim, uint32_t inputs, const sp_matrix *request, const sp_matrix *grant);
bool sp_check_maximal(sp_sim *sim, uint32_t inputs, const sp_matrix *request,
                      const sp_matrix *grant);

/* Waits are counted in arbitrations, the one that serves the request included. Start from {0}. */
typedef struct {
    uint64_t now, limit;
    uint64_t no_withdrawal_since; /* no request has been withdrawn unserved since then */
    uint64_t longest;
    sp_matrix unserved;
    uint64_t since[SP_DUT_MOST_PORTS][SP_DUT_MOST_PORTS];

    /* Fairness is judged while the same rivals, which share an input or an output, take part in
     * every arbitration. Each is known by the number of the port that it does not share. */
    sp_matrix steady;
    uint64_t steady_since, rivals;
    bool share_an_input;
    uint32_t shared_port;
    const uint32_t *weight;
    uint64_t served_at[SP_DUT_MOST_PORTS], service[SP_DUT_MOST_PORTS];
    uint64_t windows; /* in which fairness was judged */
} sp_waits;

/* `weight` has each input's weight until the next reset. */
void sp_waits_reset(sp_waits *waits, const sp_dut *dut, const uint32_t *weight);

/* Note the requests of every step. The `released` input has lowered its request only to give the
 * grant up. A step counts as a turn only if it may move the pointers. */
void sp_waits_note(sp_waits *waits, const sp_dut *dut, const sp_matrix *request, uint64_t released);
bool sp_waits_turn(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant);

/* Call it just before each turn, whose winner's packet had this cost. */
bool sp_check_fair(sp_waits *waits, sp_sim *sim, const sp_dut *dut, const sp_matrix *grant,
                   uint32_t cost);

#endif
