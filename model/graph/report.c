/* From the tallies to a metrics record. */
#include <inttypes.h>

#include "base/text.h"
#include "model/graph/state.h"

enum { MOST_NAMED = 12 };

typedef struct {
    sp_graph *graph;
    sp_metrics *metrics;
    uint64_t end_ps;
} reporter;

static sp_real ns_if(bool known, uint64_t ps)
{
    return (sp_real){known, known ? sp_ns_of_ps(ps) : 0};
}

static sp_real share_of_run(const reporter *self, double ps)
{
    return sp_real_of(self->end_ps ? ps / (double)self->end_ps : 0);
}

static sp_graph_latency latency_of(const sp_spread *spread, const sp_percentiles *percentiles)
{
    if (!spread->count)
        return (sp_graph_latency){0};
    sp_percentiles at = percentiles ? *percentiles : (sp_percentiles){0};
    return (sp_graph_latency){sp_real_of(spread->total_ps / (double)spread->count / 1e3),
                              ns_if(true, spread->least_ps),
                              ns_if(percentiles, at.p50_ps),
                              ns_if(percentiles, at.p95_ps),
                              ns_if(percentiles, at.p99_ps),
                              ns_if(true, spread->most_ps)};
}

static sp_graph_activity activity_of(const reporter *self, sp_activity_tally *tally)
{
    bool has_percentiles = self->graph->config->statistics.percentiles;
    uint64_t overhang_ps = sp_max(tally->busy.until_ps, self->end_ps) - self->end_ps;
    sp_level_move(&tally->queue, self->end_ps, 0);
    return (sp_graph_activity){
        sp_count_of(tally->activations),
        sp_count_of(tally->events),
        sp_count_of(tally->latency.count),
        sp_count_of(tally->sent),
        sp_count_of(tally->dropped),
        sp_count_of(tally->queue.depth),
        sp_count_of(sp_max(tally->queue.peak, tally->queue.depth)),
        share_of_run(self, tally->queue.area),
        share_of_run(self, (double)(tally->busy.total_ps - overhang_ps)),
        latency_of(&tally->latency, has_percentiles ? &tally->percentiles : NULL)};
}

static bool report_subgraphs(const reporter *self, sp_subgraph_metrics **list)
{
    const sp_graph *graph = self->graph;
    const sp_graph_layout *layout = &graph->layout;
    for (const sp_graph_node *node = graph->nodes; node < graph->nodes + layout->node_count;
         node++) {
        const sp_activity_tally *own = &node->tally->activity;
        node->subgraph->activations += own->activations;
        node->subgraph->events += own->events;
        node->subgraph->sent += own->sent;
        node->subgraph->dropped += own->dropped;
        sp_spread_join(&node->subgraph->latency, own->latency);
    }
    *list = sp_arena_take(&self->metrics->storage, layout->subgraph_count, sizeof **list);
    for (uint32_t s = 0; *list && s < layout->subgraph_count; s++) {
        (*list)[s] = (sp_subgraph_metrics){
            sp_arena_text(&self->metrics->storage, layout->subgraphs[s].id),
            layout->subgraphs[s].mode, activity_of(self, &graph->tallies.subgraphs[s])};
        if (!(*list)[s].id)
            return false;
    }
    self->metrics->graph.subgraphs.items = *list;
    self->metrics->graph.subgraphs.count =
        graph->config->statistics.subgraphs ? layout->subgraph_count : 0;
    return *list;
}

static bool report_nodes(const reporter *self, const sp_subgraph_metrics *subgraphs)
{
    const sp_graph *graph = self->graph;
    size_t count = graph->config->statistics.nodes ? graph->layout.node_count : 0;
    sp_graph_node_metrics *list = sp_arena_take(&self->metrics->storage, count, sizeof *list);
    for (size_t n = 0; list && n < count; n++) {
        const sp_graph_setup *setup = &graph->nodes[n].setup;
        sp_node_tally *tally = &graph->tallies.nodes[n];
        list[n] = (sp_graph_node_metrics){setup->config->id,
                                          setup->config->impl,
                                          subgraphs[graph->layout.subgraph_of[n]].id,
                                          activity_of(self, &tally->activity),
                                          {setup->forwards, tally->held},
                                          {tally->activity.latency.count > 0, tally->last_value},
                                          ns_if(tally->arrivals, tally->first_arrival_ps),
                                          ns_if(tally->arrivals, tally->last_arrival_ps)};
    }
    self->metrics->graph.nodes = (sp_graph_node_list){list, count};
    return list;
}

