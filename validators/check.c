#include "validators/check.h"
#include "theory/traffic.h"

#include <inttypes.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

#include "base/text.h"
#include "theory/mesh.h"
#include "theory/switch.h"
#include "validators/support/fabric.h"

sp_verdict sp_verdict_of(const sp_check *check, int layer, const char *subject)
{
    return (sp_verdict){.id = check->id, .layer = layer, .law = check->law, .subject = subject};
}

/* A comparison: how it came out, and its figures. */
typedef struct {
    sp_outcome outcome;
    double measured, expected;
    sp_real margin;
} finding;

static finding judged(bool holds, double measured, double expected, sp_real margin)
{
    holds = holds && isfinite(measured);
    /* A check may rest on more than its figure, and a margin must not contradict it. */
    margin.known = margin.known && (holds ? margin.value >= 0 : margin.value <= 0);
    return (finding){holds ? SP_PASS : SP_FAIL, measured, expected, margin};
}

static __attribute__((format(printf, 3, 0))) void record(sp_verdict *verdict, finding found,
                                                         const char *format, va_list arguments)
{
    if (sp_outcome_rank(found.outcome) <= sp_outcome_rank(verdict->outcome))
        return;
    verdict->outcome = found.outcome;
    verdict->measured = sp_real_of(found.measured);
    verdict->expected = sp_real_of(found.expected);
    verdict->margin = found.margin;
    (void)vsnprintf(verdict->message, sizeof verdict->message, format, arguments);
}

void sp_compare(sp_verdict *verdict, bool holds, double measured, double expected,
                const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(verdict, judged(holds, measured, expected, (sp_real){0}), format, arguments);
    va_end(arguments);
}

void sp_compare_by(sp_verdict *verdict, bool holds, double margin, double measured, double expected,
                   const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(verdict, judged(holds, measured, expected, sp_real_of(margin)), format, arguments);
    va_end(arguments);
}

void sp_compare_near(sp_verdict *verdict, double measured, double expected, double allowance,
                     const char *format, ...)
{
    bool holds = sp_within(measured, expected, allowance);
    sp_real margin = sp_real_of(allowance - fabs(measured - expected));
    va_list arguments;
    va_start(arguments, format);
    record(verdict, judged(holds, measured, expected, margin), format, arguments);
    va_end(arguments);
}

void sp_doubt(sp_verdict *verdict, double measured, double expected, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    record(verdict, (finding){SP_INCONCLUSIVE, measured, expected, {0}}, format, arguments);
    va_end(arguments);
}

void sp_locate(sp_verdict *verdict, sp_outcome before, const char *format, ...)
{
    if (sp_outcome_rank(verdict->outcome) <= sp_outcome_rank(before))
        return;
    char text[SP_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    sp_append(text, sizeof text, "%s", verdict->message);
    sp_verdict_set(verdict, verdict->outcome, "%s", text);
}

void sp_expect_none(sp_verdict *verdict, const char *group, const char *key, sp_count count)
{
    if (count.known)
        sp_compare(verdict, !count.value, (double)count.value, 0, "%s.%s is %" PRIu64, group, key,
                   count.value);
}

void sp_otherwise_needs(sp_verdict *verdict, const char *keys)
{
    if (verdict->outcome == SP_NOT_RUN && !verdict->message[0])
        sp_verdict_set(verdict, SP_NOT_RUN, "needs %s", keys);
}

void sp_otherwise_inapplicable(sp_verdict *verdict, const char *feature)
{
    verdict->does_not_apply = verdict->outcome == SP_NOT_RUN && !verdict->message[0];
    sp_otherwise_needs(verdict, feature);
}

bool sp_within(double measured, double expected, double allowance)
{
    return isfinite(expected) && fabs(measured - expected) <= allowance;
}

sp_real sp_in_cycles(const sp_check_context *context, sp_real ns)
{
    return ns.known && context->period_ns.known ? sp_real_of(ns.value / context->period_ns.value)
                                                : (sp_real){0};
}

sp_real sp_in_bytes_per_cycle(const sp_check_context *context, sp_real gbps)
{
    return (sp_real){gbps.known && context->period_ns.known,
                     gbps.value * context->period_ns.value / 8};
}

sp_real sp_window_cycles(const sp_check_context *context)
{
    /* Edges are whole picoseconds, so where a period is not, ns is the finer of the two. */
    sp_real from_ns = sp_in_cycles(context, context->groups->window.ns);
    sp_count cycles = context->groups->window.cycles;
    if (!cycles.known || (from_ns.known && fabs(from_ns.value - (double)cycles.value) < 0.5))
        return (sp_real){from_ns.known && from_ns.value != 0, from_ns.value};
    return (sp_real){cycles.value > 0, (double)cycles.value};
}

sp_real sp_delivered_bytes_per_cycle(const sp_check_context *context)
{
    const sp_throughput_metrics *throughput = &context->groups->throughput;
    sp_real from_gbps = sp_in_bytes_per_cycle(context, throughput->total_gbps);
    if (throughput->bytes_per_cycle.known || from_gbps.known)
        return throughput->bytes_per_cycle.known ? throughput->bytes_per_cycle : from_gbps;
    return (sp_real){throughput->utilization_ratio.known && context->line_bytes_per_cycle.known,
                     throughput->utilization_ratio.value * context->line_bytes_per_cycle.value};
}

double sp_asked_ratio(const sp_scenario *scenario)
{
    if (scenario->system == SP_MESH)
        return sp_theory_mesh_offered_ratio(scenario).value;
    return sp_theory_port_loads_of(scenario).offered_gbps /
           sp_theory_line_capacity_gbps(&scenario->switch_config);
}

/* By Bernstein's inequality. A geometric burst counts as one arrival, with its variance and a
 * generous bound on its size. */
double sp_chance_bytes(const sp_traffic_config *traffic, const sp_theory_size_facts *sizes,
                       double bytes, double straddling)
{
    const double log_odds = 21.5;
    double burst = traffic->arrivals == SP_BURSTY   ? 2 * traffic->burst_packets
                   : traffic->arrivals == SP_ON_OFF ? 1 + 2 * traffic->on_cycles
                                                    : 1;
    double variance = bytes * sizes->mean_square_bytes / sizes->mean_bytes * burst;
    return sqrt(2 * variance * log_odds) +
           (log_odds + straddling) * burst * sizes->largest_message_bytes;
}

sp_real sp_packet_bytes(const sp_check_context *context)
{
    const sp_scenario *scenario = context->scenario;
    if (scenario->system == SP_MESH) {
        double flits = sp_theory_mesh_packet_flits(scenario);
        return (sp_real){flits > 0, flits * scenario->mesh.flit_bytes};
    }
    if (!context->design)
        return (sp_real){0};
    sp_theory_size_facts sizes =
        context->fabric ? context->fabric->sizes : sp_theory_size_facts_of(scenario);
    return (sp_real){(sizes.stated || context->is_exact) &&
                         sizes.smallest_bytes == sizes.largest_bytes,
                     sizes.largest_bytes};
}
