#include "model/graph/tally.h"

#include "base/array.h"

enum { MOST_LISTED = 8192 };

void sp_samples_pour(const sp_samples *samples, sp_histogram *into)
{
    for (size_t i = 0; i < samples->count; i++)
        sp_histogram_add(into, samples->listed[i]);
    for (size_t b = 0; samples->histogram && b < SP_HISTOGRAM_BUCKETS; b++)
        into->buckets[b] += samples->histogram->buckets[b];
}

bool sp_samples_add(sp_samples *samples, uint64_t ps)
{
    if (samples->count == MOST_LISTED) {
        samples->histogram =
            samples->histogram ? samples->histogram : calloc(1, sizeof(sp_histogram));
        if (samples->histogram)
            sp_histogram_add(samples->histogram, ps);
        return samples->histogram;
    }
    uint64_t *listed = sp_array_grow(samples->listed, samples->count, sizeof *listed);
    if (!listed)
        return false;
    samples->listed = listed;
    listed[samples->count++] = ps;
    return true;
}

void sp_samples_free(sp_samples *samples)
{
    free(samples->listed);
    free(samples->histogram);
}

sp_percentiles sp_percentiles_of(sp_histogram *histogram, const sp_spread *spread)
{
    histogram->least = spread->least_ps;
    histogram->most = spread->most_ps;
    return (sp_percentiles){sp_histogram_percentile(histogram, spread->count, 50),
                            sp_histogram_percentile(histogram, spread->count, 95),
                            sp_histogram_percentile(histogram, spread->count, 99)};
}
