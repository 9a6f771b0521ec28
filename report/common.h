/* What the writers of reports share. A write's result is not looked at: a stream keeps its error
 * until the file is committed. */
#ifndef SP_REPORT_COMMON_H
#define SP_REPORT_COMMON_H

#include "switchproof/report.h"

void sp_put(FILE *out, const char *format, ...) SP_PRINTF(2);

/* As text for HTML, XML or SVG, in an element or an attribute. NULL is nothing. */
void sp_put_escaped(FILE *out, const char *text);

/* As one cell of a CSV file. */
void sp_put_csv_text(FILE *out, const char *text);

/* Has `write` make the file `name` in the directory, whole or not at all. */
bool sp_write_in(const char *directory, const char *name,
                 void (*write)(FILE *out, const void *what), const void *what, sp_error *error);

const char *sp_layer_name(int layer);

/* How many of one layer's checks had each outcome. Returns their sum. */
size_t sp_tally_layer(const sp_verdicts *verdicts, int layer, size_t counts[4]);

/* Whether this is the first verdict of a check that ran on no subject at all. */
bool sp_never_ran(const sp_verdicts *verdicts, size_t index);

/* Calls `line` with each headline figure of a record, in words. */
void sp_describe_metrics(const sp_metrics *metrics, FILE *out,
                         void (*line)(FILE *out, const char *label, const char *text));

/* nodes.csv, subgraphs.csv, channels.csv and log.csv, where there is something to put in them. */
bool sp_write_graph_tables(const sp_graph_metrics *graph, const char *directory, sp_error *error);
void sp_print_graph_nodes(FILE *out, const sp_graph_metrics *graph);

/* Both take an sp_report. */
void sp_write_html(FILE *out, const void *what);
void sp_write_junit(FILE *out, const void *what);

#endif
