/* Layer 1: no link carries more than its rate, by the links' own counts and by the flows' times. */
#include <stdlib.h>

#include "base/units.h"
#include "theory/traffic.h"
#include "validators/support/fabric.h"

/* Flows that share a cut, taken in the order in which they end, from when the cut was last idle. */
typedef struct {
    double bytes, start_ns, end_ns, gbps;
} busy_period;

typedef struct {
    double end_ns;
    uint32_t number;
} ending;

static int earlier_first(const void *left, const void *right)
{
    const ending *a = left;
    const ending *b = right;
    if (a->end_ns != b->end_ns)
        return a->end_ns < b->end_ns ? -1 : 1;
    return a->number < b->number ? -1 : 1;
}

static void add_to_busy_periods(const sp_check_context *context, sp_verdict *verdict,
                                busy_period *periods, ending one)
{
    const sp_fabric_facts *facts = &context->fabric->facts;
    const sp_work_flow *flow = &context->fabric->flows[one.number];
    double start_ns = context->metrics->flows.items[one.number].start_ns.value;
    sp_integers cuts = sp_cuts_of(facts, one.number, flow);
    for (const uint32_t *cut = cuts.items; cut < cuts.items + cuts.count; cut++) {
        busy_period *busy = &periods[*cut];
        if (!busy->bytes || start_ns >= busy->end_ns)
            *busy = (busy_period){0, start_ns,
                                  .gbps = busy->gbps > 0 ? busy->gbps : sp_cut_gbps(facts, *cut)};
        busy->bytes += (double)sp_theory_wire_bytes(&context->scenario->traffic, flow->bytes);
        busy->start_ns = fmin(busy->start_ns, start_ns);
        busy->end_ns = one.end_ns;
        double ns = busy->end_ns - busy->start_ns;
        double most = busy->gbps * (1 + context->tolerances.throughput + SP_RATE_ROUNDING);
        bool holds =
            8 * busy->bytes <= most * (ns + 2 * SP_LINK_ROUNDING_NS + 1e-14 * busy->end_ns);
        if (holds && verdict->outcome)
            continue;
        char name[SP_MESSAGE_SIZE / 2];
        sp_cut_name(facts, *cut, name, sizeof name);
        sp_compare(verdict, holds, 8 * busy->bytes / ns, busy->gbps,
                   "by its flows, %.0f bytes crossed %s in %.9g ns: %.6g Gb/s, of %.6g",
                   busy->bytes, name, ns, 8 * busy->bytes / ns, busy->gbps);
    }
}

static void compare_sharing(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    ending *ends = calloc(metrics->flows.count + 1, sizeof *ends);
    busy_period *periods =
        calloc((size_t)sp_cut_count(&context->fabric->facts) + 1, sizeof *periods);
    size_t count = 0;
    for (uint32_t i = 0; ends && i < metrics->flows.count; i++) {
        sp_real end_ns = metrics->flows.items[i].completion_ns;
        if (end_ns.known && isfinite(end_ns.value) && context->fabric->least_ns[i] > 0)
            ends[count++] = (ending){end_ns.value, i};
    }
    if (ends && periods) {
        qsort(ends, count, sizeof *ends, earlier_first);
        for (size_t k = 0; k < count && verdict->outcome != SP_FAIL; k++)
            add_to_busy_periods(context, verdict, periods, ends[k]);
    } else {
        sp_doubt(verdict, 0, 0, "out of memory");
    }
    free(ends);
    free(periods);
}

/* Links may go on counting until the last ACK, and then the switches' windows say when that was. */
typedef struct {
    double ns, late_bytes;
} span;

static span span_of(const sp_check_context *context)
{
    const sp_metrics *metrics = context->metrics;
    sp_real window = sp_window_cycles(context);
    double ns =
        window.known ? window.value * context->period_ns.value : metrics->completion_ns.value;
    for (size_t i = 0; i < metrics->switches.count; i++)
        ns = fmax(ns, metrics->switches.items[i].window.ns.value);
    double ack_bytes = (double)metrics->nic.acks.value * context->scenario->fabric.nic.ack_bytes;
    return (span){ns, context->fabric->facts.network.switches ? 0 : ack_bytes};
}

static void compare_link(const sp_check_context *context, sp_verdict *verdict, span window,
                         size_t index, double bytes, double gbps, double members)
{
    double ns = window.ns;
    if (!(ns > 0))
        return;
    double edge_bytes = members * context->fabric->any_size[1].bytes + window.late_bytes;
    double most =
        gbps * (1 + context->tolerances.throughput + SP_RATE_ROUNDING) + 8 * edge_bytes / ns;
    sp_compare_by(verdict, 8 * bytes / ns <= most, most - 8 * bytes / ns, 8 * bytes / ns, gbps,
                  "links[%zu] carried %.6g Gb/s; its rate is %.6g", index, 8 * bytes / ns, gbps);
}

/* All that joins two nodes is judged together, as a record may list it as one link or as several.
 */
static void compare_links(const sp_check_context *context, sp_verdict *verdict, double *carried)
{
    const sp_network *network = &context->fabric->facts.network;
    span window = span_of(context);
    double fastest = 0;
    for (uint32_t p = 0; p < network->first_port[network->nodes]; p++)
        fastest = fmax(fastest, network->ports[p].gbps);
    for (size_t i = 0; i < context->metrics->links.count; i++) {
        const sp_link_metrics *link = &context->metrics->links.items[i];
        uint32_t from;
        uint32_t to;
        const sp_port *port = sp_link_port(context, i, &from, &to);
        double gbps = 0;
        double members = 0;
        for (const sp_port *each = port; port && each < sp_ports_of(network, from + 1); each++) {
            gbps += (each->peer == to) * each->gbps;
            members += each->peer == to;
        }
        double bytes = (double)link->bytes.value;
        if (port && link->bytes.known)
            compare_link(context, verdict, window, i, carried[port - network->ports] += bytes, gbps,
                         members);
        if (link->bytes.known && (link->bandwidth_gbps.known || !port))
            compare_link(context, verdict, window, i, bytes,
                         link->bandwidth_gbps.known ? link->bandwidth_gbps.value : fastest,
                         fmax(members, 1));
        if (!port && from != SP_NO_NODE && to != SP_NO_NODE)
            sp_compare(verdict, false, 1, 0, "links[%zu] joins %s to %s; the topology does not", i,
                       network->names[from], network->names[to]);
        if (link->utilization.known)
            sp_compare(verdict,
                       link->utilization.value >= 0 &&
                           link->utilization.value <=
                               1 + context->tolerances.throughput + SP_RATE_ROUNDING,
                       link->utilization.value, 1,
                       "links[%zu].utilization is %.9g; it must lie from 0 to 1", i,
                       link->utilization.value);
    }
}

void sp_check_link_rates(const sp_check_context *context, sp_verdict *verdict)
{
    if (context->fabric) {
        const sp_network *network = &context->fabric->facts.network;
        double *carried = calloc((size_t)network->first_port[network->nodes] + 1, sizeof *carried);
        if (carried)
            compare_links(context, verdict, carried);
        else
            sp_doubt(verdict, 0, 0, "out of memory");
        free(carried);
        compare_sharing(context, verdict);
    }
    sp_otherwise_needs(verdict, "a fabric, and links or flows");
}
