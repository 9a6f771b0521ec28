/* Closed forms for a mesh or torus. A hop is a link between two routers. */
#ifndef SP_SCENARIO_NETWORK_MESH_H
#define SP_SCENARIO_NETWORK_MESH_H

#include "switchproof/estimate.h"

/* What can be run. Five ports of virtual channels have to fit one arbiter. */
enum { SP_MESH_MOST_NODES = 1 << 16, SP_MESH_MOST_VCS = SP_MAX_PORTS / 5 };

/* ---- mesh.c: distance and time ---- */

static inline uint32_t sp_mesh_nodes(const sp_mesh_config *mesh)
{
    return mesh->columns * mesh->rows;
}

/* A mesh that names no clock is run at 1 GHz. */
static inline double sp_mesh_mhz(const sp_mesh_config *mesh)
{
    return mesh->clock_frequency_mhz.known ? mesh->clock_frequency_mhz.value : 1000;
}

/* The cycles between the events of a flit's life. A node's own links take one cycle, however long
 * those between routers are. */
typedef struct {
    uint32_t route, vc_alloc;                     /* a head flit's extra stages */
    uint32_t inject, flight, eject;               /* from a grant to the next buffer or the sink */
    uint32_t inject_credit, credit, eject_credit; /* from leaving that buffer to a usable credit */
} sp_mesh_timing;

sp_mesh_timing sp_mesh_timing_of(const sp_router_config *router);
uint32_t sp_mesh_hop_cycles(const sp_router_config *router);

/* The virtual channels that XY needs to be free of deadlock: 1, or 2 on a ring of four or more. */
uint32_t sp_mesh_escape_vcs(const sp_mesh_config *mesh);
bool sp_mesh_may_deadlock(const sp_mesh_config *mesh);

uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to);
/* The same between places. False if either is not a router of the mesh. */
bool sp_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops);
double sp_mesh_diameter(const sp_mesh_config *mesh);

/* Exactly what a lone packet takes in our router, waits for credits included. */
double sp_mesh_idle_cycles(const sp_mesh_config *mesh, double hops, uint64_t flits);

/* For any router with these stages: L_min, and the rule of thumb L_max, which is infinite if the
 * buffers are not given. */
double sp_mesh_least_cycles(const sp_scenario *scenario, double hops);
double sp_mesh_most_cycles(const sp_scenario *scenario, double hops);

/* ---- mesh_traffic.c: what the traffic asks for ---- */

/* Of a packet with this payload. */
uint32_t sp_mesh_flits_of(const sp_scenario *scenario, uint64_t payload_bytes);

/* In flits. A scenario that states no size is run with packets of one flit. */
typedef struct {
    bool stated;
    uint32_t smallest, largest;
    double mean;
} sp_mesh_sizes;

sp_mesh_sizes sp_mesh_sizes_of(const sp_scenario *scenario);
/* The size of every packet, or 0 if the scenario does not fix one. */
double sp_mesh_packet_flits(const sp_scenario *scenario);

/* Where a node's packets go under any pattern but a matrix: to two nodes by these shares, and else
 * to any. A permutation is drawn by the simulator, so its node here is only a placeholder. */
typedef struct {
    uint32_t node[2];
    double share[2], uniform_share;
} sp_mesh_targets;

sp_mesh_targets sp_mesh_targets_of(const sp_scenario *scenario, uint32_t source);

/* The flits a cycle that a node offers at load 1. A host counts as the nodes of column 0. */
double sp_mesh_source_weight(const sp_scenario *scenario, uint32_t source);
/* The load of endless traffic, where the scenario gives one. */
sp_real sp_mesh_load(const sp_scenario *scenario);
/* What all sources offer at that load, as a share of all nodes' line rate. */
sp_real sp_mesh_offered_ratio(const sp_scenario *scenario);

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
} sp_mesh_bounds;

sp_mesh_bounds sp_mesh_bounds_of(const sp_scenario *scenario);

/* ---- mesh_estimate.c, mesh_contradictions.c: the mesh's part of the calls of the same names ----
 */

void sp_mesh_estimate(const sp_scenario *scenario, sp_estimates *estimates);
bool sp_mesh_check(const sp_scenario *scenario, sp_error *error);
bool sp_mesh_check_runnable(const sp_scenario *scenario, sp_error *error);

#endif
