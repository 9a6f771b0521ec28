/* Layer 1, for a subject that can be run: where a scenario meets a closed form's assumptions, the
 * run has to agree with it. */
#include <math.h>

#include "switchproof/estimate.h"
#include "validators/experiment.h"

/* Twice the 95% interval is 4.2 standard errors: chance alone fails one run in 2,000. */
#define INTERVALS 2.0

enum { FEWEST_PACKETS = 1000 };

sp_real sp_quantity_of(const sp_metrics *metrics, sp_quantity quantity, sp_real *ci95)
{
    const sp_groups *groups = &metrics->total;
    const sp_latency_metrics *latency = &groups->latency;
    *ci95 = (sp_real){0};
    switch (quantity) {
    case SP_LEAST_LATENCY_NS:
        return latency->min_ns;
    case SP_TOTAL_WAIT_CYCLES:
        *ci95 = latency->ci95_cycles;
        return (sp_real){latency->wait_cycles.known,
                         latency->wait_cycles.value + latency->source_wait_cycles.value};
    case SP_UTILIZATION:
        *ci95 = groups->throughput.ci95_ratio;
        return groups->throughput.utilization_ratio;
    case SP_DROP_RATE:
        return groups->buffer.drop_rate;
    case SP_BUFFER_MB:
        return groups->buffer.average_usage_mb;
    case SP_PEAK_BUFFER_MB:
        return groups->buffer.peak_usage_mb;
    case SP_COMPLETION_NS:
        return metrics->completion_ns;
    default:
        return (sp_real){0};
    }
}

static void compare(const sp_estimate *estimate, const sp_metrics *metrics, sp_verdict *verdict)
{
    sp_real ci95;
    sp_real measured = sp_quantity_of(metrics, estimate->quantity, &ci95);
    if (!measured.known)
        return;
    double expected = estimate->value.value;
    bool is_random =
        estimate->quantity == SP_TOTAL_WAIT_CYCLES || estimate->quantity == SP_UTILIZATION;
    /* The interval of a wait is too narrow if its batches are correlated, or have few packets. */
    sp_count packets = metrics->total.packets.received;
    bool is_narrow = estimate->quantity == SP_TOTAL_WAIT_CYCLES &&
                     (metrics->total.latency.batch_correlation.value > 0.6 ||
                      (packets.known && packets.value < FEWEST_PACKETS));
    double chance = INTERVALS * ci95.value;
    /* Noise may excuse a miss only while it is small beside the figure. */
    bool is_sharp =
        !is_random ||
        (ci95.known && !is_narrow &&
         chance <= (estimate->quantity == SP_UTILIZATION ? 0.01 : 0.08) * expected + 1e-9);
    bool is_near = sp_within(measured.value, expected, fmax(estimate->tolerance, chance) + 1e-9);
    bool is_far = !sp_within(measured.value, expected, estimate->tolerance + chance + 1e-9);
    if (!is_sharp && (!is_far || is_narrow || !ci95.known))
        sp_doubt(verdict, measured.value, expected,
                 "%s is %.6g %s and the run gives %.6g, but is too short to tell: raise "
                 "run.measure_cycles",
                 estimate->name, expected, estimate->unit, measured.value);
    else if (!is_near && !is_far)
        sp_doubt(verdict, measured.value, expected,
                 "%s is %.6g %s and the run gives %.6g +- %.2g, at the edge of chance: raise "
                 "run.measure_cycles",
                 estimate->name, expected, estimate->unit, measured.value, ci95.value);
    else
        sp_compare_by(verdict, is_near,
                      fmax(estimate->tolerance, chance) - fabs(measured.value - expected),
                      measured.value, expected, "%s is %.6g %s; the run gives %.6g +- %.2g",
                      estimate->name, expected, estimate->unit, measured.value, ci95.value);
}

/* A run that cannot tell is made longer, twice at most. */
static void check_closed_forms(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = *experiment->scenario;
    sp_estimates estimates;
    sp_estimate_scenario(&scenario, &estimates);
    const sp_verdict blank = *verdict;
    const sp_metrics *metrics = experiment->own_run;
    for (int longer = 0; metrics; longer++) {
        *verdict = blank;
        for (size_t i = 0; i < estimates.count; i++)
            if (estimates.items[i].fits)
                compare(&estimates.items[i], metrics, verdict);
        if (verdict->outcome != SP_INCONCLUSIVE || longer == 2)
            break;
        scenario.measure_cycles *= 4;
        metrics = sp_experiment_run(experiment, &scenario);
    }
    sp_otherwise_inapplicable(verdict,
                              "a scenario that meets a closed form's assumptions: see `estimate`");
}

const sp_check sp_closed_form_checks[] = {
    {"theory.closed_form", "A run agrees with every closed form whose assumptions it meets",
     .experiment = check_closed_forms},
    {0}};
