/* Layer 4: turn one setting, and the result has to move the right way. The runs of a check share
 * their seed, so they see the same packets and differ by little but the setting. */
#include <math.h>

#include "theory/switch.h"
#include "validators/trends/trends.h"

typedef struct {
    double value, ci95;
} sample;

static bool sample_wait(sp_experiment *experiment, const sp_scenario *scenario, sample *wait)
{
    const sp_metrics *metrics = sp_experiment_run(experiment, scenario);
    if (metrics)
        *wait = (sample){SP_READ(experiment, metrics, total.latency.wait_cycles),
                         metrics->total.latency.ci95_cycles.value};
    return metrics;
}

/* Every step here is many times the noise, so one that is lost in it is a flat response. Only a
 * run too noisy to show a tenth is let off. */
static void expect_rise(sp_verdict *verdict, sample low, sample high, const char *from,
                        const char *to)
{
    double noise = hypot(low.ci95, high.ci95);
    double rise = high.value - low.value;
    if (fabs(rise) <= noise && noise > 0.1 * high.value)
        sp_doubt(verdict, high.value, low.value, "%.4g cycles %s and %.4g %s are within the noise",
                 low.value, from, high.value, to);
    else
        sp_compare_by(verdict, rise > noise && rise > 0.01 * low.value,
                      rise - fmax(noise, 0.01 * low.value), high.value, low.value,
                      "the wait is %.4g cycles %s and %.4g %s; the second must be longer",
                      low.value, from, high.value, to);
}

enum { LOADS = 3 };

/* Up to 0.5, where even FIFO queues keep up. RRM can fall to 1 / ports, so it gets half that. */
static double load_at(const sp_scenario *plain, size_t step)
{
    return (0.1 + 0.2 * (double)step) / (plain->switch_config.algorithm == SP_RRM ? 2 : 1);
}

static void check_latency_with_load(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sample before = {0};
    for (size_t i = 0; i < LOADS; i++) {
        double load = load_at(&plain, i);
        plain.traffic.load = sp_real_of(load);
        const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
        if (!metrics)
            return;
        sample now = {SP_READ(experiment, metrics, total.latency.average_cycles),
                      metrics->total.latency.ci95_cycles.value};
        if (i)
            sp_compare_by(verdict, now.value - before.value > hypot(now.ci95, before.ci95),
                          now.value - before.value - hypot(now.ci95, before.ci95), now.value,
                          before.value,
                          "latency is %.6g cycles at load %g and %.6g at %g; it must rise",
                          before.value, load_at(&plain, i - 1), now.value, load);
        before = now;
    }
}

static void check_throughput_with_load(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    const sp_switch_config *config = &plain.switch_config;
    double slots = (double)plain.measure_cycles * sp_theory_period_ns(config) / sp_slot_ns(&plain);
    for (size_t i = LOADS; i--;) {
        double load = load_at(&plain, i);
        plain.traffic.load = sp_real_of(load);
        const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
        if (!metrics)
            return;
        double carried = SP_READ(experiment, metrics, total.throughput.utilization_ratio);
        double deviation = sqrt(load * (1 - load) / (slots * config->num_ports));
        sp_compare_near(verdict, carried, load, 6 * deviation + 0.005 * load,
                        "at load %g the switch carries %.4g", load, carried);
    }
}

static void check_buffer(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_set_incast(&plain, 3, 200);
    double before = 0;
    for (uint32_t packets = 16; packets <= 256; packets *= 4) {
        sp_set_pool(&plain, packets);
        const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
        if (!metrics)
            return;
        double dropped = SP_READ(experiment, metrics, total.packets.dropped);
        if (packets > 16)
            sp_compare_by(
                verdict, dropped < before, before - dropped - 1, dropped, before,
                "a burst loses %.0f packets with a pool of %u, and %.0f with %u; it must fall",
                before, packets / 4, dropped, packets);
        before = dropped;
    }
}

