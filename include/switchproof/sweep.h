/* Runs one scenario over a grid of settings. */
#ifndef SWITCHPROOF_SWEEP_H
#define SWITCHPROOF_SWEEP_H

#include <stdio.h>

#include "switchproof/program.h"
#include "switchproof/validate.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { SP_MOST_AXES = 8, SP_MOST_POINTS = 20000 };

typedef struct {
    const char *name;
    sp_texts values;
} sp_axis;

typedef struct {
    const char *label;                /* such as "load=0.5 iterations=2" */
    const char *values[SP_MOST_AXES]; /* one for each axis */
    sp_scenario scenario;
    sp_metrics metrics;
    sp_verdicts verdicts; /* of layers 1 and 2 */
    sp_program program; /* if it has a command, it runs the point instead of the sweep's subject */
} sp_point;

/* The first axis changes fastest. */
typedef struct {
    sp_axis axes[SP_MOST_AXES];
    size_t axis_count;
    sp_point *points;
    size_t point_count;
    sp_arena *storage;
    const sp_comparison *comparison; /* of a design; may be NULL */
} sp_sweep;

/* Each of `varied` is PATH=A,B,C or PATH=FIRST:LAST:STEP. Every point is loaded now, so that a bad
 * one is refused before any has run. Free the sweep whether or not this succeeds. */
bool sp_sweep_load(const char *path, sp_texts settings, sp_texts varied, sp_sweep *sweep,
                   sp_error *error);
void sp_sweep_free(sp_sweep *sweep);

/* The results do not depend on the number of threads. `verdicts` gets every point's. */
bool sp_sweep_run(const sp_subject *subject, sp_sweep *sweep, const sp_validation *options,
                  sp_verdicts *verdicts, sp_error *error);

void sp_sweep_print(FILE *out, const sp_sweep *sweep);
/* sweep.csv and sweep.svg. */
bool sp_sweep_write(const sp_sweep *sweep, const char *directory, sp_error *error);
bool sp_sweep_write_json(const char *path, const sp_sweep *sweep, const sp_verdicts *verdicts,
                         sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
