#include "jobs/intervals.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/parallel.h"
#include "base/text.h"
#include "formats/keys/expectations.h"
#include "validators/check.h"
#include "validators/support/student.h"

/* Above this correlation between neighbouring batches, their interval is too narrow. */
#define MOST_CORRELATION 0.5

bool sp_run_is_finite(const sp_metrics *metrics)
{
    const sp_scenario *scenario = &metrics->scenario;
    const sp_traffic_config *traffic = &scenario->traffic;
    return scenario->system != SP_GRAPH &&
           (traffic->flows.count || traffic->flow_bytes.known || traffic->collective.op);
}

static const char *last_name(const char *key)
{
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

/* The length of the key's item with the dot after it, or 0. */
static int item_length(const char *key)
{
    int length = sp_item_length(key);
    return length && key[length] ? length + 1 : length;
}

static sp_real figure_beside(const sp_metrics *metrics, const char *key, const char *name)
{
    char path[SP_KEY_PATH_SIZE];
    sp_format(path, sizeof path, "%.*s%s", item_length(key), key, name);
    return sp_metrics_get(metrics, path);
}

/* Counts, extremes, single packets and the description of the window are facts of the run. The
 * rest estimate what a longer run would give. */
static bool is_estimate(const char *key)
{
    static const char *const facts[] = {"min", "max", "peak", "ci95", "pfc_headroom", "bandwidth"};
    const sp_key *row = sp_metrics_figure_named(key);
    for (size_t i = 0; i < SP_LENGTH(facts); i++)
        if (sp_starts_with(last_name(key), facts[i]))
            return false;
    return row && row->type == SP_KEY_MAYBE_REAL && !sp_starts_with(key, "paths[") &&
           !strstr(key, "window.");
}

/* What a throughput is when every output is busy, or 0 if the scenario does not say. */
static double full_rate(const sp_scenario *scenario, const char *key)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (scenario->system == SP_MESH && strcmp(key, "throughput.bytes_per_cycle") == 0)
        return (double)mesh->columns * mesh->rows * mesh->flit_bytes;
    if (scenario->system == SP_SWITCH && strcmp(key, "throughput.total_gbps") == 0)
        return scenario->switch_config.num_ports * scenario->switch_config.port_bandwidth_gbps;
    return 0;
}

/* The record has an interval for the mean latency and for the throughput, each in one unit. One
 * that cannot be used is NaN. */
static sp_real own_half_width(const sp_metrics *metrics, const char *key, double value)
{
    static const struct {
        const char *key, *in_unit, *half_width;
    } rows[] = {
        {"latency.average_cycles", "latency.average_cycles", "latency.ci95_cycles"},
        {"latency.average_ns", "latency.average_cycles", "latency.ci95_cycles"},
        {"throughput.utilization_ratio", "throughput.utilization_ratio", "throughput.ci95_ratio"},
        {"throughput.total_gbps", "throughput.utilization_ratio", "throughput.ci95_ratio"},
        {"throughput.bytes_per_cycle", "throughput.utilization_ratio", "throughput.ci95_ratio"}};
    for (size_t i = 0; i < SP_LENGTH(rows); i++) {
        if (strcmp(key + item_length(key), rows[i].key) != 0)
            continue;
        sp_real in_unit = figure_beside(metrics, key, rows[i].in_unit);
        sp_real half = figure_beside(metrics, key, rows[i].half_width);
        if (!half.known || half.value == 0)
            return half;
        double scale = strcmp(rows[i].key, rows[i].in_unit) == 0 ? 1
                       : in_unit.value > 0                       ? fabs(value) / in_unit.value
                                           : full_rate(&metrics->scenario, key);
        return sp_real_of(half.value > 0 && scale > 0 ? half.value * scale : NAN);
    }
    return (sp_real){0};
}

/* The largest of n samples exceeds the p-quantile with chance 1 - p^n. Until that is 97.5%, no
 * sample bounds the quantile from above. */
static void count_samples(const sp_metrics *metrics, const char *key, sp_figure_interval *figure)
{
    const char *name = last_name(key);
    long percent = name[0] == 'p' ? strtol(name + 1, NULL, 10) : 0;
    if (percent <= 0 || percent >= 100)
        return;
    figure->needed_samples = ceil(log(0.025) / log((double)percent / 100));
    if (strstr(key, "slowdown")) {
        figure->samples = (sp_real){metrics->flows.count > 0, 0};
        for (size_t i = 0; i < metrics->flows.count; i++)
            figure->samples.value += metrics->flows.items[i].slowdown.known;
        return;
    }
    static const char *const counts[] = {"packets.received", "received", "messages.received"};
    for (size_t i = 0; i < SP_LENGTH(counts) && !figure->samples.known; i++)
        figure->samples = figure_beside(metrics, key, counts[i]);
}

/* Our model reads a latency's percentile from a histogram, whose buckets are wider for one switch
 * of a fabric. The true value also lies between the least and the greatest latency. */
