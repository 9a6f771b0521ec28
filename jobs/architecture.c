/* Finds the architecture of ours that a design behaves most like. The design and each candidate get
 * the same uniform traffic, once at full load and once below saturation.
 */
#include "switchproof/exhibit.h"

#include <math.h>
#include <stdlib.h>

#include "base/text.h"
#include "switchproof/estimate.h"
#include "switchproof/files.h"
#include "validators/support/design.h"

/* A design behaves as a candidate if their saturation throughputs are this close. */
#define ALIKE 0.03

typedef struct {
    const char *name, *settings;
} candidate;

/* In both lists, the second is the one that a design is held up against. */
enum { YARDSTICK = 1, MOST_CANDIDATES = 3 };
static const candidate switches[] = {
    {"input FIFOs", "fifo"}, {"VOQs with iSLIP", "voq"}, {"output queues", "output_queued"}};
static const candidate meshes[] = {{"pipelined routers", "{}"},
                                   {"single-cycle routers", "single_cycle"}};

static bool load_model(const sp_design_config *design, const candidate *kind, sp_scenario *model)
{
    char text[512];
    if (design->columns)
        sp_format(text, sizeof text,
                  "mesh: {columns: %u, rows: %u, flit_bytes: 64, vcs: %u, buffer_flits: %u, "
                  "router: %s}\n",
                  design->columns, design->rows, design->channels,
                  design->credits ? design->credits : 4, kind->settings);
    else
        sp_format(text, sizeof text,
                  "switch: {preset_id: ideal_cell, num_ports: %u, forwarding: cut_through, "
                  "microarchitecture: {input_buffer: {architecture: %s}}}\n",
                  design->inputs > design->outputs ? design->inputs : design->outputs,
                  kind->settings);
    sp_append(text, sizeof text, "traffic: {pattern: uniform, load: 1}\n");
    return sp_scenario_parse(text, "model", (sp_texts){0}, model, &(sp_error){""});
}

/* What one run comes to. The throughput is in flits a cycle for each input that sends. */
typedef struct {
    sp_real latency, least_latency, utilization;
    double throughput;
    sp_real channel_bound;
} outcome;

static double packet_flits(const sp_metrics *metrics)
{
    return (double)metrics->total.flits.sent.value /
           fmax((double)metrics->total.packets.sent.value, 1);
}

static outcome outcome_of(const sp_metrics *metrics, double ns, double senders)
{
    const sp_groups *total = &metrics->total;
    return (outcome){total->latency.average_cycles,
                     {total->latency.min_ns.known, total->latency.min_ns.value / ns},
                     .throughput = (double)total->flits.received.value /
                                   fmax((double)total->window.cycles.value * senders, 1)};
}

static double senders_of(const sp_metrics *metrics)
{
    sp_port_flits inputs;
    sp_port_flits outputs;
    double senders = 0;
    sp_design_port_flits(metrics, &inputs, &outputs);
    for (uint32_t i = 0; i < metrics->scenario.design.inputs; i++)
        senders += inputs.offered[i] > 0;
    return senders;
}

static outcome outcome_of_design(const sp_metrics *metrics)
{
    return outcome_of(metrics, 1e3 / metrics->scenario.design.clock_frequency_mhz,
                      senders_of(metrics));
}

/* The model gets the rates that the design was offered, pair by pair. That carries over a switch
 * that is not square, and pairs that are not connected. */
static outcome run_model(const candidate *kind, const sp_metrics *like)
{
    const sp_scenario *own = &like->scenario;
    uint32_t ports =
        own->design.inputs > own->design.outputs ? own->design.inputs : own->design.outputs;
    sp_scenario model;
    outcome found = {0};
    if (!load_model(&own->design, kind, &model))
        return found;
    sp_reals *rows = sp_arena_take(&model.storage, ports, sizeof *rows);
    double *rates = sp_arena_take(&model.storage, (size_t)ports * ports, sizeof *rates);
    sp_port_flits inputs;
    sp_port_flits outputs;
    sp_design_port_flits(like, &inputs, &outputs);
    for (size_t p = 0; rates && p < like->design.pairs.count; p++) {
        const sp_pair_metrics *pair = &like->design.pairs.items[p];
        double whole = own->traffic.pattern == SP_MATRIX ? (double)own->measure_cycles : 0;
        rates[pair->from * ports + pair->to] =
            (double)pair->offered_flits.value / fmax(fmax(inputs.offered[pair->from], whole), 1);
    }
    for (uint32_t i = 0; rows && rates && i < ports; i++)
        rows[i] = (sp_reals){rates + (size_t)i * ports, ports};
    model.traffic.pattern = SP_MATRIX;
    model.traffic.matrix.items = rows;
    model.traffic.matrix.count = rows && rates ? ports : 0;
    model.traffic.load = own->traffic.pattern == SP_MATRIX ? sp_real_of(1) : own->traffic.load;
    model.traffic.arrivals = own->traffic.arrivals;
    if (own->traffic.arrivals == SP_BURSTY)
        model.traffic.burst_packets = own->traffic.burst_packets;
    model.traffic.packet_flits = sp_count_of((uint64_t)fmax(round(packet_flits(like)), 1));
    model.warmup_cycles = own->warmup_cycles;
    model.measure_cycles = own->measure_cycles;
    model.seed = own->seed;
    sp_metrics metrics;
    if (sp_run(&model, NULL, &metrics, &(sp_error){""})) {
        sp_estimates estimates;
        sp_estimate_scenario(&model, &estimates);
        found = outcome_of(&metrics, 1, senders_of(like));
        found.utilization = sp_real_of(found.throughput * senders_of(like) / own->design.outputs);
        found.channel_bound = sp_estimates_get(&estimates, "channel_load_bound");
        sp_metrics_free(&metrics);
    }
    sp_scenario_free(&model);
    return found;
}

