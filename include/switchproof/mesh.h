/* The settings of a mesh, or of another network of the same routers. Members carry the names of
 * their keys, which docs/keys.md lists. */
#ifndef SWITCHPROOF_MESH_H
#define SWITCHPROOF_MESH_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum {
    SP_MESH_OPEN,
    SP_MESH_TORUS,
    SP_MESH_FLATTENED_BUTTERFLY,
    SP_MESH_BUTTERFLY,
    SP_MESH_FAT_TREE,
    SP_MESH_DRAGONFLY,
    SP_MESH_GRAPH
} sp_mesh_topology;

typedef enum {
    SP_ROUTING_XY, /* dimension order, in any number of dimensions */
    SP_ROUTING_ADAPTIVE,
    SP_ROUTING_XY_YX,
    SP_ROUTING_TABLE,
    SP_ROUTING_NEAREST_ANCESTOR,
    SP_ROUTING_DESTINATION_TAG,
    SP_ROUTING_MINIMAL, /* of a dragonfly: a local link, a global one and a local one */
    SP_ROUTING_VALIANT,
    SP_ROUTING_UGAL
} sp_mesh_routing;

typedef enum { SP_ENTRY_ALL, SP_ENTRY_EDGE } sp_mesh_entry;

typedef enum {
    SP_ALLOCATOR_ISLIP,
    SP_ALLOCATOR_INPUT_FIRST,
    SP_ALLOCATOR_OUTPUT_FIRST,
    SP_ALLOCATOR_MAXIMUM
} sp_router_allocator;

/* The names that files use. Each list is indexed by its enum, and ends with NULL. */
extern const char *const sp_mesh_topology_names[];
extern const char *const sp_mesh_routing_names[];

typedef struct {
    bool single_cycle;
    uint32_t route_cycles, vc_alloc_cycles, switch_alloc_cycles, crossbar_cycles, link_cycles;
    uint32_t credit_cycles;
    bool speculative, wait_for_tail_credit, hold_switch;
    sp_router_allocator vc_allocator, switch_allocator;
    sp_count vc_iterations, switch_iterations; /* absent: 1, as for the speed-ups */
    sp_count input_speedup, output_speedup;
    sp_real internal_speedup;
} sp_router_config;

/* Two routers of a graph, joined in both directions. */
typedef struct {
    uint32_t from, to;
    sp_count cycles, return_cycles;
} sp_mesh_link;

typedef struct {
    uint32_t router;
    sp_count cycles;
} sp_mesh_node;

typedef struct {
    sp_mesh_topology topology;
    uint32_t columns, rows; /* 1 and 1, if the routers form no grid */
    uint32_t flit_bytes, vcs, buffer_flits;
    sp_real clock_frequency_mhz;
    sp_mesh_routing routing;
    sp_router_config router;
    sp_mesh_entry entry;
    sp_integers depths;
    sp_count concentration;
    struct {
        sp_count columns, node_columns;
        bool wire_delay;
    } floorplan;
    sp_count radix, levels;
    sp_count global_links, group_routers, global_link_cycles;
    SP_LIST(sp_mesh_link) links;
    SP_LIST(sp_mesh_node) nodes;
    sp_count class_vcs, ugal_threshold_flits;
    bool check_dependencies;
} sp_mesh_config;

#ifdef __cplusplus
}
#endif

#endif
