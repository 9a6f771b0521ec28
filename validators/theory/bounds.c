/* Layer 1: figures that no correct subject can reach. */
#include <math.h>

#include "base/units.h"
#include "theory/switch.h"
#include "theory/traffic.h"
#include "validators/support/fabric.h"
#include "validators/support/mesh.h"
#include "validators/theory/single_switch.h"

typedef struct {
    double bytes_per_cycle, slack;
    const char *limited_by;
} ceiling;

/* Only the outputs limit every window. What was inside at the start may leave on top of what the
 * inputs or the crossbar carry. */
static ceiling ceiling_of(const sp_check_context *context)
{
    const sp_scenario *scenario = context->scenario;
    sp_real window = sp_window_cycles(context);
    double inside_bytes =
        (double)context->groups->flits.in_flight_start.value * context->flit_bytes.value;
    ceiling top = {.slack = window.known ? inside_bytes / window.value : 0};
    double outputs = context->line_bytes_per_cycle.value;
    if (scenario->system == SP_MESH) {
        sp_mesh_bounds bounds = sp_mesh_bounds_of(scenario);
        top.bytes_per_cycle = bounds.flits * context->flit_bytes.value;
        top.limited_by = bounds.limited_by;
        top.slack = sp_mesh_window_slack(context, &bounds) * context->flit_bytes.value;
    } else if (context->fabric) {
        const sp_fabric_loads *loads = &context->fabric->loads;
        top.bytes_per_cycle = loads->bound_gbps * context->period_ns.value / 8;
        top.limited_by = loads->limited_by;
        outputs = loads->receiving_gbps * context->period_ns.value / 8;
    } else {
        double scale = context->period_ns.value / 8;
        top.bytes_per_cycle = sp_throughput_bound_gbps(scenario, &top.limited_by) * scale;
        outputs = sp_theory_port_loads_of(scenario).output_gbps * scale;
        if (window.known)
            top.slack += (double)scenario->switch_config.num_ports *
                         sp_theory_size_facts_of(scenario).largest_bytes / window.value;
    }
    top.slack = fmin(top.slack, fmax(outputs - top.bytes_per_cycle, 0));
    /* A fabric may count a packet whole, although it straddles an edge of the window. */
    if (window.known && context->fabric)
        top.slack += (double)context->outputs * context->fabric->sizes.largest_bytes / window.value;
    /* A short packet's time on the wire is rounded too. */
    if (window.known && context->design)
        top.slack += outputs * SP_SWITCH_ROUNDING_NS / (window.value * context->period_ns.value);
    return top;
}

static void compare_rate(const sp_check_context *context, sp_verdict *verdict, const ceiling *top,
                         const char *key, sp_real measured, double bytes_per_unit)
{
    if (!measured.known || !(bytes_per_unit > 0))
        return;
    double bound = top->bytes_per_cycle / bytes_per_unit;
    double most = bound * (1 + context->tolerances.throughput) + top->slack / bytes_per_unit;
    sp_compare_by(verdict, measured.value >= 0 && measured.value <= most, most - measured.value,
                  measured.value, bound, "%s is %.6g; %s allow 0 to %.6g", key, measured.value,
                  top->limited_by, bound);
}

