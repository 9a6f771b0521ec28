#include "model/noc/packet_tracker.h"

#include <stdlib.h>
#include <string.h>

#include "model/engine/random.h"
#include "scenario/workload/traffic.h"

/* Ways are recorded for the last packet of so many flows, or the window's first so many packets. */
enum { TRACED_FLOWS = 1024, TRACED_PACKETS = 16, MOST_ORDERED_NODES = 1024 };

bool sp_mesh_tracker_init(sp_mesh_tracker *tracker, const sp_scenario *scenario,
                          const sp_offers *offers, sp_arena **arena)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    size_t nodes = sp_mesh_nodes(mesh);
    tracker->config = mesh;
    tracker->arena = arena;
    tracker->latencies.least = UINT64_MAX;
    tracker->most_traces = offers->flows ? TRACED_FLOWS : TRACED_PACKETS;
    tracker->traces = sp_arena_take(arena, tracker->most_traces, sizeof *tracker->traces);
    tracker->serials = sp_arena_take(arena, nodes, sizeof *tracker->serials);
    tracker->received_flits = sp_arena_take(arena, nodes, sizeof *tracker->received_flits);
    /* With a second VC or a second route, packets may overtake. */
    if (mesh->vcs == 1 && mesh->routing == SP_ROUTING_XY && mesh->topology == SP_MESH_OPEN &&
        nodes <= MOST_ORDERED_NODES &&
        !(tracker->last_serial = sp_arena_take(arena, nodes * nodes, sizeof(uint64_t))))
        return false;
    if (offers->flows) {
        tracker->flows = sp_arena_take(arena, offers->flow_count + 1, sizeof *tracker->flows);
        if (!tracker->flows)
            return false;
        for (size_t i = 0; i < offers->flow_count; i++)
            tracker->flows[i].awaited_packets =
                sp_divide_up(offers->flows[i].bytes, sp_mtu_bytes(&scenario->traffic));
    }
    return tracker->traces && tracker->serials && tracker->received_flits;
}

static bool grow(sp_mesh_tracker *tracker)
{
    uint32_t capacity = tracker->capacity ? 2 * tracker->capacity : 256;
    sp_mesh_packet *packets = reallocarray(tracker->packets, capacity, sizeof *packets);
    if (!packets)
        return false;
    for (uint32_t entry = tracker->capacity; entry < capacity; entry++)
        packets[entry] = (sp_mesh_packet){.next_free = entry + 1};
    tracker->packets = packets;
    tracker->capacity = capacity;
    return true;
}

static bool begin_trace(sp_mesh_tracker *tracker, sp_mesh_packet *packet, const sp_offer *offer)
{
    uint32_t index = tracker->flows ? offer->flow : tracker->trace_count;
    if (index >= tracker->most_traces || (tracker->flows && !offer->ends_flow))
        return true;
    uint32_t steps = sp_mesh_distance(tracker->config, packet->from, packet->to) + 1;
    tracker->traces[index] =
        (sp_mesh_trace){packet->from,
                        packet->to,
                        packet->flits,
                        .most_steps = steps,
                        .steps = sp_arena_take(tracker->arena, steps, sizeof(sp_mesh_step)),
                        .entered_cycle = packet->entered_cycle};
    tracker->trace_count = (uint32_t)sp_max(tracker->trace_count, index + 1);
    packet->trace = index + 1;
    return tracker->traces[index].steps;
}

void sp_trace_step(sp_mesh_tracker *tracker, uint32_t trace, uint32_t node, uint64_t now)
{
    sp_mesh_trace *way = &tracker->traces[trace - 1];
    if (way->step_count < way->most_steps)
        way->steps[way->step_count++] = (sp_mesh_step){node, now};
}