/* One iteration of iSLIP at a load where it leaves much to gain. */
static sp_scenario strained_case(const sp_experiment *experiment)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    config->input_buffer.architecture = SP_VOQ;
    config->algorithm = SP_ISLIP;
    config->max_iterations = 1;
    config->internal_speedup = 1;
    plain.traffic.load = sp_real_of(0.8);
    /* A longer packet would give the ports left over another try in each of its cycles. */
    uint64_t slots =
        plain.measure_cycles / sp_theory_cells_of(config, plain.traffic.packet_bytes.value);
    plain.traffic.packet_bytes = sp_count_of((uint64_t)llround(sp_theory_cell_bytes(config)));
    sp_set_slots(&plain, slots);
    return plain;
}

static void expect_relief(sp_experiment *experiment, sp_verdict *verdict, uint32_t iterations,
                          double speedup, const char *with)
{
    sp_scenario strained = strained_case(experiment);
    sp_scenario relieved = strained;
    relieved.switch_config.max_iterations = iterations;
    relieved.switch_config.internal_speedup = speedup;
    sample slow;
    sample fast;
    if (sample_wait(experiment, &strained, &slow) && sample_wait(experiment, &relieved, &fast))
        expect_rise(verdict, fast, slow, with, "with one iteration and no speed-up");
}

static void check_iterations(sp_experiment *experiment, sp_verdict *verdict)
{
    expect_relief(experiment, verdict, 4, 1, "with four iterations");
}

static void check_speedup(sp_experiment *experiment, sp_verdict *verdict)
{
    expect_relief(experiment, verdict, 1, 2, "with a speed-up of 2");
}

static void check_architectures(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario voq = strained_case(experiment);
    voq.switch_config.max_iterations = 4;
    voq.traffic.load = sp_real_of(0.55);
    sp_scenario fifo = voq;
    sp_scenario ideal = voq;
    fifo.switch_config.input_buffer.architecture = SP_FIFO;
    ideal.switch_config.input_buffer.architecture = SP_OUTPUT_QUEUED;
    sample best;
    sample middle;
    sample worst;
    if (!sample_wait(experiment, &ideal, &best) || !sample_wait(experiment, &voq, &middle) ||
        !sample_wait(experiment, &fifo, &worst))
        return;
    expect_rise(verdict, best, middle, "with output queues", "with VOQs");
    expect_rise(verdict, middle, worst, "with VOQs", "with FIFOs");
}

static void check_link_rate(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    sp_set_incast(&plain, 3, 1000);
    double ns[2];
    for (size_t i = 0; i < 2; i++) {
        const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
        if (!metrics)
            return;
        ns[i] = SP_READ(experiment, metrics, completion_ns) -
                sp_idle_latency_ns(config, 1, 0, plain.traffic.packet_bytes.value, 0);
        config->port_bandwidth_gbps /= 2;
    }
    sp_compare_near(verdict, ns[1] / ns[0], 2, 0.02,
                    "after its first packet an incast takes %.6g ns, and %.6g at half the rate",
                    ns[0], ns[1]);
}

const sp_check sp_trend_checks[] = {
    {"trend.latency_with_load", "Latency rises with load", .experiment = check_latency_with_load},
    {"trend.throughput_with_load", "Throughput follows load below saturation",
     .experiment = check_throughput_with_load},
    {"trend.buffer", "A larger buffer drops less of a burst", .experiment = check_buffer},
    {"trend.iterations", "With more iterations, packets wait less", .experiment = check_iterations},
    {"trend.speedup", "With more speed-up, packets wait less", .experiment = check_speedup},
    {"trend.architecture", "Output queueing beats VOQs, which beat FIFOs",
     .experiment = check_architectures},
    {"trend.link_rate", "Half the link rate doubles a bandwidth-bound time",
     .experiment = check_link_rate},
    {"trend.ecn", "The marking rate follows the ECN curve", .experiment = sp_check_ecn_curve},
    {"trend.weights", "DWRR and WFQ deliver their weights within 2%, with mixed packet sizes",
     .experiment = sp_check_weights},
    {"trend.priority", "Strict priority serves the highest class first",
     .experiment = sp_check_strict_priority},
    {0}};
