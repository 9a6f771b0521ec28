/* Dimension-order routing in a grid: along the row, then along the column, and so on. */
#include "model/noc/routing/routing.h"

bool sp_grid_prepare(sp_network *network)
{
    uint32_t dimensions = sp_grid_dimensions(&network->config);
    uint16_t *positions =
        sp_arena_take(&network->storage, network->layout.routers * dimensions, sizeof *positions);
    network->positions = positions;
    for (uint32_t router = 0; positions && router < network->layout.routers; router++)
        for (uint32_t d = 0, rest = router; d < dimensions;
             rest /= sp_grid_side(&network->config, d++))
            *positions++ = (uint16_t)(rest % sp_grid_side(&network->config, d));
    return positions;
}

uint32_t sp_grid_classes(const sp_network *network)
{
    return network->config.topology == SP_MESH_TORUS ? 2 : 1;
}

/* Half way round a ring, a coin decides. */
uint32_t sp_grid_port_along(const sp_network *network, uint32_t router, uint32_t target,
                            uint32_t dimension, uint32_t coins)
{
    const sp_mesh_config *mesh = &network->config;
    uint32_t from = sp_position_of(network, router)[dimension];
    uint32_t to = sp_position_of(network, target)[dimension];
    if (mesh->topology == SP_MESH_OPEN)
        return 2 * dimension + (to < from);
    if (mesh->topology == SP_MESH_TORUS) {
        uint32_t k = sp_grid_side(mesh, dimension);
        uint32_t upward = to > from ? to - from : to + k - from;
        return 2 * dimension + (2 * upward == k ? coins >> dimension % 8 & 1 : 2 * upward > k);
    }
    uint32_t port = to - (to > from);
    for (uint32_t d = 0; d < dimension; d++)
        port += sp_grid_side(mesh, d) - 1;
    return port;
}

/* Datelines: in each direction round a ring, the packets that cross from the last position to the
 * first keep to one class of VCs, and the others to the other. Neither kind goes all the way round,
 * so neither can close a cycle. A packet keeps the class that it entered the ring in. */
uint32_t sp_grid_next_port(const sp_network *network, const sp_channel *input,
                           sp_mesh_packet *packet, uint32_t target, bool is_descending,
                           bool begins_leg)
{
    const uint16_t *from = sp_position_of(network, input->router);
    const uint16_t *to = sp_position_of(network, target);
    uint32_t d = is_descending ? sp_grid_dimensions(&network->config) - 1 : 0;
    while (from[d] == to[d])
        d = is_descending ? d - 1 : d + 1;
    uint32_t port = sp_grid_port_along(network, input->router, target, d, packet->coins);
    if (network->config.topology == SP_MESH_TORUS && (begins_leg || input->port != (port ^ 1)))
        packet->is_upper = to[d] < from[d];
    return port;
}

uint32_t sp_grid_hops(const sp_network *network, uint32_t from, uint32_t to)
{
    const sp_mesh_config *mesh = &network->config;
    uint64_t hops = 0;
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); d++) {
        uint32_t a = sp_position_of(network, from)[d];
        uint32_t b = sp_position_of(network, to)[d];
        uint32_t apart = a > b ? a - b : b - a;
        hops += mesh->topology == SP_MESH_OPEN    ? apart
                : mesh->topology == SP_MESH_TORUS ? sp_min(apart, sp_grid_side(mesh, d) - apart)
                                                  : apart > 0;
    }
    return (uint32_t)hops;
}

static bool prepare(sp_network *network)
{
    sp_share_out_vcs(network, network->config.vcs, sp_grid_classes(network));
    return sp_grid_prepare(network);
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t target = sp_last_router(network, packet);
    if (input->router == target)
        return sp_route_to_sink(network, packet);
    uint32_t port = sp_grid_next_port(network, input, packet, target, false, false);
    return sp_route_in_class(network, port, packet->is_upper);
}

const sp_routing sp_dimension_order_routing = {.prepare = prepare, .route = route};
