/* A level that steps up and down, kept as its mean over each of a fixed number of spans of time.
 * Steps may come in any order and each costs the same. When one falls past the last span, spans
 * are joined in pairs. Times count from the start of the window. */
#ifndef SP_REPORT_SERIES_H
#define SP_REPORT_SERIES_H

#include <stdbool.h>
#include <stdint.h>

enum { SP_MOST_SPANS = 512 };

/* The steps of one span: their sum, and their sum weighted by each one's time from the span's
 * start. The area under the level follows from these two. */
typedef struct {
    double steps, moment;
} sp_span;

/* Start from {.count = N}, with N even. The spans are allocated at the first step. */
typedef struct {
    uint32_t count, shift; /* a span lasts 2^shift ps */
    sp_span *spans;
} sp_series;

/* False when memory runs out. */
bool sp_series_step(sp_series *series, uint64_t time_ps, double step);

/* The means of the level, and the sums of the steps, over equal spans from 0 to `end_ps`. The last
 * span may be cut short. */
typedef struct {
    uint32_t count;
    uint64_t span_ps, end_ps;
    double mean[SP_MOST_SPANS], steps[SP_MOST_SPANS];
} sp_samples;

void sp_series_read(const sp_series *series, uint64_t end_ps, sp_samples *samples);

void sp_series_free(sp_series *series);

#endif
