/* What follows from a graph's file alone, derived from docs/graph.md and sharing nothing with the
 * layout that the model runs on. */
#ifndef SP_THEORY_GRAPH_H
#define SP_THEORY_GRAPH_H

#include "switchproof/scenario.h"

typedef struct {
    uint32_t subgraph;
    /* Subgraphs that a channel joins in no time advance together, as one part. */
    uint32_t part;
    uint32_t name_rank; /* its place among the nodes, sorted by id */
    uint64_t period_ps; /* 0 in an event subgraph */
} sp_node_facts;

typedef struct {
    const sp_channel_config *config;
    uint32_t from, to; /* nodes */
    /* The time from a message's launch to its arrival, after alignment. The most is UINT64_MAX if
     * it has no limit. */
    uint64_t least_ps, most_ps;
} sp_channel_facts;

/* Subgraphs that the file does not list, and parts, are numbered in the order of their first
 * members. */
typedef struct {
    sp_node_facts *nodes;
    sp_channel_facts *channels; /* the channels, and then the edges */
    size_t channel_count;
    uint32_t subgraph_count, part_count;
    uint64_t lookahead_ps; /* the least time between two parts, or UINT64_MAX */
} sp_graph_facts;

/* False if the file names a node that it does not have, or for want of memory. */
bool sp_graph_facts_of(const sp_graph_config *graph, sp_arena **arena, sp_graph_facts *facts);

#endif