static bool report_channels(const reporter *self)
{
    const sp_graph_config *config = self->graph->config;
    size_t count = config->statistics.channels ? config->channels.count : 0;
    sp_channel_metrics *list = sp_arena_take(&self->metrics->storage, count, sizeof *list);
    for (size_t c = 0; list && c < count; c++) {
        sp_channel_tally *tally = &self->graph->tallies.channels[c];
        sp_graph_latency latency = latency_of(&tally->latency, NULL);
        sp_level_move(&tally->backlog, self->end_ps, 0);
        list[c] = (sp_channel_metrics){config->channels.items[c].from,
                                       config->channels.items[c].to,
                                       sp_count_of(tally->sent),
                                       sp_count_of(tally->received),
                                       sp_count_of(tally->in_flight),
                                       sp_count_of(tally->blocked),
                                       sp_count_of(sp_max(tally->backlog.peak, tally->blocked)),
                                       share_of_run(self, tally->backlog.area),
                                       latency.min_ns,
                                       latency.average_ns,
                                       latency.max_ns};
    }
    self->metrics->graph.channels.items = list;
    self->metrics->graph.channels.count = count;
    return list;
}

static void report_messages(const reporter *self)
{
    const sp_graph *graph = self->graph;
    sp_channel_tally all = {0};
    uint64_t dropped = 0;
    for (uint32_t c = 0; c < graph->layout.channel_count; c++) {
        const sp_channel_tally *channel = &graph->tallies.channels[c];
        all.sent += channel->sent;
        all.received += channel->received;
        all.in_flight += channel->in_flight + channel->blocked;
    }
    for (uint32_t n = 0; n < graph->layout.node_count; n++)
        dropped += graph->tallies.nodes[n].activity.dropped;
    sp_graph_metrics *out = &self->metrics->graph;
    out->messages.sent = sp_count_of(all.sent);
    out->messages.received = sp_count_of(all.received);
    out->messages.in_flight = sp_count_of(all.in_flight);
    out->messages.dropped = sp_count_of(dropped);
}

/* The record's own latency and completion are those of the messages that reached an end. */
static bool report_whole(const reporter *self, bool is_at_rest)
{
    const sp_graph *graph = self->graph;
    sp_metrics *metrics = self->metrics;
    sp_spread spread = {0};
    uint64_t digest = 0;
    uint64_t last_ps = 0;
    for (uint32_t n = 0; n < graph->layout.node_count; n++) {
        const sp_node_tally *tally = &graph->tallies.nodes[n];
        digest += tally->digest;
        if (graph->nodes[n].setup.outputs.count)
            continue;
        sp_spread_join(&spread, tally->activity.latency);
        last_ps = sp_max(last_ps, tally->last_take_ps);
    }
    sp_percentiles percentiles = sp_percentiles_of(graph->tallies.at_ends, &spread);
    sp_graph_latency at =
        latency_of(&spread, graph->config->statistics.percentiles ? &percentiles : NULL);
    metrics->total.latency = (sp_latency_metrics){at.average_ns, at.min_ns, at.p50_ns,
                                                  at.p95_ns,     at.p99_ns, .max_ns = at.max_ns};
    metrics->total.window.ns = ns_if(true, self->end_ps);
    metrics->completion_ns = ns_if(is_at_rest && spread.count, last_ps);
    char text[17];
    sp_format(text, sizeof text, "%016" PRIx64, digest);
    metrics->digest = sp_arena_text(&metrics->storage, text);
    return metrics->digest;
}

/* With nothing left to do, a sender that waits for room waits for ever. */
static bool report_deadlock(const reporter *self)
{
    const sp_graph *graph = self->graph;
    char text[SP_MESSAGE_SIZE / 2] = "";
    uint32_t count = 0;
    for (uint32_t c = 0; c < graph->layout.channel_count; c++) {
        const sp_channel_state *channel = &graph->channels[c];
        const sp_channel_config *config = graph->layout.channels[c].config;
        if (channel->is_limited && channel->tally->in_flight == config->capacity.value &&
            (channel->tally->blocked || channel->from->tally->is_blocked) && count++ <= MOST_NAMED)
            sp_append(text, sizeof text, count > MOST_NAMED ? "%s..." : "%s%s waits for %s",
                      text[0] ? ", " : "", config->from, config->to);
    }
    self->metrics->graph.deadlock = count ? sp_arena_text(&self->metrics->storage, text) : NULL;
    return !count || self->metrics->graph.deadlock;
}

bool sp_graph_report(sp_graph *graph, bool is_at_rest, sp_metrics *metrics)
{
    reporter self = {graph, metrics, sp_ps_of_ns(graph->config->engine.max_time_ns.value)};
    for (uint32_t n = 0; n < graph->layout.node_count; n++)
        self.end_ps = sp_max(self.end_ps, graph->tallies.nodes[n].last_event_ps);
    if (!is_at_rest)
        metrics->stopped = graph->config->engine.max_time_ns.known
                               ? "max_time_ns came with work still to do"
                               : "the end of time, 26 days, came with work still to do";
    sp_subgraph_metrics *subgraphs;
    report_messages(&self);
    return report_subgraphs(&self, &subgraphs) && report_nodes(&self, subgraphs) &&
           report_channels(&self) && (!is_at_rest || report_deadlock(&self)) &&
           report_whole(&self, is_at_rest && !metrics->graph.deadlock);
}
