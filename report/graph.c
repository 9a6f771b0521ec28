/* A graph's figures: as CSV files, whose columns are the keys, and as a table. */
#include <string.h>

#include "base/text.h"
#include "formats/scenario/graph.h"
#include "report/common.h"

typedef struct {
    const sp_key *keys;
    const char *items;
    size_t count, size;
} table;

static void put_cell(FILE *out, const sp_key *key, const char *value)
{
    const sp_count *count = (const sp_count *)value;
    const sp_real *real = (const sp_real *)value;
    if (key->type == SP_KEY_TEXT && *(const char *const *)value)
        sp_put_csv_text(out, *(const char *const *)value);
    else if (key->type == SP_KEY_CHOICE)
        sp_put(out, "%s", key->choices[*(const uint32_t *)value]);
    else if (key->type == SP_KEY_REAL)
        sp_put(out, "%.15g", *(const double *)value);
    else if (key->type == SP_KEY_MAYBE_COUNT && count->known)
        sp_put(out, "%llu", (unsigned long long)count->value);
    else if (key->type == SP_KEY_MAYBE_REAL && real->known)
        sp_put(out, "%.15g", real->value);
}

/* Writes the header if `record` is NULL. */
static void put_row(FILE *out, const sp_key *keys, const char *record, size_t *columns)
{
    for (const sp_key *key = keys; key->path; key++) {
        if (key->members) {
            put_row(out, key->members, record ? record + key->offset : NULL, columns);
            continue;
        }
        sp_put(out, "%s%s", (*columns)++ ? "," : "", record ? "" : key->path);
        if (record)
            put_cell(out, key, record + key->offset);
    }
}

static bool write_csv(FILE *out, const void *what)
{
    const table *rows = what;
    for (size_t row = 0; row <= rows->count; row++) {
        put_row(out, rows->keys, row ? rows->items + (row - 1) * rows->size : NULL, &(size_t){0});
        sp_put(out, "\n");
    }
    return true;
}

bool sp_write_graph_tables(const sp_graph_metrics *graph, const char *directory, sp_error *error)
{
    table nodes = {sp_node_metrics_keys, (const char *)graph->nodes.items, graph->nodes.count,
                   sizeof *graph->nodes.items};
    bool ok = !nodes.count ||
              sp_write_in(directory, &(sp_report_file){"nodes.csv", write_csv}, 1, &nodes, error);
    for (const sp_key *key = sp_graph_metrics_keys; ok && key->path; key++) {
        if (key->type != SP_KEY_LIST)
            continue;
        SP_LIST(char) list;
        char name[SP_KEY_PATH_SIZE];
        memcpy(&list, (const char *)graph + key->offset, sizeof list);
        sp_format(name, sizeof name, "%s.csv", key->path);
        ok = !list.count ||
             sp_write_in(directory, &(sp_report_file){name, write_csv}, 1,
                         &(table){key->item->members, list.items, list.count, key->item_size},
                         error);
    }
    return ok;
}

sp_ranking sp_rank_nodes(const sp_graph_metrics *graph, size_t most)
{
    sp_ranking ranking = {.most = most};
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const sp_graph_activity *did = &graph->nodes.items[i].activity;
        double busy = did->utilization.value + 1e-15 * (double)did->activations.value;
        sp_rank(&ranking, i, graph->nodes.count > most ? busy : 0);
    }
    return ranking;
}

void sp_list_nodes(FILE *out, const sp_graph_metrics *graph, size_t most, sp_listing_writer *write)
{
    char caption[SP_WORDS_SIZE];
    sp_listing listing = SP_LISTING("Node", "kind", ">activations", ">received", ">sent",
                                    ">first ns", ">p99 ns", ">peak queue", "%busy %");
    sp_ranking ranking = sp_rank_nodes(graph, most);
    for (size_t i = 0; i < ranking.count; i++) {
        const sp_graph_node_metrics *node = &graph->nodes.items[ranking.index[i]];
        const sp_graph_activity *did = &node->activity;
        sp_cell_text(&listing, node->id);
        sp_cell_text(&listing, node->impl);
        sp_cell_count(&listing, did->activations);
        sp_cell_count(&listing, did->received);
        sp_cell_count(&listing, did->sent);
        sp_cell_real(&listing, node->first_arrival_ns, 1);
        sp_cell_real(&listing, did->latency.p99_ns, 1);
        sp_cell_count(&listing, did->peak_queue_depth);
        sp_cell_real(&listing, did->utilization, 100);
    }
    sp_format(caption, sizeof caption,
              "The busiest %zu of %zu nodes; nodes.csv and the JSON have all", ranking.count,
              graph->nodes.count);
    write(out, ranking.count < graph->nodes.count ? caption : NULL, &listing);
}
