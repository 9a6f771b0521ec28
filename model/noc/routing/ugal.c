/* Universal globally-adaptive load-balanced routing. At its first router, a packet chooses between
 * the minimal route and one of Valiant's. Each costs its hops times the flits that are outstanding
 * at its first port, and the minimal one wins unless it costs more by a threshold. */
#include "model/noc/routing/routing.h"

static uint64_t queue_toward(const sp_network *network, const sp_channel *input,
                             sp_mesh_packet packet, uint32_t target)
{
    const sp_channel *outputs = sp_outputs_of(
        network, input->router, sp_leg_next_port(network, input, &packet, target, true));
    uint64_t flits = 0;
    for (uint32_t vc = 0; vc < network->config.vcs; vc++)
        flits += network->config.buffer_flits - outputs[vc].credits;
    return flits;
}

/* In a grid, a detour keeps to the dimensions in which the packet has to move. */
static uint32_t within_dimensions(const sp_network *network, uint32_t from, uint32_t via,
                                  uint32_t to)
{
    uint32_t router = 0;
    for (uint32_t d = sp_grid_dimensions(&network->config); d-- > 0;) {
        bool moves = sp_position_of(network, from)[d] != sp_position_of(network, to)[d];
        router = router * sp_grid_side(&network->config, d) +
                 sp_position_of(network, moves ? via : from)[d];
    }
    return router;
}

/* In a dragonfly, only global links count as hops, and a detour is by a group other than the
 * source's. */
static void revise(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    bool is_dragonfly = network->config.topology == SP_MESH_DRAGONFLY;
    uint32_t here = input->router;
    uint32_t target = sp_last_router(network, packet);
    uint64_t direct_hops = 1;
    uint64_t detour_hops = 2;
    if (is_dragonfly) {
        uint32_t group = sp_position_of(network, here)[1];
        packet->is_on_last_leg = group == sp_position_of(network, target)[1] ||
                                 group == sp_position_of(network, packet->plan)[1];
    } else {
        packet->plan = within_dimensions(network, here, packet->plan, target);
        packet->is_on_last_leg = packet->plan == here;
        direct_hops = sp_grid_hops(network, here, target);
        detour_hops =
            sp_grid_hops(network, here, packet->plan) + sp_grid_hops(network, packet->plan, target);
    }
    if (packet->is_on_last_leg)
        return;
    sp_count given = network->config.ugal_threshold_flits;
    uint64_t threshold = given.known ? given.value : is_dragonfly ? 30 : 2;
    packet->is_on_last_leg =
        direct_hops * queue_toward(network, input, *packet, target) <=
        detour_hops * queue_toward(network, input, *packet, packet->plan) + threshold;
}

const sp_routing sp_ugal_routing = {sp_two_legs_prepare, sp_two_legs_route, revise};
