/* Layer 1, for our own model: the figures that `estimate` prints for a fabric agree with what runs
 * show. theory.closed_form judges the completion times whose assumptions the scenario meets. This
 * judges the figures that hold whatever the traffic does, from both sides. */
#include <stdlib.h>

#include "base/units.h"
#include "validators/support/fabric.h"

/* Packets in the probe that measures beta. */
enum { LONG_PROBE = 9 };

typedef struct {
    sp_experiment *experiment;
    sp_verdict *verdict;
    sp_estimates estimates;
    sp_fabric_record record; /* of the scenario's own run */
    bool is_ecmp;
} comparison;

static double estimated(const comparison *in, const char *name)
{
    sp_real value = sp_estimates_get(&in->estimates, name);
    return value.known ? value.value : NAN;
}

/* `rounding` is in the figure's own unit. A figure that is missing fails. */
static void expect_within(const comparison *in, const char *name, double least, double most,
                          double rounding)
{
    double value = estimated(in, name);
    bool holds = value >= least * (1 - 1e-7) - rounding && value <= most * (1 + 1e-7) + rounding;
    sp_compare(in->verdict, holds, value, value < least ? least : most,
               "%s is estimated at %.9g; the run puts it between %.9g and %.9g", name, value, least,
               most);
}

static void expect_equal(const comparison *in, const char *name, double value, double rounding)
{
    expect_within(in, name, value, value, rounding);
}

/* Runs one flow of the largest packets alone, on its ECMP route through the user's own fabric. The
 * flow must also take the time that `estimate` gives it, where that estimate says that it fits. */
static const sp_metrics *probe(const comparison *in, uint32_t from, uint32_t to,
                               uint32_t packet_bytes, uint64_t packets)
{
    sp_scenario alone = *in->experiment->scenario;
    uint32_t each = in->record.facts.network.endpoints_per_host;
    uint32_t payload = packet_bytes - alone.traffic.overhead_bytes;
    sp_flow flow = {from * each, to * each, .bytes = packets * payload};
    alone.traffic = (sp_traffic_config){.flows = {&flow, 1},
                                        .mtu_bytes = sp_count_of(payload),
                                        .overhead_bytes = alone.traffic.overhead_bytes};
    alone.fabric.routing = SP_ECMP;
    alone.fabric.lose_packets.count = 0;
    alone.fabric.warmup_ns = 0;
    alone.fabric.engine.max_time_ns = (sp_real){0};
    const sp_metrics *metrics = sp_experiment_run(in->experiment, &alone);
    if (!metrics || !sp_experiment_read(in->experiment, metrics->flows.count == 1, 1, "flows"))
        return NULL;
    sp_estimates own;
    sp_estimate_scenario(&alone, &own);
    for (const sp_estimate *figure = own.items; figure < own.items + own.count; figure++)
        if (figure->fits && figure->quantity == SP_COMPLETION_NS)
            sp_compare_near(in->verdict, metrics->completion_ns.value, figure->value.value,
                            figure->tolerance,
                            "a lone flow of %ju packets takes %.9g ns; its %s is estimated at %.9g",
                            (uintmax_t)packets, metrics->completion_ns.value, figure->name,
                            figure->value.value);
    return metrics;
}

/* A short and a long flow give alpha and beta. Spraying may be faster than their one route. */
static void compare_delays(const comparison *in)
{
    const sp_fabric_facts *facts = &in->record.facts;
    const sp_traffic_config *traffic = &facts->scenario->traffic;
    const sp_metrics *run = in->experiment->own_run;
    uint32_t from =
        facts->work.flow_count ? sp_host_of(&facts->network, facts->work.flows->from) : 0;
    uint32_t to = sp_furthest_host(facts, from);
    uint32_t bytes = facts->sizes.largest_bytes;
    if (traffic->collective.op && run->flows.count)
        bytes = (uint32_t)sp_min(bytes, run->flows.items->bytes.value + traffic->overhead_bytes);
    const sp_metrics *one = to == SP_NO_NODE ? NULL : probe(in, from, to, bytes, 1);
    const sp_metrics *many = one ? probe(in, from, to, bytes, LONG_PROBE) : NULL;
    if (!many)
        return;
    double idle_ns = one->flows.items->ideal_ns.value;
    double beta = (many->flows.items->ideal_ns.value - idle_ns) / (LONG_PROBE - 1) / bytes;
    expect_within(in, "idle_latency", in->is_ecmp ? idle_ns : 0, idle_ns, 1e-6);
    expect_within(in, "beta", in->is_ecmp ? beta : 8 / sp_host_gbps(&facts->network, from), beta,
                  1e-14 * idle_ns);
    expect_equal(in, "alpha", estimated(in, "idle_latency") - estimated(in, "beta") * bytes,
                 1e-6 + 1e-12 * idle_ns);
    if (one->paths.count)
        expect_equal(in, "furthest_switches", (double)one->paths.items->path.count - 2, 0);
}

/* The run's own offered load is held to these loads by consistency.offered_load, and its throughput
 * to their bound by theory.throughput. */
static void compare_loads(const comparison *in)
{
    const sp_fabric_loads *loads = &in->record.loads;
    expect_equal(in, "throughput_bound", loads->bound_gbps / loads->line_gbps, 0);
    if (loads->receiving_gbps > 0)
        expect_equal(in, "receiver_load", loads->offered_gbps / loads->receiving_gbps, 0);
    expect_equal(in, "throughput",
                 fmin(loads->offered_gbps / loads->line_gbps, estimated(in, "throughput_bound")),
                 0);
}

