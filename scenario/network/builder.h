/* What the kinds of topology share as they lay out a network. */
#ifndef SP_SCENARIO_NETWORK_BUILDER_H
#define SP_SCENARIO_NETWORK_BUILDER_H

#include "scenario/network/network.h"

#define SP_TOPOLOGY "fabric.topology."

typedef struct {
    uint32_t node;
    sp_port port; /* peer_port is not yet known */
} sp_link_end;

/* After the first failure, every call does nothing and returns false. */
typedef struct {
    sp_network *network;
    const sp_topology *topology;
    sp_link_end *ends; /* the two ends of a link are neighbours */
    uint32_t end_count;
    uint16_t *ends_at; /* how many, for each node */
    bool failed;
    sp_error *error;
} sp_builder;

#define sp_builder_fail(builder, ...)                                           \
    ((builder)->failed ? (void)0 : sp_error_set((builder)->error, __VA_ARGS__), \
     (builder)->failed = true, sp_failed())

/* Makes the nodes. Hosts are called h0, h1 ... and switches follow the fabric's `switch`, until
 * they are given something else. `key` is blamed if they are too many. */
bool sp_builder_size(sp_builder *builder, const char *key, double hosts, double switches);
void sp_builder_name(sp_builder *builder, uint32_t node, const char *format, ...) SP_PRINTF(3);
/* Numbers a run of nodes from 0, after a word in small letters. */
void sp_builder_name_tier(sp_builder *builder, uint32_t first, uint32_t count, const char *tier);

/* Takes the switches' names and settings from the topology's list. */
void sp_builder_take_listed_switches(sp_builder *builder);

/* Call when all are named, before sp_network_find. Refuses a name that two nodes have. */
bool sp_builder_index_names(sp_builder *builder);

/* The rate that a connection gets: its own, the fabric's, or that of the slower end's ports. */
double sp_builder_gbps(const sp_builder *builder, uint32_t a, uint32_t b,
                       const sp_link_config *own);

/* A connection faster than a port is split evenly over as many as it needs. */
void sp_builder_connect(sp_builder *builder, uint32_t a, uint32_t b, const sp_link_config *own);

/* topologies.c and pod.c */
bool sp_lay_out_topology(sp_builder *builder);
bool sp_lay_out_pod(sp_builder *builder);

#endif