static void allow_for_buckets(const sp_metrics *metrics, const char *key,
                              sp_figure_interval *figure)
{
    if (figure->needed_samples == 0 || !strstr(key, "latency."))
        return;
    double error = figure->value.value / (sp_starts_with(key, "switches[") ? 64 : 512);
    sp_real least = figure_beside(metrics, key, "latency.min_ns");
    sp_real most = figure_beside(metrics, key, "latency.max_ns");
    figure->low -= fmax(0, fmin(error, figure->value.value - least.value));
    figure->high += fmax(0, fmin(error, most.value - figure->value.value));
}

static sp_figure_interval from_own_run(const sp_metrics *metrics, const char *key, bool can_repeat)
{
    sp_real value = sp_metrics_get(metrics, key);
    sp_figure_interval figure = {value, value.value, value.value, .basis = SP_FIGURE_EXACT};
    count_samples(metrics, key, &figure);
    if (!value.known || !is_estimate(key) || sp_run_is_finite(metrics))
        return figure;
    sp_real half = own_half_width(metrics, key, value.value);
    if (!isfinite(half.value) && !can_repeat) {
        figure.basis = SP_FIGURE_UNUSABLE;
        return figure;
    }
    half = isfinite(half.value) ? half : (sp_real){0};
    /* A queue that mixes slowly can hide that from its batches, so latency is always repeated. */
    bool is_doubtful =
        strstr(key, "latency.") ||
        figure_beside(metrics, key, "latency.batch_correlation").value > MOST_CORRELATION;
    figure.low -= half.value;
    figure.high += half.value;
    figure.basis = can_repeat && (!half.known || is_doubtful) ? SP_FIGURE_REPLICATED
                   : half.known                               ? SP_FIGURE_BATCHES
                                                              : SP_FIGURE_STATED;
    return figure;
}

typedef struct {
    const sp_subject *subject;
    const sp_scenario *scenario;
    sp_real *values; /* SP_REPLICAS for each target */
} replication;

/* A run that fails leaves its figures absent. */
static bool run_replica(void *context, size_t index, sp_error *error)
{
    (void)error;
    const replication *self = context;
    sp_scenario scenario = *self->scenario;
    sp_metrics metrics = {0};
    scenario.seed = sp_replica_seed(scenario.seed, (uint32_t)index + 1);
    if (!self->subject->run(self->subject->context, &scenario, &metrics, &(sp_error){""}))
        return true;
    for (size_t t = 0; !metrics.declined && t < scenario.expect.count; t++)
        self->values[t * SP_REPLICAS + index] =
            sp_metrics_get(&metrics, scenario.expect.items[t].key);
    sp_metrics_free(&metrics);
    return true;
}

/* Student's interval for the figure of one run, about the mean of all. That of the mean itself is
 * too narrow: a short run of a queue misses its rare long spells, and so do most other seeds. */
static void add_replicas(sp_figure_interval *figure, const sp_real values[SP_REPLICAS])
{
    sp_sample sample = {0};
    sp_sample_add(&sample, figure->value.value);
    for (size_t i = 0; i < SP_REPLICAS; i++) {
        if (!values[i].known) {
            figure->basis = SP_FIGURE_UNREPEATED;
            return;
        }
        sp_sample_add(&sample, values[i].value);
    }
    double half = sp_sample_margin(&sample, 0.025) * sqrt(sample.count);
    figure->low = fmin(figure->low, sample.mean - half);
    figure->high = fmax(figure->high, sample.mean + half);
}

sp_figure_interval *sp_target_intervals(const sp_subject *subject, const sp_metrics *metrics,
                                        unsigned threads)
{
    sp_targets targets = metrics->scenario.expect;
    sp_figure_interval *figures = calloc(targets.count + 1, sizeof *figures);
    sp_real *values = calloc(targets.count + 1, SP_REPLICAS * sizeof *values);
    bool ok = figures && values;
    bool needs_replicas = false;
    for (size_t t = 0; ok && t < targets.count; t++) {
        figures[t] = from_own_run(metrics, targets.items[t].key, subject);
        needs_replicas |= figures[t].basis == SP_FIGURE_REPLICATED;
    }
    replication runs = {subject, &metrics->scenario, values};
    if (needs_replicas)
        (void)sp_jobs_run(&(sp_jobs){SP_REPLICAS, run_replica, &runs, .threads = threads},
                          &(sp_error){""});
    for (size_t t = 0; ok && t < targets.count; t++) {
        if (figures[t].basis == SP_FIGURE_REPLICATED)
            add_replicas(&figures[t], values + t * SP_REPLICAS);
        if (subject && subject->is_exact && figures[t].value.known)
            allow_for_buckets(metrics, targets.items[t].key, &figures[t]);
        if (figures[t].value.value >= 0 && !strstr(targets.items[t].key, "correlation"))
            figures[t].low = fmax(figures[t].low, 0);
    }
    free(values);
    if (ok)
        return figures;
    free(figures);
    return NULL;
}
