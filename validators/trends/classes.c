#include "base/text.h"
#include "base/units.h"
#include "theory/buffer.h"
#include "validators/trends/trends.h"

enum { POOL_PACKETS = 400, LONG_FLOW_PACKETS = 40000 };

/* One flow fills the output and a burst from a second stays behind as a standing backlog, which
 * with the packet being marked is one more than the burst. */
static bool compare_marks(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                          uint64_t burst)
{
    const sp_ecn_config *ecn = &plain.switch_config.ecn;
    uint64_t bytes = plain.traffic.packet_bytes.value;
    sp_flow flows[] = {{.from = 1, .bytes = LONG_FLOW_PACKETS * bytes},
                       {.from = 2, .bytes = burst * bytes}};
    plain.traffic.pattern = SP_NO_PATTERN;
    plain.traffic.flows.items = flows;
    plain.traffic.flows.count = SP_LENGTH(flows);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return false;
    double backlog = (double)burst + 1;
    double limit = POOL_PACKETS - backlog;
    double expected =
        ecn->kmin_kb.known
            ? sp_ecn_probability(backlog * (double)bytes / SP_KB, ecn->kmin_kb.value,
                                 ecn->kmax_kb.value, ecn->pmax)
            : sp_ecn_probability(backlog / limit, ecn->kmin_ratio, ecn->kmax_ratio, ecn->pmax);
    double rate = SP_READ(experiment, metrics, total.congestion.ecn_marked_packets) /
                  SP_READ(experiment, metrics, total.packets.received);
    /* The backlog takes a burst's time to build, and as long to drain. */
    double allowance = expected * 2 * (double)burst / LONG_FLOW_PACKETS +
                       5 * sqrt(expected * (1 - expected) / LONG_FLOW_PACKETS);
    sp_compare_near(verdict, rate, expected, allowance,
                    "at a backlog of %.0f packets, %.4g are marked; the curve gives %.4g", backlog,
                    rate, expected);
    return true;
}

void sp_check_ecn_curve(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_ecn_config *ecn = &plain.switch_config.ecn;
    plain.switch_config.internal_speedup = 1;
    ecn->enabled = true;
    sp_set_pool(&plain, POOL_PACKETS);
    /* With alpha 1, the ratios 0.5 and 0.8 are backlogs of 133 and 178 packets. */
    static const uint64_t bursts[] = {160, 100, 140, 175, 185};
    for (size_t i = 0; i < SP_LENGTH(bursts); i++)
        if (!compare_marks(experiment, verdict, plain, bursts[i]))
            return;
    double packet_kb = (double)plain.traffic.packet_bytes.value / SP_KB;
    ecn->kmin_kb = sp_real_of(20 * packet_kb);
    ecn->kmax_kb = sp_real_of(60 * packet_kb);
    compare_marks(experiment, verdict, plain, 49);
}

/* Three senders offer three classes, each with its own packet size and each enough to fill the
 * output alone. */
static const sp_metrics *run_classes(sp_experiment *experiment, sp_scheduling_policy policy,
                                     const uint32_t *weights)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    uint64_t cell = (uint64_t)llround(sp_theory_cell_bytes(config));
    sp_traffic_class classes[] = {
        {0, 1, sp_count_of(15 * cell)}, {1, 1, sp_count_of(cell)}, {2, 1, sp_count_of(6 * cell)}};
    plain.traffic.packet_bytes = plain.traffic.mtu_bytes = classes[0].packet_bytes;
    sp_set_incast(&plain, 3, 0);
    sp_set_slots(&plain, 8000);
    plain.traffic.classes.items = classes;
    plain.traffic.classes.count = SP_LENGTH(classes);
    config->output_queue.scheduling_policy = policy;
    config->output_queue.weights = (sp_integers){weights, weights ? SP_LENGTH(classes) : 0};
    if (config->input_buffer.architecture == SP_FIFO) /* a FIFO cannot pass one class by another */
        config->input_buffer.architecture = SP_VOQ;
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (metrics)
        sp_experiment_read(experiment, metrics->priorities.count == SP_LENGTH(classes), 0,
                           "priorities");
    return metrics && metrics->priorities.count == SP_LENGTH(classes) ? metrics : NULL;
}

static double share_of(const sp_metrics *metrics, size_t class)
{
    double total = 0;
    for (size_t i = 0; i < metrics->priorities.count; i++)
        total += (double)metrics->priorities.items[i].received_bytes.value;
    return (double)metrics->priorities.items[class].received_bytes.value / total;
}

void sp_check_weights(sp_experiment *experiment, sp_verdict *verdict)
{
    static const uint32_t weights[] = {1, 5, 2};
    static const char *const names[] = {[SP_DWRR] = "DWRR", [SP_WFQ] = "WFQ"};
    for (sp_scheduling_policy policy = SP_DWRR; policy <= SP_WFQ; policy++) {
        const sp_metrics *metrics = run_classes(experiment, policy, weights);
        for (size_t i = 0; metrics && i < SP_LENGTH(weights); i++) {
            double expected = weights[i] / 8.0;
            double share = share_of(metrics, i);
            sp_compare_near(verdict, share, expected, 0.02 * expected,
                            "under %s, weight %u of 8 gets %.4g of the bytes", names[policy],
                            weights[i], share);
        }
    }
}

/* The top class alone offers the output's rate, so only its random lulls leave anything over. */
void sp_check_strict_priority(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *metrics = run_classes(experiment, SP_STRICT_PRIORITY, NULL);
    if (metrics)
        sp_compare_by(verdict, share_of(metrics, 2) > 0.95 && share_of(metrics, 0) < 0.01,
                      share_of(metrics, 2) - 0.95, share_of(metrics, 2), 1,
                      "the highest class gets %.4g of the bytes, and the lowest %.4g",
                      share_of(metrics, 2), share_of(metrics, 0));
}
