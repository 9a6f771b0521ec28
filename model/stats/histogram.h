/* A histogram of bounded size. Values under 512 have a bucket each; above, each power of two is cut
 * into 256 buckets, so the middle of a bucket is within 0.2% of every value in it. */
#ifndef SP_STATS_HISTOGRAM_H
#define SP_STATS_HISTOGRAM_H

#include "base/units.h"

enum {
    SP_HISTOGRAM_BITS = 8,
    SP_HISTOGRAM_BUCKETS = (65 - SP_HISTOGRAM_BITS) << SP_HISTOGRAM_BITS
};

typedef struct {
    uint64_t least, most;
    uint64_t buckets[SP_HISTOGRAM_BUCKETS];
} sp_histogram;

void sp_histogram_clear(sp_histogram *histogram);

/* These touch only the buckets in use, so they need a histogram that has been cleared once, or is
 * zeroed with `least` set to UINT64_MAX. */
void sp_histogram_empty(sp_histogram *histogram);
void sp_histogram_merge(sp_histogram *sum, const sp_histogram *more);

static inline uint64_t sp_bucket_of(uint64_t value, uint32_t bits)
{
    uint64_t shift = (63 ^ (uint64_t)__builtin_clzll(value | UINT64_C(1) << bits)) - bits;
    return (shift << bits) + (value >> shift);
}

static inline uint64_t sp_histogram_bucket(uint64_t value)
{
    return sp_bucket_of(value, SP_HISTOGRAM_BITS);
}

static inline void sp_histogram_add_many(sp_histogram *histogram, uint64_t value, uint64_t count)
{
    histogram->buckets[sp_histogram_bucket(value)] += count;
    if (__builtin_expect(value < histogram->least, 0))
        histogram->least = value;
    if (__builtin_expect(value > histogram->most, 0))
        histogram->most = value;
}

static inline void sp_histogram_add(sp_histogram *histogram, uint64_t value)
{
    sp_histogram_add_many(histogram, value, 1);
}

/* The least value that `percent` of the `count` values do not exceed. */
uint64_t sp_histogram_percentile(const sp_histogram *histogram, uint64_t count, uint32_t percent);

#endif
