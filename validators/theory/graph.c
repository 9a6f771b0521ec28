/* Layer 1 for a graph: what its channels promise. */
#include "validators/theory/graph.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/units.h"

static void judge_latency(const sp_channel_facts *channel, const sp_channel_metrics *seen,
                          sp_verdict *verdict)
{
    double least_ns = sp_ns_of_ps(channel->least_ps);
    if (seen->min_latency_ns.known)
        sp_compare(
            verdict, seen->min_latency_ns.value >= least_ns - 1e-6, seen->min_latency_ns.value,
            least_ns, "%s to %s took %.15g ns at the least; no message can take under %.15g",
            channel->config->from, channel->config->to, seen->min_latency_ns.value, least_ns);
}

/* A place in a channel is used again only after its message has gone and its credit has come. */
static void judge_capacity(const sp_channel_facts *channel, const sp_channel_metrics *seen,
                           sp_real window_ns, sp_verdict *verdict)
{
    const sp_channel_config *config = channel->config;
    if (!config->capacity.known || !seen->received.known || !window_ns.known)
        return;
    double capacity = (double)config->capacity.value;
    double trip_ps = (double)(channel->least_ps + sp_max(sp_ps_of_ns(config->base_latency_ns), 1));
    double most = capacity * (floor(window_ns.value * 1e3 / trip_ps + 1e-6) + 1);
    double carried = (double)seen->received.value;
    sp_compare(verdict, carried <= most, carried, most,
               "%s to %s carried %.0f messages; its capacity allows %.0f", config->from, config->to,
               carried, most);
    sp_compare(verdict, seen->in_flight.value <= config->capacity.value,
               (double)seen->in_flight.value, capacity,
               "%s to %s holds %" PRIu64 " messages; its capacity is %.0f", config->from,
               config->to, seen->in_flight.value, capacity);
}

/* The mean of a drawn delay shows in the mean latency. Keeping order can only add to it, and
 * alignment can take off a tick. */
static void judge_mean_delay(const sp_channel_facts *channel, const sp_channel_metrics *seen,
                             double tick_ns, sp_verdict *verdict)
{
    const sp_channel_config *config = channel->config;
    const sp_delay_model *delay = &config->delay_model;
    double count = (double)seen->received.value;
    if (!seen->average_latency_ns.known || count < 100 ||
        delay->min_ns.known != delay->max_ns.known)
        return;
    double mean_ns = delay->type == SP_UNIFORM_DELAY
                         ? (delay->min_ns.value + delay->max_ns.value) / 2
                         : delay->mean_ns.value * !delay->max_ns.known;
    double least_ns = config->base_latency_ns + mean_ns * (1 - 6.5 / sqrt(count)) - tick_ns - 0.002;
    if (seen->average_latency_ns.value < least_ns * (1 - 1e-3))
        sp_compare(
            verdict, false, seen->average_latency_ns.value, least_ns,
            "%s to %s took %.15g ns on average; its latency and delay_model make about %.15g",
            config->from, config->to, seen->average_latency_ns.value,
            config->base_latency_ns + mean_ns);
}

/* Where a source feeds a channel, the size of its messages is known. */
static void judge_bandwidth(const sp_channel_facts *channel, const sp_channel_metrics *seen,
                            const sp_graph_node_config *sender, sp_real window_ns,
                            sp_verdict *verdict)
{
    const sp_channel_config *config = channel->config;
    if (!config->bandwidth_gbps.known || !window_ns.known || !sender->impl ||
        strcmp(sender->impl, "source") != 0)
        return;
    double each_ns = 8.0 * sender->bytes / config->bandwidth_gbps.value - 0.001;
    double least_ns = ((double)seen->received.value - 1) * each_ns;
    if (window_ns.value < least_ns * (1 - 1e-3))
        sp_compare(verdict, false, window_ns.value, least_ns,
                   "%s to %s carried %" PRIu64 " messages in %.15g ns; at its bandwidth_gbps they "
                   "take %.15g",
                   config->from, config->to, seen->received.value, window_ns.value, least_ns);
}

static void check_channels(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    const sp_graph_metrics *seen = &context->metrics->graph;
    sp_arena *arena = NULL;
    sp_graph_facts facts;
    if (seen->channels.count == config->channels.count && sp_graph_facts_of(config, &arena, &facts))
        for (size_t c = 0; c < seen->channels.count; c++) {
            judge_latency(&facts.channels[c], &seen->channels.items[c], verdict);
            judge_mean_delay(&facts.channels[c], &seen->channels.items[c],
                             sp_ns_of_ps(facts.nodes[facts.channels[c].to].period_ps), verdict);
            judge_bandwidth(&facts.channels[c], &seen->channels.items[c],
                            &config->nodes.items[facts.channels[c].from],
                            context->groups->window.ns, verdict);
            judge_capacity(&facts.channels[c], &seen->channels.items[c], context->groups->window.ns,
                           verdict);
        }
    sp_arena_free(&arena);
    sp_otherwise_needs(verdict, "channels[].min_latency_ns, for the scenario's channels");
}

const sp_check sp_graph_theory_checks[] = {
    {"theory.channels", "No channel of a graph is faster than its latency and its capacity allow",
     .judge = check_channels},
    {"theory.graph_nodes",
     "A source makes the messages that it is told to, and none arrives sooner than its path allows",
     .judge = sp_graph_check_nodes},
    {"theory.graph_layout",
     "Our own model joins, groups, times and orders a graph as its file says",
     .judge = sp_graph_check_layout},
    {0}};
