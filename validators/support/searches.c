/* The run to a precision, and the search for saturation. */
#include <inttypes.h>
#include <math.h>

#include "base/text.h"
#include "switchproof/statistics.h"
#include "validators/experiment.h"

const sp_check sp_precision_checks[] = {
    {.id = "statistics.precision",
     .law = "On request: the warm-up is over, and the latency is known closely enough"},
    {0}};

const sp_check sp_saturation_checks[] = {
    {.id = "statistics.saturation",
     .law = "On request: the highest load that is carried has been found"},
    {0}};

/* Of 20 independent batches, neighbours correlate by more than this about once in 50 runs. */
#define MOST_CORRELATION 0.4

static bool check_endless(const sp_scenario *scenario, sp_error *error)
{
    if (scenario->system == SP_GRAPH)
        return sp_fail(error, "graph: it has no load to vary; expected a pattern at a load");
    return sp_scenario_check_runnable(scenario, error) &&
           (!sp_traffic_is_finite(&scenario->traffic) ||
            sp_fail(error, "traffic: expected a pattern at a load; finite traffic never settles"));
}

/* What keeps a window from being the answer, or NULL. A window too short for an interval counts as
 * warm-up. */
static const char *shortcoming(const sp_latency_metrics *before, const sp_latency_metrics *now,
                               double precision)
{
    if (!now->ci95_cycles.known || !now->average_cycles.known)
        return "there is no latency.ci95_cycles";
    if (!before->ci95_cycles.known ||
        !sp_within(now->average_cycles.value, before->average_cycles.value,
                   hypot(now->ci95_cycles.value, before->ci95_cycles.value)))
        return "the latency has not been seen to settle";
    if (now->batch_correlation.value > MOST_CORRELATION)
        return "the batches are correlated, so the interval is too narrow";
    return now->ci95_cycles.value > precision * now->average_cycles.value
               ? "the interval is still too wide"
               : NULL;
}

bool sp_run_to_precision(const sp_subject *subject, const sp_scenario *scenario, double precision,
                         uint64_t most_cycles, sp_metrics *metrics, sp_verdicts *verdicts,
                         sp_error *error)
{
    *metrics = (sp_metrics){0};
    if (!check_endless(scenario, error))
        return false;
    sp_scenario next = *scenario;
    const char *lack;
    bool is_hopeless;
    do {
        sp_metrics before = *metrics;
        sp_metrics_free(metrics);
        if (!subject->run(subject->context, &next, metrics, error))
            return false;
        is_hopeless = before.state > SP_STABLE && metrics->state > SP_STABLE;
        lack = metrics->state > SP_STABLE
                   ? "the load is not carried, so the latency has no steady value"
                   : shortcoming(&before.total.latency, &metrics->total.latency, precision);
        next.warmup_cycles += next.measure_cycles;
        next.measure_cycles *= 2;
    } while (lack && !is_hopeless && next.warmup_cycles + next.measure_cycles <= most_cycles);

    const sp_latency_metrics *latency = &metrics->total.latency;
    sp_verdict verdict = sp_verdict_of(sp_precision_checks, 2, NULL);
    sp_verdict_set(
        &verdict, lack ? SP_INCONCLUSIVE : SP_PASS,
        "%.6g +- %.2g cycles, from %" PRIu64 " cycles after a warm-up of %" PRIu64 "%s%s",
        latency->average_cycles.value, latency->ci95_cycles.value, next.measure_cycles / 2,
        next.warmup_cycles - next.measure_cycles / 2, lack ? ", but " : "", lack ? lack : "");
    verdict.measured = latency->ci95_cycles;
    verdict.expected = sp_real_of(precision * latency->average_cycles.value);
    sp_verdicts_add(verdicts, &verdict);
    return true;
}

/* A subject that does not say is judged by whether it delivers what it was offered. Where it does
 * not say that either, the load that was asked for stands in, with room for chance. */
static bool is_carried(const sp_metrics *metrics, double delivered)
{
    if (metrics->state)
        return metrics->state == SP_STABLE;
    sp_real offered = metrics->total.throughput.offered_ratio;
    return offered.known ? delivered >= 0.995 * offered.value
                         : delivered >= 0.98 * sp_asked_ratio(&metrics->scenario);
}

/* The search leaves its figures in the lab's context, as an experiment returns only a verdict. */
typedef struct {
    double resolution;
    sp_saturation *found;
} search;

static void bisect(sp_experiment *experiment, sp_verdict *verdict)
{
    const search *wanted = experiment->context;
    sp_saturation *found = wanted->found;
    sp_scenario scenario = *experiment->scenario;
    double load = 1;
    do {
        scenario.traffic.load = sp_real_of(load);
        const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
        double delivered = metrics ? sp_experiment_delivered_ratio(experiment, metrics) : 0;
        if (!metrics)
            return;
        found->full_load_ratio = load == 1 ? delivered : found->full_load_ratio;
        if (is_carried(metrics, delivered))
            found->carried = load;
        else
            found->saturated = sp_real_of(load);
        load = (found->carried + found->saturated.value) / 2;
    } while (found->saturated.value - found->carried > wanted->resolution);

    verdict->measured = sp_real_of(found->carried);
    sp_verdict_set(verdict, found->carried > 0 ? SP_PASS : SP_INCONCLUSIVE,
                   "load %.4g is carried for %" PRIu64 " cycles", found->carried,
                   scenario.measure_cycles);
    if (found->saturated.known)
        sp_append(verdict->message, sizeof verdict->message,
                  ", and %.4g is not; at load 1, %.4g of the line rate is delivered",
                  found->saturated.value, found->full_load_ratio);
}

bool sp_find_saturation(const sp_subject *subject, const sp_scenario *scenario, double resolution,
                        sp_saturation *saturation, sp_verdicts *verdicts, sp_error *error)
{
    *saturation = (sp_saturation){0};
    if (!(resolution >= 1e-6))
        return sp_fail(error, "resolution: expected at least 0.000001");
    if (!check_endless(scenario, error))
        return false;
    sp_check check = sp_saturation_checks[0];
    check.experiment = bisect;
    sp_verdict verdict = sp_verdict_of(&check, 4, NULL);
    search wanted = {resolution, saturation};
    sp_experiment_perform((sp_experiment){subject, scenario, .context = &wanted}, &check, &verdict);
    sp_verdicts_add(verdicts, &verdict);
    if (verdict.outcome != SP_PASS)
        return true;
    sp_verdicts_add_fact(
        verdicts, (sp_fact){"saturation.carried_load", .real = sp_real_of(saturation->carried)});
    if (saturation->saturated.known)
        sp_verdicts_add_fact(verdicts,
                             (sp_fact){"saturation.saturated_load", .real = saturation->saturated});
    sp_verdicts_add_fact(verdicts, (sp_fact){"saturation.full_load_ratio",
                                             .real = sp_real_of(saturation->full_load_ratio)});
    return true;
}
