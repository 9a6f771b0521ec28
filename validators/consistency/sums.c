/* Figures that a record gives twice, or as a whole and as its parts. */
#include <math.h>

#include "base/text.h"
#include "validators/consistency/consistency.h"
#include "validators/support/fabric.h"

double sp_rounding_of(const sp_check_context *context, sp_real figure)
{
    bool has_two_decimals = fabs(100 * figure.value - round(100 * figure.value)) < 1e-9;
    return context->is_exact ? 0 : has_two_decimals ? 5e-3 : 5e-5;
}

/* `derived` is the same figure, worked out from the keys named by `from`. */
static void compare_same(const sp_check_context *context, sp_verdict *verdict, const char *key,
                         sp_real given, const char *from, sp_real derived, double slack)
{
    if (given.known && derived.known)
        sp_compare_near(verdict, given.value, derived.value,
                        context->tolerances.units * fabs(derived.value) + slack,
                        "%s is %.9g; from %s it is %.9g", key, given.value, from, derived.value);
}

static void compare_order(const sp_check_context *context, sp_verdict *verdict,
                          const char *const *keys, const sp_real *values, size_t count)
{
    for (size_t low = 0; low < count; low++)
        for (size_t high = low + 1; high < count; high++)
            if (values[low].known && values[high].known)
                sp_compare_by(
                    verdict,
                    values[low].value <= values[high].value * (1 + context->tolerances.units),
                    values[high].value * (1 + context->tolerances.units) - values[low].value,
                    values[low].value, values[high].value,
                    "latency.%s is %.9g, and may not exceed %s, which is %.9g", keys[low],
                    values[low].value, keys[high], values[high].value);
}

static void check_latency_units(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_latency_metrics *l = &context->groups->latency;
    compare_same(context, verdict, "latency.average_cycles", l->average_cycles, "average_ns",
                 sp_in_cycles(context, l->average_ns), 0);
    compare_same(context, verdict, "latency.average_cycles", l->average_cycles,
                 "network_cycles and source_wait_cycles",
                 (sp_real){l->network_cycles.known && l->source_wait_cycles.known,
                           l->network_cycles.value + l->source_wait_cycles.value},
                 0);
    compare_order(context, verdict,
                  (const char *[]){"min_ns", "p50_ns", "p95_ns", "p99_ns", "max_ns"},
                  (sp_real[]){l->min_ns, l->p50_ns, l->p95_ns, l->p99_ns, l->max_ns}, 5);
    compare_order(context, verdict, (const char *[]){"min_ns", "average_ns", "max_ns"},
                  (sp_real[]){l->min_ns, l->average_ns, l->max_ns}, 3);
    compare_order(context, verdict,
                  (const char *[]){"wait_cycles", "network_cycles", "average_cycles"},
                  (sp_real[]){l->wait_cycles, l->network_cycles, l->average_cycles}, 3);
}

static void check_throughput_units(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_throughput_metrics *throughput = &groups->throughput;
    const sp_scenario *scenario = context->scenario;
    sp_real delivered = sp_delivered_bytes_per_cycle(context);
    sp_real line = context->line_bytes_per_cycle;
    compare_same(context, verdict, "throughput.bytes_per_cycle", throughput->bytes_per_cycle,
                 "total_gbps", sp_in_bytes_per_cycle(context, throughput->total_gbps),
                 sp_rounding_of(context, throughput->bytes_per_cycle));
    /* A mesh fed from its edge may count its share against the edge. */
    bool is_mesh = scenario->system == SP_MESH;
    if (line.known &&
        (throughput->bytes_per_cycle.known ||
         (throughput->total_gbps.known && context->period_ns.known)) &&
        !(is_mesh && scenario->mesh.entry == SP_ENTRY_EDGE))
        compare_same(context, verdict, "throughput.utilization_ratio",
                     throughput->utilization_ratio, "the bytes delivered",
                     sp_real_of(delivered.value / line.value),
                     sp_rounding_of(context, throughput->utilization_ratio));

    sp_real window = sp_window_cycles(context);
    sp_real bytes = is_mesh ? context->flit_bytes : sp_packet_bytes(context);
    sp_count received = is_mesh ? groups->flits.received : groups->packets.received;
    if (window.known && bytes.known && received.known) {
        double straddling = context->outputs * bytes.value;
        compare_same(context, verdict, "throughput in bytes a cycle", delivered,
                     is_mesh ? "flits.received" : "packets.received",
                     sp_real_of((double)received.value * bytes.value / window.value),
                     straddling / window.value);
    }
}

