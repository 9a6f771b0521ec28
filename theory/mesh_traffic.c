#include <math.h>

#include "theory/mesh.h"

/* No exponential size is more than this many times the mean. */
enum { LONGEST_EXPONENTIAL = 26 };

static uint32_t flits_of(const sp_scenario *scenario, uint64_t payload_bytes)
{
    return (uint32_t)ceil(((double)payload_bytes + scenario->traffic.overhead_bytes) /
                          scenario->mesh.flit_bytes);
}

sp_mesh_message sp_mesh_message_of(const sp_scenario *scenario, uint64_t bytes)
{
    sp_count stated = scenario->traffic.mtu_bytes;
    uint64_t mtu = stated.known ? stated.value : SP_DEFAULT_MTU_BYTES;
    uint64_t before_last = (bytes - 1) / mtu;
    uint32_t last = flits_of(scenario, bytes - before_last * mtu);
    uint32_t first = before_last ? flits_of(scenario, mtu) : last;
    return (sp_mesh_message){before_last + 1, before_last * first + last, first, last};
}

static void include(sp_theory_mesh_sizes *sizes, uint32_t smallest, uint32_t largest)
{
    sizes->smallest = sizes->stated ? (uint32_t)fmin(sizes->smallest, smallest) : smallest;
    sizes->largest = (uint32_t)fmax(sizes->largest, largest);
    sizes->mean = sizes->largest;
    sizes->stated = true;
}

static void include_message(const sp_scenario *scenario, sp_theory_mesh_sizes *sizes,
                            uint64_t bytes)
{
    sp_mesh_message message = sp_mesh_message_of(scenario, bytes);
    include(sizes, message.last_flits, message.first_flits);
}

static void include_mix(const sp_scenario *scenario, sp_theory_mesh_sizes *sizes)
{
    double weights = 0;
    double weighted_flits = 0;
    for (size_t i = 0; i < scenario->traffic.size_mix.count; i++) {
        sp_size_share share = scenario->traffic.size_mix.items[i];
        uint32_t flits = flits_of(scenario, share.bytes);
        include(sizes, flits, flits);
        weights += share.weight;
        weighted_flits += share.weight * flits;
    }
    sizes->mean = weighted_flits / weights;
}

sp_theory_mesh_sizes sp_theory_mesh_sizes_of(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    sp_theory_mesh_sizes sizes = {.smallest = 1, .largest = 1, .mean = 1};
    if (traffic->flows.count) {
        for (size_t i = 0; i < traffic->flows.count; i++)
            include_message(scenario, &sizes, traffic->flows.items[i].bytes);
    } else if (traffic->flow_bytes.known) {
        include_message(scenario, &sizes, traffic->flow_bytes.value);
    } else if (traffic->size_mix.count) {
        include_mix(scenario, &sizes);
    } else if (traffic->packet_flits.known || traffic->packet_bytes.known) {
        uint32_t flits = traffic->packet_flits.known
                             ? (uint32_t)traffic->packet_flits.value
                             : flits_of(scenario, traffic->packet_bytes.value);
        include(&sizes, flits, flits);
        if (traffic->sizes == SP_EXPONENTIAL_SIZE && flits != 1)
            return (sp_theory_mesh_sizes){true, 1, LONGEST_EXPONENTIAL * flits, flits};
    }
    return sizes;
}

double sp_theory_mesh_packet_flits(const sp_scenario *scenario)
{
    sp_theory_mesh_sizes sizes = sp_theory_mesh_sizes_of(scenario);
    return sizes.stated && sizes.smallest == sizes.largest ? sizes.largest : 0;
}

double sp_theory_mesh_burst_flits(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    sp_theory_mesh_sizes sizes = sp_theory_mesh_sizes_of(scenario);
    return (traffic->sizes == SP_EXPONENTIAL_SIZE ? 2 * sizes.mean : sizes.largest) *
           (traffic->arrivals == SP_BURSTY   ? 2 * traffic->burst_packets
            : traffic->arrivals == SP_ON_OFF ? 1 + 2 * traffic->on_cycles
                                             : 1);
}

/* The base of the digit of a node's number that has this weight. A grid's nodes have a digit for
 * each dimension of the chip, and a butterfly's or a fat tree's one for each level. */