/* A link's count includes replies and whatever was sent again, but leaves out a warm-up. */
static void compare_busiest_link(const comparison *in, const double *ready_ns)
{
    const sp_metrics *run = in->experiment->own_run;
    const sp_fabric_config *fabric = in->record.facts.network.config;
    const sp_nic_metrics *nic = &run->nic;
    double replies = (double)(nic->acks.value + nic->naks.value + nic->cnps.value);
    double first_ns = INFINITY;
    double last_ns = 0;
    for (size_t i = 0; i < run->flows.count; i++) {
        first_ns = fmin(first_ns, ready_ns[i]);
        last_ns = fmax(last_ns, ready_ns[i]);
    }
    double least_ns = 0;
    double most_ns = 0;
    for (size_t i = 0; i < run->links.count; i++) {
        const sp_link_metrics *link = &run->links.items[i];
        double ns_per_byte = 8 / link->bandwidth_gbps.value;
        least_ns = fmax(least_ns, ((double)link->bytes.value - replies * fabric->nic.ack_bytes) *
                                      ns_per_byte);
        most_ns = fmax(most_ns, (double)link->bytes.value * ns_per_byte);
    }
    double end_ns = run->completion_ns.value * (1 + SP_RATE_ROUNDING);
    expect_within(in, "busiest_link", first_ns + (nic->retransmitted_packets.value ? 0 : least_ns),
                  fabric->warmup_ns > 0 ? end_ns : fmin(end_ns, last_ns + most_ns), 0.1);
}

/* A message's alpha is its time alone, less its time on the wire. The estimate takes one rate for
 * the wire, which must lie between those of the slowest and the fastest link. */
static void compare_step_alpha(const comparison *in, double mean_ideal_ns, double mean_bytes)
{
    const sp_metrics *run = in->experiment->own_run;
    double slowest = INFINITY;
    double fastest = 0;
    for (size_t i = 0; i < run->links.count; i++) {
        slowest = fmin(slowest, run->links.items[i].bandwidth_gbps.value);
        fastest = fmax(fastest, run->links.items[i].bandwidth_gbps.value);
    }
    expect_within(in, "step_alpha", fmax(mean_ideal_ns - 8 * mean_bytes / slowest, 0),
                  fmax(mean_ideal_ns - 8 * mean_bytes / fastest, 0), 1e-7 * mean_ideal_ns);
}

/* `ns` has room for two figures for each flow. */
static void compare_flows(const comparison *in, double *ns)
{
    const sp_fabric_facts *facts = &in->record.facts;
    const sp_traffic_config *traffic = &facts->scenario->traffic;
    const sp_metrics *run = in->experiment->own_run;
    double count = (double)run->flows.count;
    double payload = 0;
    double wire_bytes = 0;
    double ideal_ns = 0;
    for (size_t i = 0; i < run->flows.count; i++) {
        payload += (double)run->flows.items[i].bytes.value;
        wire_bytes += (double)sp_theory_wire_bytes(traffic, run->flows.items[i].bytes.value);
        ns[i] = run->flows.items[i].ideal_ns.value;
        ideal_ns += ns[i];
    }
    expect_equal(in, "bytes_sent", payload, 0);
    if (traffic->pattern == SP_INCAST)
        expect_equal(in, "incast_buffer", wire_bytes * (1 - 1 / count) / SP_MB, 0);
    if (traffic->collective.op && in->is_ecmp)
        compare_step_alpha(in, ideal_ns / count, wire_bytes / count);
    /* Where the run draws its destinations, the estimate has assumed others. */
    if (traffic->pattern != SP_NO_PATTERN && !sp_pattern_target(facts, 0).known) {
        expect_equal(in, "busiest_link",
                     estimated(in, "beta") * wire_bytes / count * facts->network.endpoints_per_host,
                     0);
        return;
    }
    double *ready_ns = ns + run->flows.count;
    double chain_ns = sp_work_timeline(&facts->work, ns, false, ready_ns);
    if (in->is_ecmp && !isnan(chain_ns))
        expect_equal(in, "critical_path", chain_ns, 0);
    if (!run->completion_ns.known || isnan(chain_ns))
        return;
    expect_within(in, "critical_path", 0, run->completion_ns.value * (1 + SP_RATE_ROUNDING),
                  count * SP_LINK_ROUNDING_NS * (facts->network.switches + 1));
    if (in->is_ecmp)
        compare_busiest_link(in, ready_ns);
    else
        expect_within(in, "busiest_link", 0, run->completion_ns.value * (1 + SP_RATE_ROUNDING),
                      0.1);
}

void sp_compare_estimates(sp_experiment *experiment, const sp_estimates *estimates,
                          sp_verdict *verdict)
{
    const sp_metrics *run = experiment->own_run;
    comparison in = {experiment, verdict, *estimates,
                     .is_ecmp = experiment->scenario->fabric.routing == SP_ECMP};
    sp_check_context context = sp_check_context_of(run, true);
    double *ns = calloc(2 * run->flows.count + 1, sizeof *ns);
    /* A probe's flow may never arrive, as its links keep their losses. */
    experiment->waives_all = true;
    if (ns && sp_fabric_record_build(&in.record, &context, NULL)) {
        compare_delays(&in);
        if (!sp_traffic_is_finite(&experiment->scenario->traffic))
            compare_loads(&in);
        else if (in.record.are_as_asked)
            compare_flows(&in, ns);
    } else {
        sp_doubt(verdict, 0, 0, "out of memory");
    }
    free(ns);
    sp_fabric_record_free(&in.record);
}

void sp_check_estimates(sp_experiment *experiment, sp_verdict *verdict)
{
    if (experiment->subject->is_exact && experiment->own_run) {
        sp_estimates estimates;
        sp_estimate_scenario(experiment->scenario, &estimates);
        sp_compare_estimates(experiment, &estimates, verdict);
    }
    sp_otherwise_needs(verdict, "our own model as the subject");
}
