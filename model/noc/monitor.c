#include "model/noc/monitor.h"

#include <string.h>

#include "model/engine/random.h"
#include "scenario/workload/traffic.h"

/* Ways are recorded for the last packet of so many flows, or the window's first so many packets. */
enum { TRACED_FLOWS = 1024, TRACED_PACKETS = 16, MOST_ORDERED_NODES = 1024 };

bool sp_mesh_monitor_init(sp_mesh_monitor *monitor, const sp_scenario *scenario,
                          const sp_offers *offers, const sp_noc_layout *layout, sp_arena **arena)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    size_t nodes = monitor->nodes = layout->nodes;
    bool is_direct = mesh->routing == SP_ROUTING_XY || mesh->routing == SP_ROUTING_ADAPTIVE;
    monitor->route_routers = is_direct && sp_mesh_is_planar(mesh) ? 0 : 2 * layout->route_routers;
    monitor->config = mesh;
    monitor->arena = arena;
    monitor->latencies.least = UINT64_MAX;
    monitor->most_traces = offers->flows ? TRACED_FLOWS : TRACED_PACKETS;
    monitor->traces = sp_arena_take(arena, monitor->most_traces, sizeof *monitor->traces);
    monitor->serials = sp_arena_take(arena, nodes, sizeof *monitor->serials);
    monitor->received_flits = sp_arena_take(arena, nodes, sizeof *monitor->received_flits);
    /* With a second VC or a second route, packets may overtake. */
    if (mesh->vcs == 1 && mesh->routing == SP_ROUTING_XY && mesh->topology == SP_MESH_OPEN &&
        nodes <= MOST_ORDERED_NODES &&
        !(monitor->last_serial = sp_arena_take(arena, nodes * nodes, sizeof(uint64_t))))
        return false;
    if (offers->flows) {
        monitor->flows = sp_arena_take(arena, offers->flow_count + 1, sizeof *monitor->flows);
        if (!monitor->flows)
            return false;
        for (size_t i = 0; i < offers->flow_count; i++)
            monitor->flows[i].awaited_packets =
                sp_divide_up(offers->flows[i].bytes, sp_mtu_bytes(&scenario->traffic));
    }
    return monitor->traces && monitor->serials && monitor->received_flits;
}

static bool begin_trace(sp_mesh_monitor *monitor, sp_mesh_packet *packet, const sp_offer *offer)
{
    uint32_t index = monitor->flows ? offer->flow : monitor->trace_count;
    if (index >= monitor->most_traces || (monitor->flows && !offer->ends_flow))
        return true;
    uint32_t steps = monitor->route_routers
                         ? monitor->route_routers
                         : sp_mesh_distance(monitor->config, packet->from, packet->to) + 1;
    monitor->traces[index] =
        (sp_mesh_trace){packet->from,
                        packet->to,
                        packet->flits,
                        .most_steps = steps,
                        .steps = sp_arena_take(monitor->arena, steps, sizeof(sp_mesh_step)),
                        .entered_cycle = packet->entered_cycle};
    monitor->trace_count = (uint32_t)sp_max(monitor->trace_count, index + 1);
    packet->trace = index + 1;
    return monitor->traces[index].steps;
}

void sp_trace_step(sp_mesh_monitor *monitor, uint32_t trace, sp_mesh_step step)
{
    sp_mesh_trace *way = &monitor->traces[trace - 1];
    if (way->step_count < way->most_steps)
        way->steps[way->step_count++] = step;
}

bool sp_mesh_monitor_enter(sp_mesh_monitor *monitor, const sp_offer *offer, uint32_t node,
                           uint64_t now, uint32_t *entry)
{
    uint64_t serial = ++monitor->serials[node];
    if (!sp_packet_tracker_enter(&monitor->tracker, sizeof(sp_mesh_packet), serial, entry))
        return false;
    sp_mesh_packet *packet = sp_mesh_packet_at(monitor, *entry);
    *packet = (sp_mesh_packet){.serial = serial,
                               .created_cycle = offer->cycle,
                               .entered_cycle = now,
                               .from = node,
                               .to = offer->to,
                               .flits = offer->flits,
                               .flow = offer->flow,
                               .awaited = offer->flits,
                               .column = (uint16_t)(offer->to % monitor->config->columns),
                               .row = (uint16_t)(offer->to / monitor->config->columns),
                               .coins = offer->coins};
    sp_tally_sent(&monitor->whole, now);
    return now < monitor->start_cycle || begin_trace(monitor, packet, offer);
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

static void finish_packet(sp_mesh_monitor *monitor, uint32_t entry, uint64_t now)
{
    sp_mesh_packet *packet = sp_mesh_packet_at(monitor, entry);
    tally_received(&monitor->whole, packet->entered_cycle, now);
    monitor->flits.lost += packet->skipped;
    monitor->source_wait_cycles += packet->entered_cycle - packet->created_cycle;
    monitor->routers += packet->routers;
    monitor->digest += hash_of(packet, now);
    monitor->last_cycle = now;
    sp_histogram_add(&monitor->latencies, now - packet->created_cycle);
    if (monitor->last_serial) {
        size_t pair = (size_t)packet->from * monitor->nodes + packet->to;
        monitor->whole.reordered += packet->serial < monitor->last_serial[pair];
        monitor->last_serial[pair] = sp_max(monitor->last_serial[pair], packet->serial);
    }
    if (packet->trace)
        monitor->traces[packet->trace - 1].delivered_cycle = now;
    if (monitor->flows) {
        monitor->flows[packet->flow].awaited_packets--;
        monitor->flows[packet->flow].last_cycle = now;
    }
    sp_packet_tracker_leave(&monitor->tracker, sizeof *packet, entry);
}

void sp_mesh_monitor_deliver(sp_mesh_monitor *monitor, const sp_flit *flit, uint32_t node,
                             uint64_t now)
{
    sp_mesh_packet *packet = sp_mesh_packet_at(monitor, flit->packet);
    tally_received(&monitor->flits, flit->entered_cycle, now);
    monitor->received_flits[packet->from]++;
    bool belongs = packet->to == node && flit->entered_cycle >= packet->entered_cycle;
    if (belongs && flit->behind < packet->awaited) {
        packet->skipped += packet->awaited - 1 - flit->behind;
        packet->awaited = flit->behind;
        if (!flit->behind)
            finish_packet(monitor, flit->packet, now);
    } else if (belongs && packet->awaited && packet->skipped) {
        packet->skipped--;
        monitor->flits.reordered++;
    } else {
        monitor->flits.duplicated++;
        monitor->whole.duplicated += !flit->behind;
    }
}

static void reopen(sp_mesh_tally *tally)
{
    *tally = (sp_mesh_tally){tally->lost, tally->duplicated, tally->reordered,
                             .level = tally->level + tally->sent - tally->received};
}

void sp_mesh_monitor_open(sp_mesh_monitor *monitor, uint64_t cycle)
{
    monitor->start_cycle = cycle;
    reopen(&monitor->flits);
    reopen(&monitor->whole);
    monitor->source_wait_cycles = monitor->routers = 0;
    memset(monitor->received_flits, 0, monitor->nodes * sizeof(uint64_t));
    sp_histogram_clear(&monitor->latencies);
}
