/* Laws between rates, which hold within a tolerance and only in a steady state. */
#include <math.h>

#include "theory/mesh.h"
#include "theory/switch.h"
#include "theory/traffic.h"
#include "validators/consistency/consistency.h"
#include "validators/foreign/foreign.h"
#include "validators/support/fabric.h"

/* Occupancy counts from the first bit in, so the wait at the source is left out where it is known.
 */
static sp_real packet_latency(const sp_check_context *context)
{
    const sp_latency_metrics *latency = &context->groups->latency;
    if (latency->average_cycles.known && latency->source_wait_cycles.known && !context->is_exact)
        return sp_real_of(latency->average_cycles.value - latency->source_wait_cycles.value);
    if (latency->network_cycles.known)
        return latency->network_cycles;
    return latency->average_cycles.known ? latency->average_cycles
                                         : sp_in_cycles(context, latency->average_ns);
}

/* A packet's latency stands for its flits' only if it has one flit, or if they all count as inside
 * for as long as it does, which is so for a switch with one packet size. */
static sp_real flit_latency(const sp_check_context *context)
{
    const sp_groups *groups = context->groups;
    sp_real packet_bytes = sp_packet_bytes(context);
    bool is_counted = groups->flits.received.known && groups->packets.received.known;
    bool is_single = is_counted ? groups->flits.received.value == groups->packets.received.value
                     : packet_bytes.known ? packet_bytes.value <= context->flit_bytes.value
                                          : !context->design;
    if (groups->latency.flit_cycles.known ||
        !(is_single || (packet_bytes.known && context->design)))
        return groups->latency.flit_cycles;
    return packet_latency(context);
}

/* `bytes` is what one of the things counted carries. */
static sp_real rate_of(const sp_check_context *context, const sp_counts *counts, sp_real bytes)
{
    sp_real window = sp_window_cycles(context);
    if (window.known && counts->received.known)
        return sp_real_of((double)counts->received.value / window.value);
    sp_real delivered = sp_delivered_bytes_per_cycle(context);
    return delivered.known && bytes.known ? sp_real_of(delivered.value / bytes.value)
                                          : (sp_real){0};
}

static void compare_little(const sp_check_context *context, sp_verdict *verdict, const char *what,
                           const sp_counts *counts, sp_real occupancy, sp_real rate,
                           sp_real latency)
{
    sp_real window = sp_window_cycles(context);
    bool has_edges = counts->carried_cycles.known && window.known;
    bool is_empty = counts->received.known && !counts->received.value;
    if (!occupancy.known || !rate.known || !(latency.known || (is_empty && has_edges)))
        return;
    double edges = has_edges ? counts->carried_cycles.value / window.value : 0;
    double expected = rate.value * latency.value + edges;
    double allowance = context->tolerances.littles_law * expected + 1e-12 * fabs(edges);
    bool holds = rate.value >= 0 && sp_within(occupancy.value, expected, allowance);

    /* Without the edges, the law is only as good as the state is steady. */
    double unsteady =
        fabs((double)counts->in_flight_end.value - (double)counts->in_flight_start.value) +
        (double)counts->dropped.value;
    bool is_short = window.known && window.value < 10 * latency.value;
    /* A reset drops packets of any age, and a finite run of unknown length is all edges. */
    is_short |= context->scenario->events.count ||
                (!window.known && context->design &&
                 (context->is_part || context->metrics->completion_ns.known));
    if (!holds && !has_edges && isfinite(occupancy.value + expected) && occupancy.value >= 0 &&
        (is_short ||
         unsteady > context->tolerances.littles_law * (double)counts->received.value / 2))
        sp_doubt(verdict, occupancy.value, expected,
                 "%.6g %s are inside and rate x latency gives %.6g, but the window is no steady "
                 "state; give %s.carried_cycles, or run longer",
                 occupancy.value, what, expected, what);
    else
        sp_compare_by(verdict, holds, allowance - fabs(occupancy.value - expected), occupancy.value,
                      expected, "%.6g %s are inside; %.6g a cycle for %.6g cycles%s gives %.6g",
                      occupancy.value, what, rate.value, latency.value,
                      has_edges ? ", with the window's edges," : "", expected);
}

void sp_check_littles_law(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    sp_real packet_bytes = sp_packet_bytes(context);
    sp_real flit_bytes = context->flit_bytes;
    if (context->design && packet_bytes.known) /* the last cell is padded */
        flit_bytes.value = packet_bytes.value / (double)sp_theory_cells_of(
                                                    context->design, (uint64_t)packet_bytes.value);
    compare_little(context, verdict, "flits", &groups->flits, groups->occupancy.average_flits,
                   rate_of(context, &groups->flits, flit_bytes), flit_latency(context));
    compare_little(context, verdict, "packets", &groups->packets, groups->occupancy.average_packets,
                   rate_of(context, &groups->packets, packet_bytes), packet_latency(context));
    sp_otherwise_needs(verdict,
                       "occupancy.average_flits with latency.flit_cycles, or "
                       "occupancy.average_packets with latency.average_cycles, and a rate");
}

/* The two rates differ, and a backlog may be the reason. That is a fault only if the scenario rules
 * out saturation; it is unexplained if the scenario gives no load at all. */
