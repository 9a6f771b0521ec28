/* In a butterfly: each level takes the next digit of the destination, from the highest, as its
 * port. */
#include "model/noc/routing/routing.h"

/* A router's position is the weight of its level's digit. */
static bool prepare(sp_network *network)
{
    uint32_t k = (uint32_t)network->config.radix.value;
    uint32_t width = network->nodes / k;
    uint16_t *weights = sp_arena_take(&network->storage, network->layout.routers, sizeof *weights);
    network->positions = weights;
    for (uint32_t router = 0; weights && router < network->layout.routers; router++)
        weights[router] = (uint16_t)(width / sp_limited_power(k, router / width));
    sp_share_out_vcs(network, network->config.vcs, 1);
    return weights;
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t weight = network->positions[input->router];
    if (weight == 1)
        return sp_route_to_sink(network, packet);
    return sp_route_in_class(network, packet->to / weight % (uint32_t)network->config.radix.value,
                             0);
}

const sp_routing sp_destination_tag_routing = {.prepare = prepare, .route = route};
