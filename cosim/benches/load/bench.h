/* Puts a system under a scenario's traffic, with every sink ready and the scoreboard watching. */
#ifndef SP_COSIM_BENCHES_LOAD_BENCH_H
#define SP_COSIM_BENCHES_LOAD_BENCH_H

#include "cosim/benches/load/offers.h"
#include "model/stats/batches.h"
#include "model/stats/histogram.h"
#include "switchproof/metrics.h"

/* A sum over packets, and the same sum with each packet weighted by its flits. */
typedef struct {
    uint64_t packets, flits;
} sp_load_sum;

typedef struct {
    uint64_t offered_flits, received_flits, received_packets, latency_cycles;
} sp_load_pair;

typedef struct {
    uint64_t end_cycle, dropped_bits;
} sp_load_flow;

/* Packets count as inside from the cycle in which their first beat is taken, up to and including
 * the one in which their last beat leaves. All is of the window, unless it says otherwise. */
typedef struct {
    sp_sim_result sim;
    uint64_t window_cycles;
    sp_load_sum sent, received, dropped;
    sp_load_sum at_start, at_end, ages_at_start, ages_at_end; /* from a census */
    sp_load_sum level_cycles; /* the level, from the handshakes, summed over the cycles */
    sp_load_sum network_cycles, dropped_ages;
    uint64_t latency_cycles, output_beats, offered_output_beats;
    uint64_t checked_packets, bench_wait_cycles, digest; /* of the whole run */
    bool is_saturated;
    sp_batches latency_batches, beat_batches;
    sp_histogram latencies;
    uint64_t received_bits[SP_DESIGN_MOST_NODES], dropped_bits[SP_DESIGN_MOST_NODES];
    uint64_t router_flits[SP_DESIGN_MOST_NODES];
    sp_load_pair pairs[]; /* by input, then output; the flows follow them */
} sp_load_result;

static inline sp_load_flow *sp_load_flows(sp_load_result *result, const sp_load_system *system)
{
    return (sp_load_flow *)(void *)(result->pairs + (size_t)system->inputs * system->outputs);
}

/* The caller frees the result. NULL is an error; a fault of the design is a finding. */
sp_load_result *sp_load_try(const sp_offers_plan *plan, sp_error *error);

/* Builds the scenario's design, runs it, and makes the record. It is an sp_subject's `run`. */
bool sp_load_run(const sp_scenario *scenario, sp_metrics *metrics, sp_error *error);

#endif
