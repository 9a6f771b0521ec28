/* HPCC's topology and flow files. Each gives its counts first, and HPCC reads no further than they
 * say. */
#include <ctype.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/hpcc/hpcc.h"

typedef struct {
    const char *name;
    double scale;
} unit;

/* Reads a number that is directly followed by one of the units. */
static double quantity(sp_import *in, const sp_node *at, const char *name, const char *word,
                       const unit *units, const char *expected)
{
    char digits[64];
    double value;
    size_t length = strspn(word, "0123456789.eE+-");
    while (units->name && strcmp(units->name, word + length) != 0)
        units++;
    if (units->name && sp_format(digits, sizeof digits, "%.*s", (int)length, word) &&
        sp_parse_real(digits, &value))
        return value * units->scale;
    sp_import_refuse(in, at, name, expected, word);
    return 0;
}

double sp_hpcc_gbps(sp_import *in, const sp_node *at, const char *name, const char *word)
{
#define RATES(prefix, gbps)                                                 \
    {prefix "bps", gbps}, {prefix "b/s", gbps}, {prefix "Bps", 8 * (gbps)}, \
    {                                                                       \
        prefix "B/s", 8 * (gbps)                                            \
    }
    static const unit units[] = {RATES("G", 1),    RATES("M", 1e-3), RATES("K", 1e-6),
                                 RATES("k", 1e-6), RATES("", 1e-9),  {"", 1e-9},
                                 {NULL, 0}};
    return quantity(in, at, name, word, units, "a rate such as 100Gbps or 50Mb/s");
}

static double delay_ns(sp_import *in, const sp_node *at, const char *word)
{
    static const unit units[] = {{"ps", 1e-3}, {"ns", 1}, {"us", 1e3}, {"ms", 1e6},
                                 {"s", 1e9},   {"", 1e9}, {NULL, 0}};
    return quantity(in, at, "delay", word, units, "a time such as 0.001ms or 1000ns");
}

static uint32_t node_id(sp_hpcc *self, const sp_node *at, const char *name, const char *word)
{
    return (uint32_t)sp_import_count(&self->in, at, name, word, 0, self->node_count - 1);
}

static bool next_row(sp_import *in, sp_word_reader *file, const char *rows, uint32_t found,
                     uint32_t stated)
{
    return !in->failed && found < stated &&
           (sp_word_reader_line(file) ||
            sp_import_fail(in, &file->at,
                           "the file ends after %u %s; expected the %u that it states", found, rows,
                           stated));
}

static void warn_of_the_rest(sp_import *in, sp_word_reader *file, const char *rows, uint32_t stated)
{
    sp_node first = {0};
    size_t count = 0;
    while (!in->failed && sp_word_reader_line(file))
        if (isdigit((unsigned char)*file->word) && !count++)
            first = file->at;
    if (count)
        sp_import_warn(in, &first, "%zu more %s are left out, as the first line states %u", count,
                       rows, stated);
}

static void read_link(sp_hpcc *self, sp_word_reader *file, sp_node *links)
{
    sp_import *in = &self->in;
    const sp_node *at = &file->at;
    sp_node *link = sp_import_node(in, links, NULL, SP_NODE_MAP, at);
    uint32_t ends[2];
    for (int side = 0; side < 2; side++) {
        ends[side] = node_id(self, at, side ? "dst" : "src", sp_word_reader_next(file));
        sp_import_text(in, link, side ? "to" : "from", at, "%s%u",
                       self->nodes[ends[side]].is_switch ? "switch" : "node", ends[side]);
    }
    double gbps = sp_hpcc_gbps(in, at, "rate", sp_word_reader_next(file));
    if (gbps < 0.001 || gbps > 100000)
        sp_import_fail(in, at, "rate: expected 1 Mb/s to 100 Tb/s, got %g Gb/s", gbps);
    sp_import_number(in, link, "bandwidth_gbps", at, gbps);
    sp_import_number(in, link, "latency_ns", at, delay_ns(in, at, sp_word_reader_next(file)));
    double loss = sp_import_real(in, at, "error_rate", sp_word_reader_next(file), 0, 1);
    if (loss > 0)
        sp_import_number(in, link, "loss_rate", at, loss);
    sp_import_end_line(in, file);
    for (int side = 0; side < 2; side++) {
        sp_hpcc_node *node = &self->nodes[ends[side]];
        node->least_gbps = node->most_gbps > 0 ? fmin(node->least_gbps, gbps) : gbps;
        node->most_gbps = fmax(node->most_gbps, gbps);
    }
}

static void list_nodes(sp_hpcc *self, const sp_node *at, sp_node *topology)
{
    sp_import *in = &self->in;
    sp_node *hosts = sp_import_node(in, topology, "host_names", SP_NODE_LIST, at);
    sp_node *switches = sp_import_node(in, topology, "switches", SP_NODE_LIST, at);
    bool is_shifted = false;
    for (uint32_t id = 0; id < self->node_count && !in->failed; id++) {
        sp_hpcc_node *node = &self->nodes[id];
        if (node->is_switch) {
            node->listed = sp_import_node(in, switches, NULL, SP_NODE_MAP, at);
            sp_import_text(in, node->listed, "name", at, "switch%u", id);
            continue;
        }
        node->host = hosts->count;
        sp_import_text(in, hosts, NULL, at, "node%u", id);
        if (node->host != id && !is_shifted)
            sp_import_warn(
                in, at, "hosts are counted without the switches, so node%u is host %u, and so on",
                id, node->host);
        is_shifted |= node->host != id;
    }
}