static void check_throughput(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_throughput_metrics *throughput = &groups->throughput;
    if (context->scenario->system == SP_NO_SYSTEM) {
        compare_rate(context, verdict, &(ceiling){1, 0, "the ports"},
                     "throughput.utilization_ratio", throughput->utilization_ratio, 1);
        sp_otherwise_needs(verdict, "scenario.switch or scenario.mesh");
        return;
    }
    ceiling top = ceiling_of(context);
    compare_rate(context, verdict, &top, "throughput.bytes_per_cycle", throughput->bytes_per_cycle,
                 1);
    compare_rate(context, verdict, &top, "throughput.total_gbps", throughput->total_gbps,
                 context->period_ns.value / 8);
    /* Another's mesh that is fed from its edge may count its share against the edge, if its bytes
     * are there to be judged. */
    bool is_edge_share = context->scenario->mesh.entry == SP_ENTRY_EDGE && !context->is_exact &&
                         throughput->bytes_per_cycle.known;
    compare_rate(context, verdict, &top, "throughput.utilization_ratio",
                 throughput->utilization_ratio,
                 is_edge_share ? top.bytes_per_cycle : context->line_bytes_per_cycle.value);

    /* A packet is counted whole when it ends, though it may have begun before the window. */
    sp_real window = sp_window_cycles(context);
    sp_real packet_bytes = sp_packet_bytes(context);
    bool is_mesh = context->scenario->system == SP_MESH;
    sp_count received = is_mesh ? groups->flits.received : groups->packets.received;
    double bytes = is_mesh ? context->flit_bytes.value : packet_bytes.known * packet_bytes.value;
    if (window.known && received.known) {
        top.slack += context->outputs * bytes / window.value;
        compare_rate(context, verdict, &top,
                     is_mesh ? "flits.received a cycle" : "packets.received a cycle",
                     sp_real_of((double)received.value / window.value), bytes);
    }
    if (context->scenario->system == SP_SWITCH)
        sp_switch_check_blocking(context, verdict);
    sp_otherwise_needs(verdict, "throughput.bytes_per_cycle, total_gbps or utilization_ratio");
}

typedef struct {
    double least, most; /* cycles */
} span;

/* `unit` is the key's unit in cycles, or 0 if that is not known. */
static void compare_latency(const sp_check_context *context, sp_verdict *verdict, const char *key,
                            sp_real measured, double unit, span allowed)
{
    if (!measured.known || !(unit > 0))
        return;
    double rounding =
        context->period_ns.known ? SP_SWITCH_ROUNDING_NS / context->period_ns.value : 0;
    double cycles = measured.value * unit;
    if (cycles > allowed.most)
        sp_compare(verdict, false, measured.value, allowed.most / unit,
                   "%s is %.6g; with every buffer on the way full, it is at most %.6g", key,
                   measured.value, allowed.most / unit);
    sp_compare_by(verdict,
                  cycles >= 0 &&
                      cycles >= allowed.least * (1 - context->tolerances.latency) - rounding,
                  (cycles - allowed.least * (1 - context->tolerances.latency) + rounding) / unit,
                  measured.value, allowed.least / unit, "%s is %.6g; the least possible is %.6g",
                  key, measured.value, allowed.least / unit);
}

static double switch_floor(const sp_check_context *context, double bytes)
{
    return sp_least_latency_ns(&context->scenario->switch_config, bytes) / context->period_ns.value;
}

static void check_paths(const sp_check_context *context, sp_verdict *verdict, double ns, span any)
{
    const sp_scenario *scenario = context->scenario;
    for (size_t i = 0; i < context->metrics->paths.count; i++) {
        const sp_path *path = &context->metrics->paths.items[i];
        span allowed = any;
        double hops;
        if (scenario->system == SP_SWITCH && path->bytes.known)
            allowed.least = switch_floor(context, (double)path->bytes.value);
        else if (context->fabric)
            allowed.least = sp_fabric_path_floor_ns(context, path) * ns;
        else if (scenario->system == SP_MESH &&
                 sp_theory_mesh_hops(&scenario->mesh, path->from, path->to, &hops))
            allowed = (span){sp_theory_mesh_least_cycles(scenario, hops),
                             sp_mesh_path_ceiling(context, hops)};
        else if (scenario->system == SP_MESH && path->from.kind != SP_AT_NAME && path->from.kind &&
                 path->to.kind != SP_AT_NAME && path->to.kind)
            sp_compare(verdict, false, (double)i, 0, "paths[%zu] has an end outside the mesh", i);
        sp_outcome before = verdict->outcome;
        compare_latency(context, verdict, "latency_cycles", path->latency_cycles, 1, allowed);
        compare_latency(context, verdict, "total_latency_ns", path->total_latency_ns, ns, allowed);
        sp_locate(verdict, before, "paths[%zu].", i);
    }
}

