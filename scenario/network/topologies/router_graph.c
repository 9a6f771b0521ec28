/* Any connected graph of routers. A router's ports are in the order of the lists. */
#include "base/units.h"
#include "scenario/network/mesh.h"

static sp_noc_shape shape(const sp_mesh_config *mesh)
{
    uint32_t links[SP_MOST_GRAPH_ROUTERS] = {0};
    uint32_t nodes[SP_MOST_GRAPH_ROUTERS] = {0};
    sp_noc_shape found = {.nodes = mesh->nodes.count};
    for (size_t i = 0; i < mesh->links.count; i++) {
        const sp_mesh_link *link = &mesh->links.items[i];
        uint64_t most = sp_max(++links[link->from], ++links[link->to]);
        found.link_ports = (uint32_t)sp_max(found.link_ports, most);
        found.routers = sp_max(found.routers, sp_max(link->from, link->to) + 1);
    }
    for (size_t i = 0; i < mesh->nodes.count; i++) {
        uint32_t router = mesh->nodes.items[i].router;
        found.node_ports = (uint32_t)sp_max(found.node_ports, ++nodes[router]);
        found.routers = sp_max(found.routers, router + 1);
    }
    if (!mesh->nodes.count) {
        found.node_ports = sp_or_one(mesh->concentration);
        found.nodes = found.routers * found.node_ports;
    }
    found.route_routers = (uint32_t)found.routers;
    return found;
}

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    uint32_t links[SP_MOST_GRAPH_ROUTERS] = {0};
    uint32_t nodes[SP_MOST_GRAPH_ROUTERS] = {0};
    for (size_t i = 0; i < mesh->links.count; i++) {
        const sp_mesh_link *link = &mesh->links.items[i];
        uint32_t cycles =
            link->cycles.known ? (uint32_t)link->cycles.value : mesh->router.link_cycles;
        uint32_t near = links[link->from]++;
        uint32_t far = links[link->to]++;
        sp_noc_join(layout, link->from, near, link->to, far, cycles);
        sp_noc_join(layout, link->to, far, link->from, near,
                    link->return_cycles.known ? (uint32_t)link->return_cycles.value : cycles);
    }
    for (uint32_t node = 0; node < layout->nodes; node++) {
        sp_mesh_node at = mesh->nodes.count
                              ? mesh->nodes.items[node]
                              : (sp_mesh_node){.router = node / sp_or_one(mesh->concentration)};
        sp_noc_attach(layout, node, at.router, at.router, nodes[at.router]++, sp_or_one(at.cycles));
    }
}

static uint32_t root_of(uint32_t *parents, uint32_t router)
{
    while (parents[router] != router)
        router = parents[router] = parents[parents[router]];
    return router;
}

static bool check_connected(const sp_mesh_config *mesh, sp_error *error)
{
    uint32_t parents[SP_MOST_GRAPH_ROUTERS];
    for (uint32_t router = 0; router < SP_MOST_GRAPH_ROUTERS; router++)
        parents[router] = router;
    for (size_t i = 0; i < mesh->links.count; i++) {
        uint32_t root = root_of(parents, mesh->links.items[i].to);
        parents[root_of(parents, mesh->links.items[i].from)] = root;
    }
    uint64_t routers = shape(mesh).routers;
    for (uint32_t router = 1; router < routers; router++)
        if (root_of(parents, router) != root_of(parents, 0))
            return sp_fail(error,
                           "mesh.links: no route joins routers 0 and %u; expected a connected "
                           "graph, numbered from 0",
                           router);
    return true;
}

static bool check_links(const sp_mesh_config *mesh, sp_error *error)
{
    uint64_t joined[SP_MOST_GRAPH_ROUTERS][SP_MOST_GRAPH_ROUTERS / 64] = {{0}};
    for (size_t i = 0; i < mesh->links.count; i++) {
        uint64_t low = sp_min(mesh->links.items[i].from, mesh->links.items[i].to);
        uint64_t high = sp_max(mesh->links.items[i].from, mesh->links.items[i].to);
        if (low == high || high >= SP_MOST_GRAPH_ROUTERS)
            return sp_fail(error, "mesh.links[%zu]: expected two different routers below %d", i,
                           SP_MOST_GRAPH_ROUTERS);
        if (joined[low][high / 64] >> high % 64 & 1)
            return sp_fail(error,
                           "mesh.links[%zu]: these routers are joined already; expected each link "
                           "once, as it runs both ways",
                           i);
        joined[low][high / 64] |= UINT64_C(1) << high % 64;
    }
    return true;
}

static bool check(const sp_mesh_config *mesh, sp_error *error)
{
    if (!mesh->links.count && !mesh->nodes.count)
        return sp_fail(error, "mesh.links: missing; a graph expects links or links_file");
    if (mesh->nodes.count && mesh->concentration.known)
        return sp_fail(error, "mesh.concentration: expected either this or a list of nodes");
    for (size_t i = 0; i < mesh->nodes.count; i++)
        if (mesh->nodes.items[i].router >= SP_MOST_GRAPH_ROUTERS)
            return sp_fail(error, "mesh.nodes[%zu].router: expected less than %d", i,
                           SP_MOST_GRAPH_ROUTERS);
    return check_links(mesh, error) && check_connected(mesh, error);
}

const sp_noc_topology sp_noc_graph = {.keys = SP_GRAPH_KEYS | SP_CONCENTRATION_KEY,
                                      .usual_routing = SP_ROUTING_TABLE,
                                      .routings = 1 << SP_ROUTING_TABLE,
                                      .shape = shape,
                                      .lay_out = lay_out,
                                      .check = check};
