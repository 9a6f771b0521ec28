#include "scenario/workload/traffic.h"
#include "tests/support.h"

enum { PORTS = 4 };

typedef struct {
    double pairs[PORTS][PORTS];
    double packets, bytes, squares, changes;
    uint32_t last_output[PORTS];
    uint64_t events[SP_EVENT_COMM_END + 1];
} sightings;

static void note(void *context, const sp_event *event)
{
    sightings *seen = context;
    seen->events[event->kind]++;
    if (event->kind != SP_EVENT_PACKET_ARRIVE)
        return;
    seen->pairs[event->input][event->output]++;
    seen->packets++;
    seen->bytes += (double)event->bytes;
    seen->squares += (double)event->bytes * (double)event->bytes;
    seen->changes += seen->last_output[event->input] != event->output;
    seen->last_output[event->input] = event->output;
}

static const sp_metrics *observe(const char *traffic, const char *settings, sightings *seen)
{
    *seen = (sightings){0};
    const sp_scenario *scenario = scenario_of(
        text_of("switch: {preset_id: ideal_cell, num_ports: 4}\ntraffic: %s", traffic), settings);
    const sp_metrics *metrics = run_of(scenario, &(sp_observer){note, seen});
    expect_lawful(metrics, traffic);
    return metrics;
}

Test(traffic, each_pattern_sends_where_its_definition_says)
{
    static const struct {
        const char *pattern;
        double from_port_1[PORTS];
    } cases[] = {{"pattern: uniform", {0.25, 0.25, 0.25, 0.25}},
                 {"pattern: diagonal", {0, 2.0 / 3, 1.0 / 3, 0}},
                 {"pattern: unbalanced, unbalance: 0.6", {0.1, 0.7, 0.1, 0.1}},
                 {"pattern: hotspot, hotspot_port: 3", {0.2, 0.2, 0.2, 0.4}},
                 {"pattern: transpose", {0, 0, 1, 0}},
                 {"pattern: bit_complement", {0, 0, 1, 0}},
                 {"pattern: tornado", {0, 0, 1, 0}},
                 {"pattern: incast, senders: 2", {1, 0, 0, 0}},
                 {"matrix: [[0, 0, 0, 0], [0.1, 0, 0.3, 0.2], [0, 1, 0, 0], [0, 0, 0, 0]]",
                  {0.1, 0, 0.3, 0.2}}};
    for (size_t c = 0; c < SP_LENGTH(cases); c++) {
        sightings seen;
        const sp_scenario *scenario =
            &observe(text_of("{load: 0.3, %s}", cases[c].pattern), "", &seen)->scenario;
        for (uint32_t out = 0; out < PORTS; out++) {
            expect_near(seen.pairs[1][out] / 60000, cases[c].from_port_1[out], 0.015);
            for (uint32_t in = 0; in < PORTS; in++)
                expect_near(seen.pairs[in][out] / 200000,
                            sp_input_load(scenario, in) * sp_pattern_share(scenario, in, out),
                            0.005);
        }
    }
}

Test(traffic, a_permutation_gives_each_output_one_sender_other_than_itself)
{
    for (int seed = 0; seed < 10; seed++) {
        sightings seen;
        observe("{pattern: permutation, flow_bytes: 64}", text_of("seed=%d", seed), &seen);
        for (int out = 0; out < PORTS; out++)
            cr_expect(seen.pairs[out][out] == 0 && seen.pairs[0][out] + seen.pairs[1][out] +
                                                           seen.pairs[2][out] +
                                                           seen.pairs[3][out] ==
                                                       1);
    }
}

Test(traffic, a_burst_goes_to_one_output_and_has_the_mean_length)
{
    sightings seen;
    const sp_metrics *metrics =
        observe("{pattern: uniform, load: 0.4, arrivals: bursty, burst_packets: 6}",
                "architecture=fifo", &seen);
    expect_near(seen.packets / seen.changes * 0.75, 6,
                0.15); /* one burst in four repeats its output */
    expect_near(metrics->total.throughput.offered_ratio.value, 0.4, 0.01);
}

