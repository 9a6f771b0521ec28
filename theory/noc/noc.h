/* What theory knows of each network of routers, derived from docs/networks.md and sharing nothing
 * with the model. Each topology is one file of topologies/, and one row of the table in noc.c. */
#ifndef SP_THEORY_NOC_NOC_H
#define SP_THEORY_NOC_NOC_H

#include "theory/mesh.h"

/* No router has more neighbours on the minimal routes to one target. */
enum { SP_MOST_NEXT_HOPS = 64 };

/* The routers of a node's source and of its sink, and the delay of its links to them. */
typedef struct {
    uint32_t source, sink, cycles;
} sp_noc_attachment;

/* The links that run from one router to another. */
typedef struct {
    uint32_t count, cycles;
} sp_noc_links;

typedef struct {
    uint32_t router;
    double share;
} sp_noc_hop;

typedef struct sp_noc sp_noc;

typedef struct {
    uint32_t (*nodes)(const sp_mesh_config *mesh);
    uint32_t (*routers)(const sp_mesh_config *mesh);
    /* The classes of VCs that keep one minimal leg free of deadlock. */
    uint32_t (*vc_classes)(const sp_mesh_config *mesh);
    /* If not NULL, it builds the tables that the others need. Fails only for want of memory. */
    bool (*open)(sp_noc *noc);
    /* The counts and the distances. It may leave the delays, if all are link_cycles. */
    void (*facts)(const sp_noc *noc, sp_mesh_facts *facts);
    sp_noc_attachment (*attachment)(const sp_noc *noc, uint32_t node);
    sp_noc_links (*links)(const sp_noc *noc, uint32_t from, uint32_t to);
    /* Where minimal routes to another router go next, and how many such routers there are. A grid
     * takes its dimensions in ascending or descending order. */
    uint32_t (*next)(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops);
    /* Which side of the cut of `facts.cut_links` a router is on. */
    bool (*is_upper)(const sp_noc *noc, uint32_t router);
} sp_noc_theory;

extern const sp_noc_theory sp_grid_theory, sp_butterfly_theory, sp_router_tree_theory,
    sp_dragonfly_theory, sp_router_graph_theory;

struct sp_noc {
    const sp_mesh_config *mesh;
    const sp_noc_theory *topology;
    uint32_t nodes, routers;
    void *tables; /* the topology's own */
    sp_arena *storage;
};

/* ---- noc.c ---- */

const sp_noc_theory *sp_noc_theory_of(const sp_mesh_config *mesh);
/* Fails only for want of memory. Close it either way. */
bool sp_noc_open(sp_noc *noc, const sp_mesh_config *mesh);
void sp_noc_close(sp_noc *noc);
/* The links on a minimal route between two routers. */
uint32_t sp_noc_hops(const sp_noc *noc, uint32_t from, uint32_t to);

static inline uint32_t sp_count_or(sp_count count, uint32_t otherwise)
{
    return count.known ? (uint32_t)count.value : otherwise;
}

/* ---- loads.c ---- */

/* What the traffic asks of each link at load 1. Adaptive routing and UGAL count as the minimal
 * routes that they take in an idle network. */
typedef struct {
    double *links; /* by from x routers + to: the flits a cycle on each such link */
    double busiest_link;
    double flits; /* that all sources offer */
    /* Means over those flits: the links that one crosses, and the cycles of those and of its nodes'
     * two links. */
    double hops, link_cycles, node_cycles;
} sp_noc_loads;

/* False if the scenario does not say where packets go, or the network is too large to follow every
 * route. The loads last as long as `noc`. */
bool sp_noc_loads_of(sp_noc *noc, const sp_scenario *scenario, sp_noc_loads *loads);
/* Whether each link's load is as given, whatever the congestion. */
bool sp_noc_is_oblivious(const sp_mesh_config *mesh);

/* ---- bounds.c: sp_mesh_bounds_of, beyond the minimal routes of a plane ---- */

sp_mesh_bounds sp_noc_bounds_of(const sp_scenario *scenario);

/* The mean latency of packets that never meet and that fit a buffer. The two ends differ only in a
 * router with an internal speed-up, where it depends on the cycle in which a head arrives. */
typedef struct {
    double least, most;
} sp_noc_span;

sp_noc_span sp_noc_idle_cycles(const sp_mesh_config *mesh, double hops, double link_cycles,
                               double node_cycles, double flits);

#endif