void sp_check_units(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    check_latency_units(context, verdict);
    check_throughput_units(context, verdict);
    compare_same(context, verdict, "window.cycles",
                 (sp_real){groups->window.cycles.known, (double)groups->window.cycles.value},
                 "window.ns", sp_in_cycles(context, groups->window.ns), 0.5);
    sp_otherwise_needs(verdict, "one figure in two units, or percentiles");
}

/* Half a picosecond, for sums of times that were written in ns. */
#define HALF_PS_NS 0.0005

static sp_real total_of(const sp_check_context *context, sp_verdict *verdict, const sp_breakdown *b)
{
    const char *key = "latency_breakdown";
    const sp_real parts[] = {b->serialization_ns, b->propagation_ns, b->switch_ingress_ns,
                             b->switch_queue_ns,  b->switch_xbar_ns, b->switch_schedule_ns,
                             b->switch_egress_ns};
    sp_real sum = {0};
    for (size_t i = 0; i < SP_LENGTH(parts); i++) {
        sum = (sp_real){sum.known || parts[i].known, sum.value + parts[i].value};
        if (!(parts[i].value >= 0))
            sp_compare(verdict, false, parts[i].value, 0, "%s has a part of %g ns", key,
                       parts[i].value);
    }
    compare_same(context, verdict, key, b->total_ns, "its parts", sum, HALF_PS_NS);
    return b->total_ns.known ? b->total_ns : sum;
}

void sp_check_breakdowns(const sp_check_context *context, sp_verdict *verdict)
{
    /* A sum is arithmetic, not measurement: allow for printing, and no more. */
    sp_check_context strict = *context;
    strict.tolerances.units = fmin(strict.tolerances.units, 1e-3);
    for (size_t i = 0; i < context->metrics->paths.count; i++) {
        const sp_path *path = &context->metrics->paths.items[i];
        sp_real sum = {path->hops.count > 0, 0};
        for (size_t h = 0; h < path->hops.count; h++) {
            sp_outcome before = verdict->outcome;
            sp_real total = total_of(&strict, verdict, &path->hops.items[h].latency_breakdown);
            sp_locate(verdict, before, "paths[%zu].hops[%zu].", i, h);
            sum = (sp_real){sum.known && total.known, sum.value + total.value};
        }
        sp_outcome before = verdict->outcome;
        compare_same(&strict, verdict, "total_latency_ns", path->total_latency_ns, "its hops", sum,
                     HALF_PS_NS);
        sp_locate(verdict, before, "paths[%zu].", i);
    }
    sp_otherwise_needs(verdict, "paths with a latency_breakdown");
}

void sp_check_flows(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    /* A fabric sends again what it drops, so there a drop excuses nothing. */
    if (context->fabric && !sp_fabric_check_finished(context, verdict))
        return;
    bool may_drop = context->groups->packets.dropped.value || context->groups->flits.dropped.value;
    sp_real last = {metrics->flows.count > 0, 0};
    size_t stuck = 0;
    size_t first_stuck = 0;
    for (size_t i = 0; i < metrics->flows.count; i++) {
        const sp_flow_metrics *flow = &metrics->flows.items[i];
        bool has_dropped = flow->dropped_bytes.known ? flow->dropped_bytes.value > 0 : may_drop;
        if (!flow->completion_ns.known && !has_dropped && !stuck++)
            first_stuck = i;
        last = (sp_real){last.known && flow->completion_ns.known,
                         fmax(last.value, flow->completion_ns.value)};
    }
    if (stuck)
        sp_compare(verdict, false, (double)stuck, 0,
                   "%zu flows never ended and dropped nothing; the first is flows[%zu]", stuck,
                   first_stuck);
    sp_check_context strict = *context;
    strict.tolerances.units = fmin(strict.tolerances.units, 1e-5);
    compare_same(&strict, verdict, "completion_ns", metrics->completion_ns, "the last flow", last,
                 HALF_PS_NS);
    if (metrics->flows.count)
        sp_compare(verdict, true, 0, 0, "each of %zu flows ended or dropped", metrics->flows.count);
    sp_otherwise_needs(verdict, "flows");
}
