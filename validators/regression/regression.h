/* Layer 3, below the files: comparing a run with a baseline, and making a baseline of a run. */
#ifndef SP_VALIDATORS_REGRESSION_H
#define SP_VALIDATORS_REGRESSION_H

#include "switchproof/golden.h"

enum { SP_MOST_FIGURES = 16 };

/* `must_repeat`: the run should have given the very same digest. */
sp_verdict sp_baseline_compare(const sp_baseline *baseline, const sp_metrics *metrics,
                               bool must_repeat);

/* The figures worth keeping, each with what another seed could do to it. Returns their count. */
size_t sp_figures_of(const sp_metrics *metrics, sp_figure figures[SP_MOST_FIGURES]);

/* The same for another's program, whose noise we cannot know: it is measured on further seeds. */
bool sp_foreign_figures_of(const sp_subject *subject, const sp_scenario *scenario,
                           const sp_metrics *metrics, sp_figure figures[SP_MOST_FIGURES],
                           size_t *count, sp_error *error);

#endif
