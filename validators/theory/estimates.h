/* Layer 1: the parts of the review of a switch's estimates. */
#ifndef SP_VALIDATORS_THEORY_ESTIMATES_H
#define SP_VALIDATORS_THEORY_ESTIMATES_H

#include "theory/buffer.h"
#include "validators/support/estimate_review.h"
#include "validators/support/probes.h"

/* The figures of endless traffic: its loads, saturation and queues. */
void sp_review_load_estimates(sp_estimate_review *review);

/* Which figures fit the scenario, and their tolerances. */
void sp_review_switch_fits(sp_estimate_review *review);

#endif
