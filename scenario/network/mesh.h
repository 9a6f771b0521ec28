/* A network of routers as the model builds it: its links, its timing, and where its packets go. The
 * checks do not use this file; theory/mesh.h derives what they expect.
 *
 * A node is a source and a sink. A router's ports toward other routers come first, and those of its
 * nodes last. */
#ifndef SP_SCENARIO_NETWORK_MESH_H
#define SP_SCENARIO_NETWORK_MESH_H

#include "switchproof/error.h"
#include "switchproof/scenario.h"

/* What can be run. */
enum {
    SP_MESH_MOST_NODES = 1 << 16,
    SP_MESH_MOST_VCS = 64,
    SP_MESH_MOST_PORTS = 127,
    SP_MOST_DIMENSIONS = 16,
    SP_MOST_ADAPTIVE_DIMENSIONS = 4,
    SP_MOST_GRAPH_ROUTERS = 1024
};

/* An absent count that stands for 1. */
static inline uint32_t sp_or_one(sp_count count)
{
    return count.known ? (uint32_t)count.value : 1;
}

/* ---- mesh_layout.c ---- */

/* Each router has room for so many ports, though not all need lead anywhere. The counts are wide
 * enough for settings that are yet to be refused. */
typedef struct {
    uint64_t routers, nodes;
    uint32_t link_ports, node_ports;
    uint32_t route_routers; /* no minimal route passes more */
} sp_noc_shape;

/* One end of a link. */
typedef struct {
    bool exists;
    uint8_t port;
    uint32_t router, cycles;
} sp_noc_end;

typedef struct {
    uint32_t routers, nodes, link_ports, ports, route_routers;
    uint32_t longest_link_cycles;
    /* By router x ports + port: the input that an output feeds, and the output that feeds an input.
     * At a node's port, `router` is the node. */
    sp_noc_end *downstream, *upstream;
    sp_noc_end *sources, *sinks; /* by node */
} sp_noc_layout;

/* Fails only for want of memory. */
bool sp_noc_lay_out(sp_noc_layout *layout, const sp_mesh_config *mesh, sp_arena **arena);
/* For the topologies: one direction of a link, and a node at the `index`th of a router's node
 * ports. Only in a butterfly is a node's sink at another router than its source. */
void sp_noc_join(sp_noc_layout *layout, uint32_t from, uint32_t output, uint32_t to, uint32_t input,
                 uint32_t cycles);
void sp_noc_attach(sp_noc_layout *layout, uint32_t node, uint32_t source_router,
                   uint32_t sink_router, uint32_t index, uint32_t cycles);

/* ---- topologies/: one file each, and one row of the table in mesh.c ---- */

/* The groups of keys that a topology may take. */
enum {
    SP_GRID_KEYS = 1 << 0,
    SP_CONCENTRATION_KEY = 1 << 1,
    SP_WIRE_DELAY_KEY = 1 << 2,
    SP_TREE_KEYS = 1 << 3,
    SP_DRAGONFLY_KEYS = 1 << 4,
    SP_GRAPH_KEYS = 1 << 5
};

typedef struct {
    unsigned keys;
    sp_mesh_routing usual_routing;
    unsigned routings; /* a mask of those that it can take */
    sp_noc_shape (*shape)(const sp_mesh_config *mesh);
    void (*lay_out)(const sp_mesh_config *mesh, sp_noc_layout *layout);
    /* What else its keys must obey, or NULL. */
    bool (*check)(const sp_mesh_config *mesh, sp_error *error);
} sp_noc_topology;

extern const sp_noc_topology sp_noc_open_mesh, sp_noc_torus, sp_noc_flattened_butterfly,
    sp_noc_butterfly, sp_noc_fat_tree, sp_noc_dragonfly, sp_noc_graph;

/* ---- mesh_grid.c: what the grids share ---- */

static inline uint32_t sp_grid_dimensions(const sp_mesh_config *mesh)
{
    return 2 + (uint32_t)mesh->depths.count;
}

static inline uint32_t sp_grid_side(const sp_mesh_config *mesh, uint32_t dimension)
{
    return dimension == 0   ? mesh->columns
           : dimension == 1 ? mesh->rows
                            : mesh->depths.items[dimension - 2];
}

/* On the chip, the routers lie in rows, each amid a block of its nodes. The nodes are numbered row
 * by row across the whole chip. */
typedef struct {
    uint32_t columns, node_columns, node_rows;
} sp_floorplan;

