/* Settings of a mesh that cannot hold together, or that cannot be run. */
#include "base/units.h"
#include "scenario/network/mesh.h"
#include "scenario/workload/traffic.h"

/* At 16 bytes each, 2 GiB of address space. */
#define MOST_BUFFERED_FLITS 0x1p27

static bool check_matrix(const sp_traffic_config *traffic, uint32_t nodes, sp_error *error)
{
    if (traffic->matrix.count != nodes)
        return sp_fail(error, "traffic.matrix: expected %u rows, one for each node, got %zu", nodes,
                       traffic->matrix.count);
    for (size_t i = 0; i < nodes; i++) {
        const sp_reals *row = &traffic->matrix.items[i];
        double load = 0;
        for (size_t j = 0; j < row->count; j++)
            load += row->items[j] * (traffic->load.known ? traffic->load.value : 1);
        if (row->count != nodes || load > 1 + 1e-9)
            return sp_fail(error,
                           "traffic.matrix[%zu]: expected %u rates that offer at most 1, got %zu "
                           "that offer %g",
                           i, nodes, row->count, load);
    }
    return true;
}

static bool check_flows(const sp_scenario *scenario, sp_error *error)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t nodes = sp_mesh_nodes(&scenario->mesh);
    if (traffic->flows.count && traffic->pattern != SP_NO_PATTERN)
        return sp_fail(error, "traffic.flows: expected either flows or a pattern, not both");
    for (size_t i = 0; i < traffic->flows.count; i++) {
        const sp_flow *flow = &traffic->flows.items[i];
        if (flow->from >= nodes || flow->to >= nodes)
            return sp_fail(error, "traffic.flows[%zu].%s: there is no node %u; expected 0 to %u", i,
                           flow->from >= nodes ? "from" : "to",
                           flow->from >= nodes ? flow->from : flow->to, nodes - 1);
        if (scenario->mesh.entry == SP_ENTRY_EDGE && flow->from % scenario->mesh.columns)
            return sp_fail(
                error, "traffic.flows[%zu].from: with entry: edge, expected a node of column 0", i);
    }
    return true;
}

bool sp_mesh_check(const sp_scenario *scenario, sp_error *error)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const sp_traffic_config *traffic = &scenario->traffic;
    if (!mesh->columns || !mesh->rows || mesh->columns > 4096 || mesh->rows > 4096 ||
        !mesh->flit_bytes)
        return sp_fail(error, "mesh: expected 1 to 4096 columns and rows, and flit_bytes");
    uint32_t nodes = sp_mesh_nodes(mesh);
    if (traffic->pattern == SP_INCAST && (nodes < 2 || traffic->senders.value >= nodes))
        return sp_fail(error,
                       "traffic.senders: nodes 1 and up send to node 0, and the mesh has %u; "
                       "expected at least 1 and at most %u",
                       nodes, nodes - 1);
    if (traffic->pattern == SP_HOTSPOT && traffic->hotspot_port >= nodes)
        return sp_fail(error, "traffic.hotspot_port: there is no node %u; expected 0 to %u",
                       traffic->hotspot_port, nodes - 1);
    if (traffic->pattern == SP_TRANSPOSE && mesh->columns != mesh->rows)
        return sp_fail(error, "traffic.pattern: transpose expects a square mesh, not %u by %u",
                       mesh->columns, mesh->rows);
    return check_flows(scenario, error) &&
           (traffic->pattern != SP_MATRIX || check_matrix(traffic, nodes, error));
}

static bool check_routers(const sp_mesh_config *mesh, sp_error *error)
{
    const sp_router_config *router = &mesh->router;
    if (sp_mesh_nodes(mesh) > SP_MESH_MOST_NODES)
        return sp_fail(error, "mesh.rows: expected at most %d nodes to run, got %u",
                       SP_MESH_MOST_NODES, sp_mesh_nodes(mesh));
    if (mesh->vcs < 1 || mesh->vcs > SP_MESH_MOST_VCS)
        return sp_fail(error, "mesh.vcs: expected 1 to %d to run, got %u", SP_MESH_MOST_VCS,
                       mesh->vcs);
    double most = floor(MOST_BUFFERED_FLITS / (5.0 * sp_mesh_nodes(mesh) * mesh->vcs));
    if (mesh->buffer_flits < 1 || mesh->buffer_flits > most)
        return sp_fail(error, "mesh.buffer_flits: expected 1 to %.0f in a mesh of this size", most);
    if (router->route_cycles + router->vc_alloc_cycles &&
        !(router->switch_alloc_cycles + router->crossbar_cycles + router->link_cycles))
        return sp_fail(error, "mesh.router: expected at least one cycle in switch_alloc_cycles, "
                              "crossbar_cycles or link_cycles");
    return true;
}

static const char *switch_only_key(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    for (size_t i = 0; i < traffic->flows.count; i++)
        if (traffic->flows.items[i].priority)
            return "traffic.flows[].priority";
    return scenario->events.count    ? "events"
           : traffic->classes.count  ? "traffic.classes"
           : traffic->priority       ? "traffic.priority"
           : traffic->size_cdf.count ? "traffic.size_cdf"
                                     : NULL;
}

bool sp_mesh_check_runnable(const sp_scenario *scenario, sp_error *error)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    const char *key = switch_only_key(scenario);
    if (key)
        return sp_fail(error, "%s: only a switch has this; expected a mesh without it", key);
    bool is_anywhere = traffic->pattern == SP_UNIFORM || traffic->pattern == SP_HOTSPOT;
    if (scenario->mesh.entry == SP_ENTRY_EDGE && !traffic->flows.count &&
        (!is_anywhere || traffic->flow_bytes.known))
        return sp_fail(error, "traffic.pattern: a host is at no node, so with entry: edge, "
                              "expected uniform or hotspot at a load, or flows");
    return check_routers(&scenario->mesh, error);
}
