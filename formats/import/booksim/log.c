/* BookSim's results. A run prints a block of figures after each sample period and, unless it was
 * unstable, an overall block; with print_csv_results, that is repeated on one line. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/booksim/booksim.h"
#include "scenario/network/mesh.h"

#define OVERALL "====== Traffic class"
#define UNSTABLE "Simulation unstable"
#define WARM "Warmed up ...Time used is "
#define CSV "results:"

/* The fields of a CSV line, counted from its end, as a pattern's name may hold commas. */
enum {
    CSV_HOPS,
    CSV_SIZE = 2,
    CSV_ACCEPTED = 4,
    CSV_INJECTED = 7,
    CSV_FLIT = 19,
    CSV_NETWORK = 22
};
enum { CSV_MOST = 24, CSV_MEAN, CSV_LEAST, CSV_PACKET_RATE, CSV_NUMBERS };

typedef struct {
    sp_real least, mean, most, network, flit, injected, accepted, routers;
} figures;

static size_t count_of(const char *text, const char *mark)
{
    size_t count = 0;
    for (; (text = strstr(text, mark)); text++)
        count++;
    return count;
}

/* The last line that starts with the mark, or NULL. */
static const char *last_line(const char *text, const char *mark)
{
    const char *found = NULL;
    for (const char *at = text; (at = strstr(at, mark)); at++)
        found = at == text || at[-1] == '\n' ? at : found;
    return found;
}

bool sp_booksim_is_log(const char *text)
{
    return last_line(text, "BEGIN Configuration File") || last_line(text, CSV) ||
           last_line(text, "Packet latency average");
}

size_t sp_booksim_count_results(const char *text)
{
    size_t blocks = count_of(text, OVERALL) + count_of(text, UNSTABLE);
    size_t lines = count_of(text, CSV);
    return blocks > lines ? blocks : lines ? lines : 1;
}

/* The number after the label's equals sign. BookSim prints the mean of no samples as nan, which is
 * read as absent. */
static sp_real figure(const char *block, const char *label)
{
    const char *at = strstr(block, label);
    if (!at)
        return (sp_real){0};
    at += strlen(label);
    at += strspn(at, " =");
    char *end;
    double value = strtod(at, &end);
    return end > at && isfinite(value) ? sp_real_of(value) : (sp_real){0};
}

static figures read_block(const char *block)
{
    return (figures){figure(block, "minimum"),
                     figure(block, "Packet latency average"),
                     figure(block, "maximum"),
                     figure(block, "Network latency average"),
                     figure(block, "Flit latency average"),
                     figure(block, "Injected flit rate average"),
                     figure(block, "Accepted flit rate average"),
                     figure(block, "Hops average")};
}

/* The line gives the traffic too, which is used if no config did. */
static figures read_csv(const char *line, sp_scenario *scenario)
{
    sp_real fields[CSV_NUMBERS];
    const char *at = line + strcspn(line, "\n");
    for (size_t i = 0; i < CSV_NUMBERS; i++) {
        at = memrchr(line, ',', (size_t)(at - line));
        if (!at)
            return (figures){0};
        fields[i] = figure(at, ",");
    }
    char name[32];
    const char *second = strchr(line, ',') + 1;
    sp_format(name, sizeof name, "%.*s", (int)strcspn(second, ","), second);
    double flits = round(fields[CSV_SIZE].value);
    if (!scenario->system && flits >= 1 && flits <= 65536 && fields[CSV_PACKET_RATE].value >= 0) {
        scenario->traffic.pattern = sp_booksim_pattern(name);
        scenario->traffic.packet_flits = sp_count_of((uint64_t)flits);
        scenario->traffic.load = sp_real_of(fmin(fields[CSV_PACKET_RATE].value * flits, 1));
    }
    return (figures){fields[CSV_LEAST],    fields[CSV_MEAN], fields[CSV_MOST],
                     fields[CSV_NETWORK],  fields[CSV_FLIT], fields[CSV_INJECTED],
                     fields[CSV_ACCEPTED], fields[CSV_HOPS]};
}

