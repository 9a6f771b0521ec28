/* The scenario lists the switches and the links. */
#include "scenario/network/topologies/fabrics.h"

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

static void lay_out(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    size_t named = topology->host_names.count;
    uint32_t hosts = named ? (uint32_t)named : topology->hosts;
    if (!sp_builder_needs(builder, "hosts", hosts) ||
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

const sp_fabric_topology sp_links_fabric = {
    lay_out, (const char *const[]){"hosts", "host_names", "switches", "links", NULL},
    .sizes_switches = false};
