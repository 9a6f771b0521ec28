/* Where a head flit may go next. Every route is minimal. */
#include "model/noc/network.h"

/* The port that leads from `at` toward `to` along one dimension, whose upward port is `up`. Half
 * way round a ring, the packet's own coin decides. */
static uint32_t toward(const sp_network *network, uint32_t up, uint32_t at, uint32_t to, uint32_t k,
                       bool coin)
{
    if (network->config.topology != SP_MESH_TORUS)
        return up + (to < at);
    uint32_t ahead = to > at ? to - at : to + k - at;
    return up + (2 * ahead == k ? coin : 2 * ahead > k);
}

/* Datelines: in each direction round a ring, the packets that cross from the last position to the
 * first keep to one half of the VCs, and the others to the other half. Neither kind goes all the
 * way round, so neither can close a cycle. A packet keeps the half that it entered the ring on. */
static void keep_to_half(sp_route *route, const sp_channel *input, bool goes_lower)
{
    uint8_t half = route->vc_count / 2;
    bool goes_on = input->port == (route->port ^ 1) && input->vc < route->vc_count;
    bool is_upper = goes_on ? input->vc >= half : goes_lower;
    route->first_vc = is_upper ? half : 0;
    route->vc_count = is_upper ? (uint8_t)(route->vc_count - half) : half;
}

sp_route sp_route_of(const sp_network *network, const sp_channel *input,
                     const sp_mesh_packet *packet)
{
    const sp_mesh_config *config = &network->config;
    const sp_vc_allocator *here = &network->vc_allocators[input->node];
    bool needs_x = packet->column != here->column;
    bool needs_y = packet->row != here->row;
    uint32_t x =
        toward(network, SP_EAST, here->column, packet->column, config->columns, packet->coins & 1);
    uint32_t y = toward(network, SP_SOUTH, here->row, packet->row, config->rows, packet->coins & 2);
    /* Looked up, since no branch predictor knows where a packet turns. */
    const uint32_t ports[2][2] = {{SP_LOCAL, y}, {x, x}};
    const uint32_t vcs[2] = {config->vcs, network->escape_vcs};
    sp_route route = {(uint8_t)ports[needs_x][needs_y], 0, (uint8_t)vcs[needs_x | needs_y], 0};
    if (config->topology == SP_MESH_TORUS && route.port != SP_LOCAL && route.vc_count > 1)
        keep_to_half(&route, input,
                     needs_x ? packet->column < here->column : packet->row < here->row);

    /* Duato's scheme: the escape VCs are an XY network of their own, which a packet never leaves.
     */
    bool has_escaped = input->port != SP_LOCAL && input->vc < network->escape_vcs;
    if (config->routing == SP_ROUTING_ADAPTIVE && !has_escaped)
        route.adaptive_ports = (uint8_t)((uint32_t)needs_x << x | (uint32_t)needs_y << y);
    return route;
}

/* A head that queued behind another packet, with its body still upstream, could not turn to the
 * escape. So it takes an adaptive channel only if all of it fits there, or the buffer is empty. */
uint32_t sp_adaptive_room(const sp_network *network, const sp_mesh_packet *packet)
{
    return (uint32_t)sp_min(packet->flits, network->config.buffer_flits);
}
