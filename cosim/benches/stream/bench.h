/* The bench of a stream switch or router: an agent at each port, a scoreboard, and episodes. */
#ifndef SP_COSIM_BENCHES_STREAM_BENCH_H
#define SP_COSIM_BENCHES_STREAM_BENCH_H

#include "cosim/benches/stream/properties.h"

enum { SP_TIMED_PACKETS = 4096 };

typedef struct {
    const sp_stream_pins *pins;
    const sp_stream_routes *routes;
    sp_sim_plan sim;         /* the bench fills in `clock`, `bench` and `context` */
    const sp_script *script; /* NULL for the stimulus of sim.seed, as far as the rest says */
    uint32_t rounds;         /* at least so many, and then until the bins are full */
    uint32_t most_rounds;
    uint64_t cycles; /* if not 0, no packet begins after this cycle, and rounds go on until then */
} sp_stream_trial;

typedef struct {
    sp_sim_result sim;
    uint64_t episodes;      /* begun */
    uint64_t episode_cycle; /* when the latest began */
    sp_position position;   /* of a router in it */
    uint64_t delivered, dropped, beats, resets, drains;
    uint64_t stalled_beats; /* cycles in which an output waited for ready or for a credit */
    sp_stream_evidence evidence;
    sp_stream_bins bins;
    /* For the first packets of the latest episode: 1 more than the cycle in which each began,
     * counted within the episode, or 0 if it did not begin. */
    uint32_t began[SP_TIMED_PACKETS];
} sp_stream_result;

bool sp_stream_try(const sp_stream_trial *trial, sp_stream_result *result, sp_error *error);

#endif
