/* Minimal routing in a dragonfly: to the router that has the link to the target's group, over that
 * link, and to the target. A packet moves to the upper class of VCs as it takes the global link,
 * and leaves for its sink in the class that it is in. */
#include "model/noc/routing/routing.h"

/* A router's position is its place in its group, and then its group. */
bool sp_dragonfly_prepare(sp_network *network)
{
    uint32_t size = sp_dragonfly_of(&network->config).routers;
    uint16_t *positions =
        sp_arena_take(&network->storage, 2 * (size_t)network->layout.routers, sizeof *positions);
    network->positions = positions;
    for (uint32_t router = 0; positions && router < network->layout.routers; router++) {
        *positions++ = (uint16_t)(router % size);
        *positions++ = (uint16_t)(router / size);
    }
    return positions;
}

uint32_t sp_dragonfly_next_port(const sp_network *network, uint32_t router, sp_mesh_packet *packet,
                                uint32_t target)
{
    const uint16_t *from = sp_position_of(network, router);
    const uint16_t *to = sp_position_of(network, target);
    uint32_t place = to[0];
    if (from[1] != to[1]) {
        uint32_t each = (uint32_t)network->config.global_links.value;
        uint32_t link = to[1] - (uint32_t)(to[1] > from[1]);
        place = link / each;
        if (place == from[0]) {
            packet->is_upper = true;
            return network->layout.link_ports - each + link % each;
        }
    }
    return place - (place > from[0]);
}

static bool prepare(sp_network *network)
{
    sp_share_out_vcs(network, network->config.vcs, 2);
    return sp_dragonfly_prepare(network);
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    sp_noc_end sink = network->layout.sinks[packet->to];
    uint32_t port = input->router == sink.router
                        ? sink.port
                        : sp_dragonfly_next_port(network, input->router, packet, sink.router);
    return sp_route_in_class(network, port, packet->is_upper);
}

const sp_routing sp_dragonfly_routing = {.prepare = prepare, .route = route};