static uint32_t base_at(const sp_mesh_config *mesh, uint32_t digit, uint32_t weight)
{
    uint32_t rest = sp_theory_mesh_nodes(mesh) / weight;
    if (mesh->radix.known)
        return (uint32_t)mesh->radix.value;
    if (mesh->topology == SP_MESH_DRAGONFLY || mesh->topology == SP_MESH_GRAPH)
        return rest;
    sp_theory_floorplan plan = sp_theory_floorplan_of(mesh);
    if (digit == 0)
        return plan.columns * plan.width;
    return plan.columns != mesh->columns ? rest
           : digit == 1                  ? mesh->rows * plan.height
                                         : mesh->depths.items[digit - 2];
}

/* A tornado shifts each digit by half its base, rounded up, less one, unless the subject states
 * otherwise. */
static uint32_t tornado_shift(const sp_conventions *stated, uint32_t digit, uint32_t base)
{
    uint32_t half =
        stated->tornado_shift <= SP_SHIFT_ROUNDED_UP ? (uint32_t)ceil(base / 2.0) : base / 2;
    if (digit && stated->tornado == SP_TORNADO_X_ONLY)
        return 0;
    return base + half - (stated->tornado_shift != SP_SHIFT_HALF);
}

static uint32_t shifted(const sp_scenario *scenario, uint32_t source, bool is_tornado)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t node = 0;
    for (uint32_t digit = 0, weight = 1; weight < sp_theory_mesh_nodes(mesh); digit++) {
        uint32_t base = base_at(mesh, digit, weight);
        uint32_t shift = is_tornado ? tornado_shift(&scenario->conventions, digit, base) : 1;
        node += weight * ((source % base + shift) % base);
        source /= base;
        weight *= base;
    }
    return node;
}

static uint32_t with_bits_moved(uint32_t source, uint32_t nodes, bool is_reversed)
{
    uint32_t bits = (uint32_t)ilogb(nodes);
    uint32_t node = 0;
    for (uint32_t bit = 0; bit < bits; bit++)
        node |= (source >> bit & 1) << (is_reversed ? bits - 1 - bit : (bit + 1) % bits);
    return node;
}

static sp_mesh_destinations only(uint32_t node)
{
    return (sp_mesh_destinations){{node}, .share = {1}};
}

static sp_mesh_destinations next_group(const sp_mesh_config *mesh, uint32_t source)
{
    uint32_t groups = sp_theory_dragonfly_groups(mesh);
    uint32_t each = sp_theory_mesh_nodes(mesh) / groups;
    return (sp_mesh_destinations){.group_first = (source / each + 1) % groups * each,
                                  .group_nodes = each};
}

static sp_mesh_destinations pattern_destinations(const sp_scenario *scenario, uint32_t source)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    uint32_t side = (uint32_t)sqrt(nodes);
    switch (traffic->pattern) {
    case SP_DIAGONAL:
        return (sp_mesh_destinations){{source, source + 1 == nodes ? 0 : source + 1},
                                      .share = {2.0 / 3, 1.0 / 3}};
    case SP_UNBALANCED:
        return (sp_mesh_destinations){
            {source}, {traffic->unbalance}, .uniform_share = 1 - traffic->unbalance};
    case SP_HOTSPOT:
        return (sp_mesh_destinations){{traffic->hotspot_port},
                                      {traffic->hotspot_share},
                                      .uniform_share = 1 - traffic->hotspot_share};
    case SP_TRANSPOSE:
        if (scenario->conventions.transpose == SP_ANTI_DIAGONAL)
            source = nodes - 1 - source;
        return only(source / side + side * (source % side));
    case SP_BIT_COMPLEMENT:
        return only(nodes - source - 1);
    case SP_TORNADO:
    case SP_NEIGHBOR:
        return only(shifted(scenario, source, traffic->pattern == SP_TORNADO));
    case SP_BIT_REVERSE:
    case SP_SHUFFLE:
        return only(with_bits_moved(source, nodes, traffic->pattern == SP_BIT_REVERSE));
    case SP_ASYMMETRIC:
        return (sp_mesh_destinations){{source % (nodes / 2), source % (nodes / 2) + nodes / 2},
                                      .share = {0.5, 0.5}};
    case SP_NEXT_GROUP:
        return next_group(mesh, source);
    case SP_INCAST:
        return only(0);
    default:
        return (sp_mesh_destinations){.uniform_share = 1};
    }
}