sp_floorplan sp_floorplan_of(const sp_mesh_config *mesh);
sp_noc_shape sp_grid_shape(const sp_mesh_config *mesh, uint32_t link_ports);
bool sp_grid_check(const sp_mesh_config *mesh, sp_error *error);
void sp_grid_attach_nodes(const sp_mesh_config *mesh, sp_noc_layout *layout);
/* Of a mesh or torus: port 2d leads up dimension d, and port 2d + 1 down it. */
sp_noc_shape sp_grid_neighbors_shape(const sp_mesh_config *mesh);
void sp_grid_join_neighbors(const sp_mesh_config *mesh, sp_noc_layout *layout, bool wraps);

/* ---- mesh.c ---- */

const sp_noc_topology *sp_noc_topology_of(const sp_mesh_config *mesh);
uint32_t sp_mesh_nodes(const sp_mesh_config *mesh);
/* base^exponent, or a number beyond every limit. */
uint64_t sp_limited_power(uint64_t base, uint64_t exponent);

/* Whether it is a mesh or torus of two dimensions, with one node at each router. */
bool sp_mesh_is_planar(const sp_mesh_config *mesh);

/* Nodes at a router, routers in a group, and links from a router to other groups. */
typedef struct {
    uint32_t nodes, routers, global_links;
} sp_dragonfly;

sp_dragonfly sp_dragonfly_of(const sp_mesh_config *mesh);

/* A mesh that names no clock is run at 1 GHz. */
static inline double sp_mesh_mhz(const sp_mesh_config *mesh)
{
    return mesh->clock_frequency_mhz.known ? mesh->clock_frequency_mhz.value : 1000;
}

/* The links on a shortest route of a planar mesh. */
uint32_t sp_mesh_distance(const sp_mesh_config *mesh, uint32_t from, uint32_t to);

/* The least cycles between the events of a flit's life. A longer link, or a router that is faster
 * than its links, adds to them flit by flit. */
typedef struct {
    uint32_t route, vc_alloc;                     /* a head flit's extra stages, in router cycles */
    uint32_t inject, flight, eject;               /* from a grant to the next buffer or the sink */
    uint32_t inject_credit, credit, eject_credit; /* from leaving that buffer to a usable credit */
    uint32_t link;                                /* the part of `flight` that is the link's */
} sp_mesh_timing;

sp_mesh_timing sp_mesh_timing_of(const sp_mesh_config *mesh);
/* Whether some link has a delay of its own. */
bool sp_mesh_has_link_delays(const sp_mesh_config *mesh);
/* A router's cycles in 1,000 of a link. */
uint32_t sp_router_speed(const sp_router_config *router);

/* ---- workload/mesh_traffic.c ---- */

/* The flits of a packet with this payload. */
uint32_t sp_mesh_flits_of(const sp_scenario *scenario, uint64_t payload_bytes);

/* The packets of endless traffic, in flits. If the scenario states no size, they have one. */
typedef struct {
    uint32_t smallest, largest;
    double mean;
} sp_mesh_sizes;

sp_mesh_sizes sp_mesh_sizes_of(const sp_scenario *scenario);

/* Where a node's packets go under any pattern but a matrix. A share of them goes to any of the
 * `range` nodes from `first`, a share to node[1], and the rest to node[0]. For a permutation,
 * node[0] is the source itself, and the model shuffles those. */
typedef struct {
    uint32_t node[2];
    double uniform_share, second_share;
    uint32_t first, range;
} sp_mesh_targets;

sp_mesh_targets sp_mesh_targets_of(const sp_scenario *scenario, uint32_t source);

/* `tornado` and `neighbor` shift each digit of a node's number. Writes the base of each digit, from
 * the lowest, and returns how many there are. */
uint32_t sp_mesh_node_digits(const sp_mesh_config *mesh, uint32_t bases[SP_MOST_DIMENSIONS]);

/* The flits a cycle that a node offers at load 1. A host counts as the nodes of column 0. */
double sp_mesh_source_weight(const sp_scenario *scenario, uint32_t source);

/* ---- mesh_check.c: the mesh's part of sp_scenario_check and sp_scenario_check_runnable ---- */

/* mesh_network_check.c: the keys of the topology, the routing and the router. */
bool sp_mesh_check_network(const sp_mesh_config *mesh, sp_error *error);
bool sp_mesh_check_routers(const sp_mesh_config *mesh, sp_error *error);

bool sp_mesh_check(const sp_scenario *scenario, sp_error *error);
bool sp_mesh_check_runnable(const sp_scenario *scenario, sp_error *error);

#endif
