/* The generated topologies, and a list of links. */
#include "scenario/network/builder.h"

static const sp_link_config plain_link;

static bool needs(sp_builder *builder, const char *key, uint32_t value)
{
    return value || sp_builder_fail(builder, SP_TOPOLOGY "%s: missing; expected at least 1", key);
}

static void star(sp_builder *builder)
{
    uint32_t hosts = builder->topology->hosts;
    if (!needs(builder, "hosts", hosts) || !sp_builder_size(builder, "hosts", hosts, 1))
        return;
    sp_builder_name_tier(builder, hosts, 1, "switch");
    for (uint32_t host = 0; host < hosts; host++)
        sp_builder_connect(builder, host, hosts, &plain_link);
}

/* Leaves hold neighbouring hosts. Rails hold the same place of every server. */
static void two_tiers(sp_builder *builder, uint32_t lower, uint32_t hosts_each, bool is_rail)
{
    const sp_topology *topology = builder->topology;
    uint32_t spines = topology->spines.known ? (uint32_t)topology->spines.value : hosts_each;
    if (!sp_builder_size(builder, is_rail ? "servers" : "leaves", (double)lower * hosts_each,
                         (double)lower + spines))
        return;
    uint32_t hosts = lower * hosts_each;
    sp_builder_name_tier(builder, hosts, lower, is_rail ? "rail" : "leaf");
    sp_builder_name_tier(builder, hosts + lower, spines, "spine");
    for (uint32_t host = 0; host < hosts; host++)
        sp_builder_connect(builder, host, hosts + (is_rail ? host % lower : host / hosts_each),
                           &plain_link);
    for (uint32_t low = 0; low < lower && !builder->failed; low++)
        for (uint32_t spine = 0; spine < spines; spine++)
            sp_builder_connect(builder, hosts + low, hosts + lower + spine, &topology->uplink);
}

/* k pods of k/2 edge and k/2 aggregation switches, under (k/2)^2 cores. */
static void fat_tree(sp_builder *builder)
{
    uint32_t k = builder->topology->k;
    uint32_t half = k / 2;
    if (!k || k % 2) {
        (void)sp_builder_fail(builder, SP_TOPOLOGY "k: expected an even number of ports, got %u",
                              k);
        return;
    }
    if (!sp_builder_size(builder, "k", (double)k * half * half, 5.0 * half * half))
        return;
    uint32_t tier = k * half;
    uint32_t edges = tier * half;
    uint32_t aggs = edges + tier;
    uint32_t cores = aggs + tier;
    sp_builder_name_tier(builder, edges, tier, "edge");
    sp_builder_name_tier(builder, aggs, tier, "agg");
    sp_builder_name_tier(builder, cores, half * half, "core");
    for (uint32_t host = 0; host < edges; host++)
        sp_builder_connect(builder, host, edges + host / half, &plain_link);
    const sp_link_config *uplink = &builder->topology->uplink;
    for (uint32_t edge = 0; edge < tier; edge++)
        for (uint32_t up = 0; up < half; up++)
            sp_builder_connect(builder, edges + edge, aggs + edge / half * half + up, uplink);
    for (uint32_t agg = 0; agg < tier; agg++)
        for (uint32_t up = 0; up < half; up++)
            sp_builder_connect(builder, aggs + agg, cores + agg % half * half + up, uplink);
}

static uint32_t end_of(sp_builder *builder, size_t link, const char *key, const char *name)
{
    uint32_t node = sp_network_find(builder->network, name);
    if (node == SP_NO_NODE)
        (void)sp_builder_fail(builder,
                              SP_TOPOLOGY
                              "links[%zu].%s: there is no switch or host '%s'; expected "
                              "one of `switches`, or a host from 0 to %u",
                              link, key, name, builder->network->hosts - 1);
    return node;
}

static void listed(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    size_t named = topology->host_names.count;
    uint32_t hosts = named ? (uint32_t)named : topology->hosts;
    if (!needs(builder, "hosts", hosts) ||
        !sp_builder_size(builder, "hosts", hosts, (double)topology->switches.count))
        return;
    for (size_t host = 0; host < named; host++)
        builder->network->names[host] = topology->host_names.items[host];
    sp_builder_take_listed_switches(builder);
    sp_builder_index_names(builder);
    for (size_t i = 0; i < topology->links.count && !builder->failed; i++) {
        const sp_listed_link *link = &topology->links.items[i];
        uint32_t from = end_of(builder, i, "from", link->from);
        uint32_t to = end_of(builder, i, "to", link->to);
        if (from == to)
            (void)sp_builder_fail(builder,
                                  SP_TOPOLOGY "links[%zu]: joins '%s' to itself; expected two ends",
                                  i, link->from);
        sp_builder_connect(builder, from, to, &link->link);
    }
}

bool sp_lay_out_topology(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    switch (topology->type) {
    case SP_STAR:
        star(builder);
        break;
    case SP_LEAF_SPINE:
        if (needs(builder, "leaves", topology->leaves) &&
            needs(builder, "hosts_per_leaf", topology->hosts_per_leaf))
            two_tiers(builder, topology->leaves, topology->hosts_per_leaf, false);
        break;
    case SP_RAIL:
        if (needs(builder, "servers", topology->servers) &&
            needs(builder, "rails", topology->rails))
            two_tiers(builder, topology->rails, topology->servers, true);
        break;
    case SP_FAT_TREE:
        fat_tree(builder);
        break;
    case SP_LINKS:
        listed(builder);
        break;
    case SP_POD:
        return sp_lay_out_pod(builder);
    default:
        return sp_builder_fail(builder, SP_TOPOLOGY "type: missing; expected star, leaf_spine, "
                                                    "fat_tree, rail, links or pod, or a `file`");
    }
    return !builder->failed;
}
