#include "base/units.h"
#include "scenario/network/mesh.h"
#include "scenario/workload/traffic.h"

uint32_t sp_mesh_flits_of(const sp_scenario *scenario, uint64_t payload_bytes)
{
    return (uint32_t)sp_divide_up(payload_bytes + scenario->traffic.overhead_bytes,
                                  scenario->mesh.flit_bytes);
}

static sp_mesh_sizes sizes_of_mix(const sp_scenario *scenario)
{
    sp_mesh_sizes sizes = {.smallest = UINT32_MAX};
    double total = 0;
    for (size_t i = 0; i < scenario->traffic.size_mix.count; i++) {
        const sp_size_share *share = &scenario->traffic.size_mix.items[i];
        uint32_t flits = sp_mesh_flits_of(scenario, share->bytes);
        sizes.smallest = (uint32_t)sp_min(sizes.smallest, flits);
        sizes.largest = (uint32_t)sp_max(sizes.largest, flits);
        sizes.mean += share->weight * flits;
        total += share->weight;
    }
    sizes.mean /= total;
    return sizes;
}

sp_mesh_sizes sp_mesh_sizes_of(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->size_mix.count)
        return sizes_of_mix(scenario);
    uint32_t flits = traffic->packet_flits.known ? (uint32_t)traffic->packet_flits.value
                     : traffic->packet_bytes.known
                         ? sp_mesh_flits_of(scenario, traffic->packet_bytes.value)
                         : 1;
    if (traffic->sizes == SP_EXPONENTIAL_SIZE && flits > 1)
        return (sp_mesh_sizes){1, SP_EXPONENTIAL_CAP * flits, flits};
    return (sp_mesh_sizes){flits, flits, flits};
}

static sp_mesh_targets favouring(uint32_t node, double share)
{
    return (sp_mesh_targets){{node, node}, .uniform_share = 1 - share};
}

sp_mesh_targets sp_mesh_targets_of(const sp_scenario *scenario, uint32_t source)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t columns = scenario->mesh.columns;
    uint32_t rows = scenario->mesh.rows;
    uint32_t column = source % columns;
    uint32_t row = source / columns;
    switch (traffic->pattern) {
    case SP_DIAGONAL:
        return (sp_mesh_targets){{source, (source + 1) % (columns * rows)},
                                 .second_share = 1.0 / 3};
    case SP_UNBALANCED:
        return favouring(source, traffic->unbalance);
    case SP_HOTSPOT:
        return favouring(traffic->hotspot_port, traffic->hotspot_share);
    case SP_PERMUTATION:
        return favouring(source, 1);
    case SP_TRANSPOSE:
        return favouring(column * columns + row, 1);
    case SP_BIT_COMPLEMENT:
        return favouring(columns * rows - 1 - source, 1);
    case SP_TORNADO:
        return favouring(
            (row + (rows - 1) / 2) % rows * columns + (column + (columns - 1) / 2) % columns, 1);
    case SP_INCAST:
        return favouring(0, 1);
    default:
        return favouring(0, 0);
    }
}

double sp_mesh_source_weight(const sp_scenario *scenario, uint32_t source)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (scenario->mesh.entry == SP_ENTRY_EDGE)
        return source % scenario->mesh.columns == 0;
    if (traffic->pattern == SP_INCAST)
        return source >= 1 && (!traffic->senders.known || source <= traffic->senders.value);
    if (traffic->pattern != SP_MATRIX)
        return 1;
    double sum = 0;
    for (size_t i = 0; i < traffic->matrix.items[source].count; i++)
        sum += traffic->matrix.items[source].items[i];
    return sum;
}
