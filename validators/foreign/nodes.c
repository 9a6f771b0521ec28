/* Holds the figures of each node, and the ends of the recorded paths, to the pattern. */
#include "base/text.h"
#include "validators/foreign/foreign.h"
#include "validators/support/mesh_walk.h"

enum { MOST_NODES = 4096, FEWEST_PATHS = 8 };

typedef struct {
    const sp_check_context *context;
    sp_verdict *verdict;
    double carried; /* the share of its load that each node is sure to get */
} node_judge;

/* Rates are in flits a cycle. Past saturation a node may get less than its share, but never more
 * than is offered to it. */
static void compare_rate(const node_judge *judge, const char *who, const char *verb, sp_real rate,
                         double expected)
{
    const sp_check_context *context = judge->context;
    if (!rate.known)
        return;
    double noise = sp_mesh_rate_noise(context, expected) + 1e-9;
    double share = context->tolerances.offered_load;
    double most = expected * (1 + share) + noise;
    double least = judge->carried * expected * (1 - 2 * share) - noise;
    sp_compare(judge->verdict, rate.value >= least && rate.value <= most, rate.value, expected,
               "%s %s %.4g flits a cycle; the pattern gives it %.4g +- %.2g", who, verb, rate.value,
               expected, noise);
}

static void compare_count(const node_judge *judge, uint32_t node, const char *verb, sp_count count,
                          double flits_each, double expected)
{
    const sp_check_context *context = judge->context;
    sp_real window = sp_window_cycles(context);
    sp_real ratio = sp_delivered_ratio(context);
    /* Without a window, the total and its rate give one. */
    if (!window.known && ratio.value > 0 && context->groups->flits.received.value)
        window = sp_real_of((double)context->groups->flits.received.value / ratio.value /
                            sp_theory_mesh_nodes(&context->scenario->mesh));
    char who[32];
    sp_format(who, sizeof who, "node %u", node);
    if (count.known && window.known)
        compare_rate(judge, who, verb, sp_real_of((double)count.value * flits_each / window.value),
                     expected);
}

static void compare_ends(const node_judge *judge)
{
    const sp_scenario *scenario = judge->context->scenario;
    const sp_metrics *metrics = judge->context->metrics;
    uint32_t nodes = sp_theory_mesh_nodes(&scenario->mesh);
    double load = sp_theory_mesh_load(scenario).value;
    bool has_sinks =
        metrics->routers.count == nodes && nodes == scenario->mesh.columns * scenario->mesh.rows;
    /* Where all sources draw from one distribution, the sinks keep their shares even in overload.
     */
    node_judge sinks = *judge;
    sp_pattern pattern = scenario->traffic.pattern;
    double offered = sp_theory_mesh_offered_ratio(scenario).value;
    if ((pattern == SP_UNIFORM || pattern == SP_HOTSPOT) && offered > 0 && nodes >= 16)
        sinks.carried =
            fmax(judge->carried, fmin(sp_delivered_ratio(judge->context).value / offered, 1));
    double sent[2] = {INFINITY, 0};
    double received[2] = {INFINITY, 0};
    for (uint32_t node = 0; node < nodes; node++) {
        double out = load * sp_theory_mesh_source_weight(scenario, node);
        double in = scenario->traffic.pattern == SP_PERMUTATION ? load : 0;
        for (uint32_t from = 0; from < nodes && scenario->traffic.pattern != SP_PERMUTATION; from++)
            in += load * sp_theory_mesh_rate(scenario, from, node);
        sent[0] = fmin(sent[0], out);
        sent[1] = fmax(sent[1], out);
        received[0] = fmin(received[0], in);
        received[1] = fmax(received[1], in);
        if (has_sinks)
            compare_count(&sinks, node, "receives", metrics->routers.items[node].local, 1, in);
    }
    for (size_t i = 0; i < metrics->inputs.count; i++) {
        const sp_share_metrics *input = &metrics->inputs.items[i];
        if (input->index >= nodes)
            sp_compare(judge->verdict, false, input->index, nodes - 1,
                       "inputs[%zu] is of node %u, and the last is %u", i, input->index, nodes - 1);
        else
            compare_count(judge, input->index, "sends", input->received_bytes,
                          1.0 / scenario->mesh.flit_bytes,
                          load * sp_theory_mesh_source_weight(scenario, input->index));
    }
    compare_rate(judge, "the quietest source", "sends", metrics->node_rates.least_sent, sent[0]);
    compare_rate(judge, "the busiest source", "sends", metrics->node_rates.most_sent, sent[1]);
    compare_rate(&sinks, "the quietest sink", "receives", metrics->node_rates.least_received,
                 received[0]);
    compare_rate(judge, "the busiest sink", "receives", metrics->node_rates.most_received,
                 received[1]);
}

