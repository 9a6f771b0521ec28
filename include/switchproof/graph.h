/* A graph of nodes: its settings, and what a run of it measured. Members carry the names of their
 * keys, which docs/keys.md and docs/metrics.md list; docs/graph.md gives the rules. */
#ifndef SWITCHPROOF_GRAPH_H
#define SWITCHPROOF_GRAPH_H

#include "switchproof/dut.h"
#include "switchproof/fabric.h"
#include "switchproof/mesh.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_MAX_NODES = 1 << 20 };

typedef enum { SP_NO_DELAY, SP_FIXED_DELAY, SP_UNIFORM_DELAY, SP_EXPONENTIAL_DELAY } sp_delay_type;

/* A time that is drawn anew for each message. */
typedef struct {
    sp_delay_type type;
    sp_real mean_ns, min_ns, max_ns;
} sp_delay_model;

typedef struct {
    double time_ns;
    uint64_t value;
    uint32_t to;
    sp_count bytes, priority; /* absent: the node's */
} sp_listed_message;

typedef enum {
    SP_OP_PASS,
    SP_OP_ADD,
    SP_OP_MULTIPLY,
    SP_OP_AND,
    SP_OP_OR,
    SP_OP_XOR,
    SP_OP_MIN,
    SP_OP_MAX
} sp_operation;

typedef enum { SP_FIRST_BIT, SP_LAST_BIT } sp_packet_arrival;

/* One character for each port: 0 or 1. An input may also be -, which matches either. */
typedef struct {
    const char *in, *out;
} sp_truth_row;

typedef struct {
    sp_texts sources, include_dirs; /* no sources: the top is one of ours */
    sp_dut_pairs defines, parameters, tie;
    const char *top, *clock, *reset;
    sp_polarity reset_active;
    bool registered;
    sp_count idle_cycles;
    uint32_t timeout_s;
} sp_rtl_config;

/* Each kind of node reads only the members that apply to it. */
typedef struct {
    const char *id, *impl;
    const char *where; /* "FILE:LINE", for messages; may be NULL */
    sp_texts inputs, outputs;
    sp_dut_pairs params;
    sp_reals times_ns;
    SP_LIST(uint64_t) values;
    SP_LIST(sp_listed_message) messages;
    double start_ns, latency_ns, drop_probability;
    sp_count count, operand;
    uint32_t bytes, priority, mtu_bytes, overhead_bytes, address;
    double bandwidth_gbps, path_latency_ns;
    sp_packet_arrival arrival;
    sp_integers to, routes, priorities;
    sp_delay_model interval_ns, service_ns, delay_model;
    sp_operation operation;
    SP_LIST(sp_truth_row) table;
    sp_reals weights;
    const sp_switch_config *switch_config;
    const sp_mesh_config *mesh;
    const sp_nic_config *nic;
    const sp_rtl_config *rtl;
} sp_graph_node_config;

typedef enum { SP_EVENT_MODE, SP_TICK_MODE } sp_subgraph_mode;

typedef struct {
    const char *id;
    sp_subgraph_mode mode;
    sp_real tick_period_ns;
    sp_texts nodes;
    sp_count thread; /* absent: the least loaded */
} sp_subgraph_config;

typedef enum { SP_CEIL_TO_TICK, SP_FLOOR_TO_TICK, SP_STRICT_TICK_BOUNDARY } sp_time_alignment;

/* An end is written NODE.PORT. An edge has no settings but its ends. If those are nodes without
 * ports, it only orders the two. */
typedef struct {
    const char *from, *to;
    const char *where;
    double base_latency_ns;
    sp_count capacity;
    sp_real bandwidth_gbps;
    sp_delay_model delay_model;
    sp_time_alignment time_alignment;
} sp_channel_config;

typedef struct {
    sp_engine_config engine;
    uint64_t max_activations; /* of one node, in a run with no max_time_ns; 0: no limit */
    SP_LIST(sp_graph_node_config) nodes;
    SP_LIST(sp_channel_config) edges, channels;
    /* If there are none, nodes that are joined by edges form an event subgraph. */
    SP_LIST(sp_subgraph_config) subgraphs;
    struct {
        bool enabled;
        sp_texts nodes; /* none: all */
        uint32_t max_entries;
    } logging;
    struct {
        bool nodes, subgraphs, channels, percentiles;
    } statistics;
} sp_graph_config;

/* ---- Results ---- */

/* The latency of messages, from their creation until they were taken. */
typedef struct {
    sp_real average_ns, min_ns, p50_ns, p95_ns, p99_ns, max_ns;
} sp_graph_latency;

/* What a node and a subgraph both have. */
typedef struct {
    sp_count activations, events, received, sent, dropped, waiting, peak_queue_depth;
    sp_real average_queue_depth, utilization;
    sp_graph_latency latency;
} sp_graph_activity;

typedef struct {
    const char *id, *impl, *subgraph;
    sp_graph_activity activity;
    sp_count held; /* only of a node that passes on what it takes */
    sp_count last_value;
    sp_real first_arrival_ns, last_arrival_ns;
} sp_graph_node_metrics;

typedef struct {
    const char *id;
    sp_subgraph_mode mode;
    sp_graph_activity activity;
} sp_subgraph_metrics;

typedef struct {
    const char *from, *to;
    sp_count sent, received, in_flight, blocked, peak_blocked;
    sp_real average_blocked, min_latency_ns, average_latency_ns, max_latency_ns;
} sp_channel_metrics;

typedef enum { SP_LOG_ARRIVE, SP_LOG_TAKE, SP_LOG_SEND, SP_LOG_DROP } sp_log_event;

typedef struct {
    double time_ns;
    const char *node;
    sp_log_event event;
    const char *port;
    sp_count message, value;
} sp_log_entry;

typedef SP_LIST(sp_graph_node_metrics) sp_graph_node_list;

typedef struct {
    struct {
        sp_count sent, received, in_flight, dropped;
    } messages;
    const char *deadlock; /* who is still waiting, if no events were left */
    sp_graph_node_list nodes;
    SP_LIST(sp_subgraph_metrics) subgraphs;
    SP_LIST(sp_channel_metrics) channels;
    SP_LIST(sp_log_entry) log;
    sp_count log_left_out;
} sp_graph_metrics;

#ifdef __cplusplus
}
#endif

#endif
