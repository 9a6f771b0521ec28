/* Holds a record's totals to its load and to each other. */
#include "base/text.h"
#include "theory/switch.h"
#include "validators/foreign/foreign.h"

/* As shares of all outputs' line rate. `why_carried` is NULL if less than the load may be. */
typedef struct {
    double asked, allowance;
    const char *why_carried;
} load_limits;

static void compare_with_load(sp_verdict *verdict, const char *verb, sp_real ratio,
                              load_limits load)
{
    if (!ratio.known)
        return;
    if (load.why_carried && ratio.value <= load.asked)
        sp_compare_near(verdict, ratio.value, load.asked, load.allowance,
                        "%.6g of the line rate is %s; the load is %.6g +- %.2g, and %s",
                        ratio.value, verb, load.asked, load.allowance, load.why_carried);
    else
        sp_compare_by(verdict, ratio.value <= load.asked + load.allowance,
                      load.asked + load.allowance - ratio.value, ratio.value, load.asked,
                      "%.6g of the line rate is %s; the load is at most %.6g +- %.2g", ratio.value,
                      verb, load.asked, load.allowance);
}

static void compare_mesh_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    double nodes = sp_theory_mesh_nodes(&scenario->mesh);
    load_limits load = {sp_theory_mesh_offered_ratio(scenario).value,
                        .why_carried = sp_mesh_why_carried(context)};
    load.allowance = context->tolerances.offered_load * load.asked +
                     sp_mesh_rate_noise(context, load.asked * nodes) / nodes;
    sp_real delivered = sp_delivered_ratio(context);
    /* A mesh that is fed from its edge may count its share against the edge. */
    if (scenario->mesh.entry == SP_ENTRY_EDGE && !groups->throughput.bytes_per_cycle.known &&
        fabs(delivered.value - scenario->traffic.load.value) < fabs(delivered.value - load.asked))
        delivered.value /= scenario->mesh.columns;
    compare_with_load(verdict, "delivered", delivered, load);

    sp_real window = sp_window_cycles(context);
    sp_theory_mesh_sizes sizes = sp_theory_mesh_sizes_of(scenario);
    if (!window.known)
        return;
    double slots = window.value * nodes;
    compare_with_load(verdict, "sent",
                      (sp_real){groups->flits.sent.known, (double)groups->flits.sent.value / slots},
                      load);
    compare_with_load(verdict, "sent, by packets.sent",
                      (sp_real){groups->packets.sent.known && sizes.stated,
                                (double)groups->packets.sent.value * sizes.mean / slots},
                      load);
    if (context->metrics->state != SP_DEADLOCKED && delivered.known && delivered.value == 0 &&
        load.asked > load.allowance)
        sp_compare(verdict, false, 0, load.asked, "nothing is delivered, at a load of %.6g",
                   load.asked);
}

static void compare_switch_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    sp_theory_size_facts sizes = sp_theory_size_facts_of(scenario);
    load_limits load = {.asked = sp_asked_ratio(scenario)};
    load.allowance = context->tolerances.offered_load * load.asked;
    sp_real window = sp_window_cycles(context);
    double backlog = 0;
    if (sp_surely_stable(scenario, &backlog) && !groups->packets.dropped.value &&
        !groups->flits.dropped.value && !(groups->buffer.drop_rate.value > 0) &&
        !groups->buffer.overflow_count.value)
        load.why_carried = "the switch can carry it, and reports no drop";
    if (window.known) {
        double line_bytes = context->line_bytes_per_cycle.value * window.value;
        double latency = fmax(sp_mean_latency_cycles(context).value, 0);
        load.allowance += load.asked * fmin(latency / window.value, 1) +
                          sp_chance_bytes(&scenario->traffic, &sizes, load.asked * line_bytes,
                                          context->outputs + (load.why_carried ? backlog : 0)) /
                              line_bytes;
    }
    compare_with_load(verdict, "delivered", sp_delivered_ratio(context), load);
}

