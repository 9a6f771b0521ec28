/* Turns BookSim's settings into a scenario. Every setting is used, or affects only BookSim's
 * output, or is named in a warning or an error. */
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "formats/import/booksim/booksim.h"
#include "formats/scenario/scenario.h"
#include "scenario/network/mesh.h"

enum { MOST_WARNINGS = 256 };

/* How much is lost with a setting that we cannot honour. */
typedef enum { DETAIL, TRAFFIC, NETWORK, LOSSES } loss;

typedef struct {
    const sp_node *settings;
    sp_scenario *scenario;
    const char **warnings;
    bool lost[LOSSES];
    sp_error refusal; /* the settings that lose more than a detail */
    sp_error *error;
    bool is_bad;
} importer;

/* We model only BookSim's default value of these. */
static const struct {
    const char *key, *value;
    loss loses;
} fixed[] = {{"c", "1", NETWORK},
             {"subnets", "1", NETWORK},
             {"router", "iq", NETWORK},
             {"internal_speedup", "1", NETWORK},
             {"link_failures", "0", NETWORK},
             {"classes", "1", TRAFFIC},
             {"use_read_write", "0", TRAFFIC},
             {"injection_process", "bernoulli", TRAFFIC},
             {"vc_allocator", "islip", DETAIL},
             {"sw_allocator", "islip", DETAIL},
             {"alloc_iters", "1", DETAIL},
             {"speculative", "0", DETAIL},
             {"noq", "0", DETAIL},
             {"input_speedup", "1", DETAIL},
             {"output_speedup", "1", DETAIL},
             {"wait_for_tail_credit", "0", DETAIL},
             {"hold_switch_for_packet", "0", DETAIL},
             {"vc_busy_when_full", "0", DETAIL},
             {"vc_prioritize_empty", "0", DETAIL},
             {"vc_priority_donation", "0", DETAIL},
             {"vc_shuffle_requests", "0", DETAIL},
             {"buffer_policy", "private", DETAIL},
             {"buf_size", "-1", DETAIL},
             {"output_buffer_size", "-1", DETAIL},
             {"output_delay", "0", DETAIL},
             {"priority", "none", DETAIL},
             {"include_queuing", "1", DETAIL},
             {"sim_count", "1", DETAIL},
             {"vct", "0", DETAIL},
             {"sim_power", "0", DETAIL}};

/* First the settings that are read below, then those that cannot change what the network does. */
static const char *const understood[] = {"topology",
                                         "k",
                                         "n",
                                         "use_noc_latency",
                                         "routing_function",
                                         "num_vcs",
                                         "vc_buf_size",
                                         "channel_width",
                                         "routing_delay",
                                         "vc_alloc_delay",
                                         "sw_alloc_delay",
                                         "st_prepare_delay",
                                         "st_final_delay",
                                         "credit_delay",
                                         "traffic",
                                         "packet_size",
                                         "injection_rate",
                                         "injection_rate_uses_flits",
                                         "sim_type",
                                         "sample_period",
                                         "warmup_periods",
                                         "max_samples",
                                         "seed",
                                         "latency_thres",
                                         "warmup_thres",
                                         "acc_warmup_thres",
                                         "stopping_thres",
                                         "acc_stopping_thres",
                                         "print_csv_results",
                                         "print_activity",
                                         "deadlock_warn_timeout",
                                         "viewer_trace",
                                         "pair_stats",
                                         "stats_out",
                                         "watch_out",
                                         "watch_file",
                                         "watch_flits",
                                         "watch_packets",
                                         NULL};

static void add_warning(importer *in, const sp_error *message)
{
    sp_scenario *scenario = in->scenario;
    const char *text = sp_arena_text(&scenario->storage, message->message);
    if (scenario->warnings.count < MOST_WARNINGS)
        in->warnings[scenario->warnings.count++] = text ? text : "out of memory";
}

static const char *text_of(const importer *in, const char *key, const char *fallback)
{
    const sp_node *node = sp_node_member(in->settings, key);
    return node ? node->text : fallback;
}

static void name(importer *in, const char *key, loss loses, const char *expected)
{
    sp_error message;
    sp_error_set(&message, "%s: cannot honour '%.80s'; expected %s", key,
                 text_of(in, key, "BookSim's default"), expected);
    sp_node_blame(in->settings, &message);
    add_warning(in, &message);
    in->lost[loses] = true;
    if (loses != DETAIL)
        sp_append(in->refusal.message, sizeof in->refusal.message, "%s%s",
                  in->refusal.message[0] ? "\n" : "", message.message);
}

