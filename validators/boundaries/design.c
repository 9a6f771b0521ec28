/* A design at the ends of its range. The scoreboard judges each of these runs too. */
#include "validators/support/design.h"

#include <stdlib.h>

#include "base/units.h"

static void check_idle(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, 0);
    scenario.measure_cycles /= 4;
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    if (!metrics)
        return;
    double share = SP_READ(experiment, metrics, total.throughput.utilization_ratio);
    sp_compare(verdict, share == 0, share, 0, "with no load, %g of the line rate comes out", share);
}

/* The pairs that are connected are those that uniform traffic was offered to. */
static void check_all_to_all(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, 1);
    const sp_metrics *uniform = sp_experiment_run(experiment, &scenario);
    size_t count = uniform ? uniform->design.pairs.count : 0;
    sp_flow *flows = count ? calloc(count, sizeof *flows) : NULL;
    if (!flows)
        return;
    for (size_t p = 0; p < count; p++)
        flows[p] = (sp_flow){uniform->design.pairs.items[p].from, uniform->design.pairs.items[p].to,
                             .bytes = 1};
    scenario.traffic = (sp_traffic_config){.flows = {flows, count}};
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    size_t ended = 0;
    for (size_t f = 0; metrics && f < metrics->flows.count; f++)
        ended += metrics->flows.items[f].completion_ns.known ||
                 metrics->flows.items[f].dropped_bytes.value;
    if (metrics)
        sp_compare(verdict, ended == count, (double)ended, (double)count,
                   "%zu of %zu flows ended, one between each input and output, all at once", ended,
                   count);
    free(flows);
}

/* Along a row of fair routers a source's share halves at each hop, so in a mesh a source may get
 * nothing within a window. */
static void check_incast(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_design_config *design = &experiment->scenario->design;
    sp_scenario scenario = sp_design_case(experiment->scenario, 1);
    const sp_metrics *uniform = sp_experiment_run(experiment, &scenario);
    if (!uniform)
        return;
    sp_port_flits inputs;
    sp_port_flits outputs;
    uint32_t hottest = 0;
    sp_design_port_flits(uniform, &inputs, &outputs);
    for (uint32_t o = 0; o < design->outputs; o++)
        hottest = outputs.offered[o] > outputs.offered[hottest] ? o : hottest;
    scenario.traffic.pattern = SP_HOTSPOT;
    scenario.traffic.hotspot_port = hottest;
    scenario.traffic.hotspot_share = 1;
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    if (!metrics)
        return;
    sp_design_port_flits(metrics, &inputs, &outputs);
    sp_compare(verdict, outputs.received[hottest] > 0, outputs.received[hottest], 0,
               "with every input sending to output %u, it delivers %.3g flits a cycle", hottest,
               outputs.received[hottest] / (double)scenario.measure_cycles);
    for (uint32_t i = 0; !design->columns && !design->may_starve && i < design->inputs; i++)
        if (inputs.offered[i] > 0)
            sp_compare(verdict, inputs.received[i] > 0, inputs.received[i], 0,
                       "with every input sending to output %u, input %u gets nothing through. If "
                       "the design means to starve it, set properties.fair: false",
                       hottest, i);
}

static void check_longest(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, 0);
    scenario.warmup_cycles = 0;
    scenario.measure_cycles = 1;
    const sp_metrics *limits = sp_experiment_run(experiment, &scenario);
    if (!limits)
        return;
    uint64_t flits = limits->design.most_flits.value;
    scenario = sp_design_case(experiment->scenario, 1);
    scenario.traffic.packet_flits = sp_count_of(flits);
    scenario.measure_cycles = sp_max(scenario.measure_cycles, 8 * flits);
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    if (!metrics)
        return;
    double packets = SP_READ(experiment, metrics, design.checked_packets);
    sp_compare(verdict, packets > 0, packets, 0,
               "at full load, %.0f packets of %.0f flits were dealt with, and it drained", packets,
               (double)flits);
}

const sp_check sp_design_boundary_checks[] = {
    {"boundary.design_idle", "RTL: with no load, nothing comes out", .experiment = check_idle},
    {"boundary.design_all_to_all", "RTL: a packet between each connected pair, all at once, ends",
     .experiment = check_all_to_all},
    {"boundary.design_incast",
     "RTL: an output that all send to keeps delivering, and a fair switch starves no input",
     .experiment = check_incast},
    {"boundary.design_longest", "RTL: its longest packets at full load leave it able to drain",
     .experiment = check_longest},
    {0}};