void sp_check_delivered_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_traffic_config *traffic = &scenario->traffic;
    if (scenario->system == SP_MESH && sp_theory_mesh_load(scenario).known)
        compare_mesh_load(context, verdict);
    else if (scenario->system == SP_SWITCH && !sp_traffic_is_finite(traffic) &&
             traffic->load.known && !scenario->events.count && !context->is_part)
        compare_switch_load(context, verdict);
    if (scenario->system == SP_FABRIC || traffic->flows.count || traffic->flow_bytes.known)
        sp_otherwise_inapplicable(verdict, "a switch or a mesh at a load");
    sp_otherwise_needs(verdict, "scenario.traffic.load and a throughput");
}

static void compare_flits(const sp_check_context *context, sp_verdict *verdict, const char *what,
                          double flits, double expected, double slack)
{
    sp_compare_near(verdict, flits, expected, context->tolerances.units * expected + slack,
                    "%s come to %.9g flits; the totals give %.9g", what, flits, expected);
}

static void compare_node_sums(const sp_check_context *context, sp_verdict *verdict, double received)
{
    const sp_metrics *metrics = context->metrics;
    const sp_mesh_config *mesh = &context->scenario->mesh;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    double straddling = (double)nodes * sp_theory_mesh_sizes_of(context->scenario).largest;
    sp_real local = {metrics->routers.count == nodes && nodes == mesh->columns * mesh->rows, 0};
    sp_real forwarded = local;
    sp_real sourced = {metrics->inputs.count == nodes, 0};
    for (size_t i = 0; i < metrics->routers.count; i++) {
        const sp_router_metrics *router = &metrics->routers.items[i];
        local = (sp_real){local.known && router->local.known,
                          local.value + (double)router->local.value};
        forwarded = (sp_real){forwarded.known && router->forwarded.known,
                              forwarded.value + (double)router->forwarded.value};
    }
    for (size_t i = 0; i < metrics->inputs.count; i++) {
        sp_count bytes = metrics->inputs.items[i].received_bytes;
        sourced = (sp_real){sourced.known && bytes.known,
                            sourced.value + (double)bytes.value / mesh->flit_bytes};
    }
    if (local.known)
        compare_flits(context, verdict, "routers[].local", local.value, received, straddling);
    if (sourced.known)
        compare_flits(context, verdict, "inputs[].received_bytes", sourced.value, received,
                      straddling);
    /* The mean of the hops is over packets, so it stands for flits only if they have one size. */
    sp_real hops = context->groups->latency.average_hops;
    if (forwarded.known && hops.known && sp_theory_mesh_packet_flits(context->scenario) > 0)
        compare_flits(
            context, verdict, "routers[].forwarded", forwarded.value, received * hops.value,
            2 * sp_mesh_capacity_flits(context->scenario) * sp_mesh_facts_of(mesh).diameter);
}

static void compare_between(const sp_check_context *context, sp_verdict *verdict, double mean)
{
    sp_real least = context->metrics->node_rates.least_received;
    sp_real most = context->metrics->node_rates.most_received;
    double margin = 1 + context->tolerances.units;
    if (least.known && most.known)
        sp_compare(verdict,
                   least.value >= 0 && least.value <= mean * margin && mean <= most.value * margin,
                   mean, most.value,
                   "nodes receive from %.6g to %.6g flits a cycle, and %.6g on average",
                   least.value, most.value, mean);
}

void sp_check_mesh_totals(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    if (scenario->system != SP_MESH) {
        sp_otherwise_needs(verdict, "a mesh");
        return;
    }
    double nodes = sp_theory_mesh_nodes(&scenario->mesh);
    sp_real ratio = sp_delivered_ratio(context);
    sp_real window = sp_window_cycles(context);
    bool is_rated = ratio.known && scenario->mesh.entry == SP_ENTRY_ALL;
    sp_real received =
        groups->flits.received.known
            ? sp_real_of((double)groups->flits.received.value)
            : (sp_real){is_rated && window.known, ratio.value * nodes * window.value};
    double each = sp_theory_mesh_packet_flits(scenario);
    if (received.known && groups->packets.received.known && each > 0)
        compare_flits(context, verdict, "packets.received",
                      (double)groups->packets.received.value * each, received.value,
                      nodes * fmax(scenario->mesh.vcs, 1) * each);
    if (received.known)
        compare_node_sums(context, verdict, received.value);
    if (is_rated)
        compare_between(context, verdict, ratio.value);
    sp_real hops = groups->latency.average_hops;
    sp_real latency = groups->latency.network_cycles.known ? groups->latency.network_cycles
                                                           : sp_mean_latency_cycles(context);
    if (hops.known && latency.known) {
        double least = sp_theory_mesh_least_cycles(scenario, hops.value);
        sp_compare(verdict, latency.value >= least * (1 - context->tolerances.latency),
                   latency.value, least,
                   "latency is %.6g cycles; the %.4g hops of the record take at least %.6g",
                   latency.value, hops.value, least);
    }
    sp_otherwise_needs(verdict, "packets.received, routers, inputs or latency.average_hops");
}

