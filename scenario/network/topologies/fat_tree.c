/* A fat tree has k pods, each of k/2 edge and k/2 aggregation switches, under (k/2)^2 cores. */
#include "scenario/network/topologies/fabrics.h"

static void lay_out(sp_builder *builder)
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
        sp_builder_connect(builder, host, edges + host / half, &sp_default_link);
    const sp_link_config *uplink = &builder->topology->uplink;
    for (uint32_t edge = 0; edge < tier; edge++)
        for (uint32_t up = 0; up < half; up++)
            sp_builder_connect(builder, edges + edge, aggs + edge / half * half + up, uplink);
    for (uint32_t agg = 0; agg < tier; agg++)
        for (uint32_t up = 0; up < half; up++)
            sp_builder_connect(builder, aggs + agg, cores + agg % half * half + up, uplink);
}

const sp_fabric_topology sp_fat_tree_fabric = {lay_out, (const char *const[]){"k", "uplink", NULL},
                                               .sizes_switches = true};
