#include "model/traffic/sizes.h"

#include "base/units.h"
#include "model/engine/random.h"
#include "scenario/workload/traffic.h"

bool sp_sizes_vary(const sp_traffic_config *traffic)
{
    return traffic->size_cdf.count || traffic->size_mix.count ||
           traffic->sizes == SP_EXPONENTIAL_SIZE;
}

static uint64_t draw_from_distribution(const sp_traffic_config *traffic, uint64_t *random)
{
    const sp_size_point *points = traffic->size_cdf.items;
    double percent = 100 * sp_random_unit(random);
    size_t low = 0;
    for (size_t high = traffic->size_cdf.count - 1; low < high;) {
        size_t middle = (low + high) / 2;
        if (points[middle].cumulative_percent < percent)
            low = middle + 1;
        else
            high = middle;
    }
    uint64_t width = low ? points[low].bytes - points[low - 1].bytes : 0;
    return sp_max(points[low].bytes - (uint64_t)((sp_wide)sp_random_next(random) * width >> 64), 1);
}

static uint64_t draw_from_mix(const sp_traffic_config *traffic, uint64_t *random)
{
    const sp_size_share *shares = traffic->size_mix.items;
    double total = 0;
    for (size_t i = 0; i < traffic->size_mix.count; i++)
        total += shares[i].weight;
    double left = sp_random_unit(random) * total - shares[0].weight;
    size_t chosen = 0;
    while (left > 0 && chosen + 1 < traffic->size_mix.count)
        left -= shares[++chosen].weight;
    return shares[chosen].bytes;
}

uint64_t sp_size_draw(const sp_traffic_config *traffic, uint32_t mean_bytes, uint64_t *random)
{
    if (traffic->size_cdf.count)
        return draw_from_distribution(traffic, random);
    if (traffic->size_mix.count)
        return draw_from_mix(traffic, random);
    if (mean_bytes == 1)
        return 1;
    double above_one = sp_random_exponential(random) / -sp_portable_log(1 - 1.0 / mean_bytes);
    return sp_min(1 + (uint64_t)above_one, (uint64_t)SP_EXPONENTIAL_CAP * mean_bytes);
}
