/* Layer 2 for a graph: no message is lost, and no sender waits for ever. */
#include <inttypes.h>

#include "base/units.h"
#include "validators/theory/graph.h"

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
    if (!context->is_exact && seen->messages.sent.known && !seen->messages.sent.value)
        sp_doubt(verdict, 0, 0, "too little to judge; supply a run in which a message was sent");
    sp_otherwise_needs(verdict, "messages.sent and messages.received");
}

static void check_deadlock(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_metrics *metrics = context->metrics;
    if (metrics->graph.deadlock)
        sp_verdict_set(verdict, SP_FAIL, "nothing is left to do, and %s", metrics->graph.deadlock);
    else if (sp_graph_was_stopped(context))
        sp_verdict_set(verdict, SP_NOT_RUN, "%s",
                       metrics->stopped ? metrics->stopped : "the run lasted until max_time_ns");
    else if (metrics->graph.messages.sent.known)
        sp_verdict_set(verdict, SP_PASS, "the graph came to rest, and no sender waits for room");
    sp_otherwise_needs(verdict, "messages.sent");
}

const sp_check sp_graph_consistency_checks[] = {
    {"consistency.message_conservation",
     "Each message sent in a graph was taken or is on its way, and a node that forwards loses none",
     .judge = check_conservation},
    {"consistency.graph_deadlock", "A graph that comes to rest leaves no sender waiting for room",
     .judge = check_deadlock},
    {0}};
