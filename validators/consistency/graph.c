/* The checks of a graph: what its channels promise, that no message is lost, and that how it is run
 * changes nothing. */
#include <inttypes.h>
#include <string.h>

#include "base/units.h"
#include "scenario/network/graph_layout.h"
#include "validators/experiment.h"

static void judge_latency(const sp_graph_channel *channel, const sp_channel_metrics *seen,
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
static void judge_capacity(const sp_graph_channel *channel, const sp_channel_metrics *seen,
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

static void check_channels(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_graph_config *config = &context->scenario->graph;
    const sp_graph_metrics *seen = &context->metrics->graph;
    sp_arena *arena = NULL;
    sp_graph_layout layout;
    if (seen->channels.count == config->channels.count &&
        sp_graph_lay_out(config, &arena, &layout, NULL))
        for (size_t c = 0; c < seen->channels.count; c++) {
            judge_latency(&layout.channels[c], &seen->channels.items[c], verdict);
            judge_capacity(&layout.channels[c], &seen->channels.items[c],
                           context->groups->window.ns, verdict);
        }
    sp_arena_free(&arena);
    sp_otherwise_needs(verdict, "channels[].min_latency_ns, for the scenario's channels");
}

static void expect_balance(sp_verdict *verdict, const char *who, const char *verb, sp_count came,
                           sp_count went, uint64_t rest)
{
    if (!came.known || !went.known)
        return;
    uint64_t found = went.value + rest;
    uint64_t gap = sp_max(came.value, found) - sp_min(came.value, found);
    if (!gap)
        sp_compare(verdict, true, (double)found, (double)came.value,
                   "all %" PRIu64 " messages that %s %s are accounted for", found, who, verb);
    else
        sp_compare(verdict, false, (double)found, (double)came.value,
                   "%" PRIu64 " messages %s: %s %s %" PRIu64 ", and %" PRIu64 " are accounted for",
                   gap, found < came.value ? "lost" : "duplicated", who, verb, came.value, found);
}

static void check_conservation(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_graph_metrics *seen = &context->metrics->graph;
    expect_balance(verdict, "the nodes", "sent", seen->messages.sent, seen->messages.received,
                   seen->messages.in_flight.value);
    for (size_t c = 0; c < seen->channels.count; c++) {
        const sp_channel_metrics *channel = &seen->channels.items[c];
        expect_balance(verdict, channel->from ? channel->from : "a channel", "sent", channel->sent,
                       channel->received, channel->in_flight.value + channel->blocked.value);
    }
    for (size_t n = 0; n < seen->nodes.count; n++) {
        const sp_graph_node_metrics *node = &seen->nodes.items[n];
        if (node->held.known)
            expect_balance(verdict, node->id, "took", node->activity.received, node->activity.sent,
                           node->activity.dropped.value + node->held.value);
    }
    sp_otherwise_needs(verdict, "messages.sent and messages.received");
}

static void check_deadlock(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    if (metrics->graph.deadlock)
        sp_verdict_set(verdict, SP_FAIL, "nothing is left to do, and %s", metrics->graph.deadlock);
    else if (metrics->stopped)
        sp_verdict_set(verdict, SP_NOT_RUN, "%s", metrics->stopped);
    else if (metrics->graph.messages.sent.known)
        sp_verdict_set(verdict, SP_PASS, "the graph came to rest, and no sender waits for room");
    sp_otherwise_needs(verdict, "messages.sent");
}

/* The run is the same if it has the same digest, from the same number of events: a node that polls
 * may hide from the first, but not from the second. */
static void expect_same_run(sp_experiment *experiment, const sp_metrics *usual,
                            const sp_scenario *changed, const char *change, sp_verdict *verdict)
{
    const sp_metrics *other = usual ? sp_experiment_run(experiment, changed) : NULL;
    if (!other)
        return;
    sp_experiment_read(experiment, usual->digest && other->digest, 0, "digest");
    if (!usual->digest || !other->digest)
        return;
    double events = (double)other->engine.events.value;
    double usual_events = (double)usual->engine.events.value;
    sp_compare(verdict, strcmp(usual->digest, other->digest) == 0 && events == usual_events, events,
               usual_events, "%s, the digest is %s after %.0f events; as given, %s after %.0f",
               change, other->digest, events, usual->digest, usual_events);
}

/* A graph that deadlocks has failed for that already, and must still do so in the same channel. */
static const sp_metrics *usual_run(sp_experiment *experiment)
{
    experiment->waived = "consistency.graph_deadlock";
    return experiment->own_run ? experiment->own_run
                               : sp_experiment_run(experiment, experiment->scenario);
}

static void vary_time_step(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *usual = usual_run(experiment);
    sp_scenario changed = *experiment->scenario;
    sp_real *step_ns = &changed.graph.engine.time_step_ns;
    double usual_ns = step_ns->known ? step_ns->value : 1;
    sp_arena *arena = NULL;
    sp_graph_layout layout;
    if (!step_ns->known && sp_graph_lay_out(&changed.graph, &arena, &layout, NULL) &&
        layout.lookahead_ps != UINT64_MAX)
        usual_ns = sp_ns_of_ps(layout.lookahead_ps);
    sp_arena_free(&arena);
    *step_ns = sp_real_of(fmin(usual_ns * 10, 1e15));
    expect_same_run(experiment, usual, &changed, "with the time step x10", verdict);
    *step_ns = sp_real_of(fmax(usual_ns / 10, 0.001));
    expect_same_run(experiment, usual, &changed, "with the time step x0.1", verdict);
}

static void vary_threads(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario changed = *experiment->scenario;
    bool is_alone = changed.graph.engine.threads <= 1;
    changed.graph.engine.threads = is_alone ? 2 : 1;
    expect_same_run(experiment, usual_run(experiment), &changed,
                    is_alone ? "on two threads" : "on one thread", verdict);
}

const sp_check sp_graph_theory_checks[] = {
    {"theory.channels", "No channel of a graph is faster than its latency and its capacity allow",
     .judge = check_channels},
    {0}};

const sp_check sp_graph_consistency_checks[] = {
    {"consistency.message_conservation",
     "Each message sent in a graph was taken or is on its way, and a node that forwards loses none",
     .judge = check_conservation},
    {"consistency.graph_deadlock", "A graph that comes to rest leaves no sender waiting for room",
     .judge = check_deadlock},
    {0}};

const sp_check sp_graph_trend_checks[] = {
    {"trend.graph_time_step", "A graph's digest and events are the same with the step x10 and x0.1",
     .experiment = vary_time_step},
    {"trend.graph_threads", "And on another number of threads", .experiment = vary_threads},
    {0}};
