/* A graph's figures: as CSV files, whose columns are the keys, and as a table for a terminal. */
#include <string.h>

#include "base/text.h"
#include "formats/graph.h"
#include "report/common.h"

enum { MOST_ROWS = 24 };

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

/* With no record, the header. */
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

static void write_csv(FILE *out, const void *what)
{
    const table *rows = what;
    for (size_t row = 0; row <= rows->count; row++) {
        put_row(out, rows->keys, row ? rows->items + (row - 1) * rows->size : NULL, &(size_t){0});
        sp_put(out, "\n");
    }
}

bool sp_write_graph_tables(const sp_graph_metrics *graph, const char *directory, sp_error *error)
{
    table nodes = {sp_node_metrics_keys, (const char *)graph->nodes.items, graph->nodes.count,
                   sizeof *graph->nodes.items};
    bool ok = !nodes.count || sp_write_in(directory, "nodes.csv", write_csv, &nodes, error);
    for (const sp_key *key = sp_graph_metrics_keys; ok && key->path; key++) {
        if (key->type != SP_KEY_LIST)
            continue;
        SP_LIST(char) list;
        char name[SP_KEY_PATH_SIZE];
        memcpy(&list, (const char *)graph + key->offset, sizeof list);
        sp_format(name, sizeof name, "%s.csv", key->path);
        ok = !list.count ||
             sp_write_in(directory, name, write_csv,
                         &(table){key->item->members, list.items, list.count, key->item_size},
                         error);
    }
    return ok;
}

static void print_figure(FILE *out, sp_real figure)
{
    sp_put(out,
           !figure.known         ? "           -"
           : figure.value >= 1e5 ? " %11.0f"
                                 : " %11.5g",
           figure.value);
}

void sp_print_graph_nodes(FILE *out, const sp_graph_metrics *graph)
{
    size_t rows = graph->nodes.count < MOST_ROWS ? graph->nodes.count : MOST_ROWS;
    size_t width = strlen("Node");
    for (size_t n = 0; n < rows; n++)
        width = strlen(graph->nodes.items[n].id) > width ? strlen(graph->nodes.items[n].id) : width;
    if (rows)
        sp_put(out, "%-*s %11s %11s %11s %11s %11s %11s %11s\n", (int)width, "Node", "activations",
               "received", "sent", "first ns", "p99 ns", "peak queue", "busy %");
    for (const sp_graph_node_metrics *node = graph->nodes.items; rows--; node++) {
        const sp_graph_activity *did = &node->activity;
        sp_put(out, "%-*s", (int)width, node->id);
        print_figure(out, sp_real_of((double)did->activations.value));
        print_figure(out, sp_real_of((double)did->received.value));
        print_figure(out, sp_real_of((double)did->sent.value));
        print_figure(out, node->first_arrival_ns);
        print_figure(out, did->latency.p99_ns);
        print_figure(out, sp_real_of((double)did->peak_queue_depth.value));
        print_figure(out, sp_real_of(100 * did->utilization.value));
        sp_put(out, "\n");
    }
    if (graph->nodes.count > MOST_ROWS)
        sp_put(out, "and %zu more: see --out or --json\n", graph->nodes.count - MOST_ROWS);
    if (graph->nodes.count)
        sp_put(out, "\n");
}
