/* Someone else's simulator as a subject. docs/subjects.md describes what the program is given, and
 * what it must print. */
#ifndef SWITCHPROOF_PROGRAM_H
#define SWITCHPROOF_PROGRAM_H

#include "switchproof/subject.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SP_PRINTS_JSON, SP_PRINTS_BOOKSIM, SP_PRINTS_NOXIM } sp_program_output;

typedef struct {
    /* The program and its arguments. No shell sees them. {scenario} stands for a file's path. */
    sp_texts command;
    sp_program_output output;
    double timeout_seconds; /* of each run */
    const char *directory;  /* where it runs; NULL for here */
    const char *golden;     /* the directory of its baselines */
    /* The runs update these, which start at 0. Once a run has hung the verdict is FAIL, so later
     * runs get only a tenth of the timeout, or ten times the longest completed run if that is
     * more. */
    uint64_t longest_ms, hangs;
    /* The KEY=VALUE arguments of BookSim's command that agree with its own scenario. They override
     * every config, so a case that needs another value is declined. */
    sp_texts fixed_settings;
} sp_program;

/* The subject borrows the program. A crash, a hang or garbage is a failed run, whose error says
 * which. The program and all that it started are gone when a run returns. */
sp_subject sp_program_subject(sp_program *program);

/* Reads BookSim 2's files. Each of `inputs` is a config, a log or a KEY=VALUE override, and later
 * settings win. If there is a log, `*has_results` is set and `metrics` holds its last run;
 * otherwise only metrics->scenario is filled in. The scenario's warnings name each setting that
 * was not honoured. Free it with sp_metrics_free. */
bool sp_booksim_import(sp_texts inputs, sp_metrics *metrics, bool *has_results, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
