/* Layer 3, below the files: comparing a run with a baseline, and making a baseline of a run. */
#ifndef SP_VALIDATORS_REGRESSION_H
#define SP_VALIDATORS_REGRESSION_H

#include "switchproof/golden.h"

enum { SP_MOST_FIGURES = 16 };

/* A figure is named by its key in a file, which is not known here. So the caller gives the reader.
 */
typedef sp_real sp_figure_reader(const sp_metrics *metrics, const char *key);

/* As sp_golden_check. */
bool sp_baselines_check(const sp_subject *subject, const sp_golden *golden, sp_count seed,
                        sp_figure_reader *get, const sp_validation *options, sp_verdicts *verdicts,
                        sp_error *error);

/* `must_repeat`: the run should have given the very same digest. */
sp_verdict sp_baseline_compare(const sp_baseline *baseline, const sp_metrics *metrics,
                               sp_figure_reader *get, bool must_repeat);

/* The figures worth keeping, each with what another seed could do to it. Returns their count. */
size_t sp_figures_of(const sp_metrics *metrics, sp_figure_reader *get,
                     sp_figure figures[SP_MOST_FIGURES]);

/* The same for another's program, whose noise we cannot know: it is measured on further seeds. */
bool sp_foreign_figures_of(const sp_subject *subject, const sp_scenario *scenario,
                           const sp_metrics *metrics, sp_figure_reader *get,
                           sp_figure figures[SP_MOST_FIGURES], size_t *count, sp_error *error);

#endif
