/* The state of one simulation of the bench, shared by the files that drive its two kinds of timing.
 */
#ifndef SP_COSIM_BENCHES_ARBITER_STATE_H
#define SP_COSIM_BENCHES_ARBITER_STATE_H

#include "cosim/benches/arbiter/bench.h"
#include "cosim/scoreboard/arbiter.h"

typedef struct {
    const sp_arbiter_trial *trial;
    const sp_dut *dut;
    sp_sim *sim;
    sp_arbiter_result *result;
    sp_driver driver;
    sp_scoreboard board;
    sp_stimulus stimulus;
    sp_feedback feedback;

    /* The offers from `answered` up to `presented` wait for their results. */
    sp_offer *ring;
    uint64_t ring_size, presented, answered;
    uint64_t ticks;       /* clock cycles with the clock enable high */
    uint64_t reset_edges; /* of the reset that is under way */
    bool reset_was_idle;  /* it has had no request */
    bool has_paused_grant;
    sp_matrix paused_grant;

    /* In a handshake: the newest offer is not taken yet; the latest result is not; and how long
     * the design has been silent. */
    bool is_offering, is_showing, was_taken;
    uint64_t silence;
} sp_bench;

static inline sp_offer *sp_bench_offer(const sp_bench *bench, uint64_t number)
{
    return &bench->ring[number & (bench->ring_size - 1)];
}

/* Presents the step as a new offer, and sets it to what was driven. */
sp_offer *sp_bench_present(sp_bench *bench, sp_step *step);

/* Judges the oldest offer's result, which is on the pins. */
bool sp_bench_answer(sp_bench *bench, const sp_offer *now);

/* Plays one step through valid and ready; and waits for every result that is due. */
bool sp_bench_handshake(sp_bench *bench, sp_step *step);
bool sp_bench_drain_handshake(sp_bench *bench);

/* Adds the latest offers and results to the finding. */
void sp_bench_write_history(const sp_bench *bench);

#endif
