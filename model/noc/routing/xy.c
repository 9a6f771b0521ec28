/* Dimension-order routing: along the row, and then along the column. */
#include "model/noc/routing/routing.h"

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

sp_route sp_xy_route(const sp_network *network, const sp_channel *input,
                     const sp_mesh_packet *packet)
{
    const sp_vc_allocator *here = &network->vc_allocators[input->node];
    sp_minimal_ports next = sp_minimal_ports_of(network, input, packet);
    /* These are looked up, as a branch on where a packet turns would often be mispredicted. */
    const uint32_t ports[2][2] = {{SP_LOCAL, next.y_port}, {next.x_port, next.x_port}};
    const uint32_t vcs[2] = {network->config.vcs, network->escape_vcs};
    sp_route route = {(uint8_t)ports[next.needs_x][next.needs_y], 0,
                      (uint8_t)vcs[next.needs_x | next.needs_y], 0};
    if (network->has_dateline && route.port != SP_LOCAL && route.vc_count > 1)
        keep_to_half(&route, input,
                     next.needs_x ? packet->column < here->column : packet->row < here->row);
    return route;
}

static __attribute__((flatten)) void route(sp_network *restrict network, sp_channels heads)
{
    sp_route_heads(network, heads, sp_xy_route);
}

static uint32_t escape_vcs(const sp_network *network)
{
    return network->config.vcs;
}

const sp_routing sp_xy_routing = {route, escape_vcs, .is_adaptive = false};
