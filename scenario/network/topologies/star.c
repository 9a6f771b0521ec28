/* Every host is on one switch. */
#include "scenario/network/topologies/fabrics.h"

static void lay_out(sp_builder *builder)
{
    uint32_t hosts = builder->topology->hosts;
    if (!sp_builder_needs(builder, "hosts", hosts) || !sp_builder_size(builder, "hosts", hosts, 1))
        return;
    sp_builder_name_tier(builder, hosts, 1, "switch");
    for (uint32_t host = 0; host < hosts; host++)
        sp_builder_connect(builder, host, hosts, &sp_default_link);
}

const sp_fabric_topology sp_star_fabric = {lay_out, (const char *const[]){"hosts", NULL},
                                           .sizes_switches = true};
