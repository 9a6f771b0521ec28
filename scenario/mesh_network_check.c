/* Settings of a mesh's topology, routing and router that cannot hold together, or cannot be run. */
#include <inttypes.h>

#include "base/text.h"
#include "base/units.h"
#include "scenario/network/mesh.h"

/* At 16 bytes each, 2 GiB of address space. */
#define MOST_BUFFERED_FLITS 0x1p27
/* Another simulator's record may be of a larger network than ours can run. */
enum { MOST_DESCRIBED_NODES = 1 << 24, MOST_CHANNELS = 1 << 25 };

/* A key of another topology is refused: leaving it out would run a network that was not meant. */
static bool check_keys(const sp_mesh_config *mesh, sp_error *error)
{
    const struct {
        const char *name;
        unsigned group;
        bool is_given, is_required;
    } keys[] = {{"columns", SP_GRID_KEYS, mesh->columns != 1, false},
                {"rows", SP_GRID_KEYS, mesh->rows != 1, false},
                {"depths", SP_GRID_KEYS, mesh->depths.count, false},
                {"floorplan.columns", SP_GRID_KEYS, mesh->floorplan.columns.known, false},
                {"floorplan.node_columns", SP_GRID_KEYS, mesh->floorplan.node_columns.known, false},
                {"floorplan.wire_delay", SP_WIRE_DELAY_KEY, mesh->floorplan.wire_delay, false},
                {"concentration", SP_CONCENTRATION_KEY, mesh->concentration.known, false},
                {"radix", SP_TREE_KEYS, mesh->radix.known, true},
                {"levels", SP_TREE_KEYS, mesh->levels.known, true},
                {"global_links", SP_DRAGONFLY_KEYS, mesh->global_links.known, true},
                {"group_routers", SP_DRAGONFLY_KEYS, mesh->group_routers.known, false},
                {"global_link_cycles", SP_DRAGONFLY_KEYS, mesh->global_link_cycles.known, false},
                {"links", SP_GRAPH_KEYS, mesh->links.count, false},
                {"nodes", SP_GRAPH_KEYS, mesh->nodes.count, false}};
    const char *topology = sp_mesh_topology_names[mesh->topology];
    for (size_t i = 0; i < SP_LENGTH(keys); i++) {
        bool belongs = sp_noc_topology_of(mesh)->keys & keys[i].group;
        if (keys[i].is_given && !belongs)
            return sp_fail(error, "mesh.%s: a %s has none; expected it to be left out",
                           keys[i].name, topology);
        if (!keys[i].is_given && belongs && keys[i].is_required)
            return sp_fail(error, "mesh.%s: missing; a %s expects it", keys[i].name, topology);
    }
    return true;
}

static bool check_routing(const sp_mesh_config *mesh, sp_error *error)
{
    unsigned routings = sp_noc_topology_of(mesh)->routings;
    if (!(routings >> mesh->routing & 1)) {
        char names[SP_MESSAGE_SIZE / 4] = "";
        for (uint32_t i = 0; sp_mesh_routing_names[i]; i++)
            if (routings >> i & 1)
                sp_append(names, sizeof names, "%s%s",
                          !names[0]            ? ""
                          : routings >> i == 1 ? " or "
                                               : ", ",
                          sp_mesh_routing_names[i]);
        return sp_fail(error, "mesh.routing: in a %s, expected %s",
                       sp_mesh_topology_names[mesh->topology], names);
    }
    if (mesh->routing == SP_ROUTING_ADAPTIVE &&
        sp_grid_dimensions(mesh) > SP_MOST_ADAPTIVE_DIMENSIONS)
        return sp_fail(error, "mesh.routing: adaptive expects at most %d dimensions",
                       SP_MOST_ADAPTIVE_DIMENSIONS);
    if (mesh->class_vcs.known &&
        (mesh->routing == SP_ROUTING_ADAPTIVE || mesh->class_vcs.value > mesh->vcs))
        return sp_fail(error,
                       "mesh.class_vcs: expected at most vcs, and a routing other than adaptive");
    if (mesh->entry == SP_ENTRY_EDGE &&
        (!sp_mesh_is_planar(mesh) ||
         (mesh->routing != SP_ROUTING_XY && mesh->routing != SP_ROUTING_ADAPTIVE)))
        return sp_fail(error,
                       "mesh.entry: edge expects a mesh or torus of two dimensions, with one node "
                       "at each router and xy or adaptive routing");
    return true;
}

static bool check_stages(const sp_mesh_config *mesh, sp_error *error)
{
    const sp_router_config *router = &mesh->router;
    bool has_speedup = sp_router_speed(router) > 1000 || sp_or_one(router->output_speedup) > 1;
    if (sp_mesh_has_link_delays(mesh) && !router->link_cycles)
        return sp_fail(error, "mesh.router: links with delays of their own expect a router with "
                              "link_cycles of 1 or more");
    if (has_speedup && !router->switch_alloc_cycles)
        return sp_fail(error,
                       "mesh.router.switch_alloc_cycles: with a speed-up, expected at least 1");
    return true;
}

bool sp_mesh_check_network(const sp_mesh_config *mesh, sp_error *error)
{
    const sp_noc_topology *topology = sp_noc_topology_of(mesh);
    if (!check_keys(mesh, error) || (topology->check && !topology->check(mesh, error)))
        return false;
    if (!mesh->flit_bytes)
        return sp_fail(error, "mesh.flit_bytes: missing; expected at least 1");
    if (topology->shape(mesh).nodes > MOST_DESCRIBED_NODES)
        return sp_fail(error, "mesh: expected at most %d nodes", MOST_DESCRIBED_NODES);
    return check_routing(mesh, error) && check_stages(mesh, error);
}

bool sp_mesh_check_routers(const sp_mesh_config *mesh, sp_error *error)
{
    const sp_router_config *router = &mesh->router;
    sp_noc_shape shape = sp_noc_topology_of(mesh)->shape(mesh);
    uint32_t ports = shape.link_ports + shape.node_ports;
    if (shape.nodes > SP_MESH_MOST_NODES)
        return sp_fail(error, "mesh%s: expected at most %d nodes to run, got %" PRIu64,
                       mesh->rows > 1 ? ".rows" : "", SP_MESH_MOST_NODES, shape.nodes);
    if (ports > SP_MESH_MOST_PORTS)
        return sp_fail(error, "mesh: expected routers of at most %d ports to run, got %u",
                       SP_MESH_MOST_PORTS, ports);
    uint64_t most_vcs =
        sp_min(SP_MESH_MOST_VCS, MOST_CHANNELS / (shape.routers * (ports + shape.node_ports)));
    if (mesh->vcs < 1 || mesh->vcs > most_vcs)
        return sp_fail(error, "mesh.vcs: expected 1 to %" PRIu64 " to run, got %u", most_vcs,
                       mesh->vcs);
    double most = floor(MOST_BUFFERED_FLITS / (double)(ports * shape.routers * mesh->vcs));
    if (mesh->buffer_flits < 1 || mesh->buffer_flits > most)
        return sp_fail(error, "mesh.buffer_flits: expected 1 to %.0f in a mesh of this size", most);
    if (router->route_cycles + router->vc_alloc_cycles &&
        !(router->switch_alloc_cycles + router->crossbar_cycles + router->link_cycles))
        return sp_fail(error, "mesh.router: expected at least one cycle in switch_alloc_cycles, "
                              "crossbar_cycles or link_cycles");
    return true;
}