static bool has_latency(const sp_check_context *context)
{
    const sp_latency_metrics *latency = &context->groups->latency;
    bool has_path = false;
    for (size_t i = 0; i < context->metrics->paths.count; i++)
        has_path |= context->metrics->paths.items[i].latency_cycles.known ||
                    context->metrics->paths.items[i].total_latency_ns.known;
    return has_path || sp_mean_latency_cycles(context).known || latency->network_cycles.known ||
           latency->flit_cycles.known || latency->average_ns.known || latency->p50_ns.known ||
           latency->p95_ns.known || latency->p99_ns.known;
}

/* A bound alone lets almost any figure through. So a record must say what came out, how long that
 * took, and what went in; or, for finite traffic, when it ended. */
void sp_check_evidence(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    const sp_groups *groups = context->groups;
    const sp_traffic_config *traffic = &context->scenario->traffic;
    sp_real ratio = sp_delivered_ratio(context);
    bool is_counted = (groups->flits.sent.known && groups->flits.received.known) ||
                      (groups->packets.sent.known && groups->packets.received.known);
    bool has_output = ratio.known || is_counted || groups->throughput.total_gbps.known ||
                      groups->throughput.bytes_per_cycle.known;
    bool has_occupancy =
        groups->occupancy.average_flits.known || groups->occupancy.average_packets.known;
    bool has_input = is_counted || has_occupancy || traffic->load.known || traffic->matrix.count ||
                     groups->throughput.offered_ratio.known || metrics->node_rates.most_sent.known;
    bool has_ended = metrics->completion_ns.known || metrics->flows.count;
    if (metrics->switches.count && !has_output) {
        sp_otherwise_inapplicable(verdict, "totals beside those of each switch");
        return;
    }
    bool is_idle = (ratio.known && ratio.value == 0) ||
                   (groups->packets.received.known && !groups->packets.received.value);
    char lacks[512] = "";
    /* Zeros keep every law. They are evidence only where the scenario asks for no traffic, or
     * where consistency.offered_load can judge whether so little was offered by chance. */
    bool is_explained =
        traffic->load.known && (traffic->load.value == 0 || groups->throughput.offered_ratio.known);
    if (is_idle && !has_ended && !is_explained)
        sp_append(lacks, sizeof lacks, "; a run in which something was delivered");
    if (!context->scenario->system && !has_occupancy && !is_counted)
        sp_append(lacks, sizeof lacks,
                  "; the system (scenario.mesh, scenario.switch or scenario.fabric)");
    if (!has_ended && !has_output)
        sp_append(
            lacks, sizeof lacks,
            "; a throughput (throughput.utilization_ratio, or flits.received with window.cycles)");
    if (!has_ended && !has_input)
        sp_append(lacks, sizeof lacks,
                  "; what went in (scenario.traffic.load, or flits.sent with flits.received)");
    if (!has_ended && !is_idle && !has_latency(context))
        sp_append(lacks, sizeof lacks, "; a latency (latency.average_cycles)");
    if (lacks[0])
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "too little to judge; supply %s", lacks + 2);
    else
        sp_verdict_set(verdict, SP_PASS, "%s",
                       has_ended ? "it says when its traffic ended"
                                 : "it says what went in, what came out and how long that took");
}
