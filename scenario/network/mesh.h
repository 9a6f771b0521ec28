/* A mesh or torus as the model builds it: its links, its timing, and where its packets go. The
 * checks do not use this file; theory/mesh.h derives what they expect. */
#ifndef SP_SCENARIO_NETWORK_MESH_H
#define SP_SCENARIO_NETWORK_MESH_H

#include "switchproof/error.h"
#include "switchproof/scenario.h"

/* What can be run. Five ports of virtual channels have to fit one arbiter. */
enum { SP_MESH_MOST_NODES = 1 << 16, SP_MESH_MOST_VCS = SP_MAX_PORTS / 5 };

/* ---- topologies/: one file each, and one row of the table in mesh.c ---- */

/* A topology says how the `k` routers of one row or column are joined. Positions run from 0 to
 * k - 1, and "down" is toward lower positions. */
typedef struct {
    bool (*has_link)(uint32_t k, uint32_t position, bool is_down);
    uint32_t (*distance)(uint32_t k, uint32_t from, uint32_t to);
    /* The direction of a shortest route. If both are as short, `coin` decides. */
    bool (*goes_down)(uint32_t k, uint32_t from, uint32_t to, bool coin);
    /* The virtual channels that dimension-order routing needs to be free of deadlock. */
    uint32_t (*escape_vcs)(uint32_t k);
    bool has_dateline; /* the links form rings, so packets keep to halves of the VCs */
} sp_mesh_links;

extern const sp_mesh_links sp_open_mesh_links, sp_torus_links;

/* ---- mesh.c ---- */

const sp_mesh_links *sp_mesh_links_of(const sp_mesh_config *mesh);

static inline uint32_t sp_mesh_nodes(const sp_mesh_config *mesh)
{
    return mesh->columns * mesh->rows;
}

/* A mesh that names no clock is run at 1 GHz. */
static inline double sp_mesh_mhz(const sp_mesh_config *mesh)
{
    return mesh->clock_frequency_mhz.known ? mesh->clock_frequency_mhz.value : 1000;
}

/* The links between routers on a shortest route. */
uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to);

/* The cycles between the events of a flit's life. A node's own links take one cycle, however long
 * those between routers are. */
typedef struct {
    uint32_t route, vc_alloc;                     /* a head flit's extra stages */
    uint32_t inject, flight, eject;               /* from a grant to the next buffer or the sink */
    uint32_t inject_credit, credit, eject_credit; /* from leaving that buffer to a usable credit */
} sp_mesh_timing;

sp_mesh_timing sp_mesh_timing_of(const sp_router_config *router);

/* ---- workload/mesh_traffic.c ---- */

/* The flits of a packet with this payload. */
uint32_t sp_mesh_flits_of(const sp_scenario *scenario, uint64_t payload_bytes);

/* The packets of endless traffic, in flits. If the scenario states no size, they have one. */
typedef struct {
    uint32_t smallest, largest;
    double mean;
} sp_mesh_sizes;

sp_mesh_sizes sp_mesh_sizes_of(const sp_scenario *scenario);

/* Where a node's packets go under any pattern but a matrix. A share of them goes to any node, a
 * share to node[1], and the rest to node[0]. For a permutation, node[0] is the source itself, and
 * the model shuffles those. */
typedef struct {
    uint32_t node[2];
    double uniform_share, second_share;
} sp_mesh_targets;

sp_mesh_targets sp_mesh_targets_of(const sp_scenario *scenario, uint32_t source);

/* The flits a cycle that a node offers at load 1. A host counts as the nodes of column 0. */
double sp_mesh_source_weight(const sp_scenario *scenario, uint32_t source);

/* ---- mesh_check.c: the mesh's part of sp_scenario_check and sp_scenario_check_runnable ---- */

bool sp_mesh_check(const sp_scenario *scenario, sp_error *error);
bool sp_mesh_check_runnable(const sp_scenario *scenario, sp_error *error);

#endif
