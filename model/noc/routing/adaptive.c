/* Minimal adaptive routing by Duato's scheme. The escape VCs are an XY network of their own, which
 * a packet never leaves. On the other VCs it may take any port that brings it nearer. */
#include "model/noc/routing/routing.h"

static sp_route adaptive_route(const sp_network *network, const sp_channel *input,
                               const sp_mesh_packet *packet)
{
    sp_minimal_ports next = sp_minimal_ports_of(network, input, packet);
    sp_route route = sp_xy_route(network, input, packet);
    bool has_escaped = input->port != SP_LOCAL && input->vc < network->escape_vcs;
    if (!has_escaped)
        route.adaptive_ports = (uint8_t)((uint32_t)next.needs_x << next.x_port |
                                         (uint32_t)next.needs_y << next.y_port);
    return route;
}

static __attribute__((flatten)) void route(sp_network *restrict network, sp_channels heads)
{
    sp_route_heads(network, heads, adaptive_route);
}

/* If the escape would take every VC there is none, and the mesh may deadlock. */
static uint32_t escape_vcs(const sp_network *network)
{
    const sp_mesh_config *config = &network->config;
    uint32_t needed = network->links->escape_vcs((uint32_t)sp_max(config->columns, config->rows));
    return config->vcs > needed ? needed : 0;
}

const sp_routing sp_adaptive_routing = {route, escape_vcs, .is_adaptive = true};
