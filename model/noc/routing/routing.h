/* Where a head flit may go next. Each routing function is one file of this folder, and one row of
 * the table in routing.c.
 *
 * All that is random about a route is drawn at its first router, as the packet's plan: a number
 * such as an intermediate router's. So the routes can be listed, which dependencies.c does. */
#ifndef SP_NOC_ROUTING_ROUTING_H
#define SP_NOC_ROUTING_ROUTING_H

#include "model/noc/network.h"

struct sp_routing {
    /* Calls sp_share_out_vcs, and sets `plans` or builds tables if it has any. Fails only for want
     * of memory. */
    bool (*prepare)(sp_network *network);
    /* Called once at each router. It may note its progress in the packet. */
    sp_route (*route)(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet);
    /* If not NULL, it sees the plan at the first router. It may put another of the plans in its
     * place, or set `is_on_last_leg`. */
    void (*revise)(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet);
};

extern const sp_routing sp_dimension_order_routing, sp_adaptive_routing, sp_xy_yx_routing,
    sp_table_routing, sp_nearest_ancestor_routing, sp_destination_tag_routing, sp_dragonfly_routing,
    sp_valiant_routing, sp_ugal_routing;

/* routing.c. The first chooses the routing function, and fails only for want of memory. */
bool sp_routing_init(sp_network *network, uint64_t seed);
void sp_plan_route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet);
/* Divides the first `vcs` of each port into classes. If they are too few, some classes share one.
 */
void sp_share_out_vcs(sp_network *network, uint32_t vcs, uint32_t classes);

/* dimension_order.c: for any grid. A torus has two classes of VCs, and the others have one. The
 * next port is of the lowest dimension in which the target differs, or of the highest. */
bool sp_grid_prepare(sp_network *network);
uint32_t sp_grid_classes(const sp_network *network);
uint32_t sp_grid_port_along(const sp_network *network, uint32_t router, uint32_t target,
                            uint32_t dimension, uint32_t coins);
uint32_t sp_grid_next_port(const sp_network *network, const sp_channel *input,
                           sp_mesh_packet *packet, uint32_t target, bool is_descending,
                           bool begins_leg);
uint32_t sp_grid_hops(const sp_network *network, uint32_t from, uint32_t to);

/* dragonfly.c. It has two classes of VCs. */
bool sp_dragonfly_prepare(sp_network *network);
uint32_t sp_dragonfly_next_port(const sp_network *network, uint32_t router, sp_mesh_packet *packet,
                                uint32_t target);

/* valiant.c: routes of two legs, by way of the router that the plan names. */
bool sp_two_legs_prepare(sp_network *network);
sp_route sp_two_legs_route(const sp_network *network, const sp_channel *input,
                           sp_mesh_packet *packet);
uint32_t sp_leg_next_port(const sp_network *network, const sp_channel *input,
                          sp_mesh_packet *packet, uint32_t target, bool begins_leg);

SP_INLINE uint32_t sp_last_router(const sp_network *network, const sp_mesh_packet *packet)
{
    return network->layout.sinks[packet->to].router;
}

SP_INLINE sp_route sp_route_to_sink(const sp_network *network, const sp_mesh_packet *packet)
{
    return (sp_route){network->layout.sinks[packet->to].port, 0, (uint8_t)network->config.vcs, 0};
}

SP_INLINE sp_route sp_route_in_class(const sp_network *network, uint32_t port, uint32_t vc_class)
{
    sp_route route = network->classes[vc_class];
    route.port = (uint8_t)port;
    return route;
}

SP_INLINE const uint16_t *sp_position_of(const sp_network *network, uint32_t router)
{
    return &network->positions[router * sp_grid_dimensions(&network->config)];
}

/* The credits that an adaptive channel must have before this packet may take it. A head that queued
 * behind another packet, with its body still upstream, could not turn to the escape. So all of the
 * packet must fit, or the buffer must be empty. */
SP_INLINE uint32_t sp_adaptive_room(const sp_network *network, const sp_mesh_packet *packet)
{
    return (uint32_t)sp_min(packet->flits, network->config.buffer_flits);
}

#endif
