/* Whether one scenario gives a higher figure than another, judged on pairs of runs that share a
 * seed. With common random numbers the differences are far less noisy than the figures, and a
 * subject needs to give no interval of its own. */
#ifndef SP_VALIDATORS_SUPPORT_PAIRED_H
#define SP_VALIDATORS_SUPPORT_PAIRED_H

#include "validators/experiment.h"

/* A validation may make this many such comparisons. They share, by Bonferroni's inequality, a
 * chance of 1 in 2,000 that noise decides any of them. */
enum { SP_MOST_COMPARISONS = 16 };

typedef struct {
    const char *name;
    double (*read)(sp_experiment *experiment, const sp_metrics *metrics);
} sp_reading;

typedef struct {
    sp_scenario low, high;
    const char *low_name, *high_name; /* such as "with one VC" */
} sp_pair;

/* Passes if the figure surely rises by a half percent, and fails if it surely does not: a flat
 * response is a failure. Until one is sure it adds seeds, and at last is inconclusive. */
void sp_expect_rise(sp_experiment *experiment, sp_verdict *verdict, sp_reading figure,
                    sp_pair pair);

#endif
