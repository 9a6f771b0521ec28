/* The Gantt chart: for each sender, and for the switches of a fabric, a track for each activity. */
#include <math.h>

#include "base/text.h"
#include "base/units.h"
#include "report/html/page.h"

enum { HEIGHTS = 8, SWITCH_ROWS = 4 };

static const char *const activities[] = {[SP_COMPUTING] = "compute",
                                         [SP_COMMUNICATING] = "communication",
                                         [SP_QUEUEING] = "queueing",
                                         [SP_SCHEDULING] = "scheduling",
                                         [SP_PAUSED] = "pause"};

/* A bar's height is the share of its time that was busy. It is rounded to a few levels, so that
 * neighbouring bars merge. */
static double height_of(double mean)
{
    return mean < 1e-6 ? 0 : fmax(1, round(fmin(mean, 1) * HEIGHTS)) / HEIGHTS;
}

static json_t *bars_of(const sp_series *series, uint64_t end_ps, sp_time_unit unit)
{
    sp_samples samples;
    sp_series_read(series, end_ps, &samples);
    json_t *bars = json_array();
    for (uint32_t from = 0, to = 1; from < samples.count; from = to++) {
        double height = height_of(samples.mean[from]);
        while (to < samples.count && height_of(samples.mean[to]) == height)
            to++;
        if (height > 0)
            json_array_append_new(
                bars,
                json_pack("[o,o,o]", sp_chart_number((double)(from * samples.span_ps) / unit.ps),
                          sp_chart_number((double)sp_min(to * samples.span_ps, end_ps) / unit.ps),
                          sp_chart_number(height)));
    }
    return bars;
}

static void add_row(json_t *tracks, const char *name, const sp_gantt_row *row, uint64_t end_ps)
{
    for (sp_activity each = 0; each < SP_ACTIVITIES; each++)
        if (row->doing[each].spans)
            json_array_append_new(tracks, json_pack("{s:o,s:s,s:o}", "row", sp_json_text(name),
                                                    "activity", activities[each], "bars",
                                                    bars_of(&row->doing[each], end_ps,
                                                            sp_time_unit_for((double)end_ps))));
}

void sp_page_gantt(FILE *out, const sp_exhibit *exhibit)
{
    const sp_recording *recording = exhibit->recording;
    const sp_metrics *metrics = &exhibit->metrics;
    if (!recording || recording->is_broken)
        return;
    uint64_t window_ps = sp_recorded_ps(recording, metrics);
    uint64_t end_ps = sp_min(window_ps, recording->gantt_ps);
    json_t *tracks = json_array();
    for (size_t i = 0; i < recording->row_count; i++) {
        char name[SP_WORDS_SIZE];
        sp_format(name, sizeof name, "%s %u", recording->is_fabric ? "host" : "input",
                  recording->rows[i].number);
        sp_place host =
            sp_named_host(metrics, (sp_place){SP_AT_INDEX, .index = recording->rows[i].number});
        add_row(tracks, host.kind == SP_AT_NAME ? host.name : name, &recording->rows[i], end_ps);
    }
    sp_ranking busiest = sp_rank_switches(metrics, SWITCH_ROWS);
    for (size_t i = 0; i < busiest.count; i++) {
        const sp_switch_log *log = sp_recorded_switch(recording, busiest.index[i]);
        if (log)
            add_row(tracks, metrics->switches.items[busiest.index[i]].switch_name, &log->row,
                    end_ps);
    }
    if (!json_array_size(tracks)) {
        json_decref(tracks);
        return;
    }
    sp_time_unit unit = sp_time_unit_for((double)end_ps);
    sp_page_figure(
        out, SP_FULL_WIDTH,
        json_pack("{s:s,s:s+,s:o,s:o}", "kind", "gantt", "x", "time in the window, ", unit.name,
                  "end", sp_chart_number((double)end_ps / unit.ps), "tracks", tracks),
        "Gantt chart", "The %ssenders%s%s. A lower bar was busy for only a part of its time.",
        recording->row_count == SP_GANTT_ROWS ? "first " : "",
        busiest.count ? " and the switches with the most queueing" : "",
        end_ps < window_ps ? ", at the start of the window" : "");
}
