/* How any sound design answers to more load and to longer packets. Latency need not rise steadily
 * with load, as an arbiter may park on a busy input, and throughput may fall past saturation. */
#include "validators/support/design.h"

#include <math.h>

#include "base/units.h"

/* The share of what it was offered that the slowest output delivered. */
static double least_share(const sp_metrics *metrics)
{
    sp_port_flits inputs;
    sp_port_flits outputs;
    double least = 1;
    sp_design_port_flits(metrics, &inputs, &outputs);
    for (uint32_t o = 0; o < metrics->scenario.design.outputs; o++)
        if (outputs.offered[o] > 0)
            least = fmin(least, outputs.received[o] / outputs.offered[o]);
    return least;
}

static const sp_metrics *run_at(sp_experiment *experiment, double load)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, load);
    return sp_experiment_run(experiment, &scenario);
}

/* A design that drops when it is full may do so at any load, so drops count as dealt with. */
static void check_load(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *full = run_at(experiment, 1);
    double limit = full ? least_share(full) : 0;
    for (uint32_t part = 8; full && part >= 2; part /= 2) {
        const sp_metrics *metrics = run_at(experiment, limit / part);
        if (!metrics)
            return;
        sp_port_flits inputs;
        sp_port_flits outputs;
        double offered = 0;
        sp_design_port_flits(metrics, &inputs, &outputs);
        for (uint32_t i = 0; i < metrics->scenario.design.inputs; i++)
            offered += inputs.offered[i];
        const sp_counts *flits = &metrics->total.flits;
        double taken = (double)flits->sent.value;
        double least = 0.95 * offered - 10 * (double)metrics->design.least_flits.value;
        if (offered > 0)
            sp_compare_by(verdict, taken >= least, taken - least, taken, offered,
                          "it carries a load of %.3g when it is saturated; at 1/%u of that it took "
                          "%.0f of the %.0f flits that were offered",
                          limit, part, taken, offered);
    }
    sp_otherwise_needs(verdict, "a design that delivers to every output at full load");
}

static void expect_slower(sp_experiment *experiment, sp_verdict *verdict, const sp_metrics *quick,
                          const sp_metrics *slow, const char *what)
{
    double before = sp_experiment_latency_cycles(experiment, quick);
    double after = sp_experiment_latency_cycles(experiment, slow);
    double least = before - 2 * (quick->total.latency.ci95_cycles.value +
                                 slow->total.latency.ci95_cycles.value);
    sp_compare_by(verdict, after >= least, after - least, after, before,
                  "latency goes from %.4g to %.4g cycles %s", before, after, what);
}

static void check_overload(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *full = run_at(experiment, 1);
    if (full && (full->state != SP_SATURATED || full->total.packets.dropped.value)) {
        sp_otherwise_inapplicable(verdict, "a design that holds its sources back at full load");
        return;
    }
    const sp_metrics *light = full ? run_at(experiment, fmax(least_share(full) / 4, 0.005)) : NULL;
    if (light)
        expect_slower(experiment, verdict, light, full, "between a light load and overload");
}

static void check_size(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, 0.02);
    const sp_metrics *shortest = sp_experiment_run(experiment, &scenario);
    if (!shortest)
        return;
    uint64_t least = shortest->design.least_flits.value;
    uint64_t flits = sp_min(shortest->design.most_flits.value, 16 * least);
    if (flits < 4 * least) {
        sp_otherwise_inapplicable(verdict,
                                  "packets that may be four times as long as its shortest");
        return;
    }
    scenario.traffic.packet_flits = sp_count_of(flits);
    const sp_metrics *longer = sp_experiment_run(experiment, &scenario);
    if (longer)
        expect_slower(experiment, verdict, shortest, longer, "as packets grow longer");
}

const sp_check sp_design_trend_checks[] = {
    {"trend.design_load", "RTL: well below saturation, throughput follows the load",
     .experiment = check_load},
    {"trend.design_overload", "RTL: latency is higher in overload than at a light load",
     .experiment = check_overload},
    {"trend.design_size", "RTL: at a light load, much longer packets take no less time",
     .experiment = check_size},
    {0}};
