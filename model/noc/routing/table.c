/* Minimal routing by table. Each router finds the routes of least link delay from itself, by
 * Dijkstra's algorithm, and keeps their first ports. Among equal routes, it reaches a router from
 * the neighbour that is nearest to itself, and then from the one with the lowest number. There are
 * no classes of VCs, so routes that go round a ring can deadlock. */
#include "model/noc/routing/routing.h"

/* The routers that have been reached and not yet settled are few, so they are kept in a list. */
static void fill_row(const sp_noc_layout *layout, uint32_t start, uint8_t *first_ports)
{
    uint32_t delays[SP_MOST_GRAPH_ROUTERS];
    uint32_t reached[SP_MOST_GRAPH_ROUTERS];
    for (uint32_t router = 0; router < SP_MOST_GRAPH_ROUTERS; router++)
        delays[router] = router == start ? 0 : UINT32_MAX;
    reached[0] = start;
    for (uint32_t count = 1; count;) {
        uint32_t best = 0;
        for (uint32_t i = 1; i < count; i++)
            if (delays[reached[i]] < delays[reached[best]] ||
                (delays[reached[i]] == delays[reached[best]] && reached[i] < reached[best]))
                best = i;
        uint32_t here = reached[best];
        reached[best] = reached[--count];
        for (uint32_t port = 0; port < layout->link_ports; port++) {
            sp_noc_end end = layout->downstream[here * layout->ports + port];
            uint32_t delay = delays[here] + (uint32_t)sp_max(end.cycles, 1);
            if (!end.exists || delay >= delays[end.router])
                continue;
            if (delays[end.router] == UINT32_MAX)
                reached[count++] = end.router;
            delays[end.router] = delay;
            first_ports[end.router] = here == start ? (uint8_t)port : first_ports[here];
        }
    }
}

static bool prepare(sp_network *network)
{
    size_t routers = network->layout.routers;
    uint8_t *table = sp_arena_take(&network->storage, routers * routers, sizeof *table);
    network->table = table;
    for (uint32_t router = 0; table && router < routers; router++)
        fill_row(&network->layout, router, &table[router * routers]);
    sp_share_out_vcs(network, network->config.vcs, 1);
    return table;
}

static sp_route route(const sp_network *network, const sp_channel *input, sp_mesh_packet *packet)
{
    uint32_t target = sp_last_router(network, packet);
    if (input->router == target)
        return sp_route_to_sink(network, packet);
    return sp_route_in_class(network,
                             network->table[input->router * network->layout.routers + target], 0);
}

const sp_routing sp_table_routing = {.prepare = prepare, .route = route};
