/* Valiant's routing: a minimal leg to a router drawn at random, and another to the destination.
 * Each leg has classes of VCs of its own. */
#include "model/noc/routing/routing.h"

static bool is_dragonfly(const sp_network *network)
{
    return network->config.topology == SP_MESH_DRAGONFLY;
}

static uint32_t leg_classes(const sp_network *network)
{
    return is_dragonfly(network) ? 2 : sp_grid_classes(network);
}

bool sp_two_legs_prepare(sp_network *network)
{
    network->plans = network->layout.routers;
    sp_share_out_vcs(network, network->config.vcs, 2 * leg_classes(network));
    return is_dragonfly(network) ? sp_dragonfly_prepare(network) : sp_grid_prepare(network);
}

uint32_t sp_leg_next_port(const sp_network *network, const sp_channel *input,
                          sp_mesh_packet *packet, uint32_t target, bool begins_leg)
{
    return is_dragonfly(network)
               ? sp_dragonfly_next_port(network, input->router, packet, target)
               : sp_grid_next_port(network, input, packet, target, false, begins_leg);
}

sp_route sp_two_legs_route(const sp_network *network, const sp_channel *input,
                           sp_mesh_packet *packet)
{
    sp_noc_end sink = network->layout.sinks[packet->to];
    bool begins_leg = !packet->is_on_last_leg && input->router == packet->plan;
    packet->is_on_last_leg |= begins_leg;
    packet->is_upper &= !begins_leg;
    bool has_arrived = packet->is_on_last_leg && input->router == sink.router;
    if (has_arrived && !is_dragonfly(network))
        return sp_route_to_sink(network, packet);
    uint32_t target = packet->is_on_last_leg ? sink.router : packet->plan;
    uint32_t port =
        has_arrived ? sink.port : sp_leg_next_port(network, input, packet, target, begins_leg);
    return sp_route_in_class(network, port,
                             packet->is_on_last_leg * leg_classes(network) + packet->is_upper);
}

/* In a flattened butterfly, a packet that meets its destination on the first leg leaves there. */
static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    if (network->config.topology == SP_MESH_FLATTENED_BUTTERFLY &&
        input->router == sp_last_router(network, packet))
        return sp_route_to_sink(network, packet);
    return sp_two_legs_route(network, input, packet);
}

const sp_routing sp_valiant_routing = {.prepare = sp_two_legs_prepare, .route = route};