Test(traffic, sizes_have_the_moments_of_their_distribution)
{
    static const struct {
        const char *sizes;
        double mean, square;
    } cases[] = {
        {"sizes: exponential, packet_bytes: 100", 100, 19900},
        {"size_mix: [{bytes: 10, weight: 3}, {bytes: 90}], overhead_bytes: 10", 40, 2800},
        {"size_cdf: [{bytes: 50, cumulative_percent: 50}, {bytes: 150, cumulative_percent: 100}]",
         75.25, 6716.75}};
    for (size_t c = 0; c < SP_LENGTH(cases); c++) {
        sightings seen;
        const sp_metrics *metrics =
            observe(text_of("{pattern: uniform, load: 0.3, %s}", cases[c].sizes), "", &seen);
        sp_size_facts facts = sp_size_facts_of(&metrics->scenario);
        expect_near(seen.bytes / seen.packets, cases[c].mean, 0.01 * cases[c].mean);
        expect_near(seen.squares / seen.packets, cases[c].square, 0.03 * cases[c].square);
        expect_near(facts.mean_bytes, cases[c].mean, 1e-9);
        expect_near(facts.mean_square_bytes, cases[c].square, 0.1);
    }
}

Test(traffic, the_load_counts_the_overhead_of_messages_cut_at_the_mtu)
{
    sightings seen;
    const sp_metrics *metrics =
        observe("{pattern: uniform, load: 0.4, arrivals: poisson, mtu_bytes: 40, overhead_bytes: "
                "24, size_cdf: "
                "[{bytes: 0, cumulative_percent: 0}, {bytes: 100, cumulative_percent: 100}]}",
                "", &seen);
    expect_near(sp_size_facts_of(&metrics->scenario).mean_bytes, 50.5 + 24 * 1.8, 1e-9);
    expect_near(seen.bytes / 64 / 800000, 0.4, 0.005);
}

Test(traffic, a_lone_poisson_source_waits_as_pollaczek_and_khinchine_say)
{
    sightings seen;
    const sp_metrics *metrics =
        observe("{pattern: permutation, load: 0.5, arrivals: poisson}", "", &seen);
    expect_near(metrics->total.latency.source_wait_cycles.value, 0.5, 0.015);
}

Test(traffic, a_load_too_small_for_any_packet_sends_none)
{
    sightings seen;
    observe("{pattern: uniform, load: 2e-15, packet_bytes: 9000}", "", &seen);
    cr_expect_eq(seen.packets, 0);
    observe("{pattern: uniform, load: 2e-15, packet_bytes: 9000, arrivals: poisson}", "", &seen);
    cr_expect_eq(seen.packets, 0);
}

Test(events, the_trace_agrees_with_the_metrics)
{
    sightings seen;
    const sp_groups *groups =
        &observe("{mtu_bytes: 640, flows: [{from: 1, to: 0, bytes: 640000, compute_ns: 50}, "
                 "{from: 2, to: 0, bytes: 640000}, {from: 3, to: 0, bytes: 640000, priority: 1}]}",
                 BUFFER "total_buffer_mb=0.1;" PFC "priorities=[0];" ECN "pmax=0.5", &seen)
             ->total;
    for (sp_event_kind kind = SP_EVENT_PACKET_ARRIVE; kind <= SP_EVENT_COMM_END; kind++)
        cr_expect_gt(seen.events[kind], 0, "%s", sp_event_names[kind]);
    cr_expect_eq(seen.events[SP_EVENT_PACKET_ARRIVE], groups->packets.sent.value);
    cr_expect_eq(seen.events[SP_EVENT_PACKET_DEPART], groups->packets.received.value);
    cr_expect_eq(seen.events[SP_EVENT_PACKET_DROP], groups->packets.dropped.value);
    cr_expect_eq(seen.events[SP_EVENT_ECN_MARK], groups->congestion.ecn_marked_packets.value);
    cr_expect_eq(seen.events[SP_EVENT_PFC_PAUSE], groups->congestion.pfc_pause_count.value);
    cr_expect_eq(seen.events[SP_EVENT_COMM_END], 3);
}
