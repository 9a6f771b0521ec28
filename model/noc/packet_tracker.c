#include "model/noc/packet_tracker.h"

#include <stdlib.h>
#include <string.h>

#include "model/engine/random.h"
#include "scenario/workload/traffic.h"

/* Ways are recorded for the last packet of so many flows, or the window's first so many packets. */
enum { TRACED_FLOWS = 1024, TRACED_PACKETS = 16, MOST_ORDERED_NODES = 1024 };

bool sp_mesh_ledger_init(sp_mesh_ledger *ledger, const sp_scenario *scenario,
                         const sp_offers *offers, sp_arena **arena)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    size_t nodes = sp_mesh_nodes(mesh);
    ledger->config = mesh;
    ledger->arena = arena;
    ledger->latencies.least = UINT64_MAX;
    ledger->most_traces = offers->flows ? TRACED_FLOWS : TRACED_PACKETS;
    ledger->traces = sp_arena_take(arena, ledger->most_traces, sizeof *ledger->traces);
    ledger->serials = sp_arena_take(arena, nodes, sizeof *ledger->serials);
    ledger->received_flits = sp_arena_take(arena, nodes, sizeof *ledger->received_flits);
    /* With a second VC or a second route, packets may overtake. */
    if (mesh->vcs == 1 && mesh->routing == SP_ROUTING_XY && mesh->topology == SP_MESH_OPEN &&
        nodes <= MOST_ORDERED_NODES &&
        !(ledger->last_serial = sp_arena_take(arena, nodes * nodes, sizeof(uint64_t))))
        return false;
    if (offers->flows) {
        ledger->flows = sp_arena_take(arena, offers->flow_count + 1, sizeof *ledger->flows);
        if (!ledger->flows)
            return false;
        for (size_t i = 0; i < offers->flow_count; i++)
            ledger->flows[i].awaited_packets =
                sp_divide_up(offers->flows[i].bytes, sp_mtu_bytes(&scenario->traffic));
    }
    return ledger->traces && ledger->serials && ledger->received_flits;
}

static bool grow(sp_mesh_ledger *ledger)
{
    uint32_t capacity = ledger->capacity ? 2 * ledger->capacity : 256;
    sp_mesh_packet *packets = reallocarray(ledger->packets, capacity, sizeof *packets);
    if (!packets)
        return false;
    for (uint32_t entry = ledger->capacity; entry < capacity; entry++)
        packets[entry] = (sp_mesh_packet){.next_free = entry + 1};
    ledger->packets = packets;
    ledger->capacity = capacity;
    return true;
}

static bool begin_trace(sp_mesh_ledger *ledger, sp_mesh_packet *packet, const sp_offer *offer)
{
    uint32_t index = ledger->flows ? offer->flow : ledger->trace_count;
    if (index >= ledger->most_traces || (ledger->flows && !offer->ends_flow))
        return true;
    uint32_t steps = sp_mesh_distance(ledger->config, packet->from, packet->to) + 1;
    ledger->traces[index] =
        (sp_mesh_trace){packet->from,
                        packet->to,
                        packet->flits,
                        .most_steps = steps,
                        .steps = sp_arena_take(ledger->arena, steps, sizeof(sp_mesh_step)),
                        .entered_cycle = packet->entered_cycle};
    ledger->trace_count = (uint32_t)sp_max(ledger->trace_count, index + 1);
    packet->trace = index + 1;
    return ledger->traces[index].steps;
}

void sp_trace_step(sp_mesh_ledger *ledger, uint32_t trace, uint32_t node, uint64_t now)
{
    sp_mesh_trace *way = &ledger->traces[trace - 1];
    if (way->step_count < way->most_steps)
        way->steps[way->step_count++] = (sp_mesh_step){node, now};
}

bool sp_mesh_ledger_enter(sp_mesh_ledger *ledger, const sp_offer *offer, uint32_t node,
                          uint64_t now, uint32_t *entry)
{
    if (ledger->first_free == ledger->capacity && !grow(ledger))
        return false;
    *entry = ledger->first_free;
    sp_mesh_packet *packet = &ledger->packets[*entry];
    ledger->first_free = packet->next_free;
    *packet = (sp_mesh_packet){.serial = ++ledger->serials[node],
                               .created_cycle = offer->cycle,
                               .entered_cycle = now,
                               .from = node,
                               .to = offer->to,
                               .flits = offer->flits,
                               .flow = offer->flow,
                               .awaited = offer->flits,
                               .column = (uint16_t)(offer->to % ledger->config->columns),
                               .row = (uint16_t)(offer->to / ledger->config->columns),
                               .coins = offer->coins};
    sp_tally_sent(&ledger->whole, now);
    return now < ledger->start_cycle || begin_trace(ledger, packet, offer);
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

static void finish_packet(sp_mesh_ledger *ledger, uint32_t entry, uint64_t now)
{
    sp_mesh_packet *packet = &ledger->packets[entry];
    tally_received(&ledger->whole, packet->entered_cycle, now);
    ledger->flits.lost += packet->skipped;
    ledger->source_wait_cycles += packet->entered_cycle - packet->created_cycle;
    ledger->routers += packet->routers;
    ledger->digest += hash_of(packet, now);
    ledger->last_cycle = now;
    sp_histogram_add(&ledger->latencies, now - packet->created_cycle);
    if (ledger->last_serial) {
        size_t pair = (size_t)packet->from * sp_mesh_nodes(ledger->config) + packet->to;
        ledger->whole.reordered += packet->serial < ledger->last_serial[pair];
        ledger->last_serial[pair] = sp_max(ledger->last_serial[pair], packet->serial);
    }
    if (packet->trace)
        ledger->traces[packet->trace - 1].delivered_cycle = now;
    if (ledger->flows) {
        ledger->flows[packet->flow].awaited_packets--;
        ledger->flows[packet->flow].last_cycle = now;
    }
    packet->next_free = ledger->first_free;
    ledger->first_free = entry;
}

void sp_mesh_ledger_deliver(sp_mesh_ledger *ledger, const sp_flit *flit, uint32_t node,
                            uint64_t now)
{
    sp_mesh_packet *packet = &ledger->packets[flit->packet];
    tally_received(&ledger->flits, flit->entered_cycle, now);
    ledger->received_flits[packet->from]++;
    bool belongs = packet->to == node && flit->entered_cycle >= packet->entered_cycle;
    if (belongs && flit->behind < packet->awaited) {
        packet->skipped += packet->awaited - 1 - flit->behind;
        packet->awaited = flit->behind;
        if (!flit->behind)
            finish_packet(ledger, flit->packet, now);
    } else if (belongs && packet->awaited && packet->skipped) {
        packet->skipped--;
        ledger->flits.reordered++;
    } else {
        ledger->flits.duplicated++;
        ledger->whole.duplicated += !flit->behind;
    }
}

static void reopen(sp_mesh_tally *tally)
{
    *tally = (sp_mesh_tally){tally->lost, tally->duplicated, tally->reordered,
                             .level = tally->level + tally->sent - tally->received};
}

void sp_mesh_ledger_open(sp_mesh_ledger *ledger, uint64_t cycle)
{
    ledger->start_cycle = cycle;
    reopen(&ledger->flits);
    reopen(&ledger->whole);
    ledger->source_wait_cycles = ledger->routers = 0;
    memset(ledger->received_flits, 0, sp_mesh_nodes(ledger->config) * sizeof(uint64_t));
    sp_histogram_clear(&ledger->latencies);
}