/* The length of the sample periods after the warm-up. A period's length is taken from the warm-up's
 * periods. */
static sp_count window_of(const char *text)
{
    const char *warm = last_line(text, WARM);
    if (!warm || count_of(text, WARM) > 1)
        return (sp_count){0};
    size_t after = count_of(warm, "Class 0:");
    size_t before = count_of(text, "Class 0:") - after;
    uint64_t cycles = strtoull(warm + strlen(WARM), NULL, 10);
    return before && after ? sp_count_of(cycles / before * after) : (sp_count){0};
}

/* Each rate's mean is followed by its least and its most over the nodes. */
static void read_node_rates(const char *block, sp_metrics *metrics)
{
    const char *sent = strstr(block, "Injected flit rate average");
    const char *received = strstr(block, "Accepted flit rate average");
    if (!sent || !received)
        return;
    metrics->node_rates.least_sent = figure(sent, "minimum");
    metrics->node_rates.most_sent = figure(sent, "maximum");
    metrics->node_rates.least_received = figure(received, "minimum");
    metrics->node_rates.most_received = figure(received, "maximum");
}

static void fill_in(const figures *read, const char *text, bool is_unstable, sp_metrics *metrics)
{
    sp_groups *groups = &metrics->total;
    sp_latency_metrics *latency = &groups->latency;
    sp_real mhz = metrics->scenario.mesh.clock_frequency_mhz;
    bool has_ns = metrics->scenario.system == SP_MESH && mhz.known && read->mean.known;
    groups->window.cycles = is_unstable ? (sp_count){0} : window_of(text);
    groups->throughput.utilization_ratio = read->accepted;
    latency->average_cycles = read->mean;
    latency->network_cycles = read->network;
    latency->flit_cycles = read->flit;
    latency->average_hops = (sp_real){read->routers.known, read->routers.value - 1};
    if (has_ns) {
        latency->min_ns = (sp_real){read->least.known, read->least.value * 1e3 / mhz.value};
        latency->max_ns = (sp_real){read->most.known, read->most.value * 1e3 / mhz.value};
    }
    /* BookSim counts the traffic that enters the network. That equals the offered traffic only if
     * no source falls behind, so the wait at the sources must be short compared with the window. */
    double cycles = groups->window.cycles.known ? (double)groups->window.cycles.value : 1000;
    bool keeps_up = read->mean.value - read->network.value < 0.002 * cycles &&
                    metrics->scenario.conventions.latency_starts != SP_FROM_INJECTION;
    if (!is_unstable && keeps_up && read->mean.known)
        groups->throughput.offered_ratio = read->injected;
    if (read->accepted.value == 0 && strstr(text, "Possible network deadlock"))
        metrics->state = SP_DEADLOCKED;
    else if (is_unstable && strstr(text, "Aborting simulation"))
        metrics->state = SP_SATURATED;
}

bool sp_booksim_read_results(const char *text, const char *name, sp_metrics *metrics,
                             sp_error *error)
{
    const char *begin = last_line(text, "BEGIN Configuration File");
    text = begin ? begin : text;
    const char *overall = last_line(text, OVERALL);
    const char *csv = last_line(text, CSV);
    const char *block = last_line(text, "Packet latency average");
    bool is_unstable = !overall && !csv && strstr(text, UNSTABLE);
    figures read = overall                ? read_block(overall)
                   : csv                  ? read_csv(csv, &metrics->scenario)
                   : is_unstable && block ? read_block(block)
                                          : (figures){0};
    if (!read.accepted.known || (overall && !strstr(overall, "Hops average"))) {
        size_t size = strlen(text);
        while (size && text[size - 1] == '\n')
            size--;
        const char *last = memrchr(text, '\n', size);
        last = last ? last + 1 : text;
        return sp_fail(error,
                       "%s: expected overall statistics, a results: line or \"" UNSTABLE
                       "\"; the log ends with '%.*s'",
                       name, (int)fmin((double)(text + size - last), 120), last);
    }
    fill_in(&read, text, is_unstable, metrics);
    if (overall || is_unstable)
        read_node_rates(overall ? overall : block, metrics);
    return true;
}
