/* Reads the stats.txt of gem5's garnet_synth_traffic.py, with that script's options. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/record.h"
#include "formats/text/encoding.h"
#include "switchproof/import.h"

#define BEGIN "Begin Simulation Statistics"
#define NETWORK ".network."
/* A control packet has 8 bytes, and a data packet adds a cache line of 64. */
enum { CONTROL_BYTES = 8, DATA_BYTES = 72, VNETS = 3, DATA_VNET = 2, DATA_BUFFER_FLITS = 4 };

static const char *const known[] = {
    "num-cpus",       "num-dirs",     "mesh-rows",         "topology",
    "network",        "synthetic",    "injectionrate",     "inj-vnet",
    "vcs-per-vnet",   "link-latency", "link-width-bits",   "sim-cycles",
    "router-latency", "precision",    "routing-algorithm", NULL};

typedef struct {
    sp_import *in;
    const sp_node *options;
    const char *text; /* the last dump of the statistics */
    const sp_node *at;
    double ticks, period; /* of the dump, and of the network's clock */
} garnet;

/* The first statistic whose name ends so. gem5 prints the mean of nothing as nan. */
static sp_real statistic(const garnet *run, const char *ending)
{
    for (const char *at = run->text; (at = strstr(at, ending)); at++) {
        const char *after = at + strlen(ending);
        char *end;
        double value = strtod(after, &end);
        if ((*after == ' ' || *after == '\t') && end > after)
            return (sp_real){isfinite(value), isfinite(value) ? value : 0};
    }
    return (sp_real){0};
}

static void put(const garnet *run, const char *path, double value)
{
    sp_import_number(run->in, run->in->root, path, run->at, value);
}

static void put_text(const garnet *run, const char *path, const char *text)
{
    sp_import_text(run->in, run->in->root, path, run->at, "%s", text);
}

static void copy(const garnet *run, const char *path, const char *ending, double unit)
{
    sp_real found = statistic(run, ending);
    if (found.known)
        put(run, path, found.value / unit);
}

static uint64_t count_routers(const char *text)
{
    const char *mark = NETWORK "routers";
    uint64_t routers = 0;
    for (const char *at = text; (at = strstr(at, mark)); at++) {
        uint64_t index = strtoull(at + strlen(mark), NULL, 10);
        routers = index < UINT16_MAX && index >= routers ? index + 1 : routers;
    }
    return routers;
}

static void write_mesh(const garnet *run, uint64_t flit_bytes, int vnet)
{
    sp_import *in = run->in;
    const sp_node *options = run->options;
    uint64_t nodes =
        sp_import_option_count(in, options, "num-cpus", count_routers(run->text), 1, 65536);
    uint64_t side = (uint64_t)llround(sqrt((double)nodes));
    uint64_t rows =
        sp_import_option_count(in, options, "mesh-rows", side * side == nodes ? side : 0, 1, 4096);
    const char *topology = sp_import_option_text(options, "topology", "Mesh_XY");
    if (!nodes || !rows || nodes % rows) {
        sp_import_fail(in, run->at,
                       "expected num-cpus=N and mesh-rows=N, where the rows divide the nodes");
        return;
    }
    if (strcmp(topology, "Mesh_XY") != 0)
        sp_import_refuse(in, sp_node_member(options, "topology"), "topology", "Mesh_XY", topology);
    if (sp_import_option_count(in, options, "num-dirs", nodes, 1, 65536) != nodes)
        sp_import_fail(in, sp_node_member(options, "num-dirs"),
                       "num-dirs: expected as many as num-cpus");
    if (sp_import_option_count(in, options, "routing-algorithm", 0, 0, 2) == 2)
        put_text(run, "conventions.routes", "non_minimal");
    uint64_t columns = nodes / rows;
    put(run, "scenario.mesh.columns", (double)columns);
    put(run, "scenario.mesh.rows", (double)rows);
    put(run, "scenario.mesh.flit_bytes", (double)flit_bytes);
    put(run, "scenario.mesh.vcs",
        (double)sp_import_option_count(in, options, "vcs-per-vnet", 4, 1, 21) *
            (vnet < 0 ? VNETS : 1));
    put(run, "scenario.mesh.buffer_flits", vnet < 0 || vnet == DATA_VNET ? DATA_BUFFER_FLITS : 1);
    put(run, "scenario.mesh.router.switch_alloc_cycles", 1);
    put(run, "scenario.mesh.router.crossbar_cycles",
        (double)sp_import_option_count(in, options, "router-latency", 1, 1, 1000) - 1);
    put(run, "scenario.mesh.router.link_cycles",
        (double)sp_import_option_count(in, options, "link-latency", 1, 1, 1000));
    put(run, "scenario.mesh.router.vc_alloc_cycles", 0);
    put(run, "scenario.mesh.router.credit_cycles", 0);
}

/* Returns the mean size in flits. Without a virtual network, each packet draws one of the three. */
static double write_sizes(const garnet *run, uint64_t flit_bytes, int vnet)
{
    double control = ceil(CONTROL_BYTES / (double)flit_bytes);
    double data = ceil(DATA_BYTES / (double)flit_bytes);
    if (vnet >= 0) {
        put(run, "scenario.traffic.packet_flits", vnet == DATA_VNET ? data : control);
        return vnet == DATA_VNET ? data : control;
    }
    sp_node *mix =
        sp_import_node(run->in, run->in->root, "scenario.traffic.size_mix", SP_NODE_LIST, run->at);
    for (int is_data = 0; is_data < 2; is_data++) {
        sp_node *share = sp_import_node(run->in, mix, NULL, SP_NODE_MAP, run->at);
        sp_import_number(run->in, share, "bytes", run->at, is_data ? DATA_BYTES : CONTROL_BYTES);
        sp_import_number(run->in, share, "weight", run->at, is_data ? 1 : VNETS - 1);
    }
    return ((VNETS - 1) * control + data) / VNETS;
}