/* The share of a node's packets that the pattern addresses to the node itself, if the subject
 * states that it does not send those, and otherwise 0. */
static double unsent_share(const sp_scenario *scenario, uint32_t source)
{
    if (scenario->conventions.self_packets <= SP_SELF_SENT ||
        scenario->mesh.entry == SP_ENTRY_EDGE || scenario->traffic.pattern == SP_PERMUTATION)
        return 0;
    sp_mesh_destinations all = pattern_destinations(scenario, source);
    return all.uniform_share / sp_theory_mesh_nodes(&scenario->mesh) +
           (all.node[0] == source) * all.share[0] + (all.node[1] == source) * all.share[1];
}

sp_mesh_destinations sp_mesh_destinations_of(const sp_scenario *scenario, uint32_t source)
{
    sp_mesh_destinations all = pattern_destinations(scenario, source);
    double unsent = unsent_share(scenario, source);
    if (unsent <= 0 || unsent >= 1)
        return all;
    for (int i = 0; i < 2; i++)
        all.share[i] = all.node[i] == source ? 0 : all.share[i] / (1 - unsent);
    all.uniform_share /= 1 - unsent;
    /* No pattern with a uniform part uses the second node. A negative share there takes the
     * source's own part out of the uniform one. */
    if (all.uniform_share > 0) {
        all.node[1] = source;
        all.share[1] = -all.uniform_share / sp_theory_mesh_nodes(&scenario->mesh);
    }
    return all;
}

/* The share of its load that a node sends, under the subject's convention for packets to itself. */
static double sent_share(const sp_scenario *scenario, uint32_t source)
{
    sp_self_packets stated = scenario->conventions.self_packets;
    double unsent = unsent_share(scenario, source);
    return stated == SP_SELF_SKIPPED ? 1 - unsent : stated != SP_SELF_NEVER || unsent < 1;
}

double sp_theory_mesh_rate(const sp_scenario *scenario, uint32_t from, uint32_t to)
{
    if (scenario->traffic.pattern == SP_MATRIX)
        return scenario->traffic.matrix.items[from].items[to];
    sp_mesh_destinations all = sp_mesh_destinations_of(scenario, from);
    if (all.group_nodes)
        return to - all.group_first < all.group_nodes ? 1.0 / all.group_nodes : 0;
    double share = all.uniform_share / sp_theory_mesh_nodes(&scenario->mesh) +
                   (to == all.node[0] ? all.share[0] : 0) + (to == all.node[1] ? all.share[1] : 0);
    return share * sp_theory_mesh_source_weight(scenario, from);
}

double sp_theory_mesh_source_weight(const sp_scenario *scenario, uint32_t source)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (scenario->mesh.entry == SP_ENTRY_EDGE)
        return source % scenario->mesh.columns ? 0 : 1;
    if (traffic->pattern == SP_INCAST)
        return !source || (traffic->senders.known && source > traffic->senders.value) ? 0 : 1;
    if (traffic->pattern != SP_MATRIX)
        return sent_share(scenario, source);
    sp_reals rates = traffic->matrix.items[source];
    double weight = 0;
    for (size_t to = 0; to < rates.count; to++)
        weight += rates.items[to];
    return weight;
}

sp_real sp_theory_mesh_load(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->flows.count || traffic->flow_bytes.known)
        return (sp_real){0};
    return traffic->load.known ? traffic->load : (sp_real){traffic->pattern == SP_MATRIX, 1};
}

sp_real sp_theory_mesh_offered_ratio(const sp_scenario *scenario)
{
    sp_real load = sp_theory_mesh_load(scenario);
    uint32_t nodes = sp_theory_mesh_nodes(&scenario->mesh);
    double weight = 0;
    for (uint32_t source = 0; load.known && source < nodes; source++)
        weight += sp_theory_mesh_source_weight(scenario, source);
    return (sp_real){load.known, load.value * weight / nodes};
}
