/* What a graph's file says about its shape, before any node is made: which subgraph each node is
 * in, what each edge and channel joins, and which subgraphs must advance together. */
#ifndef SP_SCENARIO_NETWORK_GRAPH_LAYOUT_H
#define SP_SCENARIO_NETWORK_GRAPH_LAYOUT_H

#include "scenario/network/graph_order.h"
#include "switchproof/scenario.h"

/* An edge or a channel. */
typedef struct {
    const sp_channel_config *config;
    uint32_t from, to;               /* nodes */
    const char *from_port, *to_port; /* NULL where the file names only the node */
    uint64_t least_ps;               /* that a message can take, after alignment */
} sp_graph_channel;

typedef struct {
    const sp_graph_config *config;
    uint32_t node_count, subgraph_count, channel_count, part_count;
    uint32_t *by_name; /* the nodes, sorted */
    uint32_t *subgraph_of;
    const sp_subgraph_config *subgraphs; /* the file's, or those made for it */
    sp_graph_channel *channels;          /* the channels, then the edges */
    /* For each subgraph. Those that can reach each other in no time share a part. */
    uint32_t *part_of;
    uint64_t lookahead_ps; /* the least time between two parts, or UINT64_MAX */
} sp_graph_layout;

/* The error starts with the dotted key at fault. */
bool sp_graph_lay_out(const sp_graph_config *config, sp_arena **arena, sp_graph_layout *layout,
                      sp_error *error);

/* Orders the nodes so that each comes after those that reach it in no time. `is_registered` is for
 * each node, and may be NULL. Fails only for want of memory. */
bool sp_graph_rank_nodes(const sp_graph_layout *layout, const bool *is_registered, sp_arena **arena,
                         sp_order *order);

/* The node whose id is the first `length` characters of the name, or node_count. */
uint32_t sp_graph_find(const sp_graph_layout *layout, const char *name, size_t length);

/* 0 in an event subgraph. */
uint64_t sp_graph_period_ps(const sp_graph_layout *layout, uint32_t node);

/* "graph.channels[2]" or "graph.edges[0]". */
enum { SP_CHANNEL_KEY_SIZE = 40 };
const char *sp_graph_channel_key(const sp_graph_config *config, uint32_t channel,
                                 char key[SP_CHANNEL_KEY_SIZE]);

/* The least that the model can draw. */
uint64_t sp_delay_least_ps(const sp_delay_model *model);

/* graph_check.c: a graph's part of sp_scenario_check. What depends on the kinds of its nodes is
 * refused as they are made. */
bool sp_graph_check(const sp_scenario *scenario, sp_error *error);

#endif
