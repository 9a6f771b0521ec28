/* Student's t, for the mean of a few independent runs. */
#ifndef SP_VALIDATORS_SUPPORT_STUDENT_H
#define SP_VALIDATORS_SUPPORT_STUDENT_H

#include <stdint.h>

/* The value that t exceeds with this chance, which is below 1/2. */
double sp_student_quantile(double chance, uint32_t degrees);

/* Start from {0}. */
typedef struct {
    uint32_t count;
    double mean, squares;
} sp_sample;

void sp_sample_add(sp_sample *sample, double value);

/* How far above the sample's mean the true one lies with this chance, and likewise below. Both need
 * two values or more. */
double sp_sample_margin(const sp_sample *sample, double chance);
/* The same for one more value, measured from one of the sample's own. */
double sp_sample_spread(const sp_sample *sample, double chance);

#endif
