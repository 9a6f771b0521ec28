/* A graph's nodes, subgraphs and channels. */
#include "report/html/page.h"

static void draw_nodes(FILE *out, const sp_graph_metrics *graph, bool is_latency)
{
    sp_ranking ranking = sp_rank_nodes(graph, SP_MOST_RANKS);
    json_t *labels = json_array();
    json_t *series = json_array();
    json_t *values = sp_chart_series(series, is_latency ? "p50" : "busy", "");
    json_t *tails = is_latency ? sp_chart_series(series, "on to p99", "") : NULL;
    for (size_t i = 0; i < ranking.count; i++) {
        const sp_graph_node_metrics *node = &graph->nodes.items[ranking.index[i]];
        const sp_graph_latency *latency = &node->activity.latency;
        double value = is_latency ? latency->p50_ns.value : 100 * node->activity.utilization.value;
        if (!(value > 0))
            continue;
        json_array_append_new(labels, sp_json_text(node->id ? node->id : ""));
        json_array_append_new(values, sp_chart_number(value));
        json_array_append_new(tails, sp_chart_number(latency->p99_ns.value - value));
    }
    bool has_any = json_array_size(labels);
    json_t *chart = json_pack("{s:s,s:s,s:o,s:o}", "kind", "bars", "x", is_latency ? "ns" : "%",
                              "labels", labels, "series", series);
    if (has_any)
        sp_page_figure(out, SP_HALF_WIDTH, chart, is_latency ? "Latency by node" : "Use by node",
                       "%s",
                       is_latency ? "From a message's creation until the node takes it."
                                  : "The share of the time that it is busy.");
    else
        json_decref(chart);
}

static void list_subgraphs(FILE *out, const sp_graph_metrics *graph)
{
    sp_listing listing = SP_LISTING("Subgraph", "mode", ">activations", ">events", ">dropped",
                                    ">p50 ns", ">p99 ns", ">mean queue", ">peak queue", "%busy %");
    sp_ranking ranking = {.most = SP_MOST_RANKS};
    for (size_t i = 0; i < graph->subgraphs.count; i++)
        sp_rank(&ranking, i, (double)graph->subgraphs.items[i].activity.events.value);
    for (size_t i = 0; i < ranking.count; i++) {
        const sp_subgraph_metrics *subgraph = &graph->subgraphs.items[ranking.index[i]];
        const sp_graph_activity *did = &subgraph->activity;
        sp_cell_text(&listing, subgraph->id);
        sp_cell_text(&listing, subgraph->mode == SP_TICK_MODE ? "tick" : "event");
        sp_cell_count(&listing, did->activations);
        sp_cell_count(&listing, did->events);
        sp_cell_count(&listing, did->dropped);
        sp_cell_real(&listing, did->latency.p50_ns, 1);
        sp_cell_real(&listing, did->latency.p99_ns, 1);
        sp_cell_real(&listing, did->average_queue_depth, 1);
        sp_cell_count(&listing, did->peak_queue_depth);
        sp_cell_real(&listing, did->utilization, 100);
    }
    sp_listing_html(out,
                    ranking.count < graph->subgraphs.count ? "Those with the most events" : NULL,
                    &listing);
}

static void list_channels(FILE *out, const sp_graph_metrics *graph)
{
    sp_listing listing = SP_LISTING("Channel", ">sent", ">received", ">blocked", ">peak blocked",
                                    ">min ns", ">mean ns", ">max ns");
    sp_ranking ranking = {.most = SP_MOST_RANKS};
    for (size_t i = 0; i < graph->channels.count; i++)
        sp_rank(&ranking, i, (double)graph->channels.items[i].sent.value);
    for (size_t i = 0; i < ranking.count; i++) {
        const sp_channel_metrics *channel = &graph->channels.items[ranking.index[i]];
        sp_cell(&listing, "%s to %s", channel->from ? channel->from : "?",
                channel->to ? channel->to : "?");
        sp_cell_count(&listing, channel->sent);
        sp_cell_count(&listing, channel->received);
        sp_cell_count(&listing, channel->blocked);
        sp_cell_count(&listing, channel->peak_blocked);
        sp_cell_real(&listing, channel->min_latency_ns, 1);
        sp_cell_real(&listing, channel->average_latency_ns, 1);
        sp_cell_real(&listing, channel->max_latency_ns, 1);
    }
    sp_listing_html(out, ranking.count < graph->channels.count ? "Those that sent the most" : NULL,
                    &listing);
}

void sp_page_graph(FILE *out, const sp_graph_metrics *graph)
{
    if (graph->nodes.count) {
        sp_put(out, "<div class=figures>");
        draw_nodes(out, graph, false);
        draw_nodes(out, graph, true);
        sp_put(out, "</div>\n");
    }
    sp_list_nodes(out, graph, SP_MOST_RANKS, sp_listing_html);
    list_subgraphs(out, graph);
    list_channels(out, graph);
}
