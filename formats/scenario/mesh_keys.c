/* The keys of `mesh`. */
#include <strings.h>

#include "formats/scenario/scenario.h"
#include "scenario/network/mesh.h"

#define AT(member) offsetof(sp_mesh_config, member)
#define STAGE(name, cycles, help)                                                              \
    {                                                                                          \
#name, SP_KEY_U32, offsetof(sp_router_config, name), help, 0, 1000, .fallback = cycles \
    }

#define ROUTER(member) offsetof(sp_router_config, member)

static const char *const allocators[] = {[SP_ALLOCATOR_ISLIP] = "islip",
                                         [SP_ALLOCATOR_INPUT_FIRST] = "separable_input_first",
                                         [SP_ALLOCATOR_OUTPUT_FIRST] = "separable_output_first",
                                         [SP_ALLOCATOR_MAXIMUM] = "maximum",
                                         NULL};
static const char *const entries[] = {[SP_ENTRY_ALL] = "all", [SP_ENTRY_EDGE] = "edge", NULL};

static const sp_key router_keys[] = {
    STAGE(route_cycles, "0", "to compute the route"),
    STAGE(vc_alloc_cycles, "1", "to get a virtual channel"),
    STAGE(switch_alloc_cycles, "1", "to get the crossbar"),
    STAGE(crossbar_cycles, "1", "to cross the crossbar"),
    STAGE(link_cycles, "1", "to reach the next router"),
    STAGE(credit_cycles, "1", "for a credit to return"),
    {"speculative", SP_KEY_BOOL, ROUTER(speculative),
     "a head asks for the switch while it asks for a VC", .fallback = "false"},
    {"wait_for_tail_credit", SP_KEY_BOOL, ROUTER(wait_for_tail_credit),
     "a VC is free only once its last packet's credits are all back", .fallback = "false"},
    {"hold_switch", SP_KEY_BOOL, ROUTER(hold_switch),
     "a packet keeps the switch while it has flits and credits", .fallback = "false"},
    {"vc_allocator", SP_KEY_CHOICE, ROUTER(vc_allocator), "matches heads to output VCs",
     .choices = allocators, .fallback = "islip"},
    {"switch_allocator", SP_KEY_CHOICE, ROUTER(switch_allocator),
     "matches the crossbar's inputs to its outputs", .choices = allocators, .fallback = "islip"},
    {"vc_iterations", SP_KEY_MAYBE_COUNT, ROUTER(vc_iterations),
     "the iterations of the VC allocator; by default 1", 1, 64, .fallback = NULL},
    {"switch_iterations", SP_KEY_MAYBE_COUNT, ROUTER(switch_iterations),
     "the iterations of the switch allocator; by default 1", 1, 64, .fallback = NULL},
    {"input_speedup", SP_KEY_MAYBE_COUNT, ROUTER(input_speedup),
     "crossbar inputs for each port, which its VCs share out; by default 1", 1, 8,
     .fallback = NULL},
    {"output_speedup", SP_KEY_MAYBE_COUNT, ROUTER(output_speedup),
     "crossbar outputs for each port, which the input ports share out; by default 1", 1, 8,
     .fallback = NULL},
    {"internal_speedup", SP_KEY_MAYBE_REAL, ROUTER(internal_speedup),
     "a router's own cycles in one of a link, to three decimals; by default 1", 1, 8,
     .fallback = NULL},
    {0}};

static bool read_router(const sp_key_reader *in, const sp_node *node, const char *path, void *value)
{
    sp_router_config *router = value;
    if (node->kind == SP_NODE_MAP)
        return sp_keys_read(in, node, path, router_keys, router);
    router->single_cycle = strcasecmp(node->text, "single_cycle") == 0;
    return router->single_cycle ||
           sp_keys_refuse(in, node, path, "single_cycle, or the cycles of each stage");
}

static json_t *write_router(const void *value)
{
    const sp_router_config *router = value;
    return router->single_cycle ? json_string("single_cycle")
                                : sp_keys_write(router_keys, router, NULL);
}

void sp_mesh_infer(const sp_node *node, sp_mesh_config *mesh)
{
    const sp_noc_topology *topology = sp_noc_topology_of(mesh);
    if (!sp_node_member(node, "routing"))
        mesh->routing = topology->usual_routing;
    if (!(topology->keys & SP_GRID_KEYS)) {
        mesh->columns += !mesh->columns;
        mesh->rows += !mesh->rows;
    }
}

void sp_mesh_complete(const sp_node *node, sp_mesh_config *mesh)
{
    if (!sp_node_member(node, "router"))
        sp_keys_default(router_keys, &mesh->router);
    mesh->buffer_flits = mesh->buffer_flits ? mesh->buffer_flits : 8;
    mesh->clock_frequency_mhz = sp_real_of(sp_mesh_mhz(mesh));
}

static const sp_key link_keys[] = {
    {"from", SP_KEY_U32, offsetof(sp_mesh_link, from), "the router at one end", 0,
     SP_MOST_GRAPH_ROUTERS - 1, .required = true},
    {"to", SP_KEY_U32, offsetof(sp_mesh_link, to), "the router at the other end", 0,
     SP_MOST_GRAPH_ROUTERS - 1, .required = true},
    {"cycles", SP_KEY_MAYBE_COUNT, offsetof(sp_mesh_link, cycles),
     "its delay; by default link_cycles", 1, 1000, .fallback = NULL},
    {"return_cycles", SP_KEY_MAYBE_COUNT, offsetof(sp_mesh_link, return_cycles),
     "the delay of the opposite direction; by default the same", 1, 1000, .fallback = NULL},
    {0}};