/* The mean wait in an ideal output-queued switch. With arrivals of probability p[i] in each packet
 * time, an output at load r = sum of p[i] waits (r^2 - sum of p[i]^2) / (2 r (1 - r)) of them. */
static sp_real output_queued_wait(const sp_metrics *metrics)
{
    double loads[SP_DESIGN_MOST_NODES] = {0};
    double squares[SP_DESIGN_MOST_NODES] = {0};
    double total = 0;
    double wait = 0;
    for (size_t p = 0; p < metrics->design.pairs.count; p++) {
        const sp_pair_metrics *pair = &metrics->design.pairs.items[p];
        double rate =
            (double)pair->offered_flits.value / (double)metrics->total.window.cycles.value;
        loads[pair->to] += rate;
        squares[pair->to] += rate * rate;
        total += rate;
    }
    for (uint32_t o = 0; o < metrics->scenario.design.outputs; o++) {
        if (loads[o] >= 0.99)
            return (sp_real){0};
        wait += (loads[o] * loads[o] - squares[o]) / (2 * (1 - loads[o]));
    }
    return (sp_real){total > 0, packet_flits(metrics) * wait / fmax(total, 1e-300)};
}

typedef struct {
    const candidate *kinds;
    size_t count, nearest;
    outcome full, light; /* the design's */
    outcome model_full[MOST_CANDIDATES], model_light[MOST_CANDIDATES];
} match;

static double wait_of(const outcome *run)
{
    return run->latency.value - run->least_latency.value;
}

/* Saturation decides, and the wait below it breaks a near tie. */
static void find_nearest(match *found, const sp_metrics *full, const sp_metrics *light)
{
    double least = INFINITY;
    found->full = outcome_of_design(full);
    found->light = outcome_of_design(light);
    for (size_t k = 0; k < found->count; k++) {
        found->model_full[k] = run_model(&found->kinds[k], full);
        found->model_light[k] = run_model(&found->kinds[k], light);
        double distance =
            fabs(found->model_full[k].throughput - found->full.throughput) +
            ALIKE * fabs(log((1 + wait_of(&found->model_light[k])) / (1 + wait_of(&found->light))));
        if (found->model_full[k].latency.known && distance < least) {
            least = distance;
            found->nearest = k;
        }
    }
}

static void word(const match *found, bool is_mesh, sp_comparison *comparison)
{
    char *text = comparison->sentence;
    size_t size = sizeof comparison->sentence;
    const char *name = found->kinds[found->nearest].name;
    double own = found->full.throughput;
    double nearest = found->model_full[found->nearest].throughput;
    if (fabs(own - nearest) <= ALIKE)
        sp_format(text, size, "behaves as %s: saturates at %.2f", name, own);
    else
        sp_format(text, size, "is nearest to %s, but saturates at %.2f and they at %.2f", name, own,
                  nearest);
    size_t other = found->nearest == YARDSTICK ? 0 : YARDSTICK;
    sp_append(text, size, ", where %s reach %.2f", found->kinds[other].name,
              found->model_full[other].throughput);
    if (is_mesh && found->model_full[0].channel_bound.known)
        sp_append(text, size, " and the busiest link allows %.2f",
                  fmin(found->model_full[0].channel_bound.value, 1));
}

static sp_reference_curve *add_curve(sp_comparison *comparison, const char *prefix,
                                     const char *name)
{
    sp_reference_curve *curve = &comparison->curves[comparison->curve_count++];
    sp_format(curve->name, sizeof curve->name, "%s: %s", prefix, name);
    return curve;
}

static void add_point(sp_reference_curve *curve, double load, sp_real latency, sp_real utilization)
{
    curve->load[curve->count] = load;
    curve->latency_cycles[curve->count] = latency;
    curve->utilization_ratio[curve->count++] = utilization;
}

