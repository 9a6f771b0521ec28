/* The switch panel: percentiles, then throughput, buffer use and congestion over time, and the
 * queues as a heat map. */
#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "report/html/page.h"

typedef struct {
    FILE *out;
    const sp_switch_log *log;
    const sp_groups *groups;
    uint64_t end_ps;
    sp_time_unit unit;
} panel;

static void draw_percentiles(FILE *out, const sp_latency_metrics *latency)
{
    static const char *const names[] = {"min", "p50", "mean", "p95", "p99", "max"};
    const sp_real figures[] = {latency->min_ns, latency->p50_ns, latency->average_ns,
                               latency->p95_ns, latency->p99_ns, latency->max_ns};
    sp_time_unit unit = sp_time_unit_for(100 * fmax(latency->p99_ns.value, latency->max_ns.value));
    json_t *labels = json_array();
    json_t *series = json_array();
    json_t *values = sp_chart_series(series, "latency", "");
    for (size_t i = 0; i < SP_LENGTH(names); i++) {
        if (!figures[i].known)
            continue;
        json_array_append_new(labels, json_string(names[i]));
        json_array_append_new(values, sp_chart_real(figures[i], 1e3 / unit.ps));
    }
    json_t *chart = json_pack("{s:s,s:s,s:o,s:o}", "kind", "bars", "x", unit.name, "labels", labels,
                              "series", series);
    if (json_array_size(json_object_get(chart, "labels")) > 1)
        sp_page_figure(out, SP_HALF_WIDTH, chart, "Latency percentiles", "%s", "");
    else
        json_decref(chart);
}

/* Marks and drops are drawn as their running sum. Returns whether the series rises above 0. */
static bool add_gauge(const panel *of, json_t *series, sp_gauge gauge, const char *name,
                      const char *style, double scale)
{
    sp_samples samples;
    sp_series_read(&of->log->gauges[gauge], of->end_ps, &samples);
    json_t *points = sp_chart_series(series, name, style);
    double sum = 0;
    for (uint32_t i = 0; i < samples.count; i++) {
        double from_ps = (double)(i * samples.span_ps);
        double to_ps = (double)sp_min((i + 1) * samples.span_ps, samples.end_ps);
        sum += samples.steps[i];
        /* A very short last span is left out: it would show only that packets on the wire are not
         * yet counted. */
        if (gauge == SP_MARKS || gauge == SP_DROPS)
            sp_chart_point(points, to_ps / of->unit.ps, sp_chart_number(sum));
        else if (2 * (to_ps - from_ps) > (double)samples.span_ps)
            sp_chart_point(points, (from_ps + to_ps) / 2 / of->unit.ps,
                           sp_chart_number(samples.mean[i] > 1e-6 ? samples.mean[i] * scale : 0));
    }
    return of->log->gauges[gauge].spans;
}

static json_t *over_time(const panel *of, const char *y, const char *y2, json_t *series)
{
    return json_pack("{s:s,s:s+,s:s,s:s*,s:o,s:o}", "kind", "lines", "x", "time in the window, ",
                     of->unit.name, "y", y, "y2", y2, "series", series, "end",
                     sp_chart_number((double)of->end_ps / of->unit.ps));
}

static void draw_throughput(const panel *of)
{
    char mean[SP_WORDS_SIZE];
    json_t *series = json_array();
    add_gauge(of, series, SP_SENT_GBPS, "sent", "level", 1);
    sp_page_figure(of->out, SP_HALF_WIDTH, over_time(of, "Gb/s", NULL, series), "Throughput",
                   "All outputs together. The mean is %s Gb/s.",
                   sp_words_of_real(mean, of->groups->throughput.total_gbps));
}

static void draw_buffer(const panel *of)
{
    double peak_mb = of->groups->buffer.peak_usage_mb.value;
    double scale = peak_mb < 1 ? SP_KB : 1;
    const char *unit = peak_mb < 1 ? "kB" : "MB";
    json_t *series = json_array();
    add_gauge(of, series, SP_HELD_BYTES, "held", "level", scale / SP_MB);
    sp_page_figure(of->out, SP_HALF_WIDTH, over_time(of, unit, NULL, series), "Buffer use",
                   "Each point is a mean. The peak is %.4g %s.", peak_mb * scale, unit);
}

static void draw_congestion(const panel *of)
{
    json_t *series = json_array();
    bool has_any = add_gauge(of, series, SP_MARKS, "ECN marks", "count", 1);
    has_any |= add_gauge(of, series, SP_DROPS, "drops", "count", 1);
    has_any |= add_gauge(of, series, SP_PAUSES, "PFC pauses in force", "right", 1);
    json_t *chart = over_time(of, "packets so far", "paused ports × priorities", series);
    if (has_any)
        sp_page_figure(of->out, SP_HALF_WIDTH, chart, "ECN, PFC and drops", "%s", "");
    else
        json_decref(chart);
}

static void draw_queues(const panel *of, uint32_t ports)
{
    const sp_switch_log *log = of->log;
    uint32_t shift = log->shift;
    uint32_t side =
        (uint32_t)sp_min(sp_divide_up(sp_max(ports, log->ports), 1U << shift), log->side);
    double per_queue = ldexp((double)of->end_ps * SP_KB, 2 * (int)shift);
    json_t *values = json_array();
    for (uint32_t i = 0; i < side; i++)
        for (uint32_t j = 0; j < side; j++)
            json_array_append_new(
                values, sp_chart_number(log->queued_byte_ps[i * log->side + j] / per_queue));
    sp_page_figure(of->out, SP_HALF_WIDTH,
                   json_pack("{s:s,s:s,s:s,s:s,s:i,s:i,s:o}", "kind", "heat", "x", "output", "y",
                             "input", "unit", "kB", "columns", side, "step", 1 << shift, "values",
                             values),
                   "VOQ heat map", "The mean backlog of each input for each output%s.",
                   shift ? ", over blocks of ports" : "");
}

void sp_page_panel(FILE *out, const sp_exhibit *exhibit, const sp_groups *groups, size_t node)
{
    const sp_scenario *scenario = &exhibit->metrics.scenario;
    panel of = {out, sp_recorded_switch(exhibit->recording, node), .groups = groups};
    draw_percentiles(out, &groups->latency);
    if (!of.log || exhibit->recording->is_broken)
        return;
    of.end_ps = sp_recorded_ps(exhibit->recording, &exhibit->metrics);
    of.unit = sp_time_unit_for((double)of.end_ps);
    draw_throughput(&of);
    draw_buffer(&of);
    draw_congestion(&of);
    draw_queues(&of, scenario->system == SP_SWITCH ? scenario->switch_config.num_ports : 1);
}