/* Half way round a ring, a simulator may choose either direction, so a torus is left out. */
static void compare_forwarded(const node_judge *judge)
{
    const sp_scenario *scenario = judge->context->scenario;
    const sp_metrics *metrics = judge->context->metrics;
    sp_arena *arena = NULL;
    sp_mesh_walk walk;
    if (metrics->routers.count == sp_theory_mesh_nodes(&scenario->mesh) &&
        metrics->routers.items->forwarded.known && scenario->mesh.topology == SP_MESH_OPEN &&
        sp_mesh_can_be_walked(scenario) && sp_mesh_walk_of(scenario, &arena, &walk))
        for (uint32_t node = 0; node < metrics->routers.count; node++) {
            const sp_router_load *load = &walk.routers[node];
            double onward =
                load->link[0][0] + load->link[0][1] + load->link[1][0] + load->link[1][1];
            compare_count(judge, node, "forwards", metrics->routers.items[node].forwarded, 1,
                          onward * sp_theory_mesh_load(scenario).value);
        }
    sp_arena_free(&arena);
}

void sp_check_nodes(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_metrics *metrics = context->metrics;
    bool has_figures =
        metrics->routers.count || metrics->inputs.count || metrics->node_rates.least_sent.known ||
        metrics->node_rates.most_sent.known || metrics->node_rates.least_received.known ||
        metrics->node_rates.most_received.known;
    if (has_figures && sp_mesh_has_load(scenario) && scenario->mesh.entry == SP_ENTRY_ALL &&
        sp_theory_mesh_nodes(&scenario->mesh) <= MOST_NODES) {
        node_judge judge = {context, verdict, sp_mesh_why_carried(context) ? 1 : 0};
        compare_ends(&judge);
        compare_forwarded(&judge);
    }
    sp_otherwise_needs(verdict,
                       "a pattern at a load, and node_rates, or routers or inputs with a window");
}

/* Compares the paths that go where `other` sends them with the number that the scenario's own
 * pattern would give. Chernoff's bound says how seldom chance gives so many. */
static void compare_paths_with(const sp_check_context *context, sp_verdict *verdict,
                               const sp_scenario *other, const char *name)
{
    const sp_scenario *scenario = context->scenario;
    double expected = 0;
    double matches = 0;
    for (size_t i = 0; i < context->metrics->paths.count; i++) {
        const sp_path *path = &context->metrics->paths.items[i];
        uint32_t from;
        uint32_t to;
        if (!sp_theory_mesh_node_at(&scenario->mesh, path->from, &from) ||
            !sp_theory_mesh_node_at(&scenario->mesh, path->to, &to))
            continue;
        uint32_t target = sp_mesh_destinations_of(other, from).node[0];
        double weight = sp_theory_mesh_source_weight(scenario, from);
        expected += weight > 0 ? sp_theory_mesh_rate(scenario, from, target) / weight : 1;
        matches += to == target;
    }
    bool is_likely = matches < FEWEST_PATHS || matches <= expected ||
                     matches - expected + matches * log(expected / matches) > log(1e-8);
    if (is_likely)
        sp_compare(verdict, true, matches, expected, "%zu paths fit the pattern",
                   context->metrics->paths.count);
    else
        sp_compare(
            verdict, false, matches, expected,
            "%.0f of %zu paths are those of %s; the scenario's pattern gives about %.2g such",
            matches, context->metrics->paths.count, name, expected);
}

void sp_check_path_pattern(const sp_check_context *context, sp_verdict *verdict)
{
    static const struct {
        const char *name;
        sp_pattern pattern;
        sp_conventions conventions;
    } rivals[] = {
        {"transpose", SP_TRANSPOSE, {0}},
        {"transpose in the other diagonal", SP_TRANSPOSE, {.transpose = SP_ANTI_DIAGONAL}},
        {"bit_complement", SP_BIT_COMPLEMENT, {0}},
        {"tornado", SP_TORNADO, {0}},
        {"tornado in x alone", SP_TORNADO, {.tornado = SP_TORNADO_X_ONLY}},
        {"packets to their own source", SP_DIAGONAL, {0}},
        {"packets to one node", SP_HOTSPOT, {0}}};
    const sp_scenario *scenario = context->scenario;
    const sp_mesh_config *mesh = &scenario->mesh;
    /* The packets of a burst share one draw, and a permutation is drawn by the simulator. */
    if (context->metrics->paths.count < FEWEST_PATHS || !sp_mesh_has_load(scenario) ||
        scenario->traffic.arrivals == SP_BURSTY || scenario->traffic.pattern == SP_PERMUTATION ||
        mesh->entry != SP_ENTRY_ALL || mesh->topology > SP_MESH_TORUS) {
        sp_otherwise_inapplicable(verdict, "8 paths or more, of a pattern at a load");
        return;
    }
    for (size_t i = 0; i < SP_LENGTH(rivals); i++) {
        sp_scenario other = *scenario;
        other.traffic.pattern = rivals[i].pattern;
        other.conventions = rivals[i].conventions;
        if (!sp_theory_mesh_node_at(mesh, context->metrics->paths.items->to,
                                    &other.traffic.hotspot_port))
            other.traffic.hotspot_port = 0;
        if (other.traffic.pattern != SP_TRANSPOSE || mesh->columns == mesh->rows)
            compare_paths_with(context, verdict, &other, rivals[i].name);
    }
}
