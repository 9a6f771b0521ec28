#include "model/traffic/pattern.h"

#include <math.h>

#include "model/engine/ports.h"

static uint32_t favourite_of(const sp_traffic_config *traffic, uint32_t input, uint32_t ports)
{
    uint32_t side = (uint32_t)lround(sqrt(ports));
    switch (traffic->pattern) {
    case SP_HOTSPOT:
        return traffic->hotspot_port;
    case SP_TRANSPOSE:
        return input % side * side + input / side;
    case SP_BIT_COMPLEMENT:
        return ~input & (ports - 1);
    case SP_TORNADO:
        return (input + (ports + 1) / 2 - 1) % ports;
    case SP_INCAST:
        return 0;
    default:
        return input;
    }
}

static double chance_of(const sp_traffic_config *traffic)
{
    switch (traffic->pattern) {
    case SP_UNIFORM:
        return 0;
    case SP_DIAGONAL:
        return 2.0 / 3;
    case SP_UNBALANCED:
        return traffic->unbalance;
    case SP_HOTSPOT:
        return traffic->hotspot_share;
    default:
        return 1;
    }
}

/* Sattolo's shuffle makes one long cycle, so that no port sends to itself. */
static void permute(uint32_t *outputs, uint32_t ports, uint64_t seed)
{
    uint64_t random = sp_random_stream(seed, SP_STREAM_PATTERN, 0);
    for (uint32_t last = ports - 1; last > 0; last--) {
        uint32_t chosen = sp_random_below(&random, last);
        uint32_t output = outputs[last];
        outputs[last] = outputs[chosen];
        outputs[chosen] = output;
    }
}

void sp_pattern_favourites(const sp_traffic_config *traffic, uint32_t ports, uint64_t seed,
                           uint32_t *favourites)
{
    for (uint32_t input = 0; input < ports; input++)
        favourites[input] = favourite_of(traffic, input, ports);
    if (traffic->pattern == SP_PERMUTATION)
        permute(favourites, ports, seed);
}

void sp_destinations_init(sp_destinations *destinations, const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t ports = scenario->switch_config.num_ports;
    *destinations = (sp_destinations){traffic, ports, chance_of(traffic) == 0, {0}};
    sp_pattern_favourites(traffic, ports, scenario->seed, destinations->favourite);
}

static uint32_t draw_from_row(const sp_reals *row, uint64_t *random)
{
    double total = 0;
    for (size_t i = 0; i < row->count; i++)
        total += row->items[i];
    double left = sp_random_unit(random) * total;
    uint32_t output = 0;
    for (uint32_t i = 0; i < row->count && left > 0; i++) {
        output = row->items[i] > 0 ? i : output;
        left -= row->items[i];
    }
    return output;
}

SP_NOINLINE uint32_t sp_pattern_draw(const sp_traffic_config *traffic, uint32_t ports,
                                     uint32_t favourite, uint32_t input, uint32_t bits,
                                     uint64_t *random)
{
    double chance = chance_of(traffic);
    if (traffic->pattern == SP_MATRIX)
        return draw_from_row(&traffic->matrix.items[input], random);
    if (chance == 1 || sp_random_unit(random) < chance)
        return favourite;
    if (traffic->pattern == SP_DIAGONAL)
        return (input + 1) % ports;
    return sp_random_scale(bits, ports);
}
