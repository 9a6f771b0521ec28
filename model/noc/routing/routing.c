#include "model/noc/routing/routing.h"

static const sp_routing *const routings[] = {
    [SP_ROUTING_XY] = &sp_xy_routing,
    [SP_ROUTING_ADAPTIVE] = &sp_adaptive_routing,
};

/* A direction depends only on the difference of two positions, which may be negative. So this
 * returns the middle of the table. */
static const uint8_t *directions(sp_network *network, uint32_t k, uint8_t up, uint8_t down)
{
    uint8_t *table = sp_arena_take(&network->storage, 4 * (size_t)k, sizeof *table);
    if (!table)
        return NULL;
    uint8_t *middle = table + 2 * (size_t)k;
    for (uint32_t apart = 1; apart < k; apart++)
        for (int coin = 0; coin < 2; coin++) {
            ptrdiff_t offset = 2 * (ptrdiff_t)apart;
            middle[coin + offset] = network->links->goes_down(k, 0, apart, coin) ? down : up;
            middle[coin - offset] = network->links->goes_down(k, apart, 0, coin) ? down : up;
        }
    return middle;
}

bool sp_routing_init(sp_network *network)
{
    network->routing = routings[network->config.routing];
    network->escape_vcs = network->routing->escape_vcs(network);
    network->has_dateline = network->links->has_dateline;
    network->toward[0] = directions(network, network->config.columns, SP_EAST, SP_WEST);
    network->toward[1] = directions(network, network->config.rows, SP_SOUTH, SP_NORTH);
    return network->toward[0] && network->toward[1];
}
