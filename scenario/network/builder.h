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
    sp_link_end *ends; /* ends 2k and 2k + 1 belong to one link */
    uint32_t end_count;
    uint16_t *ends_at; /* how many ends each node has */
    bool failed;
    sp_error *error;
} sp_builder;

#define sp_builder_fail(builder, ...)                                           \
    ((builder)->failed ? (void)0 : sp_error_set((builder)->error, __VA_ARGS__), \
     (builder)->failed = true, sp_failed())

/* Refuses a key of the topology whose value is 0, which means that it is missing. */
bool sp_builder_needs(sp_builder *builder, const char *key, uint32_t value);

/* Makes the nodes. At first, hosts are called h0, h1 and so on, and every switch has the design of
 * the fabric's `switch`. `key` is blamed if there are too many nodes. */
bool sp_builder_size(sp_builder *builder, const char *key, double hosts, double switches);
void sp_builder_name(sp_builder *builder, uint32_t node, const char *format, ...) SP_PRINTF(3);
/* Names a run of nodes tier0, tier1 and so on. `tier` must be in small letters. */
void sp_builder_name_tier(sp_builder *builder, uint32_t first, uint32_t count, const char *tier);

/* Takes the switches' names and settings from the topology's list. */
void sp_builder_take_listed_switches(sp_builder *builder);

/* Call this when all nodes have names, and before sp_network_find. Refuses a name that two nodes
 * have. */
bool sp_builder_index_names(sp_builder *builder);

/* The rate that a connection gets: its own, the fabric's, or that of the slower end's ports. */
double sp_builder_gbps(const sp_builder *builder, uint32_t a, uint32_t b,
                       const sp_link_config *own);

/* A connection faster than a port is split evenly into as many member links as it needs. */
void sp_builder_connect(sp_builder *builder, uint32_t a, uint32_t b, const sp_link_config *own);

/* A link with no settings of its own, which takes them all from the fabric's `link`. */
extern const sp_link_config sp_default_link;

#endif