void sp_hpcc_read_topology(sp_hpcc *self, sp_word_reader *file)
{
    sp_import *in = &self->in;
    const sp_node *at = &file->at;
    uint32_t nodes =
        (uint32_t)sp_import_count(in, at, "nodes", sp_word_reader_any(file), 2, SP_MAX_HOSTS);
    uint32_t switches =
        (uint32_t)sp_import_count(in, at, "switches", sp_word_reader_next(file), 0, nodes - 1);
    uint32_t links =
        (uint32_t)sp_import_count(in, at, "links", sp_word_reader_next(file), 1, 1 << 23);
    if (!sp_import_end_line(in, file))
        return;
    sp_node header = *at;
    self->nodes = sp_arena_take(&in->nodes, nodes, sizeof *self->nodes);
    self->node_count = self->nodes ? nodes : 0;
    if (!self->nodes) {
        sp_import_fail(in, at, "out of memory");
        return;
    }
    for (uint32_t k = 0; k < switches && !in->failed; k++) {
        uint32_t id = node_id(self, at, "a switch's id", sp_word_reader_any(file));
        if (self->nodes[id].is_switch)
            sp_import_fail(in, at, "switch %u: listed twice; expected %u different ids", id,
                           switches);
        self->nodes[id].is_switch = true;
    }
    sp_import_end_line(in, file);
    sp_node *topology = sp_import_node(in, in->root, "fabric.topology", SP_NODE_MAP, &header);
    sp_node *list = sp_import_node(in, topology, "links", SP_NODE_LIST, &header);
    sp_node ids = *at;
    for (uint32_t k = 0; next_row(in, file, "links", k, links); k++)
        read_link(self, file, list);
    list_nodes(self, &ids, topology);
    warn_of_the_rest(in, file, "links", links);
}

static void read_end(sp_hpcc *self, sp_word_reader *file, sp_node *flow, const char *name,
                     const char *key)
{
    uint32_t id = node_id(self, &file->at, name, sp_word_reader_next(file));
    if (self->nodes[id].is_switch)
        sp_import_fail(&self->in, &file->at, "%s: node %u is a switch; expected a host", name, id);
    sp_import_number(&self->in, flow, key, &file->at, self->nodes[id].host);
}

/* Returns the flow's start time. */
static double read_flow(sp_hpcc *self, sp_word_reader *file, sp_node *flows)
{
    sp_import *in = &self->in;
    const sp_node *at = &file->at;
    sp_node *flow = sp_import_node(in, flows, NULL, SP_NODE_MAP, at);
    read_end(self, file, flow, "src", "from");
    read_end(self, file, flow, "dst", "to");
    uint64_t priority =
        sp_import_count(in, at, "priority", sp_word_reader_next(file), 0, SP_PRIORITIES - 1);
    sp_import_count(in, at, "port", sp_word_reader_next(file), 0, UINT16_MAX);
    uint64_t bytes = sp_import_count(in, at, "size", sp_word_reader_next(file), 1, 1000000000000);
    double start_ns =
        sp_import_real(in, at, "start_time", sp_word_reader_next(file), 0, 1000) * 1e9;
    sp_import_number(in, flow, "priority", at, (double)priority);
    sp_import_number(in, flow, "bytes", at, (double)bytes);
    sp_import_number(in, flow, "start_ns", at, start_ns);
    sp_import_end_line(in, file);
    return start_ns;
}

void sp_hpcc_read_flows(sp_hpcc *self, sp_word_reader *file)
{
    sp_import *in = &self->in;
    uint32_t count = (uint32_t)sp_import_count(in, &file->at, "flows", sp_word_reader_any(file), 1,
                                               SP_MAX_FLOWS);
    sp_import_end_line(in, file);
    sp_node header = file->at;
    sp_node *flows = sp_import_node(in, in->root, "traffic.flows", SP_NODE_LIST, &header);
    double first_ns = INFINITY;
    for (uint32_t k = 0; next_row(in, file, "flows", k, count); k++)
        first_ns = fmin(first_ns, read_flow(self, file, flows));
    warn_of_the_rest(in, file, "flows", count);
    /* HPCC's flows usually start at 2 s, and rates should not be averaged over the time before. */
    sp_import_number(in, in->root, "fabric.warmup_ns", &header, fmax(first_ns - 1000, 0));
    const sp_node *stop = sp_node_member(self->config, "SIMULATOR_STOP_TIME");
    double stop_ns = sp_hpcc_real(self, "SIMULATOR_STOP_TIME", 0, 1e6) * 1e9;
    if (stop && stop_ns <= first_ns)
        sp_import_refuse(in, stop, stop->key, "a time after the first flow's start", stop->text);
    if (stop)
        sp_import_number(in, in->root, "fabric.max_time_ns", stop, stop_ns);
}
