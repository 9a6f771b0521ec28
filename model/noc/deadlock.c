/* Tells a deadlock from a jam by structure, not by a timeout, so the answer does not depend on the
 * window, and a deadlock in one corner is found while the rest still flows.
 *
 * Every input is first taken to be stuck. One is released if anything that it waits for is not, and
 * those that are left can never move. */
#include <stdlib.h>

#include "base/text.h"
#include "model/noc/routing/routing.h"

#define NOTHING SIZE_MAX
enum { MOVES, STUCK, VISITED };

typedef struct {
    const sp_network *network;
    uint8_t *marks; /* for each channel */
} search;

static size_t if_stuck(const search *all, const sp_channel *channel)
{
    size_t index = (size_t)(channel - all->network->all_channels);
    return all->marks[index] == MOVES ? NOTHING : index;
}

/* The stuck buffer that keeps this output from ever having `room` credits. */
static size_t lacks_room(const search *all, const sp_channel *output, uint32_t room)
{
    bool is_short = output->count + room > all->network->config.buffer_flits;
    return !sp_is_sink(all->network, output) && is_short ? if_stuck(all, output) : NOTHING;
}

/* A waiting head is stuck only if every channel that it may take is. */
static size_t blocker_of_head(const search *all, const sp_channel *input)
{
    const sp_network *network = all->network;
    sp_route route = input->route;
    uint32_t room = sp_adaptive_room(network, sp_front_packet(network, input));
    size_t blocker = NOTHING;
    for (uint32_t number = 0; number < network->channels; number++) {
        uint32_t port = number / network->config.vcs;
        if (port != route.port && !(port < 8 && route.adaptive_ports >> port & 1))
            continue;
        const sp_channel *output =
            sp_outputs_of(network, input->router, port) + number % network->config.vcs;
        bool is_adaptive =
            port < 8 && route.adaptive_ports >> port & 1 && output->vc >= network->escape_vcs;
        bool is_fixed = port == route.port && output->vc >= route.first_vc &&
                        output->vc < route.first_vc + route.vc_count;
        if (!is_adaptive && !is_fixed)
            continue;
        blocker = output->holder ? if_stuck(all, output->holder) : NOTHING;
        if (blocker == NOTHING && network->config.router.wait_for_tail_credit)
            blocker = lacks_room(all, output, network->config.buffer_flits);
        else if (blocker == NOTHING && is_adaptive)
            blocker = lacks_room(all, output, room);
        if (blocker == NOTHING)
            break;
    }
    return blocker;
}

static size_t blocker_of(const search *all, size_t index)
{
    const sp_channel *channel = &all->network->all_channels[index];
    if (channel->state == SP_VC_WAITING)
        return blocker_of_head(all, channel);
    return channel->state == SP_VC_STALLED ? lacks_room(all, channel->output, 1) : NOTHING;
}

void sp_append_channel(const sp_network *network, const sp_channel *input, char *text, size_t size)
{
    static const char *const sides[] = {"east", "west", "south", "north", "local"};
    const sp_mesh_config *mesh = &network->config;
    if (sp_mesh_is_planar(mesh))
        sp_append(text, size, "[%u, %u] %s input VC %u", input->router % mesh->columns,
                  input->router / mesh->columns, sides[input->port], input->vc);
    else
        sp_append(
            text, size, "router %u input from %s%u VC %u", input->router,
            sp_is_from_node(network, input) ? "node " : "",
            network->layout.upstream[input->router * network->layout.ports + input->port].router,
            input->vc);
}

static void describe_cycle(const search *all, size_t first, char *text, size_t size)
{
    size_t index = first;
    for (bool is_round = false;; is_round = index == first) {
        sp_append_channel(all->network, &all->network->all_channels[index], text, size);
        if (is_round)
            return;
        sp_append(text, size, " -> ");
        index = blocker_of(all, index);
    }
}

bool sp_network_find_deadlock(const sp_network *network, char *text, size_t size)
{
    size_t count = network->channel_count;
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