static const sp_key node_keys[] = {
    {"router", SP_KEY_U32, offsetof(sp_mesh_node, router), "the one that it is joined to", 0,
     SP_MOST_GRAPH_ROUTERS - 1, .required = true},
    {"cycles", SP_KEY_MAYBE_COUNT, offsetof(sp_mesh_node, cycles),
     "the delay of its own links; by default 1", 1, 1000, .fallback = NULL},
    {0}};
static const sp_key one_link = {.type = SP_KEY_RECORD, .members = link_keys};
static const sp_key one_node = {.type = SP_KEY_RECORD, .members = node_keys};
static const sp_key side = {.type = SP_KEY_U32, .least = 1, .most = 4096};

#define OPTIONAL(member, help, least, most)                                          \
    {                                                                                \
#member, SP_KEY_MAYBE_COUNT, AT(member), help, least, most, .fallback = NULL \
    }

const sp_key sp_mesh_keys[] = {
    {"topology", SP_KEY_CHOICE, AT(topology),
     "how the routers are joined; the first three are grids", .choices = sp_mesh_topology_names,
     .fallback = "mesh"},
    {"columns", SP_KEY_U32, AT(columns),
     "the width of a grid, which needs it; router n is at column n mod columns", 1, 4096,
     .fallback = NULL},
    {"rows", SP_KEY_U32, AT(rows), "the height of a grid, which needs it", 1, 4096,
     .fallback = NULL},
    {"depths", SP_KEY_LIST, AT(depths), "a grid's sides in the third dimension and beyond", 0,
     SP_MOST_DIMENSIONS - 2, .item = &side, .item_size = sizeof(uint32_t)},
    OPTIONAL(concentration, "nodes at each router; by default 1, or a dragonfly's global_links", 1,
             64),
    OPTIONAL(floorplan.columns, "a grid's routers in one row of the chip; by default columns", 1,
             65536),
    OPTIONAL(floorplan.node_columns,
             "the width of one router's block of nodes; by default the block is a square if it can "
             "be, or else a row",
             1, 64),
    {"floorplan.wire_delay", SP_KEY_BOOL, AT(floorplan.wire_delay),
     "a flattened butterfly's link takes link_cycles for each node that it passes",
     .fallback = "false"},
    OPTIONAL(radix, "a butterfly's or fat tree's k: a router's ports toward the sinks", 2, 64),
    OPTIONAL(levels,
             "the levels of routers in a butterfly or fat tree, which has radix^levels nodes", 1,
             16),
    OPTIONAL(global_links, "the links from each router of a dragonfly to other groups", 1, 32),
    OPTIONAL(group_routers, "the routers in a dragonfly's group; by default twice global_links", 1,
             64),
    OPTIONAL(global_link_cycles, "the delay between its groups; by default link_cycles", 1, 1000),
    {"links", SP_KEY_LIST, AT(links), "a graph's links, each of which runs both ways",
     .item = &one_link, .item_size = sizeof(sp_mesh_link)},
    {"links_file", SP_KEY_ELSEWHERE, 0,
     .help = "a file of links: CSV with their keys as its header, or a YAML or JSON list"},
    {"nodes", SP_KEY_LIST, AT(nodes), "a graph's nodes; by default `concentration` at each router",
     .item = &one_node, .item_size = sizeof(sp_mesh_node)},
    {"flit_bytes", SP_KEY_U32, AT(flit_bytes), "what a link carries in one cycle", 1, 65536,
     .required = true},
    {"vcs", SP_KEY_U32, AT(vcs), "virtual channels at each port", 1, 64, .fallback = "1"},
    {"buffer_flits", SP_KEY_U32, AT(buffer_flits),
     "the buffer of each virtual channel; a run defaults to 8, and metrics without it get no upper "
     "bound on latency (L_max)",
     1, 65536, .fallback = NULL},
    {"clock_frequency_mhz", SP_KEY_MAYBE_REAL, AT(clock_frequency_mhz),
     "relates figures in ns and Gb/s to cycles; a run defaults to 1000", 1, 100000,
     .fallback = NULL},
    {"routing", SP_KEY_CHOICE, AT(routing),
     "by default xy in a grid, and elsewhere the topology's own minimal routing",
     .choices = sp_mesh_routing_names},
    OPTIONAL(class_vcs,
             "the VCs of each class of a routing, which leaves the others unused; by default all "
             "are shared out",
             1, 64),
    OPTIONAL(ugal_threshold_flits,
             "how much longer the minimal route's queue may be; by default 2, or 30 in a dragonfly",
             0, 1e6),
    {"check_dependencies", SP_KEY_BOOL, AT(check_dependencies),
     "a run also decides whether the routing can deadlock", .fallback = "false"},
    {"router", SP_KEY_CUSTOM, AT(router),
     "single_cycle, or the keys below; without it, a run takes their defaults, and metrics are "
     "taken to need one cycle a hop",
     .members = router_keys, .read = read_router, .write = write_router},
    {"entry", SP_KEY_CHOICE, AT(entry), "edge: a host feeds the routers of column 0 alone",
     .choices = entries, .fallback = "all"},
    {0}};