/* A switch's curves are raised by the design's pipeline, so that they differ only in queueing. */
static void draw_curves(const match *found, const sp_sweep *sweep, sp_comparison *comparison)
{
    bool is_mesh = found->kinds == meshes;
    const candidate *kind = &found->kinds[found->nearest];
    size_t points = sweep->axis_count == 1 ? sweep->point_count : 0;
    size_t step = 1 + points / (SP_REFERENCE_POINTS + 1);
    double pipeline = is_mesh ? 0
                              : found->light.least_latency.value -
                                    found->model_light[found->nearest].least_latency.value;
    if (!points)
        return;
    sp_reference_curve *model = add_curve(comparison, "our model", kind->name);
    sp_reference_curve *theory =
        is_mesh ? NULL : add_curve(comparison, "theory", "ideal output queueing");
    for (size_t p = 0; p < points && model->count < SP_REFERENCE_POINTS; p += step) {
        sp_metrics like = sweep->points[p].metrics;
        like.scenario = sweep->points[p].scenario;
        const sp_traffic_config *traffic = &like.scenario.traffic;
        if (!like.total.latency.average_cycles.known || !traffic->load.known)
            continue;
        outcome run = run_model(kind, &like);
        run.latency.value += pipeline;
        add_point(model, traffic->load.value, run.latency, run.utilization);
        if (run.channel_bound.known && run.channel_bound.value <= 1 &&
            traffic->pattern != SP_MATRIX) {
            comparison->limit = run.channel_bound;
            comparison->limit_name = "theory: busiest link full";
        }
        sp_real wait = output_queued_wait(&like);
        if (theory && traffic->arrivals == SP_BERNOULLI && !traffic->size_mix.count)
            add_point(theory, traffic->load.value,
                      (sp_real){wait.known, wait.value + found->light.least_latency.value},
                      (sp_real){0});
    }
}

/* A run is made only for the figures, but a fault that the scoreboard finds in it still counts. */
static bool judge_if_failed(const sp_metrics *metrics, const char *name, sp_verdicts *verdicts)
{
    if (metrics->design.failure && !sp_verdicts_count(verdicts, SP_FAIL)) {
        sp_verdicts all = {0};
        sp_validate_metrics(metrics, &(sp_validation){.name = name, .is_exact = true}, &all);
        for (size_t i = 0; i < all.check_count; i++)
            if (sp_outcome_is_problem(all.checks[i].outcome))
                sp_verdicts_add(verdicts, &all.checks[i]);
        sp_verdicts_free(&all);
    }
    return metrics->design.failure;
}

static bool probe(const sp_subject *subject, const sp_scenario *scenario, double load,
                  sp_metrics *metrics, sp_verdicts *verdicts)
{
    sp_scenario uniform = sp_design_case(scenario, load);
    uniform.traffic.packet_flits = scenario->traffic.packet_flits;
    uniform.traffic.packet_bytes = scenario->traffic.packet_bytes;
    uniform.traffic.size_mix = scenario->traffic.size_mix;
    uniform.measure_cycles *= load == 1 ? 4 : 2;
    char name[64];
    sp_format(name, sizeof name, "uniform traffic at load %.3g", load);
    return subject->run(subject->context, &uniform, metrics, &(sp_error){""}) &&
           !judge_if_failed(metrics, name, verdicts) && metrics->total.latency.average_cycles.known;
}

static void add_facts(const match *found, const sp_comparison *comparison, sp_verdicts *verdicts)
{
    const sp_fact facts[] = {
        {"architecture.summary", .text = comparison->sentence},
        {"architecture.saturation", .real = sp_real_of(found->full.throughput)},
        {"architecture.nearest", .text = found->kinds[found->nearest].name},
        {"architecture.nearest_saturation",
         .real = sp_real_of(found->model_full[found->nearest].throughput)}};
    for (size_t i = 0; i < (found->count ? SP_LENGTH(facts) : 2); i++)
        sp_verdicts_add_fact(verdicts, facts[i]);
}

void sp_compare_design(const sp_subject *subject, const sp_scenario *scenario, sp_sweep *sweep,
                       sp_verdicts *verdicts)
{
    bool is_mesh = scenario->design.columns;
    sp_metrics full = {0};
    sp_metrics light = {0};
    for (size_t p = 0; p < sweep->point_count; p++) {
        char name[SP_MESSAGE_SIZE];
        sp_format(name, sizeof name, "load %s", sweep->points[p].values[0]);
        if (!sweep->points[p].verdicts.check_count)
            (void)judge_if_failed(&sweep->points[p].metrics, name, verdicts);
    }
    sp_comparison *comparison = scenario->system == SP_DESIGN
                                    ? sp_arena_take(&sweep->storage, 1, sizeof *comparison)
                                    : NULL;
    if (comparison && probe(subject, scenario, 1, &full, verdicts) &&
        probe(subject, scenario, fmin(0.8 * outcome_of_design(&full).throughput, 1), &light,
              verdicts)) {
        match found = {is_mesh ? meshes : switches,
                       .count = is_mesh ? SP_LENGTH(meshes) : SP_LENGTH(switches)};
        if (full.design.input_bits.value != full.design.output_bits.value)
            found.count = 0;
        find_nearest(&found, &full, &light);
        found.count = found.model_full[found.nearest].latency.known ? found.count : 0;
        if (found.count) {
            word(&found, is_mesh, comparison);
            draw_curves(&found, sweep, comparison);
        } else {
            sp_format(comparison->sentence, sizeof comparison->sentence,
                      "saturates at %.2f; we have no model of its shape", found.full.throughput);
        }
        add_facts(&found, comparison, verdicts);
        sweep->comparison = comparison;
    }
    sp_metrics_free(&full);
    sp_metrics_free(&light);
}
