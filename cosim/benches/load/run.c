/* Runs a scenario's design, and turns the bench's sums into a metrics record. */
#include "cosim/benches/load/bench.h"

#include <inttypes.h>
#include <stdlib.h>

static sp_real ratio(double sum, uint64_t count)
{
    return count ? sp_real_of(sum / (double)count) : (sp_real){0};
}

static uint64_t in_unit(sp_load_sum sum, bool flits)
{
    return flits ? sum.flits : sum.packets;
}

/* The scoreboard ends a run at the first packet that is lost, repeated or out of order. So a run
 * that has figures has none, unless it is a mesh whose routers may change a packet's channel. */
static sp_counts counts_of(const sp_load_result *result, bool flits)
{
    return (sp_counts){.sent = sp_count_of(in_unit(result->sent, flits)),
                       .received = sp_count_of(in_unit(result->received, flits)),
                       .dropped = sp_count_of(in_unit(result->dropped, flits)),
                       .in_flight_start = sp_count_of(in_unit(result->at_start, flits)),
                       .in_flight_end = sp_count_of(in_unit(result->at_end, flits)),
                       .lost = sp_count_of(0),
                       .duplicated = sp_count_of(0),
                       .carried_cycles = sp_real_of((double)in_unit(result->ages_at_end, flits) +
                                                    (double)in_unit(result->dropped_ages, flits) -
                                                    (double)in_unit(result->ages_at_start, flits))};
}

static sp_real percentile_ns(const sp_load_result *result, uint32_t percent, double ns)
{
    return sp_real_of(ns * (double)sp_histogram_percentile(&result->latencies,
                                                           result->received.packets, percent));
}

static sp_latency_metrics latency_of(const sp_load_result *result, double ns)
{
    uint64_t count = result->received.packets;
    if (!count)
        return (sp_latency_metrics){0};
    sp_interval interval = sp_interval_of_totals(result->latency_batches);
    return (sp_latency_metrics){
        .average_ns = ratio(ns * (double)result->latency_cycles, count),
        .min_ns = sp_real_of(ns * (double)result->latencies.least),
        .p50_ns = percentile_ns(result, 50, ns),
        .p95_ns = percentile_ns(result, 95, ns),
        .p99_ns = percentile_ns(result, 99, ns),
        .max_ns = sp_real_of(ns * (double)result->latencies.most),
        .average_cycles = ratio((double)result->latency_cycles, count),
        .ci95_cycles = interval.ci95,
        .batch_correlation = interval.correlation,
        .network_cycles = ratio((double)result->network_cycles.packets, count),
        .flit_cycles = ratio((double)result->network_cycles.flits, result->received.flits),
        .source_wait_cycles =
            ratio((double)(result->latency_cycles - result->network_cycles.packets), count)};
}

static sp_groups groups_of(const sp_load_system *system, const sp_load_result *result, double ns)
{
    uint64_t cycles = result->window_cycles;
    uint64_t line_beats = cycles * system->outputs;
    double bits = 0;
    for (uint32_t i = 0; i < system->inputs; i++)
        bits += (double)result->received_bits[i];
    sp_real ci95 = sp_interval_of_totals(result->beat_batches).ci95;
    sp_groups groups = {
        .window = {sp_count_of(cycles), sp_real_of(ns * (double)cycles)},
        .flits = counts_of(result, true),
        .packets = counts_of(result, false),
        .throughput = {.total_gbps = ratio(bits / ns, cycles),
                       .bytes_per_cycle = ratio(bits / 8, cycles),
                       .utilization_ratio = ratio((double)result->output_beats, line_beats),
                       .offered_ratio = ratio((double)result->offered_output_beats, line_beats),
                       .ci95_ratio = {ci95.known, ci95.value / system->outputs}},
        .latency = latency_of(result, ns),
        .occupancy = {ratio((double)result->level_cycles.flits, cycles),
                      ratio((double)result->level_cycles.packets, cycles)},
        .buffer.drop_rate = ratio((double)result->dropped.packets,
                                  sp_max(result->sent.packets, result->dropped.packets))};
    if (!system->is_mesh || system->dut.stream.keeps_channel)
        groups.packets.reordered = groups.flits.reordered = sp_count_of(0);
    return groups;
}

