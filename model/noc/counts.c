#include "model/noc/report.h"

typedef __int128 signed_wide;

typedef struct {
    uint64_t count;
    sp_wide ages;
} found;

typedef struct {
    found flits, packets;
    uint64_t missing_packets; /* in the packet monitor, and nowhere else */
} contents;

static void find_flit(sp_network *network, contents *all, const sp_flit *flit, uint64_t cycle)
{
    all->flits.count++;
    all->flits.ages += cycle - flit->entered_cycle;
    sp_mesh_packet_at(&network->monitor, flit->packet)->is_found = true;
}

static contents find_contents(sp_network *network, uint64_t cycle)
{
    contents all = {0};
    for (size_t i = 0; i < network->channel_count; i++) {
        const sp_flit_queue *queue = &network->all_channels[i].flits;
        for (sp_flit *const *link = &queue->first; link != queue->end; link = &(*link)->next)
            find_flit(network, &all, *link, cycle);
    }
    for (uint32_t node = 0; node < network->nodes; node++)
        if (network->interfaces[node].left)
            sp_mesh_packet_at(&network->monitor, network->interfaces[node].packet)->is_found = true;
    for (uint32_t entry = 0; entry < network->monitor.tracker.capacity; entry++) {
        sp_mesh_packet *packet = sp_mesh_packet_at(&network->monitor, entry);
        all.packets.count += packet->is_found;
        all.packets.ages += packet->is_found ? cycle - packet->entered_cycle : 0;
        all.missing_packets += packet->awaited && !packet->is_found;
        packet->is_found = false;
    }
    return all;
}

static uint64_t held_by(const sp_network *network, uint32_t node)
{
    uint64_t held = 0;
    for (uint32_t input = 0; input < network->channels; input++)
        held += sp_inputs_of(network, node, 0)[input].count;
    return held;
}

void sp_mesh_open_window(sp_network *network, uint64_t cycle)
{
    sp_mesh_monitor *monitor = &network->monitor;
    contents all = find_contents(network, cycle);
    sp_mesh_monitor_open(monitor, cycle);
    network->fullest_buffer = 0;
    monitor->flits.found_at_start = all.flits.count;
    monitor->flits.ages_at_start = all.flits.ages;
    monitor->whole.found_at_start = all.packets.count;
    monitor->whole.ages_at_start = all.packets.ages;
    for (uint32_t node = 0; node < network->nodes; node++) {
        sp_router *router = &network->routers[node];
        router->received = held_by(network, node);
        router->sent[0] = router->sent[1] = 0;
        for (uint32_t input = 0; input < network->channels; input++)
            network->fullest_buffer = (uint32_t)sp_max(network->fullest_buffer,
                                                       sp_inputs_of(network, node, 0)[input].count);
    }
}

/* Occupancy is the integral of a level that rises as one is sent and falls as one is received. It
 * reads no latency, which is what gives Little's law something to test. */
static void report_tally(const sp_mesh_tally *tally, found at_end, uint64_t start, uint64_t end,
                         sp_counts *counts, sp_real *occupancy)
{
    *counts = (sp_counts){
        .sent = sp_count_of(tally->sent),
        .received = sp_count_of(tally->received),
        .dropped = sp_count_of(0),
        .in_flight_start = sp_count_of(tally->found_at_start),
        .in_flight_end = sp_count_of(at_end.count),
        .duplicated = sp_count_of(tally->duplicated),
        .reordered = sp_count_of(tally->reordered),
        .carried_cycles = sp_real_of((double)(signed_wide)(at_end.ages - tally->ages_at_start))};
    sp_wide area = (sp_wide)(int64_t)tally->level * (end - start) +
                   ((sp_wide)tally->sent * end - tally->sent_cycles) -
                   ((sp_wide)tally->received * end - tally->received_cycles);
    *occupancy = sp_real_of((double)(signed_wide)area / (double)(end - start));
}

/* A mesh's outer ports lead nowhere, and neither do those of a ring of one. */
static bool is_connected(const sp_network *network, uint32_t node, uint32_t port)
{
    if (port == SP_LOCAL || port == SP_SINK)
        return true;
    bool is_in_row = port == SP_EAST || port == SP_WEST;
    uint32_t k = is_in_row ? network->config.columns : network->config.rows;
    uint32_t position = is_in_row ? node % network->config.columns : node / network->config.columns;
    return network->links->has_link(k, position, port == SP_WEST || port == SP_NORTH);
}

static void report_credits(const sp_network *network, uint64_t flits, sp_groups *groups)
{
    uint64_t channels = 0;
    uint64_t available = 0;
    for (size_t i = 0; i < network->channel_count; i++) {
        const sp_channel *channel = &network->all_channels[i];
        bool counts = is_connected(network, channel->node, channel->port);
        channels += counts;
        available += counts ? channel->credits : 0;
    }
    uint64_t returning = sp_line_count(&network->lines[SP_INJECT_CREDITS]) +
                         sp_line_count(&network->lines[SP_CREDITS]) +
                         sp_line_count(&network->lines[SP_EJECT_CREDITS]);
    groups->credits.total = sp_count_of(channels * network->config.buffer_flits);
    groups->credits.available = sp_count_of(available);
    groups->credits.in_use = sp_count_of(flits);
    groups->credits.returning = sp_count_of(returning);
}

static bool report_nodes(const sp_network *network, sp_metrics *metrics)
{
    sp_router_metrics *routers = sp_arena_take(&metrics->storage, network->nodes, sizeof *routers);
    sp_share_metrics *inputs = sp_arena_take(&metrics->storage, network->nodes, sizeof *inputs);
    if (!routers || !inputs)
        return false;
    for (uint32_t node = 0; node < network->nodes; node++) {
        const sp_router *router = &network->routers[node];
        routers[node] =
            (sp_router_metrics){sp_count_of(router->received), sp_count_of(router->sent[0]),
                                sp_count_of(router->sent[1]), sp_count_of(held_by(network, node))};
        uint64_t bytes = network->monitor.received_flits[node] * network->config.flit_bytes;
        inputs[node] = (sp_share_metrics){node, .received_bytes = sp_count_of(bytes)};
    }
    metrics->routers.items = routers;
    metrics->inputs.items = inputs;
    metrics->routers.count = metrics->inputs.count = network->nodes;
    return true;
}

bool sp_mesh_report_counts(sp_network *network, uint64_t cycle, sp_metrics *metrics)
{
    const sp_mesh_monitor *monitor = &network->monitor;
    const sp_mesh_tally *flits = &monitor->flits;
    sp_groups *groups = &metrics->total;
    contents all = find_contents(network, cycle);
    report_tally(flits, all.flits, monitor->start_cycle, cycle, &groups->flits,
                 &groups->occupancy.average_flits);
    report_tally(&monitor->whole, all.packets, monitor->start_cycle, cycle, &groups->packets,
                 &groups->occupancy.average_packets);
    /* A lost flit shows by identity only once its tail has come; until then, in the counts. */
    int64_t unexplained = (int64_t)(flits->level + flits->sent + flits->duplicated -
                                    flits->received - all.flits.count);
    groups->flits.lost =
        sp_count_of(sp_max(flits->lost, unexplained > 0 ? (uint64_t)unexplained : 0));
    groups->packets.lost = sp_count_of(all.missing_packets);
    groups->packets.reordered.known = monitor->last_serial != NULL;
    report_credits(network, all.flits.count, groups);
    groups->buffer.peak_utilization =
        sp_real_of((double)network->fullest_buffer / network->config.buffer_flits);
    return report_nodes(network, metrics);
}
