/* A graph as it runs. At each instant a part first handles the credits, the delayed sends and the
 * arrivals that are due, and then activates its nodes by rank. Ranks are the whole graph's, so the
 * order of what any node sees does not depend on how the graph is cut. */
#ifndef SP_GRAPH_STATE_H
#define SP_GRAPH_STATE_H

#include "base/index.h"
#include "model/engine/coordinator.h"
#include "model/graph/items.h"
#include "model/graph/tally.h"
#include "scenario/network/graph_layout.h"

/* No time reaches this, so the sum of two or three cannot wrap. */
#define SP_END_OF_TIME_PS (UINT64_C(1) << 61)

typedef struct sp_graph sp_graph;

typedef struct {
    uint64_t time_ps, serial, message, value;
    uint32_t node, port;
    sp_log_event event;
} sp_log_record;

/* One subgraph, or several that reach each other in no time. */
typedef struct {
    _Alignas(64) sp_graph *graph;
    sp_outbox *out;
    uint64_t now_ps;
    sp_items events;
    sp_graph_node *
        *event_queue; /* a heap of the nodes that have a wake, by time and then by rank */
    uint32_t event_queue_count, node_count;
    bool has_failed;
    sp_log_record *log;
    size_t log_count;
} sp_graph_part;

struct sp_graph_node {
    sp_graph_part *part;
    const sp_graph_kind *kind;
    sp_graph_setup setup;
    uint32_t index, rank;
    uint32_t place;        /* in the event queue, while it has a wake */
    uint32_t first_output; /* its outputs' first key in the graph's `channels_out` */
    uint64_t wake_ps, random, name_hash, next_id, release_count;
    bool is_logged;
    sp_items *inputs;
    sp_samples samples;
    sp_node_tally *tally;
    sp_activity_tally *subgraph;
};

typedef struct {
    sp_graph_node *from, *to;
    uint32_t output_key, input; /* SP_NO_KEY for an edge that only orders */
    sp_time_alignment alignment;
    bool is_limited;
    uint64_t latency_ps, credit_ps, name_hash;
    const sp_delay_model *delay_model;
    sp_channel_tally *tally;
    uint64_t header[4]; /* the receiver's: of the message that is about to come from another part */
    /* The sender's. */
    uint64_t credits, random, last_due_ps;
    sp_wire wire;
    sp_items backlog;
} sp_channel_state;

/* One block, so that it can be sent whole. The log's records follow it. */
typedef struct {
    sp_histogram *at_ends; /* the latencies at the nodes that have no output */
    sp_node_tally *nodes;
    sp_activity_tally *subgraphs;
    sp_channel_tally *channels;
    size_t size;
} sp_graph_tallies;

struct sp_graph {
    const sp_scenario *scenario;
    const sp_graph_config *config;
    sp_graph_layout layout;
    sp_graph_node *nodes;
    sp_channel_state *channels;
    sp_index channels_out; /* by output */
    sp_graph_part *parts;
    sp_graph_tallies tallies;
    uint64_t most_activations;
    sp_arena *storage;
};

/* build.c. Free the graph whether or not it could be built. */
bool sp_graph_build(sp_graph *graph, const sp_scenario *scenario, sp_graph_kinds kinds,
                    sp_error *error);
void sp_graph_free(sp_graph *graph);

/* wiring.c: finds the ports of each channel, and ranks the nodes. */
bool sp_graph_wire(sp_graph *graph, sp_error *error);
/* Puts "FILE:LINE: " before the message, if that is known. Always false. */
bool sp_graph_locate(const char *where, sp_error *error);
uint64_t sp_name_hash(uint64_t hash, const char *name);

/* part.c */
extern const sp_part_kind sp_graph_part_kind;
/* Moves the node's wake forward to this time, or to its first tick from then. */
void sp_graph_wake(sp_graph_node *node, uint64_t time_ps);
/* Adds an item to a heap. If the heap is full, the node fails. */
void sp_graph_keep(sp_graph_node *node, sp_items *heap, const sp_item *item);

/* channels.c */
void sp_channels_send(sp_graph_node *node, uint32_t output, const sp_graph_message *message);
void sp_channel_credit(sp_graph *graph, uint32_t index);
void sp_channel_arrive(sp_graph *graph, const sp_item *item);
void sp_channel_taken(sp_graph *graph, const sp_item *item);
/* Keeps what has come from another part until its time. */
void sp_channel_receive(sp_graph *graph, const sp_part_message *message);

/* node.c */
uint64_t sp_draw_ps(uint64_t *random, const sp_delay_model *model);

/* log.c */
void sp_graph_log(sp_graph_node *node, sp_log_event event, uint32_t port,
                  const sp_graph_message *message);
/* Sorts the records. */
bool sp_graph_report_log(const sp_graph *graph, sp_log_record *records, size_t count,
                         sp_metrics *metrics);

/* gather.c: closes the tallies, and brings those of every process to process 0, with the log. */
bool sp_graph_gather(sp_graph *graph, const sp_cluster *cluster, sp_log_record **log,
                     size_t *log_count, sp_error *error);

/* report.c. Fails only for want of memory. */
bool sp_graph_report(sp_graph *graph, bool is_at_rest, sp_metrics *metrics);

static inline uint64_t sp_tick_from(uint64_t period_ps, uint64_t time_ps)
{
    return period_ps ? sp_divide_up(time_ps, period_ps) * period_ps : time_ps;
}

#endif
