/* Layer 1 for a graph: what its built-in kinds of node promise. */
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/units.h"
#include "validators/theory/graph.h"

/* Each pass carries the bounds at least one channel further, and any pass leaves them valid. */
enum { MOST_PASSES = 64 };

static bool is_a(const sp_graph_node_config *node, const char *impl)
{
    return node->impl && strcmp(node->impl, impl) == 0;
}

static uint64_t least_drawn_ps(const sp_delay_model *model)
{
    return sp_ps_of_ns((model->type == SP_FIXED_DELAY ? model->mean_ns : model->min_ns).value);
}

/* The least age of a message as it leaves a node, if it came with `age_ps`. A kind that is not
 * named here may send a new message. */
static uint64_t age_on_leaving(const sp_graph_node_config *node, uint64_t age_ps)
{
    if (is_a(node, "behavioral") || is_a(node, "probabilistic"))
        return age_ps + least_drawn_ps(&node->service_ns) + sp_ps_of_ns(node->latency_ns) +
               least_drawn_ps(&node->delay_model);
    return is_a(node, "switch") || is_a(node, "router") ? age_ps : 0;
}

/* Fills `ages` with the least age of a message that reaches each node. `next` is scratch space. */
static void find_least_ages(const sp_graph_config *config, const sp_graph_facts *facts,
                            uint64_t *ages, uint64_t *next)
{
    size_t count = config->nodes.count;
    bool has_changed = true;
    for (int pass = 0; has_changed && pass < MOST_PASSES; pass++) {
        memset(next, 0xff, count * sizeof *next);
        for (size_t c = 0; c < facts->channel_count; c++) {
            const sp_channel_facts *channel = &facts->channels[c];
            uint64_t age_ps =
                age_on_leaving(&config->nodes.items[channel->from], ages[channel->from]);
            next[channel->to] = sp_min(next[channel->to], age_ps + channel->least_ps);
        }
        has_changed = false;
        for (size_t n = 0; n < count; n++) {
            uint64_t age_ps = next[n] == UINT64_MAX ? 0 : next[n];
            has_changed |= age_ps != ages[n];
            ages[n] = age_ps;
        }
    }
}

/* A source sends all that it was told to, unless the run stopped first or a channel stayed full. */
static void compare_source(const sp_check_context *context, const sp_graph_node_config *node,
                           const sp_graph_activity *seen, sp_verdict *verdict)
{
    sp_count asked = is_a(node, "trace_source")
                         ? sp_count_of(node->times_ns.count + node->messages.count)
                         : (sp_count){is_a(node, "source") && node->count.known, node->count.value};
    if (!asked.known || !seen->sent.known)
        return;
    uint64_t made = seen->sent.value + seen->dropped.value;
    bool may_be_short = sp_graph_was_stopped(context) || context->metrics->graph.deadlock;
    sp_compare(verdict, made == asked.value || (may_be_short && made < asked.value), (double)made,
               (double)asked.value, "%s made %" PRIu64 " messages; the scenario gives it %" PRIu64,
               node->id, made, asked.value);
}

/* A source keeps its interval, a server its service time, and a lossy node its chance. */
static void compare_pace(const sp_check_context *context, const sp_graph_node_config *node,
                         const sp_graph_activity *seen, sp_verdict *verdict)
{
    sp_real window_ns = context->groups->window.ns;
    double share = 1 - context->tolerances.latency - 1e-9;
    double sent = (double)seen->sent.value;
    double least_ns = node->start_ns + (sent - 1) * sp_ns_of_ps(least_drawn_ps(&node->interval_ns));
    if (is_a(node, "source") && window_ns.known && sent > 0 &&
        window_ns.value < least_ns * share - 0.001)
        sp_compare(verdict, false, window_ns.value, least_ns,
                   "%s sent %.0f messages in %.15g ns; at its interval they take %.15g", node->id,
                   sent, window_ns.value, least_ns);
    bool is_lossy = is_a(node, "probabilistic");
    if (!is_lossy && !is_a(node, "behavioral") && !is_a(node, "sink"))
        return;
    double taken = (double)seen->received.value;
    double inputs = is_a(node, "behavioral") ? fmax((double)node->inputs.count, 1) : 1;
    double busy_ns = (taken / inputs - 1) * sp_ns_of_ps(least_drawn_ps(&node->service_ns));
    double shown_ns = window_ns.value * (seen->utilization.known ? seen->utilization.value : 1);
    if (window_ns.known &&
        shown_ns + (context->is_exact ? 0 : 0.005 * window_ns.value) < busy_ns * share - 0.001)
        sp_compare(verdict, false, shown_ns, busy_ns,
                   "%s was busy for at most %.15g ns; serving %.0f messages takes %.15g", node->id,
                   shown_ns, taken, busy_ns);
    /* By Chernoff's bound, a count falls this short of its mean once in 10^9 runs. */
    double mean = taken * node->drop_probability;
    if (is_lossy && seen->dropped.known && (double)seen->dropped.value < mean - 6.5 * sqrt(mean))
        sp_compare(verdict, false, (double)seen->dropped.value, mean,
                   "%s dropped %" PRIu64 " of %.0f messages; its drop_probability makes about %.0f",
                   node->id, seen->dropped.value, taken, mean);
}

/* Our own record lists the nodes in the scenario's order, so that place is tried first. */
static size_t node_called(const sp_graph_config *config, const char *id, size_t guess)
{
    for (size_t tried = 0; id && tried < config->nodes.count; tried++) {
        size_t n = (guess + tried) % config->nodes.count;
        if (strcmp(config->nodes.items[n].id, id) == 0)
            return n;
    }
    return config->nodes.count;
}

static void compare_nodes(const sp_check_context *context, const uint64_t *ages,
                          sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    for (size_t i = 0; i < context->metrics->graph.nodes.count; i++) {
        const sp_graph_node_metrics *seen = &context->metrics->graph.nodes.items[i];
        size_t n = node_called(config, seen->id, i);
        if (n == config->nodes.count)
            continue;
        compare_source(context, &config->nodes.items[n], &seen->activity, verdict);
        compare_pace(context, &config->nodes.items[n], &seen->activity, verdict);
        sp_real ns = seen->activity.latency.min_ns;
        double least_ns = sp_ns_of_ps(ages[n]);
        if (ns.known)
            sp_compare(verdict, ns.value >= least_ns * (1 - context->tolerances.latency) - 1e-6,
                       ns.value, least_ns,
                       "a message reached %s in %.15g ns; the channels and nodes before it take "
                       "%.15g at the least",
                       seen->id, ns.value, least_ns);
    }
}

void sp_graph_check_nodes(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    sp_arena *arena = NULL;
    sp_graph_facts facts;
    if (config->nodes.count && sp_graph_facts_of(config, &arena, &facts)) {
        uint64_t *ages = sp_arena_take(&arena, 2 * config->nodes.count, sizeof *ages);
        if (ages) {
            find_least_ages(config, &facts, ages, ages + config->nodes.count);
            compare_nodes(context, ages, verdict);
        } else {
            sp_doubt(verdict, 0, 0, "out of memory");
        }
    }
    sp_arena_free(&arena);
    sp_real limit = config->engine.max_time_ns;
    if (limit.known && context->groups->window.ns.value > limit.value * (1 + 1e-5) + 0.001)
        sp_compare(verdict, false, context->groups->window.ns.value, limit.value,
                   "the run lasted %.15g ns; max_time_ns is %.15g",
                   context->groups->window.ns.value, limit.value);
    sp_otherwise_needs(verdict, "nodes, with what each sent or its latency.min_ns");
}
