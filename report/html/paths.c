/* Where the time of a path goes, as stacked bars. */
#include <string.h>

#include "base/text.h"
#include "report/html/page.h"

enum { MOST_PATHS = 10, MOST_HOPS = 24 };

#define PART(name, member)                   \
    {                                        \
        name, offsetof(sp_breakdown, member) \
    }

static const struct {
    const char *name;
    size_t offset;
} parts[] = {PART("serialisation", serialization_ns), PART("propagation", propagation_ns),
             PART("ingress", switch_ingress_ns),      PART("queueing", switch_queue_ns),
             PART("scheduling", switch_schedule_ns),  PART("crossbar", switch_xbar_ns),
             PART("egress", switch_egress_ns)};

/* One bar: the sum of some hops. */
typedef struct {
    char label[SP_WORDS_SIZE];
    const sp_hop *hops;
    size_t count;
} bar;

static double part_ns(const bar *of, size_t part)
{
    double sum = 0;
    for (const sp_hop *hop = of->hops; hop < of->hops + of->count; hop++)
        sum +=
            ((const sp_real *)((const char *)&hop->latency_breakdown + parts[part].offset))->value;
    return sum;
}

static json_t *chart_of(const bar *bars, size_t count, double longest_ns)
{
    sp_time_unit unit = sp_time_unit_for(100 * longest_ns);
    json_t *labels = json_array();
    json_t *series = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(labels, sp_json_text(bars[i].label));
    for (size_t part = 0; part < SP_LENGTH(parts); part++) {
        json_t *values = sp_chart_series(series, parts[part].name, "");
        for (size_t i = 0; i < count; i++)
            json_array_append_new(values, sp_chart_number(part_ns(&bars[i], part) * 1e3 / unit.ps));
    }
    return json_pack("{s:s,s:s,s:o,s:o}", "kind", "bars", "x", unit.name, "labels", labels,
                     "series", series);
}

static void draw_hops(FILE *out, const sp_path *path, const char *label)
{
    bar bars[MOST_HOPS];
    char way[SP_WORDS_SIZE];
    size_t each = (path->hops.count + MOST_HOPS - 1) / MOST_HOPS;
    size_t count = 0;
    for (size_t first = 0; first < path->hops.count; first += each, count++) {
        const sp_hop *hops = &path->hops.items[first];
        size_t left = path->hops.count - first;
        bars[count] = (bar){.hops = hops, .count = left < each ? left : each};
        sp_words_of_way(way, hops->from, hops[bars[count].count - 1].to);
        size_t half = (strlen(way) - strlen(" to ")) / 2;
        bool stays =
            strncmp(way, way + strlen(way) - half, half) == 0 && sp_starts_with(way + half, " to ");
        sp_format(bars[count].label, SP_WORDS_SIZE, "%s %.*s",
                  each == 1 && hops->type ? hops->type : "", stays ? (int)half : SP_WORDS_SIZE,
                  way);
    }
    sp_page_figure(out, SP_HALF_WIDTH, chart_of(bars, count, path->total_latency_ns.value),
                   "The slowest path, hop by hop", "From %s.", label);
}

void sp_page_paths(FILE *out, const sp_metrics *metrics)
{
    bar bars[MOST_PATHS];
    sp_ranking slowest = {.most = MOST_PATHS};
    for (size_t i = 0; i < metrics->paths.count; i++)
        if (metrics->paths.items[i].hops.count)
            sp_rank(&slowest, i, metrics->paths.items[i].total_latency_ns.value);
    if (!slowest.count)
        return;
    for (size_t i = 0; i < slowest.count; i++) {
        const sp_path *path = &metrics->paths.items[slowest.index[i]];
        bars[i] = (bar){.hops = path->hops.items, .count = path->hops.count};
        sp_words_of_way(bars[i].label, sp_named_host(metrics, path->from),
                        sp_named_host(metrics, path->to));
    }
    sp_page_figure(
        out, SP_HALF_WIDTH, chart_of(bars, slowest.count, slowest.score[0]), "Path breakdown",
        slowest.count < metrics->paths.count ? "The slowest %zu of the %zu recorded paths."
                                             : "One packet of each recorded path.",
        slowest.count, metrics->paths.count);
    if (bars[0].count > 1)
        draw_hops(out, &metrics->paths.items[slowest.index[0]], bars[0].label);
}
