/* Closed forms for a mesh or another network of routers, derived from docs/mesh.md and
 * docs/networks.md and sharing nothing with the model. A hop is a link between two routers. */
#ifndef SP_THEORY_MESH_H
#define SP_THEORY_MESH_H

#include "switchproof/estimate.h"

/* ---- mesh.c: topology and time ---- */

/* Links are those between routers, and each direction counts as one. */
typedef struct {
    uint32_t nodes, links;
    uint32_t degree; /* the most links that leave one router */
    uint32_t diameter;
    double mean_distance; /* over all pairs of nodes, a node and itself included */
    uint32_t
        bisection[2]; /* the links from one half to the other, when a grid's x or y is halved */
    uint32_t routers;
    uint32_t cut_links;     /* from one half to the other, across the topology's narrowest cut */
    uint32_t longest_route; /* in hops: the diameter, or twice that if routes may have two legs */
    uint32_t shortest_link, longest_link, longest_node_link; /* no delay is outside these cycles */
} sp_mesh_facts;

/* A mesh or torus of two dimensions with a node at each router, so that columns x rows count both.
 */
bool sp_theory_mesh_is_planar(const sp_mesh_config *mesh);
/* Such a mesh under xy or adaptive routing. */
bool sp_theory_mesh_has_planar_routes(const sp_mesh_config *mesh);
/* Such a mesh whose routers also have no speed-up, use all their VCs, and free one as a tail is
 * sent. The checks that make meshes of their own expect no less. */
bool sp_theory_mesh_is_basic(const sp_mesh_config *mesh);

/* A grid's routers in one row of the chip, and the sides of each one's block of nodes. */
typedef struct {
    uint32_t columns, width, height;
} sp_theory_floorplan;

sp_theory_floorplan sp_theory_floorplan_of(const sp_mesh_config *mesh);
uint32_t sp_theory_dragonfly_groups(const sp_mesh_config *mesh);

sp_mesh_facts sp_mesh_facts_of(const sp_mesh_config *mesh);
uint32_t sp_theory_mesh_nodes(const sp_mesh_config *mesh);
/* Between two nodes, on a minimal route. */
uint32_t sp_theory_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to);
/* The node at a place. False if the place is not a router of the mesh. */
bool sp_theory_mesh_node_at(const sp_mesh_config *mesh, sp_place place, uint32_t *node);
/* The distance between two places. False if either is not a router of the mesh. */
bool sp_theory_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops);

/* The fewest virtual channels with which the routing cannot deadlock. */
uint32_t sp_theory_mesh_needed_vcs(const sp_mesh_config *mesh);

/* In cycles. A credit loop runs from spending a credit until it can be spent again. */
typedef struct {
    uint32_t head; /* the stages that only a head flit passes */
    uint32_t hop;  /* a head's time for each link between routers */
    uint32_t ends; /* and from a node, through its router and back to it */
    uint32_t link_loop, source_loop, sink_loop;
    /* With an internal speed-up these are the least, and a router may take so many cycles more. */
    uint32_t slack;
} sp_router_costs;

sp_router_costs sp_router_costs_of(const sp_router_config *router);

/* Exactly what a lone packet takes in our router, waits for credits included, if all links take
 * link_cycles and there is no internal speed-up. */
double sp_theory_mesh_idle_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits);

/* The fewest cycles in which a head passes a router and a link. */
double sp_theory_mesh_least_hop(const sp_mesh_config *mesh);

/* The same routers with no speed-up and with links as long as the longest, for upper bounds on
 * time. */
sp_mesh_config sp_theory_mesh_slowest(const sp_mesh_config *mesh);

/* For any router with these stages: L_min, and the rule of thumb L_max, which is infinite if the
 * buffers are not given. */
double sp_theory_mesh_least_cycles(const sp_scenario *scenario, double hops);
double sp_theory_mesh_most_cycles(const sp_scenario *scenario, double hops);

/* ---- mesh_traffic.c: what the traffic asks for ---- */

/* What a message becomes when it is cut at the MTU. */
typedef struct {
    uint64_t packets, flits;
    uint32_t first_flits, last_flits; /* of its first packet and its last */
} sp_mesh_message;

sp_mesh_message sp_mesh_message_of(const sp_scenario *scenario, uint64_t bytes);

/* In flits. A scenario that states no size is run with packets of one flit. For messages, `mean` is
 * the largest. */
typedef struct {
    bool stated;
    uint32_t smallest, largest;
    double mean;
} sp_theory_mesh_sizes;

sp_theory_mesh_sizes sp_theory_mesh_sizes_of(const sp_scenario *scenario);
/* The size of every packet, or 0 if the scenario does not fix one. */
double sp_theory_mesh_packet_flits(const sp_scenario *scenario);
/* The flits that share one draw of a destination, on average over flits. This is an upper bound. */
double sp_theory_mesh_burst_flits(const sp_scenario *scenario);

/* A node sends these shares of its packets to two nodes, and spreads the rest over all. This does
 * not describe a matrix, nor a permutation, which the simulator draws. */
typedef struct {
    uint32_t node[2];
    double share[2], uniform_share;
    uint32_t group_first, group_nodes; /* next_group: instead, it spreads all over these nodes */
} sp_mesh_destinations;

sp_mesh_destinations sp_mesh_destinations_of(const sp_scenario *scenario, uint32_t source);
/* The flits a cycle that one node offers another at load 1, under any pattern but a permutation. */
double sp_theory_mesh_rate(const sp_scenario *scenario, uint32_t from, uint32_t to);

/* The flits a cycle that a node offers at load 1. A host counts as the nodes of column 0. */
double sp_theory_mesh_source_weight(const sp_scenario *scenario, uint32_t source);
/* The load of endless traffic, where the scenario gives one. */
sp_real sp_theory_mesh_load(const sp_scenario *scenario);
/* What all sources offer at that load, as a share of all nodes' line rate. */
sp_real sp_theory_mesh_offered_ratio(const sp_scenario *scenario);

/* ---- mesh_bounds.c ---- */

typedef struct {
    /* The load at which the busiest channel or port is full. No higher one can be sustained by all
     * sources at once, but the mean delivered in overload may exceed it. */
    double load;
    /* Flits a cycle that cannot be exceeded even in overload, and what limits them. At least
     * `share` of those flits pass that limit. */
    double flits, share;
    const char *limited_by;
    /* Over all packets, and over those of the best placed source. 0 if the pattern does not say. */
    double mean_hops, least_mean_hops;
    bool is_exact; /* false: the destinations or the entries are not known, and these are floors */
    double mean_longer_cycles; /* what a packet's links take beyond as many of the shortest */
} sp_mesh_bounds;

sp_mesh_bounds sp_mesh_bounds_of(const sp_scenario *scenario);

/* ---- mesh_estimate.c: the mesh's part of sp_estimate_scenario ---- */

void sp_mesh_estimate(const sp_scenario *scenario, sp_estimates *estimates);

#endif
