/* The messages of finite traffic, and what has become of each. */
#ifndef SP_RUN_FLOWS_H
#define SP_RUN_FLOWS_H

#include "model/run/sources.h"

/* Paths are reported for this many flows, from the first. */
enum { SP_MOST_PATHS = 1024 };

typedef struct {
    uint64_t left_bytes, dropped_bytes, last_bit_ps;
} sp_flow_state;

/* Start from {0}. The arrays are in the arena that sp_flows_start was given. */
typedef struct {
    const sp_flow *flows;
    sp_flow_state *states;
    size_t count, unfinished;
    uint32_t overhead_bytes;
    uint64_t wire_bytes;
} sp_flows;

uint64_t sp_flow_ready_ps(const sp_flow *flow);

/* Lists the scenario's flows, or one from each sender of its pattern, at the sources. */
bool sp_flows_start(sp_flows *flows, const sp_scenario *scenario, sp_sources *sources,
                    sp_arena **arena);

/* `departure` is NULL for a drop. Returns whether that was the last of the flow. */
bool sp_flows_note(sp_flows *flows, const sp_packet *packet, const sp_departure *departure);

/* Fills in flows and completion_ns. */
bool sp_flows_report(const sp_flows *flows, sp_metrics *metrics);

#endif
