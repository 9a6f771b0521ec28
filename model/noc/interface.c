/* The network interfaces. Each sends one packet at a time, a flit a cycle as credits allow, and
 * takes every flit that reaches it. */
#include "model/noc/network.h"

static void wake(sp_network *network, uint32_t node)
{
    sp_interface *interface = &network->interfaces[node];
    sp_wake_if(&network->awake_interfaces, &interface->is_awake, node,
               (interface->left | interface->offer.flits) != 0);
}

bool sp_interface_is_idle(const sp_network *network, uint32_t node)
{
    return !network->interfaces[node].left && !network->interfaces[node].offer.flits;
}

void sp_interface_offer(sp_network *network, uint32_t node, sp_offer offer)
{
    network->interfaces[node].offer = offer;
    wake(network, node);
}

/* The host's selector: the idle edge router nearest to the destination's row, or `nodes` if all are
 * busy. The packet's coin settles a tie. */
static uint32_t select_entry(const sp_network *network, const sp_offer *offer)
{
    uint32_t best = network->nodes;
    uint32_t least = UINT32_MAX;
    for (uint32_t node = 0; node < network->nodes; node += network->config.columns) {
        uint32_t hops = sp_mesh_distance(&network->config, node, offer->to);
        if (sp_interface_is_idle(network, node) &&
            (hops < least || (hops == least && offer->coins & 4))) {
            best = node;
            least = hops;
        }
    }
    return best;
}

/* A node's source is out of the event queue until its interface is idle again. The host stays in
 * it. */
static void hand_out_offers(sp_network *network)
{
    sp_offers *offers = &network->offers;
    while (sp_offers_next(offers) <= network->now) {
        uint32_t source = sp_offers_first(offers);
        uint32_t node =
            offers->has_host ? select_entry(network, &offers->sources[source].next) : source;
        if (node == network->nodes)
            return;
        sp_interface_offer(network, node, sp_offers_take(offers));
        if (offers->has_host)
            sp_offers_resume(offers, source);
    }
}

/* A new packet takes the next VC in turn that has a credit, or all of them if tails are waited for.
 */
static bool begin_packet(sp_network *network, uint32_t node, const sp_channel *channels)
{
    sp_interface *interface = &network->interfaces[node];
    uint32_t vc = interface->vc;
    do
        vc = sp_port_after(vc, network->config.vcs);
    while (channels[vc].credits < network->first_credits && vc != interface->vc);
    if (channels[vc].credits < network->first_credits)
        return false;
    if (!sp_mesh_monitor_enter(&network->monitor, &interface->offer, node, network->now,
                               &interface->packet)) {
        network->out_of_memory = true;
        return false;
    }
    interface->vc = vc;
    interface->left = interface->offer.flits;
    interface->offer.flits = 0;
    return true;
}

static SP_NOINLINE bool add_spare_flits(sp_network *network)
{
    enum { AT_ONCE = 256 };
    sp_flit *flits = sp_arena_take(&network->storage, AT_ONCE, sizeof *flits);
    for (size_t i = 0; flits && i + 1 < AT_ONCE; i++)
        flits[i].next = &flits[i + 1];
    network->spare_flits = flits;
    network->out_of_memory |= !flits;
    return flits;
}

/* Returns whether it has more to send. One that lacks a credit sleeps until one comes. */
static bool inject(sp_network *network, uint32_t node, sp_channel ***sent)
{
    sp_interface *interface = &network->interfaces[node];
    sp_channel *channels = interface->channels;
    if ((!interface->left && !begin_packet(network, node, channels)) ||
        !channels[interface->vc].credits || (!network->spare_flits && !add_spare_flits(network)))
        return false;
    sp_channel *channel = *(*sent)++ = &channels[interface->vc];
    sp_flit *flit = network->spare_flits;
    network->spare_flits = flit->next;
    *flit = (sp_flit){NULL, network->now, interface->packet, --interface->left};
    channel->credits--;
    sp_flits_push(&channel->flits, flit);
    sp_tally_sent(&network->monitor.flits, network->now);
    if (!interface->left && !network->offers.has_host)
        sp_offers_resume(&network->offers, node);
    return interface->left;
}

/* Moves to the calendar what a node's link of several cycles holds back. Returns the new end. */
static SP_NOINLINE sp_channel **hold_back(sp_network *network, sp_line_kind kind, sp_channel **end)
{
    sp_channels items = {network->lines[kind].back, end};
    end = items.first;
    SP_FOR_EACH_CHANNEL(channel, items)
    {
        uint32_t later = network->layout.sources[sp_node_of(network, channel)].cycles - 1;
        if (later)
            network->out_of_memory |=
                !sp_calendar_add(&network->calendar, network->now + later, kind, channel);
        else
            *end++ = channel;
    }
    return end;
}

SP_INLINE void dispatch(sp_network *network, sp_line_kind kind, sp_channel **end)
{
    sp_line_dispatch(&network->lines[kind],
                     network->has_calendar ? hold_back(network, kind, end) : end, network->now);
}

static void sink_flits(sp_network *network)
{
    sp_channels due = sp_line_take(&network->lines[SP_EJECTED], network->now);
    sp_channel **credits = network->lines[SP_EJECT_CREDITS].back;
    SP_FOR_EACH_CHANNEL(channel, due)
    {
        sp_flit *flit = sp_flits_pop(&channel->flits);
        sp_mesh_monitor_deliver(&network->monitor, flit, sp_node_of(network, channel),
                                network->now);
        flit->next = network->spare_flits;
        network->spare_flits = flit;
        *credits++ = channel;
    }
    dispatch(network, SP_EJECT_CREDITS, credits);
}

static void inject_flits(sp_network *network)
{
    sp_awake *awake = &network->awake_interfaces;
    sp_channel **sent = network->lines[SP_INJECTED].back;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < awake->count; i++) {
        uint32_t node = awake->nodes[i];
        bool stays = network->interfaces[node].is_awake = inject(network, node, &sent);
        awake->nodes[kept] = node;
        kept += stays;
    }
    awake->count = kept;
    dispatch(network, SP_INJECTED, sent);
}

SP_NOINLINE void sp_interfaces_step(sp_network *network)
{
    sink_flits(network);
    sp_channels credits = sp_line_take(&network->lines[SP_INJECT_CREDITS], network->now);
    SP_FOR_EACH_CHANNEL(channel, credits)
    {
        channel->credits++;
        wake(network, sp_node_of(network, channel));
    }
    hand_out_offers(network);
    inject_flits(network);
}

/* A host whose every entry is busy waits for them, not for the clock. */
uint64_t sp_interfaces_next(const sp_network *network)
{
    const sp_offers *offers = &network->offers;
    bool is_held =
        offers->has_host && select_entry(network, &offers->sources->next) == network->nodes;
    return is_held ? SP_NEVER : sp_offers_next(offers);
}
