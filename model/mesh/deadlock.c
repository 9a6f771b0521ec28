/* Tells a deadlock from a jam by structure, not by a timeout, so the answer does not depend on the
 * window, and a deadlock in one corner is found while the rest still flows.
 *
 * Every input is first taken to be stuck. One is released if anything that it waits for is not, and
 * those that are left can never move. */
#include <stdlib.h>

#include "base/text.h"
#include "model/mesh/network.h"

#define NOTHING SIZE_MAX
enum { MOVES, STUCK, VISITED };

typedef struct {
    const sp_network *network;
    uint8_t *marks; /* for each node and input */
} search;

static size_t if_stuck(const search *all, uint32_t node, uint32_t input)
{
    size_t index = (size_t)node * all->network->channels + input;
    return all->marks[index] == MOVES ? NOTHING : index;
}

/* The stuck buffer that keeps this output from ever having `room` credits. */
static size_t lacks_room(const search *all, const sp_router *router, uint32_t output, uint32_t room)
{
    const sp_network *network = all->network;
    const sp_channel *channel = &router->channels[output];
    if (channel->port == SP_LOCAL)
        return NOTHING;
    uint32_t node = router->neighbour[channel->port];
    uint32_t input = sp_facing(network, channel);
    uint32_t count = network->routers[node].channels[input].count;
    return count + room > network->config.buffer_flits ? if_stuck(all, node, input) : NOTHING;
}

/* A waiting head is stuck only if every channel that it may take is. */
static size_t blocker_of_head(const search *all, uint32_t node, uint32_t input)
{
    const sp_network *network = all->network;
    const sp_router *router = &network->routers[node];
    sp_route route = router->channels[input].route;
    uint32_t room = sp_adaptive_room(network, sp_front_packet(network, router, input));
    size_t blocker = NOTHING;
    for (uint32_t output = 0; output < network->channels; output++) {
        const sp_channel *channel = &router->channels[output];
        bool is_adaptive =
            route.adaptive_ports >> channel->port & 1 && channel->vc >= network->escape_vcs;
        bool is_xy = channel->port == route.port && channel->vc >= route.first_vc &&
                     channel->vc < route.first_vc + route.vc_count;
        if (!is_adaptive && !is_xy)
            continue;
        blocker = channel->holder == SP_NO_CHANNEL ? NOTHING : if_stuck(all, node, channel->holder);
        if (blocker == NOTHING && is_adaptive)
            blocker = lacks_room(all, router, output, room);
        if (blocker == NOTHING)
            break;
    }
    return blocker;
}

static size_t blocker_of(const search *all, size_t index)
{
    uint32_t node = (uint32_t)(index / all->network->channels);
    uint32_t input = (uint32_t)(index % all->network->channels);
    const sp_router *router = &all->network->routers[node];
    const sp_channel *channel = &router->channels[input];
    if (channel->state == SP_VC_WAITING)
        return blocker_of_head(all, node, input);
    return channel->state == SP_VC_ACTIVE ? lacks_room(all, router, channel->output, 1) : NOTHING;
}

static void describe_cycle(const search *all, size_t first, char *text, size_t size)
{
    static const char *const sides[] = {"east", "west", "south", "north", "local"};
    size_t index = first;
    for (bool is_round = false;; is_round = index == first) {
        const sp_router *router = &all->network->routers[index / all->network->channels];
        const sp_channel *channel = &router->channels[index % all->network->channels];
        sp_append(text, size, "[%u, %u] %s input VC %u%s", router->column, router->row,
                  sides[channel->port], channel->vc, is_round ? "" : " -> ");
        if (is_round)
            return;
        index = blocker_of(all, index);
    }
}

bool sp_network_find_deadlock(const sp_network *network, char *text, size_t size)
{
    size_t count = (size_t)network->nodes * network->channels;
    search all = {network, malloc(count)};
    if (!all.marks)
        return false;
    for (size_t i = 0; i < count; i++)
        all.marks[i] = STUCK;
    size_t left = NOTHING;
    for (bool released = true; released;) {
        released = false;
        left = NOTHING;
        for (size_t i = 0; i < count; i++) {
            if (all.marks[i] == STUCK && blocker_of(&all, i) == NOTHING) {
                all.marks[i] = MOVES;
                released = true;
            }
            left = all.marks[i] == STUCK ? i : left;
        }
    }
    text[0] = '\0';
    for (; left != NOTHING && all.marks[left] != VISITED; left = blocker_of(&all, left))
        all.marks[left] = VISITED;
    if (left != NOTHING)
        describe_cycle(&all, left, text, size);
    free(all.marks);
    return true;
}
