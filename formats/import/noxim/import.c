/* Reads what Noxim printed, with the config that it ran, as a metrics record. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/import/noxim/noxim.h"
#include "formats/import/record.h"
#include "formats/text/encoding.h"
#include "switchproof/import.h"

static const char *const known[] = {"topology",
                                    "mesh_dim_x",
                                    "mesh_dim_y",
                                    "buffer_depth",
                                    "flit_size",
                                    "n_virtual_channels",
                                    "routing_algorithm",
                                    "min_packet_size",
                                    "max_packet_size",
                                    "packet_injection_rate",
                                    "probability_of_retransmission",
                                    "traffic_distribution",
                                    "use_winoc",
                                    NULL};

static void put(sp_import *in, const char *path, const sp_node *at, double value)
{
    sp_import_number(in, in->root, path, at, value);
}

/* The options are among the keys that Noxim itself insists on. */
static double required(sp_import *in, const sp_node *options, const char *key, uint64_t most)
{
    if (!sp_node_member(options, key))
        sp_import_fail(in, options,
                       "%s: missing; expected Noxim's config beside the log, or %s=VALUE", key,
                       key);
    return (double)sp_import_option_count(in, options, key, 1, 1, most);
}

static void write_mesh(sp_import *in, const sp_node *options)
{
    const char *topology = sp_import_option_text(options, "topology", "MESH");
    const char *routing = sp_import_option_text(options, "routing_algorithm", "XY");
    if (strcmp(topology, "MESH") != 0)
        sp_import_refuse(in, sp_node_member(options, "topology"), "topology", "MESH", topology);
    if (strcmp(sp_import_option_text(options, "use_winoc", "false"), "true") == 0)
        sp_import_refuse(in, sp_node_member(options, "use_winoc"), "use_winoc", "false", "true");
    put(in, "scenario.mesh.columns", options, required(in, options, "mesh_dim_x", 4096));
    put(in, "scenario.mesh.rows", options, required(in, options, "mesh_dim_y", 4096));
    put(in, "scenario.mesh.buffer_flits", options, required(in, options, "buffer_depth", 65536));
    put(in, "scenario.mesh.flit_bytes", options,
        ceil((double)sp_import_option_count(in, options, "flit_size", 32, 1, 65536) / 8));
    put(in, "scenario.mesh.vcs", options,
        (double)sp_import_option_count(in, options, "n_virtual_channels", 1, 1, 64));
    if (strcmp(routing, "XY") != 0)
        sp_import_text(in, in->root, "conventions.routes", options, "%s",
                       strcmp(routing, "TABLE_BASED") == 0 ? "non_minimal" : "minimal");
}

/* Noxim draws each size from a range with equal chances. Returns the mean. */
static double write_sizes(sp_import *in, const sp_node *options)
{
    double least = required(in, options, "min_packet_size", 1000);
    double most = fmax(required(in, options, "max_packet_size", 1000), least);
    double flit_bytes =
        ceil((double)sp_import_option_count(in, options, "flit_size", 32, 1, 65536) / 8);
    if (least == most) {
        put(in, "scenario.traffic.packet_flits", options, least);
        return least;
    }
    sp_node *mix = sp_import_node(in, in->root, "scenario.traffic.size_mix", SP_NODE_LIST, options);
    for (uint32_t flits = (uint32_t)least; flits <= (uint32_t)most; flits++) {
        sp_node *share = sp_import_node(in, mix, NULL, SP_NODE_MAP, options);
        sp_import_number(in, share, "bytes", options, flits * flit_bytes);
        sp_import_number(in, share, "weight", options, 1);
    }
    return (least + most) / 2;
}

static void write_traffic(sp_import *in, const sp_node *options)
{
    static const char *const names[] = {"TRAFFIC_RANDOM", "TRAFFIC_TRANSPOSE1",
                                        "TRAFFIC_TRANSPOSE2", NULL};
    const char *name = sp_import_option_text(options, "traffic_distribution", names[0]);
    const sp_node *rate = sp_node_member(options, "packet_injection_rate");
    const sp_node *again = sp_node_member(options, "probability_of_retransmission");
    int pattern = sp_name_index(names, name);
    double flits = write_sizes(in, options);
    if (pattern < 0 || !rate) {
        sp_import_warn(
            in, options,
            "the load and the pattern are left out; expected packet_injection_rate, with "
            "TRAFFIC_RANDOM, TRAFFIC_TRANSPOSE1 or TRAFFIC_TRANSPOSE2");
        return;
    }
    /* A source is a chain of two states: it sends with one chance after an idle cycle, and with the
     * other after a packet. */
    double first = sp_import_real(in, rate, rate->key, rate->text, 1e-12, 1);
    double next = again ? sp_import_real(in, again, again->key, again->text, 0, 1) : first;
    put(in, "scenario.traffic.load", rate, fmin(flits * first / (1 + first - next), 1));
    sp_import_text(in, in->root, "scenario.traffic.pattern", options, "%s",
                   pattern ? "transpose" : "uniform");
    if (pattern == 1)
        sp_import_text(in, in->root, "conventions.transpose", options, "anti");
}

/* The options of the command line win over the config. */
static void read_config(sp_import *in, const char *path, sp_node *options)
{
    sp_node *config = sp_document_load(path, &in->nodes, in->error);
    in->failed |= !config;
    if (config && config->kind != SP_NODE_MAP)
        sp_import_fail(in, config, "expected Noxim's config");
    else if (config)
        sp_node_inherit(options, config);
}

bool sp_noxim_import(sp_texts inputs, sp_texts settings, sp_metrics *metrics, sp_error *error)
{
    sp_import in;
    sp_node options = {SP_NODE_MAP, .line = 1,
                       .file = inputs.count ? inputs.items[0] : "import noxim", .text = ""};
    const char *log = NULL;
    const char *config = NULL;
    sp_import_begin(&in, options.file, error);
    for (size_t i = 0; i < inputs.count; i++) {
        const char **slot = sp_path_is_document(inputs.items[i]) ? &config : &log;
        if (sp_import_option(&in, inputs.items[i], known, &options))
            continue;
        if (*slot)
            sp_import_fail(&in, &options, "expected one log and one config, and %s is another",
                           inputs.items[i]);
        *slot = inputs.items[i];
    }
    if (!log)
        sp_import_fail(&in, &options, "expected a file with what Noxim printed");
    if (config && !in.failed)
        read_config(&in, config, &options);
    write_mesh(&in, &options);
    write_traffic(&in, &options);
    sp_import_defaults(&in, "{scenario: {mesh: {router: " SP_NOXIM_ROUTER
                            "}}, conventions: " SP_NOXIM_CONVENTIONS "}");
    if (!sp_import_finish_record(&in, settings, metrics))
        return false;
    char *text = sp_text_read(log, error);
    bool ok = text && sp_noxim_read_results(text, log, metrics, error);
    free(text);
    if (!ok)
        sp_metrics_free(metrics);
    return ok;
}
