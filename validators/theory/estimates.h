/* Layer 1: every figure that `estimate` prints for a switch is checked from both sides, whether or
 * not the user's run meets its assumptions. A figure is held to a run that is made to meet them, or
 * is derived a second way from figures that are. */
#ifndef SP_VALIDATORS_THEORY_ESTIMATES_H
#define SP_VALIDATORS_THEORY_ESTIMATES_H

#include "switchproof/estimate.h"
#include "theory/buffer.h"
#include "validators/support/probes.h"

typedef struct {
    sp_experiment *experiment;
    sp_verdict *verdict;
    const sp_scenario *own;
    sp_theory_size_facts sizes;
    const sp_estimates *printed;
    bool is_checked[SP_MOST_ESTIMATES];
} sp_estimate_review;

/* The figure must be printed, and lie within `allowance` of what `source` gives. An infinite
 * `expected` stands for a figure with no value. */
void sp_expect_estimate(sp_estimate_review *review, const char *name, double expected,
                        double allowance, const char *source);

/* The figures of endless traffic: its loads, saturation and queues. */
void sp_review_load_estimates(sp_estimate_review *review);

/* Checks the figures of `printed`, which are those of the experiment's scenario. */
void sp_review_estimates(sp_experiment *experiment, const sp_estimates *printed,
                         sp_verdict *verdict);

#endif
