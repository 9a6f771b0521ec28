/* A sweep as a table and as CSV. */
#include "switchproof/sweep.h"

#include <string.h>

#include "base/text.h"
#include "report/common.h"
#include "report/plot.h"

#define COLUMN(key, heading)                    \
    {                                           \
#key, heading, offsetof(sp_groups, key) \
    }

/* Those with a heading are in the terminal's table too. */
static const struct {
    const char *key, *heading;
    size_t offset;
} columns[] = {COLUMN(throughput.offered_ratio, "offered"),
               COLUMN(throughput.utilization_ratio, "carried"),
               COLUMN(throughput.total_gbps, NULL),
               COLUMN(latency.average_ns, "mean ns"),
               COLUMN(latency.p50_ns, NULL),
               COLUMN(latency.p95_ns, NULL),
               COLUMN(latency.p99_ns, "p99 ns"),
               COLUMN(latency.max_ns, NULL),
               COLUMN(latency.average_cycles, NULL),
               COLUMN(latency.wait_cycles, "wait cycles"),
               COLUMN(latency.ci95_cycles, "+- cycles"),
               COLUMN(buffer.peak_usage_mb, NULL),
               COLUMN(buffer.drop_rate, "drop rate"),
               COLUMN(congestion.pfc_total_pause_us, NULL)};

static sp_real cell_of(const sp_point *point, size_t column)
{
    return *(const sp_real *)((const char *)&point->metrics.total + columns[column].offset);
}

static int width_of(const sp_axis *axis)
{
    size_t width = strlen(axis->name);
    for (size_t i = 0; i < axis->values.count; i++)
        width = strlen(axis->values.items[i]) > width ? strlen(axis->values.items[i]) : width;
    return (int)width;
}

void sp_sweep_print(FILE *out, const sp_sweep *sweep)
{
    int widths[SP_MOST_AXES];
    bool is_finite = sp_traffic_is_finite(&sweep->points->scenario.traffic);
    for (size_t a = 0; a < sweep->axis_count; a++) {
        widths[a] = width_of(&sweep->axes[a]);
        sp_put(out, "%-*s ", widths[a], sweep->axes[a].name);
    }
    for (size_t c = 0; c < SP_LENGTH(columns); c++)
        if (columns[c].heading)
            sp_put(out, "%12s", columns[c].heading);
    sp_put(out, "%s  verdict\n", is_finite ? " completion ns" : "");
    for (const sp_point *point = sweep->points; point < sweep->points + sweep->point_count;
         point++) {
        for (size_t a = 0; a < sweep->axis_count; a++)
            sp_put(out, "%-*s ", widths[a], point->values[a]);
        for (size_t c = 0; c < SP_LENGTH(columns); c++)
            if (columns[c].heading)
                sp_put(out, cell_of(point, c).known ? "%12.5g" : "           -",
                       cell_of(point, c).value);
        if (is_finite)
            sp_put(out, "%14.9g", point->metrics.completion_ns.value);
        sp_put(out, "  %s\n", sp_outcome_names[sp_verdicts_overall(&point->verdicts)]);
    }
    sp_put(out, "\n");
}

/* A spreadsheet would run text that starts like a formula, so it gets an apostrophe first. */
void sp_put_csv_text(FILE *out, const char *text)
{
    double number;
    bool is_formula = *text && strchr("=+-@\t\r", *text) && !sp_parse_real(text, &number);
    const char *quote = is_formula || strpbrk(text, ",\"\r\n") ? "\"" : "";
    sp_put(out, "%s%s", quote, is_formula ? "'" : "");
    for (; *text; text++)
        sp_put(out, *text == '"' ? "\"%c" : "%c", *text);
    sp_put(out, "%s", quote);
}

static void put_csv_text(FILE *out, const char *text)
{
    sp_put_csv_text(out, text);
    sp_put(out, ",");
}

static void put_csv_number(FILE *out, sp_real number)
{
    sp_put(out, number.known ? "%.15g," : ",", number.value);
}

static void write_csv(FILE *out, const void *what)
{
    const sp_sweep *sweep = what;
    for (size_t a = 0; a < sweep->axis_count; a++)
        put_csv_text(out, sweep->axes[a].name);
    for (size_t c = 0; c < SP_LENGTH(columns); c++)
        put_csv_text(out, columns[c].key);
    sp_put(out, "completion_ns,digest,verdict\n");
    for (const sp_point *point = sweep->points; point < sweep->points + sweep->point_count;
         point++) {
        for (size_t a = 0; a < sweep->axis_count; a++)
            put_csv_text(out, point->values[a]);
        for (size_t c = 0; c < SP_LENGTH(columns); c++)
            put_csv_number(out, cell_of(point, c));
        put_csv_number(out, point->metrics.completion_ns);
        put_csv_text(out, point->metrics.digest ? point->metrics.digest : "");
        sp_put(out, "%s\n", sp_outcome_names[sp_verdicts_overall(&point->verdicts)]);
    }
}

bool sp_sweep_write(const sp_sweep *sweep, const char *directory, sp_error *error)
{
    return sp_write_in(directory, "sweep.csv", write_csv, sweep, error) &&
           sp_write_in(directory, "sweep.svg", sp_write_plot, sweep, error);
}
