/* Noxim's results: its totals and, if it ran with `detailed`, a row for each pair of nodes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/noxim/noxim.h"
#include "theory/mesh.h"

#define PAIRS "detailed = ["
enum { PAIR_FROM, PAIR_TO, PAIR_FLITS = 7, PAIR_FIELDS };

/* Noxim prints the mean of no packets as nan, which is read as absent. */
static sp_real figure(const char *text, const char *label)
{
    const char *at = strstr(text, label);
    if (!at)
        return (sp_real){0};
    at += strlen(label);
    char *end;
    double value = strtod(at, &end);
    return end > at && isfinite(value) ? sp_real_of(value) : (sp_real){0};
}

static bool is_count(sp_real figure)
{
    return figure.known && figure.value >= 0 && figure.value < 1e14;
}

static bool read_pair(const char *line, double fields[PAIR_FIELDS])
{
    for (size_t i = 0; i < PAIR_FIELDS; i++) {
        char *end;
        line += strspn(line, " \t");
        fields[i] = strtod(line, &end);
        if (end == line || *line == '\n')
            return false;
        line = end;
    }
    return true;
}

/* Noxim's columns have no blank between them when a figure fills one. If a row cannot be read for
 * that reason, all are left out. */
static bool read_pairs(const char *text, sp_metrics *metrics)
{
    const sp_mesh_config *mesh = &metrics->scenario.mesh;
    const char *line = strstr(text, PAIRS);
    if (!line || metrics->scenario.system != SP_MESH)
        return true;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    sp_router_metrics *routers = sp_arena_take(&metrics->storage, nodes, sizeof *routers);
    sp_share_metrics *inputs = sp_arena_take(&metrics->storage, nodes, sizeof *inputs);
    if (!routers || !inputs)
        return false;
    for (uint32_t node = 0; node < nodes; node++) {
        routers[node].local = sp_count_of(0);
        inputs[node] = (sp_share_metrics){node, .received_bytes = sp_count_of(0)};
    }
    while ((line = strchr(line, '\n')) && *++line != ']') {
        double fields[PAIR_FIELDS];
        if (*line == '%')
            continue;
        if (!read_pair(line, fields) || !is_count(sp_real_of(fields[PAIR_FLITS])) ||
            !(fields[PAIR_FROM] >= 0 && fields[PAIR_FROM] < nodes) ||
            !(fields[PAIR_TO] >= 0 && fields[PAIR_TO] < nodes))
            return true;
        uint64_t flits = (uint64_t)fields[PAIR_FLITS];
        routers[(size_t)fields[PAIR_TO]].local.value += flits;
        inputs[(size_t)fields[PAIR_FROM]].received_bytes.value += flits * mesh->flit_bytes;
    }
    metrics->routers.items = routers;
    metrics->inputs.items = inputs;
    metrics->routers.count = metrics->inputs.count = nodes;
    return true;
}

bool sp_noxim_read_results(const char *text, const char *name, sp_metrics *metrics, sp_error *error)
{
    sp_groups *groups = &metrics->total;
    sp_real packets = figure(text, "% Total received packets:");
    sp_real flits = figure(text, "% Total received flits:");
    sp_real rate = figure(text, "% Network throughput (flits/cycle):");
    groups->throughput.utilization_ratio =
        figure(text, "% Average IP throughput (flits/cycle/IP):");
    if (!is_count(packets) || !is_count(flits) || !groups->throughput.utilization_ratio.known)
        return sp_fail(
            error,
            "%s: expected Noxim's totals, from 'Total received packets' to 'Average IP throughput'",
            name);
    groups->packets.received = sp_count_of((uint64_t)packets.value);
    groups->flits.received = sp_count_of((uint64_t)flits.value);
    groups->latency.average_cycles = figure(text, "% Global average delay (cycles):");
    sp_real window = {rate.value > 0, round(flits.value / fmax(rate.value, 1e-300))};
    if (is_count(window))
        groups->window.cycles = sp_count_of((uint64_t)window.value);
    sp_real mhz = metrics->scenario.mesh.clock_frequency_mhz;
    sp_real most = figure(text, "% Max delay (cycles):");
    if (mhz.known && most.known && groups->latency.average_cycles.known)
        groups->latency.max_ns = sp_real_of(most.value * 1e3 / mhz.value);
    return read_pairs(text, metrics) || sp_fail(error, "out of memory");
}
