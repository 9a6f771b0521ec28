/* What a report draws over time must add up to what the run counted on its own. */
#include "report/recording/recording.h"

#include "tests/support.h"

static double area_of(const sp_series *series, uint64_t end_ps)
{
    sp_samples samples;
    sp_series_read(series, end_ps, &samples);
    double area = 0;
    for (uint32_t i = 0; i < samples.count; i++)
        area +=
            samples.mean[i] * fmin((double)samples.span_ps, (double)(end_ps - i * samples.span_ps));
    return area;
}

static double steps_of(const sp_series *series, uint64_t end_ps)
{
    sp_samples samples;
    sp_series_read(series, end_ps, &samples);
    double sum = 0;
    for (uint32_t i = 0; i < samples.count; i++)
        sum += samples.steps[i];
    return sum;
}

Test(recording, a_series_has_the_means_of_a_plain_list_of_every_instant)
{
    enum { END = 1000 };
    double level[END] = {0};
    sp_series series = {.count = 16};
    for (uint64_t n = 1; n <= 200; n++) {
        uint64_t from = n * n * 7919 % (4 * n);
        uint64_t to = from + n * 31 % 200;
        cr_assert(sp_series_step(&series, to, -(double)n) &&
                  sp_series_step(&series, from, (double)n));
        for (uint64_t t = from; t < to; t++)
            level[t] += (double)n;
    }
    sp_samples samples;
    sp_series_read(&series, END, &samples);
    cr_assert(samples.count == 16 && samples.span_ps == 64);
    for (uint32_t i = 0; i < samples.count; i++) {
        double sum = 0;
        uint32_t t = 64 * i;
        for (; t < 64 * (i + 1) && t < END; t++)
            sum += level[t];
        expect_near(samples.mean[i], sum / (t - 64 * i), 1e-9);
    }
    sp_series_free(&series);
}

static void expect_agreement(const sp_exhibit *exhibit, const sp_groups *groups, size_t node)
{
    const sp_switch_log *log = sp_recorded_switch(exhibit->recording, node);
    cr_assert_not_null(log);
    uint64_t end_ps = sp_recorded_ps(exhibit->recording, &exhibit->metrics);
    double window_ps = 1e3 * groups->window.ns.value;
    double bytes = groups->buffer.average_usage_mb.value * 1024 * 1024;
    double gbps = groups->throughput.total_gbps.value;
    double paused_us = groups->congestion.pfc_total_pause_us.value;
    double marks = (double)groups->congestion.ecn_marked_packets.value;
    double queued = 0;
    for (uint32_t i = 0; i < log->side * log->side; i++)
        queued += log->queued_byte_ps[i];
    expect_near(area_of(&log->gauges[SP_HELD_BYTES], end_ps) / window_ps, bytes, 0.01 * bytes);
    expect_near(queued / window_ps, bytes, 0.01 * bytes);
    expect_near(area_of(&log->gauges[SP_SENT_GBPS], end_ps) / window_ps, gbps, 0.01 * gbps);
    expect_near(area_of(&log->gauges[SP_PAUSES], end_ps) / 1e6, paused_us, 0.01 * paused_us);
    expect_near(steps_of(&log->gauges[SP_MARKS], end_ps), marks, 0.01 * marks);
    expect_near(steps_of(&log->gauges[SP_DROPS], end_ps), groups->packets.dropped.value, 0);
}

Test(recording, its_sums_are_the_run_s_own_figures_and_the_digest_is_the_same)
{
    static const char *const scenarios[] = {
        TOR "traffic: {pattern: uniform, load: 0.7, packet_bytes: 1500}",
        TOR "traffic: {pattern: incast, senders: 31, flow_bytes: 2000000}",
        /* A backlog that only grows, and is at its most when the window ends. */
        CELLS "traffic: {pattern: hotspot, load: 0.9}",
        "switch: {preset_id: tor_400g_32port, num_ports: 100, congestion_control: {pfc: {enabled: "
        "false}}}\ntraffic: {pattern: incast, load: 0.1}",
        /* Pauses that began in the warm-up. */
        TOR "traffic: {pattern: incast, load: 1}",
        "fabric: {topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 3, spines: 1}, switch: "
        "{preset_id: tor_400g_32port}}\ntraffic: {pattern: uniform, load: 0.9}"};
    sp_subject model = sp_model_subject();
    for (size_t i = 0; i < SP_LENGTH(scenarios); i++) {
        sp_scenario *scenario = scenario_of(scenarios[i], "");
        scenario->warmup_cycles = i == 2 ? 1000 : 10000;
        scenario->measure_cycles = i == 2 ? 5000 : 60000;
        sp_exhibit exhibit = {0};
        cr_assert(
            sp_exhibit_prepare(&exhibit, &model, scenario, &(sp_validation){.layers = 2}, NULL));
        cr_expect_str_eq(exhibit.metrics.digest, run_of(scenario, NULL)->digest);
        if (!exhibit.metrics.switches.count)
            expect_agreement(&exhibit, &exhibit.metrics.total, 0);
        for (size_t node = 0; node < exhibit.metrics.switches.count; node++)
            expect_agreement(&exhibit, &exhibit.metrics.switches.items[node], node);
        sp_exhibit_free(&exhibit);
    }
}
