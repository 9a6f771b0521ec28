/* The log: the first so many things that happened, in an order that no partition changes. */
#include "base/array.h"
#include "model/graph/state.h"

/* A part that has enough records still keeps all those of the same instant, because sorting may
 * reorder the records within an instant. */
void sp_graph_log(sp_graph_node *node, sp_log_event event, uint32_t port,
                  const sp_graph_message *message)
{
    sp_graph_part *part = node->part;
    if (!node->is_logged)
        return;
    uint64_t serial = node->tally->logged++;
    if (part->log_count && part->log_count >= part->graph->config->logging.max_entries &&
        part->log[part->log_count - 1].time_ps < part->now_ps)
        return;
    sp_log_record *log = sp_array_grow(part->log, part->log_count, sizeof *log);
    if (!log) {
        sp_graph_fail(node, "out of memory");
        return;
    }
    part->log = log;
    log[part->log_count++] = (sp_log_record){part->now_ps, serial, message->id, message->value,
                                             node->index,  port,   event};
}

static int by_time(const void *left, const void *right, void *context)
{
    const sp_graph_node *nodes = context;
    const sp_log_record *a = left;
    const sp_log_record *b = right;
    if (a->time_ps != b->time_ps)
        return a->time_ps < b->time_ps ? -1 : 1;
    if (a->node != b->node)
        return nodes[a->node].rank < nodes[b->node].rank ? -1 : 1;
    return (a->serial > b->serial) - (a->serial < b->serial);
}

bool sp_graph_report_log(const sp_graph *graph, sp_log_record *records, size_t count,
                         sp_metrics *metrics)
{
    if (!graph->config->logging.enabled)
        return true;
    if (count)
        qsort_r(records, count, sizeof *records, by_time, graph->nodes);
    count = sp_min(count, graph->config->logging.max_entries);
    sp_log_entry *entries = sp_arena_take(&metrics->storage, count, sizeof *entries);
    if (!entries)
        return false;
    for (size_t i = 0; i < count; i++) {
        const sp_log_record *record = &records[i];
        const sp_graph_setup *setup = &graph->nodes[record->node].setup;
        entries[i] = (sp_log_entry){sp_ns_of_ps(record->time_ps), setup->config->id, record->event,
                                    .message = sp_count_of(record->message),
                                    .value = sp_count_of(record->value)};
        if (record->event == SP_LOG_DROP)
            continue;
        sp_texts ports = record->event == SP_LOG_SEND ? setup->outputs : setup->inputs;
        entries[i].port = sp_arena_text(&metrics->storage, ports.items[record->port]);
        if (!entries[i].port)
            return false;
    }
    metrics->graph.log.items = entries;
    metrics->graph.log.count = count;
    uint64_t logged = 0;
    for (uint32_t n = 0; n < graph->layout.node_count; n++)
        logged += graph->tallies.nodes[n].logged;
    metrics->graph.log_left_out = sp_count_of(logged - count);
    return true;
}
