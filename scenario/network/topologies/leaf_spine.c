/* Each leaf holds a run of neighbouring hosts, and has a link to every spine. */
#include "scenario/network/topologies/fabrics.h"

void sp_lay_out_two_tiers(sp_builder *builder, const sp_lower_tier *lower)
{
    const sp_topology *topology = builder->topology;
    uint32_t spines = topology->spines.known ? (uint32_t)topology->spines.value : lower->hosts_each;
    if (!sp_builder_size(builder, lower->key, (double)lower->switches * lower->hosts_each,
                         (double)lower->switches + spines))
        return;
    uint32_t hosts = builder->network->hosts;
    uint32_t first_spine = hosts + lower->switches;
    sp_builder_name_tier(builder, hosts, lower->switches, lower->name);
    sp_builder_name_tier(builder, first_spine, spines, "spine");
    for (uint32_t host = 0; host < hosts; host++)
        sp_builder_connect(builder, host, hosts + lower->switch_of(topology, host),
                           &sp_default_link);
    for (uint32_t node = hosts; node < first_spine && !builder->failed; node++)
        for (uint32_t spine = 0; spine < spines; spine++)
            sp_builder_connect(builder, node, first_spine + spine, &topology->uplink);
}

static uint32_t leaf_of(const sp_topology *topology, uint32_t host)
{
    return host / topology->hosts_per_leaf;
}

static void lay_out(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    if (sp_builder_needs(builder, "leaves", topology->leaves) &&
        sp_builder_needs(builder, "hosts_per_leaf", topology->hosts_per_leaf))
        sp_lay_out_two_tiers(builder, &(sp_lower_tier){"leaf", "leaves", topology->leaves,
                                                       topology->hosts_per_leaf, leaf_of});
}

const sp_fabric_topology sp_leaf_spine_fabric = {
    lay_out, (const char *const[]){"leaves", "hosts_per_leaf", "spines", "uplink", NULL},
    .sizes_switches = true};