static void write_traffic(const garnet *run, double packet_flits)
{
    static const char *const theirs[] = {"uniform_random", "transpose", "bit_complement", "tornado",
                                         NULL};
    static const char *const ours[] = {"uniform", "transpose", "bit_complement", "tornado"};
    const char *name = sp_import_option_text(run->options, "synthetic", theirs[0]);
    const sp_node *rate = sp_node_member(run->options, "injectionrate");
    int pattern = sp_name_index(theirs, name);
    if (pattern < 0)
        sp_import_warn(
            run->in, sp_node_member(run->options, "synthetic"),
            "synthetic: the pattern '%s' is left out, and so are the checks that need it", name);
    else if (rate || sp_node_member(run->options, "synthetic"))
        put_text(run, "scenario.traffic.pattern", ours[pattern]);
    if (!rate) {
        sp_import_warn(run->in, run->at,
                       "stats.txt does not hold the traffic; give injectionrate=R and "
                       "synthetic=PATTERN to have it checked");
        return;
    }
    /* The rate is in packets for each cycle of the testers, whose clock is the system's. */
    sp_real tester_period = statistic(run, "system.clk_domain.clock");
    double packets = sp_import_real(run->in, rate, "injectionrate", rate->text, 0, 1) *
                     (tester_period.value > 0 ? run->period / tester_period.value : 1);
    if (pattern >= 0)
        put(run, "scenario.traffic.load", fmin(packets * packet_flits, 1));
}

/* Older releases give latencies in cycles, and newer ones in ticks. Those that write simTicks are
 * all newer. Among the others, no latency in ticks is less than a period for each hop. */
static double latency_unit(const garnet *run)
{
    double least = run->period * fmax(statistic(run, NETWORK "average_hops").value, 1);
    bool is_in_ticks = statistic(run, "simTicks").known ||
                       statistic(run, NETWORK "average_flit_network_latency").value >= least;
    return is_in_ticks ? run->period : 1;
}

static void write_figures(const garnet *run)
{
    double unit = latency_unit(run);
    put(run, "window.cycles", round(run->ticks / run->period));
    /* gem5 leaves out a count of 0. */
    put(run, "flits.sent", statistic(run, NETWORK "flits_injected::total").value);
    put(run, "flits.received", statistic(run, NETWORK "flits_received::total").value);
    put(run, "packets.sent", statistic(run, NETWORK "packets_injected::total").value);
    put(run, "packets.received", statistic(run, NETWORK "packets_received::total").value);
    copy(run, "latency.average_cycles", NETWORK "average_packet_latency", unit);
    copy(run, "latency.network_cycles", NETWORK "average_packet_network_latency", unit);
    copy(run, "latency.source_wait_cycles", NETWORK "average_packet_queueing_latency", unit);
    copy(run, "latency.flit_cycles", NETWORK "average_flit_network_latency", unit);
    copy(run, "latency.average_hops", NETWORK "average_hops", 1);
    put_text(run, "conventions.tornado", "x_only");
    put_text(run, "conventions.tornado_shift", "rounded_down");
}

static void convert(garnet *run)
{
    sp_import *in = run->in;
    for (const char *at = run->text; (at = strstr(at, BEGIN)); at++)
        run->text = at;
    sp_real ticks = statistic(run, "simTicks");
    run->ticks = ticks.known ? ticks.value : statistic(run, "sim_ticks").value;
    run->period = statistic(run, "ruby.clk_domain.clock").value;
    const char *lack = !strstr(run->text, NETWORK "average_flit_latency")
                           ? "network.average_flit_latency"
                       : !(run->ticks > 0)  ? "simTicks"
                       : !(run->period > 0) ? "ruby.clk_domain.clock"
                                            : NULL;
    if (lack) {
        sp_import_fail(in, run->at, "expected the whole stats.txt of a run of Garnet; it has no %s",
                       lack);
        return;
    }
    uint64_t flit_bytes =
        sp_import_option_count(in, run->options, "link-width-bits", 128, 8, 65536) / 8;
    bool draws_vnet = strcmp(sp_import_option_text(run->options, "inj-vnet", "-1"), "-1") == 0;
    int vnet = draws_vnet
                   ? -1
                   : (int)sp_import_option_count(in, run->options, "inj-vnet", 0, 0, DATA_VNET);
    write_mesh(run, flit_bytes, vnet);
    write_traffic(run, write_sizes(run, flit_bytes, vnet));
    write_figures(run);
}

bool sp_garnet_import(sp_texts inputs, sp_texts settings, sp_metrics *metrics, sp_error *error)
{
    sp_import in;
    sp_node options = {SP_NODE_MAP, .file = "", .text = ""};
    sp_node file = {
        .line = 1, .file = inputs.count ? inputs.items[0] : "import garnet", .text = ""};
    char *text = NULL;
    sp_import_begin(&in, file.file, error);
    for (size_t i = 0; i < inputs.count && !in.failed; i++) {
        if (sp_import_option(&in, inputs.items[i], known, &options))
            continue;
        file.file = inputs.items[i];
        if (text)
            sp_import_fail(&in, &file, "expected one stats.txt, and this is a second file");
        else
            in.failed = !(text = sp_text_read(file.file, error));
    }
    if (!text)
        sp_import_fail(&in, &file, "expected the path of stats.txt");
    if (text && !in.failed) {
        sp_text_plain_spaces(text);
        convert(&(garnet){&in, &options, text, .at = &file});
    }
    free(text);
    return sp_import_finish_record(&in, settings, metrics);
}