static uint32_t number(importer *in, const char *key, uint32_t fallback, uint32_t least,
                       uint32_t most)
{
    const sp_node *node = sp_node_member(in->settings, key);
    uint64_t value = fallback;
    if (!node || (sp_parse_count(node->text, &value) && value >= least && value <= most))
        return (uint32_t)value;
    if (!in->is_bad)
        (void)sp_node_fail(node, in->error,
                           "%s: expected a whole number from %u to %u, got '%.80s'", key, least,
                           most, node->text);
    in->is_bad = true;
    return fallback;
}

static void name_the_rest(importer *in)
{
    SP_FOR_EACH_CHILD (node, in->settings) {
        size_t i = 0;
        while (i < SP_LENGTH(fixed) && strcmp(fixed[i].key, node->key) != 0)
            i++;
        double given;
        double wanted;
        if (i == SP_LENGTH(fixed)) {
            if (sp_name_index(understood, node->key) < 0)
                name(in, node->key, DETAIL, "no such setting, so it is left out");
        } else if (sp_parse_real(node->text, &given) && sp_parse_real(fixed[i].value, &wanted)
                       ? given != wanted
                       : strcmp(node->text, fixed[i].value) != 0) {
            name(in, node->key, fixed[i].loses, fixed[i].value);
        }
    }
}

static void read_router(importer *in, sp_mesh_config *mesh)
{
    sp_router_config *router = &mesh->router;
    bool is_folded = mesh->topology == SP_MESH_TORUS && number(in, "use_noc_latency", 1, 0, 1);
    *router = (sp_router_config){.route_cycles = number(in, "routing_delay", 1, 0, 1000),
                                 .vc_alloc_cycles = number(in, "vc_alloc_delay", 1, 0, 1000),
                                 .switch_alloc_cycles = number(in, "sw_alloc_delay", 1, 0, 1000),
                                 .crossbar_cycles = number(in, "st_prepare_delay", 0, 0, 500) +
                                                    number(in, "st_final_delay", 1, 0, 500),
                                 .link_cycles = is_folded ? 2 : 1,
                                 .credit_cycles = number(in, "credit_delay", 0, 0, 1000)};
    const struct {
        const char *key;
        uint32_t cycles;
    } stages[] = {
        {"routing_delay", router->route_cycles},
        {"vc_alloc_delay", router->vc_alloc_cycles},
        {"sw_alloc_delay", router->switch_alloc_cycles},
        {number(in, "st_prepare_delay", 0, 0, 500) ? "st_prepare_delay" : "st_final_delay",
         router->crossbar_cycles}};
    for (size_t i = 0; i < SP_LENGTH(stages); i++)
        if (stages[i].cycles > 1)
            name(in, stages[i].key, DETAIL,
                 "a stage of one cycle to agree, as ours of several are pipelined");
    /* Speculation runs the two allocators side by side. */
    if (number(in, "speculative", 0, 0, 1))
        router->vc_alloc_cycles -=
            (uint32_t)sp_min(router->vc_alloc_cycles, router->switch_alloc_cycles);
}

static void read_network(importer *in, sp_mesh_config *mesh)
{
    static const char *const topologies[] = {"mesh", "torus", NULL};
    static const char *const routings[] = {"min_adapt", "dim_order", "dor", NULL};
    int topology = sp_name_index(topologies, text_of(in, "topology", "torus"));
    int routing = sp_name_index(routings, text_of(in, "routing_function", "none"));
    uint32_t dimensions = number(in, "n", 2, 1, 64);
    if (topology < 0)
        name(in, "topology", NETWORK, "mesh or torus");
    if (dimensions > 2)
        name(in, "n", NETWORK, "1 or 2 dimensions");
    if (routing < 0)
        name(in, "routing_function", NETWORK, "dor, dim_order or min_adapt");
    if (routing == 0)
        name(in, "routing_function", DETAIL,
             "dim_order to agree, as our adaptive routing takes a VC only if the packet fits");
    mesh->topology = topology == 0 ? SP_MESH_OPEN : SP_MESH_TORUS;
    mesh->routing = routing == 0 ? SP_ROUTING_ADAPTIVE : SP_ROUTING_XY;
    mesh->columns = number(in, "k", 8, 1, 4096);
    mesh->rows = dimensions == 1 ? 1 : mesh->columns;
    mesh->flit_bytes = (number(in, "channel_width", 128, 1, 65536) + 7) / 8;
    mesh->vcs = number(in, "num_vcs", 16, 1, 64);
    mesh->buffer_flits = number(in, "vc_buf_size", 8, 1, 65536);
    mesh->clock_frequency_mhz = sp_real_of(sp_mesh_mhz(mesh));
    read_router(in, mesh);
}

sp_pattern sp_booksim_pattern(const char *name)
{
    static const char *const names[] = {"uniform", "diagonal", "randperm", "transpose",
                                        "bitcomp", "tornado",  NULL};
    static const sp_pattern patterns[] = {SP_UNIFORM,   SP_DIAGONAL,       SP_PERMUTATION,
                                          SP_TRANSPOSE, SP_BIT_COMPLEMENT, SP_TORNADO};
    int index = sp_name_index(names, name);
    return index < 0 ? SP_NO_PATTERN : patterns[index];
}

