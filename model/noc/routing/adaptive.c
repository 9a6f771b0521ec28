/* Minimal adaptive routing by Duato's scheme. The escape VCs are a dimension-order network of their
 * own, which a packet never leaves. On the other VCs it may take any port that brings it nearer. */
#include "model/noc/routing/routing.h"

/* In a ring of up to three, no packet takes two links, so one escape VC is enough. If the escape
 * would take every VC there is none, and the mesh may deadlock. */
static bool prepare(sp_network *network)
{
    const sp_mesh_config *mesh = &network->config;
    uint32_t needed = 1;
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); d++)
        needed = sp_grid_side(mesh, d) > 3 ? sp_grid_classes(network) : needed;
    sp_share_out_vcs(network, mesh->vcs > needed ? needed : 0, sp_grid_classes(network));
    return sp_grid_prepare(network);
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t target = sp_last_router(network, packet);
    if (input->router == target)
        return sp_route_to_sink(network, packet);
    bool has_escaped = !sp_is_from_node(network, input) && input->vc < network->escape_vcs;
    uint32_t port = sp_grid_next_port(network, input, packet, target, false, !has_escaped);
    sp_route found = sp_route_in_class(network, port, packet->is_upper);
    for (uint32_t d = 0; !has_escaped && d < sp_grid_dimensions(&network->config); d++)
        if (sp_position_of(network, input->router)[d] != sp_position_of(network, target)[d])
            found.adaptive_ports |= (uint8_t)(1U << sp_grid_port_along(network, input->router,
                                                                       target, d, packet->coins));
    return found;
}

const sp_routing sp_adaptive_routing = {.prepare = prepare, .route = route};