static bool list_ports(const sp_load_system *system, const sp_load_result *result,
                       sp_metrics *metrics)
{
    size_t count = (size_t)system->inputs * system->outputs;
    sp_pair_metrics *pairs = sp_arena_take(&metrics->storage, count, sizeof *pairs);
    sp_share_metrics *inputs = sp_arena_take(&metrics->storage, system->inputs, sizeof *inputs);
    sp_router_metrics *routers = sp_arena_take(&metrics->storage, system->inputs, sizeof *routers);
    if (!pairs || !inputs || !routers)
        return false;
    for (uint32_t p = 0; p < count; p++) {
        const sp_load_pair *pair = &result->pairs[p];
        if (pair->offered_flits || pair->received_flits)
            pairs[metrics->design.pairs.count++] =
                (sp_pair_metrics){p / system->outputs,
                                  p % system->outputs,
                                  sp_count_of(pair->offered_flits),
                                  sp_count_of(pair->received_flits),
                                  sp_count_of(pair->received_packets),
                                  ratio((double)pair->latency_cycles, pair->received_packets)};
    }
    for (uint32_t i = 0; i < system->inputs; i++) {
        inputs[i] = (sp_share_metrics){i, sp_count_of(result->received_bits[i] / 8),
                                       sp_count_of(result->dropped_bits[i] / 8)};
        routers[i].received = sp_count_of(result->router_flits[i]);
    }
    metrics->design.pairs.items = pairs;
    metrics->inputs.items = inputs;
    metrics->inputs.count = system->inputs;
    metrics->routers.items = routers;
    metrics->routers.count = system->is_mesh ? system->inputs : 0;
    return true;
}

static bool list_flows(const sp_offers_plan *plan, sp_load_result *result, double ns,
                       sp_metrics *metrics)
{
    sp_flow_metrics *flows = sp_arena_take(&metrics->storage, plan->flow_count, sizeof *flows);
    uint64_t last = 0;
    for (size_t f = 0; flows && f < plan->flow_count; f++) {
        const sp_flow *flow = &plan->flows[f];
        const sp_load_flow *seen = &sp_load_flows(result, plan->system)[f];
        flows[f] = (sp_flow_metrics){
            .from = {SP_AT_INDEX, .index = flow->from},
            .to = {SP_AT_INDEX, .index = flow->to},
            .bytes = sp_count_of(flow->bytes),
            .dropped_bytes = sp_count_of(sp_min(sp_divide_up(seen->dropped_bits, 8), flow->bytes)),
            .start_ns = sp_real_of(flow->start_ns),
            .completion_ns = {!seen->dropped_bits, ns * (double)seen->end_cycle}};
        last = sp_max(last, seen->end_cycle);
    }
    metrics->flows.items = flows;
    metrics->flows.count = flows ? plan->flow_count : 0;
    metrics->completion_ns = (sp_real){!result->dropped.packets, ns * (double)last};
    return flows;
}

static bool summarize(const sp_offers_plan *plan, sp_load_result *result, sp_metrics *metrics)
{
    const sp_load_system *system = plan->system;
    const sp_finding *finding = &result->sim.finding;
    sp_design_metrics *design = &metrics->design;
    double ns = 1e3 / plan->scenario->design.clock_frequency_mhz;
    *design = (sp_design_metrics){.sources = sp_arena_text(&metrics->storage, system->sources.hex),
                                  .input_bits = sp_count_of(system->format.in[SP_SIGNAL_DATA]),
                                  .output_bits = sp_count_of(system->format.out[SP_SIGNAL_DATA]),
                                  .least_flits = sp_count_of(system->format.least_beats),
                                  .most_flits = sp_count_of(system->format.most_beats),
                                  .checked_packets = sp_count_of(result->checked_packets)};
    if (result->sim.failed) {
        design->failed_check = sp_rtl_checks[finding->check].id;
        design->failure = sp_arena_text(&metrics->storage, finding->detail);
        design->failure_cycle = sp_count_of(finding->cycle);
        design->broke_assumption = finding->broke_assumption;
        return design->sources && design->failure;
    }
    char digest[17];
    SP_PRINT(digest, "%016" PRIx64, result->digest);
    metrics->digest = sp_arena_text(&metrics->storage, digest);
    design->bench_wait_cycles = sp_count_of(result->bench_wait_cycles);
    metrics->total = groups_of(system, result, ns);
    if (!plan->flows)
        metrics->state = result->is_saturated ? SP_SATURATED : SP_STABLE;
    return design->sources && metrics->digest && list_ports(system, result, metrics) &&
           (!plan->flows || list_flows(plan, result, ns, metrics));
}

bool sp_load_run(const sp_scenario *scenario, sp_metrics *metrics, sp_error *error)
{
    *metrics = (sp_metrics){.scenario = *scenario};
    metrics->scenario.storage = NULL;
    if (!sp_scenario_check_runnable(scenario, error))
        return false;
    sp_load_system *system = malloc(sizeof *system);
    if (!system)
        return sp_fail(error, "out of memory");
    sp_arena *arena = NULL;
    sp_offers_plan plan;
    sp_load_result *result = sp_load_system_build(system, &scenario->design, error) &&
                                     sp_offers_plan_init(&plan, system, scenario, &arena, error)
                                 ? sp_load_try(&plan, error)
                                 : NULL;
    bool ok = result && (summarize(&plan, result, metrics) || sp_fail(error, "out of memory"));
    if (!ok)
        sp_metrics_free(metrics);
    free(result);
    sp_arena_free(&arena);
    sp_load_system_free(system);
    free(system);
    return ok;
}
