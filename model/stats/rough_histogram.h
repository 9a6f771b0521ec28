/* A histogram small enough for each of thousands of switches to have one: 32 buckets for each power
 * of two, so the middle of a bucket is within 1.6% of every value in it. */
#ifndef SP_STATS_ROUGH_HISTOGRAM_H
#define SP_STATS_ROUGH_HISTOGRAM_H

#include "model/stats/histogram.h"

enum { SP_ROUGH_BITS = 5, SP_ROUGH_PENDING = 54 };

/* Start from zeros, with `least` at UINT64_MAX. */
typedef struct {
    uint64_t least, most;
    uint32_t pending_count; /* buckets are seldom in the cache, so several are updated together */
    uint16_t pending[SP_ROUGH_PENDING];
    uint64_t buckets[(65 - SP_ROUGH_BITS) << SP_ROUGH_BITS];
} sp_rough_histogram;

void sp_rough_histogram_settle(sp_rough_histogram *histogram);

static inline void sp_rough_histogram_add(sp_rough_histogram *histogram, uint64_t value)
{
    if (__builtin_expect(histogram->pending_count == SP_ROUGH_PENDING, 0))
        sp_rough_histogram_settle(histogram);
    histogram->pending[histogram->pending_count++] = (uint16_t)sp_bucket_of(value, SP_ROUGH_BITS);
    histogram->least = sp_min(histogram->least, value);
    histogram->most = sp_max(histogram->most, value);
}

/* Copies the counts into `fine`, which can give percentiles. `fine` must be zeroed, or have been
 * filled by this function before. */
void sp_rough_histogram_refine(sp_rough_histogram *rough, sp_histogram *fine);

#endif