static void check_latency(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_latency_metrics *latency = &context->groups->latency;
    if (scenario->system == SP_NO_SYSTEM) {
        double least = fmin(latency->average_cycles.value,
                            fmin(latency->average_ns.value, latency->min_ns.value));
        if (least < 0)
            sp_compare(verdict, false, least, 0, "a latency is %g, below 0", least);
        sp_otherwise_needs(verdict, "scenario.switch or scenario.mesh");
        return;
    }
    span any = {0, INFINITY};
    span mean = any;
    span network = any;
    if (scenario->system == SP_SWITCH) {
        sp_theory_size_facts sizes = sp_theory_size_facts_of(scenario);
        any.least = mean.least = network.least =
            switch_floor(context, sizes.stated || context->is_exact ? sizes.smallest_bytes : 1);
    } else if (context->fabric) {
        any.least = mean.least = network.least =
            context->fabric->least_packet_ns / context->period_ns.value;
    } else {
        any.least = sp_theory_mesh_least_cycles(scenario, 0);
        sp_mesh_mean_span(context, &network.least, &network.most);
        mean.least = network.least; /* L_max holds only without the source's wait */
    }
    double ns = context->period_ns.known ? 1 / context->period_ns.value : 0;
    compare_latency(context, verdict, "latency.min_ns", latency->min_ns, ns, any);
    check_paths(context, verdict, ns, any);
    compare_latency(context, verdict, "latency.average_cycles", latency->average_cycles, 1, mean);
    compare_latency(context, verdict, "latency.average_ns", latency->average_ns, ns, mean);
    compare_latency(context, verdict, "latency.network_cycles", latency->network_cycles, 1,
                    network);
    compare_latency(context, verdict, "latency.p50_ns", latency->p50_ns, ns, any);
    compare_latency(context, verdict, "latency.p95_ns", latency->p95_ns, ns, any);
    compare_latency(context, verdict, "latency.p99_ns", latency->p99_ns, ns, any);
    compare_latency(context, verdict, "latency.max_ns", latency->max_ns, ns, any);
    compare_latency(context, verdict, "latency.flit_cycles", latency->flit_cycles, 1,
                    (span){0, INFINITY});
    compare_latency(context, verdict, "latency.wait_cycles", latency->wait_cycles, 1,
                    (span){0, INFINITY});
    sp_otherwise_needs(verdict, "latency.average_cycles, latency.average_ns or paths");
}

static void compare_share(sp_verdict *verdict, const char *key, sp_real measured, double most)
{
    if (measured.known)
        sp_compare_by(verdict, measured.value >= 0 && measured.value <= most * (1 + 1e-12),
                      most * (1 + 1e-12) - measured.value, measured.value, most,
                      "%s is %.6g; it must lie from 0 to %.6g", key, measured.value, most);
}

static void check_buffer(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_buffer_metrics *buffer = &context->groups->buffer;
    sp_real pool_mb = context->scenario->switch_config.input_buffer.total_buffer_mb;
    compare_share(verdict, "buffer.peak_utilization", buffer->peak_utilization, 1);
    if (pool_mb.known) {
        compare_share(verdict, "buffer.peak_usage_mb", buffer->peak_usage_mb, pool_mb.value);
        compare_share(verdict, "buffer.average_usage_mb", buffer->average_usage_mb, pool_mb.value);
    }
    if (buffer->peak_usage_mb.known)
        compare_share(verdict, "buffer.average_usage_mb", buffer->average_usage_mb,
                      buffer->peak_usage_mb.value);
    compare_share(verdict, "buffer.drop_rate", buffer->drop_rate, 1);
    sp_otherwise_needs(verdict, "buffer.peak_utilization");
}

static void check_completion(const sp_check_context *context, sp_verdict *verdict)
{
    if (context->scenario->system == SP_MESH)
        sp_mesh_check_completion(context, verdict);
    if (context->fabric)
        sp_fabric_check_completion(context, verdict);
    if (context->scenario->system == SP_SWITCH)
        sp_switch_check_completion(context, verdict);
    sp_otherwise_needs(verdict, "completion_ns or flows, of a switch");
}

const sp_check sp_theory_checks[] = {
    {"theory.throughput",
     "Throughput is at most what the ports, backplane, padding or bisection allow",
     .judge = check_throughput},
    {"theory.latency",
     "Latency is at least that of an idle system and, in a mesh, at most the bound that its "
     "buffers give (L_max)",
     .judge = check_latency},
    {"theory.buffer", "Buffer use lies between empty and full", .judge = check_buffer},
    {"theory.completion", "No flow or port is done sooner than its bytes can be sent",
     .judge = check_completion},
    {0}};
