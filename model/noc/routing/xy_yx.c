/* Each packet takes the dimensions in ascending or in descending order, as its plan says. The two
 * orders have VCs of their own. */
#include "model/noc/routing/routing.h"

static bool prepare(sp_network *network)
{
    network->plans = 2;
    sp_share_out_vcs(network, network->config.vcs, 2 * sp_grid_classes(network));
    return sp_grid_prepare(network);
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t target = sp_last_router(network, packet);
    if (input->router == target)
        return sp_route_to_sink(network, packet);
    uint32_t port = sp_grid_next_port(network, input, packet, target, packet->plan, false);
    return sp_route_in_class(network, port,
                             packet->plan * sp_grid_classes(network) + packet->is_upper);
}

const sp_routing sp_xy_yx_routing = {.prepare = prepare, .route = route};
