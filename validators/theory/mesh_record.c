/* Layer 1 for the record of a mesh: its links, routes, destinations and sizes are those that
 * theory derives from the scenario. */
#include <inttypes.h>
#include <math.h>

#include "validators/support/network.h"

static void compare_total(sp_verdict *verdict, const char *key, sp_count count, uint64_t expected)
{
    if (count.known)
        sp_compare(verdict, count.value == expected, (double)count.value, (double)expected,
                   "%s is %" PRIu64 "; the scenario gives %" PRIu64, key, count.value, expected);
}

/* Besides the links between routers, each node has one from its source and one to its sink. */
static void compare_links(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_mesh_config *mesh = &context->scenario->mesh;
    sp_mesh_facts facts = sp_mesh_facts_of(mesh);
    if (context->is_exact) /* another's sinks need have no credits */
        compare_total(verdict, "credits.total", context->groups->credits.total,
                      (facts.links + 2ULL * facts.nodes) * mesh->vcs * mesh->buffer_flits);
    sp_real window = sp_window_cycles(context);
    /* A faster router counts a flit as it joins a link's queue, which the credits limit. */
    double queued = sp_theory_mesh_is_basic(mesh) ? 0 : (double)mesh->vcs * mesh->buffer_flits;
    for (size_t i = 0; window.known && i < context->metrics->routers.count; i++) {
        double flits = (double)context->metrics->routers.items[i].forwarded.value;
        double most = facts.degree * (ceil(window.value) + queued);
        if (context->metrics->routers.items[i].forwarded.known)
            sp_compare(verdict, flits <= most, flits, most,
                       "routers[%zu] forwards %.0f flits; its links carry %.0f", i, flits, most);
    }
}

static bool may_send(const sp_check_context *context, uint32_t from, uint32_t to)
{
    const sp_scenario *scenario = context->scenario;
    /* Another's permutation may leave a node in place, and its host may be joined anywhere. */
    if (!context->is_exact &&
        (scenario->traffic.pattern == SP_PERMUTATION || scenario->mesh.entry == SP_ENTRY_EDGE))
        return true;
    if (scenario->traffic.pattern == SP_PERMUTATION)
        return from != to || sp_theory_mesh_nodes(&scenario->mesh) == 1;
    return scenario->traffic.flows.count || sp_theory_mesh_rate(scenario, from, to) > 1e-15;
}

/* Each step is one link nearer, and under XY no step leaves the row before the last column. */
static bool is_route(const sp_mesh_config *mesh, const sp_path *path, uint32_t from, uint32_t to)
{
    if (!sp_theory_mesh_has_planar_routes(mesh))
        return sp_network_is_route(mesh, path, from, to);
    uint32_t left = sp_theory_mesh_distance(mesh, from, to);
    bool holds = path->path.count == left + 1;
    uint32_t before = from;
    for (uint32_t step = 0, node; holds && step <= left; step++, before = node)
        holds = sp_theory_mesh_node_at(mesh, path->path.items[step], &node) &&
                sp_theory_mesh_distance(mesh, before, node) == (step > 0) &&
                sp_theory_mesh_distance(mesh, node, to) == left - step &&
                (mesh->routing != SP_ROUTING_XY || node / mesh->columns == from / mesh->columns ||
                 node % mesh->columns == to % mesh->columns);
    return holds;
}

/* Each step is one link, and the subject's conventions say what else holds. */
static bool is_stated_route(const sp_scenario *scenario, const sp_path *path, uint32_t from,
                            uint32_t to)
{
    sp_mesh_config mesh = scenario->mesh;
    if (scenario->conventions.routes == SP_ROUTES_MINIMAL)
        mesh.routing = SP_ROUTING_ADAPTIVE;
    if (scenario->conventions.routes != SP_ROUTES_NON_MINIMAL)
        return is_route(&mesh, path, from, to);
    uint32_t before = from;
    for (uint32_t step = 0, node; step < path->path.count; step++, before = node)
        if (!sp_theory_mesh_node_at(&mesh, path->path.items[step], &node) ||
            sp_theory_mesh_distance(&mesh, before, node) != (step > 0))
            return false;
    return before == to;
}

static void compare_paths(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_theory_mesh_sizes sizes = sp_theory_mesh_sizes_of(scenario);
    for (size_t i = 0; i < context->metrics->paths.count; i++) {
        const sp_path *path = &context->metrics->paths.items[i];
        uint32_t from;
        uint32_t to;
        if (!sp_theory_mesh_node_at(mesh, path->from, &from) ||
            !sp_theory_mesh_node_at(mesh, path->to, &to))
            continue;
        double flits = ceil((double)path->bytes.value / mesh->flit_bytes);
        const char *fault = !may_send(context, from, to) ? "is not a pair of the pattern"
                            : path->path.count && !is_stated_route(scenario, path, from, to)
                                ? "is not a route of this routing"
                            : path->bytes.known && (sizes.stated || context->is_exact) &&
                                    (flits < sizes.smallest || flits > sizes.largest)
                                ? "has a size that the scenario does not give"
                                : NULL;
        sp_compare(verdict, !fault, fault != NULL, 0, "paths[%zu], from node %u to node %u, %s", i,
                   from, to, fault ? fault : "is as the scenario says");
    }
}

