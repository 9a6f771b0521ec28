/* The keys of `mesh`. */
#include <strings.h>

#include "formats/scenario/scenario.h"
#include "scenario/network/mesh.h"

#define AT(member) offsetof(sp_mesh_config, member)
#define STAGE(name, cycles, help)                                                              \
    {                                                                                          \
#name, SP_KEY_U32, offsetof(sp_router_config, name), help, 0, 1000, .fallback = cycles \
    }

static const char *const topologies[] = {[SP_MESH_OPEN] = "mesh", [SP_MESH_TORUS] = "torus", NULL};
static const char *const routings[] = {
    [SP_ROUTING_XY] = "xy", [SP_ROUTING_ADAPTIVE] = "adaptive", NULL};
static const char *const entries[] = {[SP_ENTRY_ALL] = "all", [SP_ENTRY_EDGE] = "edge", NULL};

static const sp_key router_keys[] = {STAGE(route_cycles, "0", "to compute the route"),
                                     STAGE(vc_alloc_cycles, "1", "to get a virtual channel"),
                                     STAGE(switch_alloc_cycles, "1", "to get the crossbar"),
                                     STAGE(crossbar_cycles, "1", "to cross the crossbar"),
                                     STAGE(link_cycles, "1", "to reach the next router"),
                                     STAGE(credit_cycles, "1", "for a credit to return"),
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

void sp_mesh_complete(const sp_node *node, sp_mesh_config *mesh)
{
    if (!sp_node_member(node, "router"))
        sp_keys_default(router_keys, &mesh->router);
    mesh->buffer_flits = mesh->buffer_flits ? mesh->buffer_flits : 8;
    mesh->clock_frequency_mhz = sp_real_of(sp_mesh_mhz(mesh));
}

const sp_key sp_mesh_keys[] = {
    {"topology", SP_KEY_CHOICE, AT(topology), "whether the edges wrap round", .choices = topologies,
     .fallback = "mesh"},
    {"columns", SP_KEY_U32, AT(columns), "the width of the grid; node n is at column n mod columns",
     1, 4096, .required = true},
    {"rows", SP_KEY_U32, AT(rows), "the height of the grid", 1, 4096, .required = true},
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
    {"routing", SP_KEY_CHOICE, AT(routing), "the routing function; each takes only shortest paths",
     .choices = routings, .fallback = "xy"},
    {"router", SP_KEY_CUSTOM, AT(router),
     "single_cycle, or the keys below; without it, a run takes their defaults, and metrics are "
     "taken to need one cycle a hop",
     .members = router_keys, .read = read_router, .write = write_router},
    {"entry", SP_KEY_CHOICE, AT(entry), "edge: a host feeds the routers of column 0 alone",
     .choices = entries, .fallback = "all"},
    {0}};
