#include "model/noc/routing/routing.h"

#include "model/engine/random.h"

static const sp_routing *const routings[] = {
    [SP_ROUTING_XY] = &sp_dimension_order_routing,
    [SP_ROUTING_ADAPTIVE] = &sp_adaptive_routing,
    [SP_ROUTING_XY_YX] = &sp_xy_yx_routing,
    [SP_ROUTING_TABLE] = &sp_table_routing,
    [SP_ROUTING_NEAREST_ANCESTOR] = &sp_nearest_ancestor_routing,
    [SP_ROUTING_DESTINATION_TAG] = &sp_destination_tag_routing,
    [SP_ROUTING_MINIMAL] = &sp_dragonfly_routing,
    [SP_ROUTING_VALIANT] = &sp_valiant_routing,
    [SP_ROUTING_UGAL] = &sp_ugal_routing,
};

bool sp_routing_init(sp_network *network, uint64_t seed)
{
    network->routing = routings[network->config.routing];
    network->plans = 1;
    network->plan_seed = sp_random_stream(seed, SP_STREAM_TIES, 0);
    return network->routing->prepare(network);
}

void sp_share_out_vcs(sp_network *network, uint32_t vcs, uint32_t classes)
{
    if (network->config.class_vcs.known)
        vcs = (uint32_t)sp_min(vcs, classes * network->config.class_vcs.value);
    network->escape_vcs = vcs;
    for (uint32_t each = 0; vcs && each < classes; each++) {
        uint32_t first = each * vcs / classes;
        uint32_t end = (uint32_t)sp_max((each + 1) * vcs / classes, first + 1);
        network->classes[each] =
            (sp_route){.first_vc = (uint8_t)first, .vc_count = (uint8_t)(end - first)};
    }
}

/* The plan depends on the packet's identity alone, and so not on the order of any events. */
void sp_plan_route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint64_t stream = sp_scramble(network->plan_seed ^ packet->serial << 16 ^ packet->from);
    packet->plan = sp_random_below(&stream, network->plans);
    if (network->routing->revise)
        network->routing->revise(network, input, packet);
}
