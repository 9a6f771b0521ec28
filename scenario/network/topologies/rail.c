/* Each server has one host on every rail, and each rail's switch has a link to every spine. */
#include "scenario/network/topologies/fabrics.h"

static uint32_t rail_of(const sp_topology *topology, uint32_t host)
{
    return host % topology->rails;
}

static void lay_out(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    if (sp_builder_needs(builder, "servers", topology->servers) &&
        sp_builder_needs(builder, "rails", topology->rails))
        sp_lay_out_two_tiers(builder, &(sp_lower_tier){"rail", "servers", topology->rails,
                                                       topology->servers, rail_of});
}

const sp_fabric_topology sp_rail_fabric = {
    lay_out, (const char *const[]){"servers", "rails", "spines", "uplink", NULL},
    .sizes_switches = true};
