/* Holds every figure that `estimate` prints from both sides, whether or not the user's run meets
 * its assumptions. A figure is held to a run that is made to meet them, or is derived a second way.
 * A figure that nothing was expected of fails, so no estimate can be added without its check. */
#ifndef SP_VALIDATORS_SUPPORT_ESTIMATE_REVIEW_H
#define SP_VALIDATORS_SUPPORT_ESTIMATE_REVIEW_H

#include "switchproof/estimate.h"
#include "validators/experiment.h"

typedef struct {
    sp_experiment *experiment;
    sp_verdict *verdict;
    const sp_scenario *own;
    sp_theory_size_facts sizes; /* of a switch or a fabric */
    const sp_estimates *printed;
    bool is_checked[SP_MOST_ESTIMATES], may_fit[SP_MOST_ESTIMATES];
} sp_estimate_review;

/* The figure must be printed, and lie within `allowance` of what `source` gives. An infinite
 * `expected` stands for a figure with no value. */
void sp_expect_estimate(sp_estimate_review *review, const char *name, double expected,
                        double allowance, const char *source);

/* The figure must be marked as fitting the scenario, with this tolerance. A figure of which this is
 * not said must not be so marked. */
void sp_expect_fit(sp_estimate_review *review, const char *name, double tolerance);

/* What the figure says that it assumes must contain these words. */
void sp_expect_assumption(sp_estimate_review *review, const char *name, const char *words);

/* Fails each figure, and each mark of fitting, that was not expected. */
void sp_estimate_review_finish(const sp_estimate_review *review);

/* Each system's review of `printed`, which are the estimates of the experiment's scenario. That of
 * a fabric needs the experiment's `own_run`. */
typedef void sp_estimate_reviewer(sp_experiment *experiment, const sp_estimates *printed,
                                  sp_verdict *verdict);
sp_estimate_reviewer sp_review_estimates, sp_review_mesh_estimates, sp_review_fabric_estimates;

#endif
