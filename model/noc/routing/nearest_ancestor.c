/* In a fat tree: up to a nearest common ancestor of the two nodes, and down again. The digits of
 * the plan choose the ports on the way up. No route turns up after going down, so one VC is enough.
 */
#include "model/noc/routing/routing.h"

/* A router's position is its place in its level, and then the number of leaves below it. */
static bool prepare(sp_network *network)
{
    uint32_t k = (uint32_t)network->config.radix.value;
    uint32_t width = network->plans = network->nodes / k;
    uint16_t *positions =
        sp_arena_take(&network->storage, 2 * (size_t)network->layout.routers, sizeof *positions);
    network->positions = positions;
    for (uint32_t router = 0; positions && router < network->layout.routers; router++) {
        *positions++ = (uint16_t)(router % width);
        *positions++ = (uint16_t)sp_limited_power(k, router / width);
    }
    sp_share_out_vcs(network, network->config.vcs, 1);
    return positions;
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t k = (uint32_t)network->config.radix.value;
    uint32_t leaf = sp_last_router(network, packet);
    if (input->router == leaf)
        return sp_route_to_sink(network, packet);
    uint32_t place = sp_position_of(network, input->router)[0];
    uint32_t leaves = sp_position_of(network, input->router)[1];
    bool is_ancestor = place / leaves == leaf / leaves;
    return sp_route_in_class(
        network, is_ancestor ? k + leaf * k / leaves % k : packet->plan / leaves % k, 0);
}

const sp_routing sp_nearest_ancestor_routing = {.prepare = prepare, .route = route};
