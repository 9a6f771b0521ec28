/* Settings of a mesh that cannot hold together, or that cannot be run. */
#include "base/units.h"
#include "scenario/network/mesh.h"
#include "scenario/workload/traffic.h"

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

static bool check_permutation(const sp_mesh_config *mesh, sp_pattern pattern, sp_error *error)
{
    uint32_t nodes = sp_mesh_nodes(mesh);
    uint32_t side = (uint32_t)lround(sqrt(nodes));
    if (pattern == SP_TRANSPOSE && sp_mesh_is_planar(mesh) && mesh->columns != mesh->rows)
        return sp_fail(error, "traffic.pattern: transpose expects a square mesh, not %u by %u",
                       mesh->columns, mesh->rows);
    if (pattern == SP_TRANSPOSE && side * side != nodes)
        return sp_fail(error, "traffic.pattern: transpose expects a square number of nodes, not %u",
                       nodes);
    if ((pattern == SP_BIT_REVERSE || pattern == SP_SHUFFLE) && nodes & (nodes - 1))
        return sp_fail(error, "traffic.pattern: this one expects a power of two nodes, not %u",
                       nodes);
    if (pattern == SP_ASYMMETRIC && nodes % 2)
        return sp_fail(error, "traffic.pattern: asymmetric expects an even number of nodes, not %u",
                       nodes);
    if (pattern == SP_NEXT_GROUP && mesh->topology != SP_MESH_DRAGONFLY)
        return sp_fail(error, "traffic.pattern: next_group expects a dragonfly");
    return true;
}

bool sp_mesh_check(const sp_scenario *scenario, sp_error *error)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const sp_traffic_config *traffic = &scenario->traffic;
    if (!sp_mesh_check_network(mesh, error))
        return false;
    if (traffic->arrivals == SP_ON_OFF && !(traffic->on_cycles >= 1 && traffic->off_cycles >= 1))
        return sp_fail(error, "traffic.on_cycles: expected at least 1, and so for off_cycles");
    uint32_t nodes = sp_mesh_nodes(mesh);
    if (traffic->pattern == SP_INCAST && (nodes < 2 || traffic->senders.value >= nodes))
        return sp_fail(error,
                       "traffic.senders: nodes 1 and up send to node 0, and the mesh has %u; "
                       "expected at least 1 and at most %u",
                       nodes, nodes - 1);
    if (traffic->pattern == SP_HOTSPOT && traffic->hotspot_port >= nodes)
        return sp_fail(error, "traffic.hotspot_port: there is no node %u; expected 0 to %u",
                       traffic->hotspot_port, nodes - 1);
    return check_permutation(mesh, traffic->pattern, error) && check_flows(scenario, error) &&
           (traffic->pattern != SP_MATRIX || check_matrix(traffic, nodes, error));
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
    return sp_mesh_check_routers(&scenario->mesh, error);
}