bool sp_mesh_tracker_enter(sp_mesh_tracker *tracker, const sp_offer *offer, uint32_t node,
                           uint64_t now, uint32_t *entry)
{
    if (tracker->first_free == tracker->capacity && !grow(tracker))
        return false;
    *entry = tracker->first_free;
    sp_mesh_packet *packet = &tracker->packets[*entry];
    tracker->first_free = packet->next_free;
    *packet = (sp_mesh_packet){.serial = ++tracker->serials[node],
                               .created_cycle = offer->cycle,
                               .entered_cycle = now,
                               .from = node,
                               .to = offer->to,
                               .flits = offer->flits,
                               .flow = offer->flow,
                               .awaited = offer->flits,
                               .column = (uint16_t)(offer->to % tracker->config->columns),
                               .row = (uint16_t)(offer->to / tracker->config->columns),
                               .coins = offer->coins};
    sp_tally_sent(&tracker->whole, now);
    return now < tracker->start_cycle || begin_trace(tracker, packet, offer);
}

static void tally_received(sp_mesh_tally *tally, uint64_t entered_cycle, uint64_t now)
{
    tally->received++;
    tally->received_cycles += now;
    tally->network_cycles += now - entered_cycle;
}

/* The digest is a sum of hashes, so it does not depend on the order in which nodes are visited. */
static uint64_t hash_of(const sp_mesh_packet *packet, uint64_t now)
{
    uint64_t state = packet->serial << 32 ^ (uint64_t)packet->from << 16 ^ packet->to;
    state = sp_random_next(&state) ^ now;
    return sp_random_next(&state);
}

static void finish_packet(sp_mesh_tracker *tracker, uint32_t entry, uint64_t now)
{
    sp_mesh_packet *packet = &tracker->packets[entry];
    tally_received(&tracker->whole, packet->entered_cycle, now);
    tracker->flits.lost += packet->skipped;
    tracker->source_wait_cycles += packet->entered_cycle - packet->created_cycle;
    tracker->routers += packet->routers;
    tracker->digest += hash_of(packet, now);
    tracker->last_cycle = now;
    sp_histogram_add(&tracker->latencies, now - packet->created_cycle);
    if (tracker->last_serial) {
        size_t pair = (size_t)packet->from * sp_mesh_nodes(tracker->config) + packet->to;
        tracker->whole.reordered += packet->serial < tracker->last_serial[pair];
        tracker->last_serial[pair] = sp_max(tracker->last_serial[pair], packet->serial);
    }
    if (packet->trace)
        tracker->traces[packet->trace - 1].delivered_cycle = now;
    if (tracker->flows) {
        tracker->flows[packet->flow].awaited_packets--;
        tracker->flows[packet->flow].last_cycle = now;
    }
    packet->next_free = tracker->first_free;
    tracker->first_free = entry;
}

void sp_mesh_tracker_deliver(sp_mesh_tracker *tracker, const sp_flit *flit, uint32_t node,
                             uint64_t now)
{
    sp_mesh_packet *packet = &tracker->packets[flit->packet];
    tally_received(&tracker->flits, flit->entered_cycle, now);
    tracker->received_flits[packet->from]++;
    bool belongs = packet->to == node && flit->entered_cycle >= packet->entered_cycle;
    if (belongs && flit->behind < packet->awaited) {
        packet->skipped += packet->awaited - 1 - flit->behind;
        packet->awaited = flit->behind;
        if (!flit->behind)
            finish_packet(tracker, flit->packet, now);
    } else if (belongs && packet->awaited && packet->skipped) {
        packet->skipped--;
        tracker->flits.reordered++;
    } else {
        tracker->flits.duplicated++;
        tracker->whole.duplicated += !flit->behind;
    }
}

static void reopen(sp_mesh_tally *tally)
{
    *tally = (sp_mesh_tally){tally->lost, tally->duplicated, tally->reordered,
                             .level = tally->level + tally->sent - tally->received};
}

void sp_mesh_tracker_open(sp_mesh_tracker *tracker, uint64_t cycle)
{
    tracker->start_cycle = cycle;
    reopen(&tracker->flits);
    reopen(&tracker->whole);
    tracker->source_wait_cycles = tracker->routers = 0;
    memset(tracker->received_flits, 0, sp_mesh_nodes(tracker->config) * sizeof(uint64_t));
    sp_histogram_clear(&tracker->latencies);
}
