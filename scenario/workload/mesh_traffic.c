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

uint32_t sp_mesh_node_digits(const sp_mesh_config *mesh, uint32_t bases[SP_MOST_DIMENSIONS])
{
    unsigned keys = sp_noc_topology_of(mesh)->keys;
    uint32_t count = 0;
    if (keys & SP_TREE_KEYS) {
        for (; count < mesh->levels.value; count++)
            bases[count] = (uint32_t)mesh->radix.value;
        return count;
    }
    bases[0] = sp_mesh_nodes(mesh);
    if (!(keys & SP_GRID_KEYS))
        return 1;
    sp_floorplan plan = sp_floorplan_of(mesh);
    bases[1] = bases[0] / (plan.columns * plan.node_columns);
    bases[0] = plan.columns * plan.node_columns;
    for (count = 2; plan.columns == mesh->columns && count < sp_grid_dimensions(mesh); count++) {
        bases[count] = sp_grid_side(mesh, count);
        bases[1] /= bases[count];
    }
    return count;
}

static uint32_t shift_digits(const sp_mesh_config *mesh, uint32_t source, bool is_tornado)
{
    uint32_t bases[SP_MOST_DIMENSIONS];
    uint32_t count = sp_mesh_node_digits(mesh, bases);
    uint32_t node = 0;
    for (uint32_t digit = 0, weight = 1; digit < count; weight *= bases[digit++])
        node +=
            (source / weight + (is_tornado ? (bases[digit] - 1) / 2 : 1)) % bases[digit] * weight;
    return node;
}

static uint32_t reverse_bits(uint32_t source, uint32_t nodes)
{
    uint32_t reversed = 0;
    for (uint32_t bit = 1; bit < nodes; bit *= 2)
        reversed = 2 * reversed + ((source & bit) != 0);
    return reversed;
}

static sp_mesh_targets targets_among(const sp_scenario *scenario, uint32_t source, uint32_t nodes)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t side = (uint32_t)lround(sqrt(nodes));
    switch (traffic->pattern) {
    case SP_DIAGONAL:
        return (sp_mesh_targets){{source, (source + 1) % nodes}, .second_share = 1.0 / 3};
    case SP_UNBALANCED:
        return favouring(source, traffic->unbalance);
    case SP_HOTSPOT:
        return favouring(traffic->hotspot_port, traffic->hotspot_share);
    case SP_PERMUTATION:
        return favouring(source, 1);
    case SP_TRANSPOSE:
        return favouring(source % side * side + source / side, 1);
    case SP_BIT_COMPLEMENT:
        return favouring(nodes - 1 - source, 1);
    case SP_TORNADO:
    case SP_NEIGHBOR:
        return favouring(shift_digits(&scenario->mesh, source, traffic->pattern == SP_TORNADO), 1);
    case SP_BIT_REVERSE:
        return favouring(reverse_bits(source, nodes), 1);
    case SP_SHUFFLE:
        return favouring(2 * source % nodes + 2 * source / nodes, 1);
    case SP_ASYMMETRIC:
        return (sp_mesh_targets){{source, (source + nodes / 2) % nodes}, .second_share = 0.5};
    case SP_INCAST:
        return favouring(0, 1);
    default:
        return favouring(0, 0);
    }
}

sp_mesh_targets sp_mesh_targets_of(const sp_scenario *scenario, uint32_t source)
{
    uint32_t nodes = sp_mesh_nodes(&scenario->mesh);
    sp_mesh_targets targets = targets_among(scenario, source, nodes);
    targets.range = nodes;
    if (scenario->traffic.pattern == SP_NEXT_GROUP) {
        sp_dragonfly sizes = sp_dragonfly_of(&scenario->mesh);
        targets.range = sizes.nodes * sizes.routers;
        targets.first = (source / targets.range + 1) * targets.range % nodes;
    }
    return targets;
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