static void read_pattern(importer *in, sp_traffic_config *traffic)
{
    const char *text = text_of(in, "traffic", "uniform");
    char inner[32];
    uint64_t node;
    sp_format(inner, sizeof inner, "%.*s", (int)strcspn(text, "("), text);
    traffic->pattern = sp_booksim_pattern(strcmp(inner, "randperm") == 0 ? inner : text);
    if (strcmp(inner, "hotspot") == 0) {
        const char *digits = text + strlen(inner) + strspn(text + strlen(inner), "({");
        sp_format(inner, sizeof inner, "%.*s", (int)strcspn(digits, "})"), digits);
        if (sp_parse_count(inner, &node) && node < sp_mesh_nodes(&in->scenario->mesh)) {
            traffic->pattern = SP_HOTSPOT;
            traffic->hotspot_port = (uint32_t)node;
            traffic->hotspot_share = 1;
        }
    }
    /* BookSim transposes the bits of a node's number. In a single row, that is not our
     * transpose. */
    if (!traffic->pattern || (traffic->pattern == SP_TRANSPOSE && in->scenario->mesh.rows == 1))
        name(in, "traffic", TRAFFIC,
             "uniform, diagonal, randperm, transpose, bitcomp, tornado or a hotspot of one node");
    if (traffic->pattern == SP_PERMUTATION)
        name(in, "traffic", DETAIL, "a fixed pattern to agree, as we draw our own permutation");
}

static void read_traffic(importer *in, sp_traffic_config *traffic)
{
    read_pattern(in, traffic);
    bool is_list = strchr(text_of(in, "packet_size", "1"), '{');
    if (is_list)
        name(in, "packet_size", TRAFFIC, "one size");
    traffic->packet_flits = sp_count_of(is_list ? 1 : number(in, "packet_size", 1, 1, 65536));
    double load = -1;
    bool is_number = sp_parse_real(text_of(in, "injection_rate", "0.1"), &load);
    if (!number(in, "injection_rate_uses_flits", 0, 0, 1))
        load *= (double)traffic->packet_flits.value;
    if (!is_number || load < 0)
        name(in, "injection_rate", TRAFFIC, "one rate");
    if (load > 1)
        name(in, "injection_rate", DETAIL, "at most a flit a cycle, so the load is set to 1");
    traffic->load = sp_real_of(fmin(load, 1));
    if (strcmp(text_of(in, "sim_type", "latency"), "batch") == 0)
        name(in, "sim_type", TRAFFIC, "latency or throughput");
}

static void read_run(importer *in, sp_scenario *scenario)
{
    uint64_t period = number(in, "sample_period", 1000, 1, 100000000);
    uint64_t warmup = number(in, "warmup_periods", 3, 0, 10000);
    uint64_t most = number(in, "max_samples", 10, 1, 10000);
    warmup = warmup ? warmup : 3; /* at 0, BookSim waits for its figures to settle */
    scenario->warmup_cycles = warmup * period;
    scenario->measure_cycles = (most > warmup ? most - warmup : 1) * period;
    if (strcmp(text_of(in, "seed", "0"), "time") == 0)
        name(in, "seed", DETAIL, "a number, so that a run repeats");
    else
        scenario->seed = number(in, "seed", 0, 0, UINT32_MAX);
}

bool sp_booksim_scenario(const sp_node *settings, size_t results, sp_scenario *scenario,
                         sp_error *error)
{
    *scenario = (sp_scenario){0};
    sp_keys_default(sp_scenario_keys, scenario);
    importer in = {settings, scenario,
                   sp_arena_take(&scenario->storage, MOST_WARNINGS, sizeof(char *)),
                   .error = error};
    if (!in.warnings)
        return sp_fail(error, "out of memory");
    scenario->warnings.items = in.warnings;
    sp_error message;
    sp_error_set(&message, "the log holds %zu runs or classes, and only the last is read", results);
    if (results > 1)
        add_warning(&in, &message);
    if (!settings->count) {
        add_warning(&in, &(sp_error){"the log holds no config; name one beside it for the bounds"});
        return true;
    }
    sp_traffic_config none = scenario->traffic;
    read_network(&in, &scenario->mesh);
    read_traffic(&in, &scenario->traffic);
    read_run(&in, scenario);
    name_the_rest(&in);
    if (in.is_bad)
        return false;
    scenario->system = in.lost[NETWORK] ? SP_NO_SYSTEM : SP_MESH;
    if (in.lost[TRAFFIC])
        scenario->traffic = none;
    if (results)
        return true;
    return in.refusal.message[0] ? sp_fail(error, "%s", in.refusal.message)
                                 : sp_scenario_check_runnable(scenario, error);
}
