/* Verdicts and metrics for people and for CI. Files are written whole or not at all, and names are
 * always treated as text. */
#ifndef SWITCHPROOF_REPORT_H
#define SWITCHPROOF_REPORT_H

#include <stdio.h>

#include "switchproof/estimate.h"
#include "switchproof/exhibit.h"
#include "switchproof/verdict.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_COMMAND_SIZE = 8192 };

/* All but the title and the verdicts may be left zero. */
typedef struct {
    const char *title;
    const char *command; /* the command line that repeats the work */
    const sp_verdicts *verdicts;
    const sp_metrics *metrics;    /* for report.json; drawn too, if there is no exhibit */
    SP_LIST(sp_exhibit) exhibits; /* these two are only drawn */
    const sp_sweep *sweep;
    /* Writes a command that repeats one check with less work, or returns false. */
    struct {
        bool (*command)(const void *context, const sp_verdict *check, char text[SP_COMMAND_SIZE]);
        const void *context;
    } repeat;
} sp_report;

/* report.html, report.json and junit.xml: all three, or none. The directory is made if it is
 * missing. */
bool sp_report_write(const sp_report *report, const char *directory, sp_error *error);

/* A line for each check; or, if `brief`, one for each layer and each check that went wrong. */
void sp_print_verdicts(FILE *out, const sp_verdicts *verdicts, bool brief, bool colour);
void sp_print_metrics(FILE *out, const sp_metrics *metrics);

/* With `metrics`, each estimate has the run's figure beside it. It may be NULL. */
void sp_print_estimates(FILE *out, const sp_estimates *estimates, const sp_metrics *metrics);
bool sp_estimates_write_json(const char *path, const sp_estimates *estimates,
                             const sp_metrics *metrics, const sp_verdicts *verdicts,
                             sp_error *error);

/* Writes a run's events in the Trace Event format. It keeps the first
 * `most_events`. Finishing frees the trace, and with `keep` false leaves no file. */
typedef struct sp_trace sp_trace;

sp_trace *sp_trace_open(const char *path, uint64_t most_events, sp_error *error);
sp_observer sp_trace_observer(sp_trace *trace);
/* For a fabric, call the first before the run and the second after it. The trace then has a process
 * for each switch and host, instead of each port. */
void sp_trace_set_system(sp_trace *trace, sp_system system);
void sp_trace_name_switches(sp_trace *trace, const sp_metrics *metrics);
uint64_t sp_trace_left_out(const sp_trace *trace);
bool sp_trace_finish(sp_trace *trace, bool keep, sp_error *error);

/* The manual's reference tables, in Markdown: "keys", "metrics" or "checks". */
bool sp_print_reference(FILE *out, const char *page);

#ifdef __cplusplus
}
#endif

#endif
