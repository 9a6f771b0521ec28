/* How well a run knows one of its figures: the 95% interval that a target is judged with. */
#ifndef SP_JOBS_INTERVALS_H
#define SP_JOBS_INTERVALS_H

#include "switchproof/targets.h"

typedef enum {
    SP_FIGURE_EXACT,      /* a count or an extreme of this run, or any figure of finite traffic */
    SP_FIGURE_BATCHES,    /* with the record's own interval */
    SP_FIGURE_REPLICATED, /* with an interval from runs with other seeds */
    SP_FIGURE_STATED,     /* it depends on chance, and the record cannot be repeated */
    SP_FIGURE_UNUSABLE,   /* the record has an interval that is negative, or cannot be converted */
    SP_FIGURE_UNREPEATED  /* a run with another seed failed, or did not give it */
} sp_figure_basis;

/* With the scenario's own run, that makes five. */
enum { SP_REPLICAS = 4 };

typedef struct {
    sp_real value;
    double low, high;
    sp_figure_basis basis;
    /* For a percentile: the samples that it comes from, and the fewest that can bound it. */
    sp_real samples;
    double needed_samples;
} sp_figure_interval;

/* One interval for each target of the record's scenario, for the caller to free. NULL if memory
 * runs out. */
sp_figure_interval *sp_target_intervals(const sp_subject *subject, const sp_metrics *metrics,
                                        unsigned threads);

/* Whether the run sends a fixed set of messages, so that it is no sample of a longer one. */
bool sp_run_is_finite(const sp_metrics *metrics);

#endif