/* Each sender has one flow, in order. In a permutation, each node also receives one. */
static void compare_drawn_flows(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_metrics *metrics = context->metrics;
    uint32_t nodes = sp_theory_mesh_nodes(&scenario->mesh);
    size_t senders = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        if (scenario->traffic.pattern == SP_PERMUTATION && metrics->completion_ns.known &&
            node < metrics->routers.count && sp_theory_mesh_is_planar(&scenario->mesh))
            compare_total(verdict, "routers[].local", metrics->routers.items[node].local,
                          sp_mesh_message_of(scenario, scenario->traffic.flow_bytes.value).flits);
        if (sp_theory_mesh_source_weight(scenario, node) <= 0 || senders++ >= metrics->flows.count)
            continue;
        const sp_flow_metrics *flow = &metrics->flows.items[senders - 1];
        uint32_t from = 0;
        uint32_t to = 0;
        bool holds = sp_theory_mesh_node_at(&scenario->mesh, flow->from, &from) &&
                     sp_theory_mesh_node_at(&scenario->mesh, flow->to, &to) && from == node &&
                     may_send(context, from, to);
        sp_compare(verdict, holds, !holds, 0, "flows[%zu], from node %u to node %u, is %s",
                   senders - 1, from, to, holds ? "of the pattern" : "not a pair of the pattern");
    }
    compare_total(verdict, "the number of flows", sp_count_of(metrics->flows.count), senders);
}

static void compare_messages(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_traffic_config *traffic = &context->scenario->traffic;
    size_t count = traffic->flows.count ? traffic->flows.count : context->metrics->flows.count;
    uint64_t packets = 0;
    uint64_t flits = 0;
    for (size_t i = 0; i < count; i++) {
        sp_mesh_message message = sp_mesh_message_of(
            context->scenario,
            traffic->flows.count ? traffic->flows.items[i].bytes : traffic->flow_bytes.value);
        packets += message.packets;
        flits += message.flits;
    }
    compare_total(verdict, "packets.received", context->groups->packets.received, packets);
    compare_total(verdict, "flits.received", context->groups->flits.received, flits);
}

void sp_mesh_compare_mean_size(const sp_scenario *scenario, const sp_groups *groups,
                               sp_verdict *verdict)
{
    double packets = (double)groups->packets.sent.value;
    if (!groups->flits.sent.known || packets < 1)
        return;
    sp_theory_mesh_sizes sizes = sp_theory_mesh_sizes_of(scenario);
    /* The variance is at most that of the two extreme sizes, or of an exponential. */
    double variance = (sizes.largest - sizes.mean) * (sizes.mean - sizes.smallest);
    if (scenario->traffic.sizes == SP_EXPONENTIAL_SIZE && !scenario->traffic.size_mix.count)
        variance = sizes.mean * sizes.mean;
    /* Bernstein's inequality at odds of 10^9, and a packet cut by the window at each node. */
    double allowance = 6.6 * sqrt(fmax(variance, 0) / packets) +
                       (15.0 + sp_theory_mesh_nodes(&scenario->mesh)) * sizes.largest / packets;
    double mean = (double)groups->flits.sent.value / packets;
    sp_compare_near(verdict, mean, sizes.mean, allowance,
                    "packets have %.5g flits; the scenario gives %.5g +- %.2g", mean, sizes.mean,
                    allowance);
}

void sp_mesh_check_record(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_metrics *metrics = context->metrics;
    if (scenario->system == SP_MESH) {
        bool is_drawn = scenario->traffic.flow_bytes.known && !scenario->traffic.flows.count;
        compare_links(context, verdict);
        compare_paths(context, verdict);
        if (is_drawn && metrics->flows.count && context->is_exact)
            compare_drawn_flows(context, verdict);
        bool is_sized = context->is_exact || sp_theory_mesh_sizes_of(scenario).stated;
        bool is_cut = context->is_exact ||
                      (scenario->traffic.flows.count && scenario->traffic.mtu_bytes.known);
        if (sp_theory_mesh_load(scenario).known && is_sized)
            sp_mesh_compare_mean_size(scenario, context->groups, verdict);
        else if (is_cut && metrics->completion_ns.known && metrics->flows.count)
            compare_messages(context, verdict);
    }
    sp_otherwise_needs(verdict, "a mesh, and paths, routers, or flits.sent with packets.sent");
}
