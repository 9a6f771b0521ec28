/* The end of a run: a count of what is still inside, and the tallies of all processes joined. */
#include <stdlib.h>
#include <string.h>

#include "model/graph/state.h"

/* Messages are counted where they lie, never from the other counts: that is what gives the law of
 * conservation something to test. */
static void take_census(sp_graph *graph)
{
    const sp_graph_layout *layout = &graph->layout;
    sp_graph_tallies *tallies = &graph->tallies;
    for (const sp_graph_part *part = graph->parts; part < graph->parts + layout->part_count; part++)
        for (uint32_t i = 0; i < part->events.count; i++) {
            const sp_item *item = &part->events.items[i];
            if (item->tie == SP_RELEASE)
                tallies->nodes[item->index].held++;
            else if (item->tie != SP_CREDIT)
                tallies->channels[item->index].in_flight++;
        }
    for (const sp_graph_node *node = graph->nodes; node < graph->nodes + layout->node_count;
         node++) {
        if (node->kind->held && node->tally->activity.activations)
            node->tally->held += node->kind->held(node->setup.state);
        for (size_t input = 0; input < node->setup.inputs.count; input++)
            for (uint32_t i = 0; i < node->inputs[input].count; i++)
                tallies->channels[node->inputs[input].items[i].index].in_flight++;
    }
    for (uint32_t c = 0; c < layout->channel_count; c++)
        tallies->channels[c].blocked = graph->channels[c].backlog.count;
}

static bool find_percentiles(sp_graph *graph)
{
    const sp_graph_layout *layout = &graph->layout;
    sp_index members;
    sp_histogram *own = sp_arena_take(&graph->storage, 2, sizeof *own);
    if (!own || !sp_index_build(&members, layout->subgraph_of, sizeof(uint32_t), layout->node_count,
                                layout->subgraph_count, &graph->storage))
        return false;
    sp_histogram *shared = own + 1;
    for (uint32_t s = 0; s < layout->subgraph_count; s++) {
        sp_spread all = {0};
        SP_FOR_EACH_ITEM (n, &members, s) {
            sp_graph_node *node = &graph->nodes[*n];
            sp_activity_tally *tally = &node->tally->activity;
            if (!tally->latency.count)
                continue;
            if (!all.count)
                sp_histogram_empty(shared);
            sp_histogram_empty(own);
            sp_samples_pour(&node->samples, own);
            sp_samples_pour(&node->samples, shared);
            if (!node->setup.outputs.count)
                sp_samples_pour(&node->samples, graph->tallies.at_ends);
            tally->percentiles = sp_percentiles_of(own, &tally->latency);
            sp_spread_join(&all, tally->latency);
        }
        if (all.count)
            graph->tallies.subgraphs[s].percentiles = sp_percentiles_of(shared, &all);
    }
    return true;
}

static sp_bytes pack(sp_graph *graph)
{
    size_t size = graph->tallies.size;
    for (uint32_t p = 0; p < graph->layout.part_count; p++)
        size += graph->parts[p].log_count * sizeof(sp_log_record);
    char *batch = sp_arena_take(&graph->storage, 1, size);
    if (!batch)
        return (sp_bytes){0};
    char *end = mempcpy(batch, graph->tallies.at_ends, graph->tallies.size);
    for (uint32_t p = 0; p < graph->layout.part_count; p++)
        if (graph->parts[p].log_count)
            end = mempcpy(end, graph->parts[p].log,
                          graph->parts[p].log_count * sizeof(sp_log_record));
    return (sp_bytes){batch, size};
}

static void add_words(void *sum, const void *more, size_t size)
{
    for (size_t at = 0; at < size; at += sizeof(uint64_t)) {
        uint64_t a;
        uint64_t b;
        memcpy(&a, (char *)sum + at, sizeof a);
        memcpy(&b, (const char *)more + at, sizeof b);
        a += b;
        memcpy((char *)sum + at, &a, sizeof a);
    }
}

bool sp_graph_gather(sp_graph *graph, const sp_cluster *cluster, sp_log_record **log,
                     size_t *log_count, sp_error *error)
{
    uint32_t processes = cluster ? cluster->size : 1;
    size_t size = graph->tallies.size;
    take_census(graph);
    sp_bytes *all = sp_arena_take(&graph->storage, processes, sizeof *all);
    bool is_closed = !graph->config->statistics.percentiles || find_percentiles(graph);
    sp_bytes own = pack(graph);
    if (!all || !is_closed || !own.data)
        return sp_fail(error, "out of memory");
    if (!sp_gather(cluster, own, all, error))
        return false;
    if (cluster && cluster->rank)
        return true;

    *log_count = 0;
    for (uint32_t p = 0; p < processes; p++) {
        if (all[p].size < size || (all[p].size - size) % sizeof **log)
            return sp_fail(error, "the processes are not running the same scenario");
        *log_count += (all[p].size - size) / sizeof **log;
    }
    void *end = *log = sp_arena_take(&graph->storage, *log_count, sizeof **log);
    if (!end)
        return sp_fail(error, "out of memory");
    for (uint32_t p = 0; p < processes; p++) {
        if (p)
            add_words(graph->tallies.at_ends, all[p].data, size);
        end = mempcpy(end, (const char *)all[p].data + size, all[p].size - size);
    }
    return true;
}