static void judge_backlog(const sp_check_context *context, sp_verdict *verdict, double in,
                          double out, double packets)
{
    const sp_scenario *scenario = context->scenario;
    const sp_traffic_config *traffic = &scenario->traffic;
    double most;
    if (scenario->system == SP_SWITCH && sp_surely_stable(scenario, &most) && packets > most)
        sp_compare(verdict, false, out, in,
                   "%.6g went in and %.6g came out, at a load that the switch can carry", in, out);
    else if (traffic->load.known || traffic->matrix.count || traffic->flows.count ||
             traffic->flow_bytes.known || traffic->collective.op)
        sp_verdict_set(verdict, SP_NOT_RUN,
                       "no steady state: %.6g went in and %.6g came out, so the system is "
                       "saturated or the window is short",
                       in, out);
    else
        sp_doubt(verdict, out, in,
                 "%.6g went in and %.6g came out; without traffic.load, saturation cannot be told "
                 "from a fault",
                 in, out);
}

void sp_check_bandwidth(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_throughput_metrics *throughput = &groups->throughput;
    const sp_counts *counts = groups->flits.sent.known && groups->flits.received.known
                                  ? &groups->flits
                                  : &groups->packets;
    bool is_counted = counts->sent.known && counts->received.known;
    if (!is_counted && !(throughput->offered_ratio.known && throughput->utilization_ratio.known)) {
        sp_otherwise_needs(verdict, "flits.sent and flits.received, or throughput.offered_ratio");
        return;
    }
    double in = is_counted ? (double)counts->sent.value - (double)counts->dropped.value
                           : throughput->offered_ratio.value * (1 - groups->buffer.drop_rate.value);
    double out = is_counted ? (double)counts->received.value : throughput->utilization_ratio.value;
    bool holds = sp_within(out, in, context->tolerances.bandwidth * in);
    bool may_be_backlog = is_counted
                              ? counts->in_flight_start.value != counts->in_flight_end.value ||
                                    (sp_mesh_lacks_in_flight(context, counts) &&
                                     fabs(in - out) <= sp_mesh_capacity_flits(context->scenario))
                              : out < in;
    if (holds || !may_be_backlog) {
        sp_compare_by(verdict, holds, context->tolerances.bandwidth * in - fabs(out - in), out, in,
                      "%.6g went in and %.6g came out", in, out);
        return;
    }
    sp_real packet_bytes = sp_packet_bytes(context);
    double flits_each = counts == &groups->flits && packet_bytes.known
                            ? ceil(packet_bytes.value / context->flit_bytes.value)
                            : 1;
    judge_backlog(context, verdict, in, out, is_counted ? (in - out) / flits_each : INFINITY);
}

/* The mean square is a bound. */
static sp_theory_size_facts mesh_size_facts(const sp_scenario *scenario)
{
    sp_theory_mesh_sizes flits = sp_theory_mesh_sizes_of(scenario);
    double mean = flits.mean * scenario->mesh.flit_bytes;
    double largest = (double)flits.largest * scenario->mesh.flit_bytes;
    return (sp_theory_size_facts){
        .mean_bytes = mean, .mean_square_bytes = mean * largest, .largest_message_bytes = largest};
}

static double chance_bytes(const sp_check_context *context, double bytes, double sources)
{
    const sp_scenario *scenario = context->scenario;
    sp_theory_size_facts sizes = context->fabric                 ? context->fabric->sizes
                                 : scenario->system == SP_SWITCH ? sp_theory_size_facts_of(scenario)
                                                                 : mesh_size_facts(scenario);
    return sp_chance_bytes(&scenario->traffic, &sizes, bytes, sources);
}

void sp_check_offered_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_traffic_config *traffic = &scenario->traffic;
    sp_real offered = context->groups->throughput.offered_ratio;
    bool is_switch = context->design; /* or a fabric of them */
    bool is_asked =
        is_switch ? !sp_traffic_is_finite(traffic) && (traffic->load.known || traffic->matrix.count)
                  : scenario->system == SP_MESH && sp_theory_mesh_load(scenario).known;
    if (!offered.known || !is_asked) {
        sp_otherwise_needs(verdict, "throughput.offered_ratio and scenario.traffic.load");
        return;
    }
    double asked = context->fabric
                       ? context->fabric->loads.offered_gbps / context->fabric->loads.line_gbps
                       : sp_asked_ratio(scenario);
    /* Another's mesh that is fed from its edge may count its share against the edge. */
    if (!is_switch && scenario->mesh.entry == SP_ENTRY_EDGE && !context->is_exact &&
        fabs(offered.value - traffic->load.value) < fabs(offered.value - asked))
        offered.value /= scenario->mesh.columns;
    double allowance = context->tolerances.offered_load * asked;
    sp_real window = sp_window_cycles(context);
    if (window.known && asked > 0) {
        double line_bytes = context->line_bytes_per_cycle.value * window.value;
        allowance +=
            chance_bytes(context, asked * line_bytes,
                         is_switch                        ? context->outputs
                         : traffic->arrivals == SP_BURSTY ? sp_theory_mesh_nodes(&scenario->mesh)
                                                          : 0) /
            line_bytes;
    }
    sp_compare_near(verdict, offered.value, asked, allowance,
                    "%.6g of the line rate was offered; %.6g +- %.2g was asked for", offered.value,
                    asked, allowance);
}
