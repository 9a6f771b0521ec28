#include <string.h>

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

static uint64_t held_by(const sp_network *network, uint32_t router)
{
    uint64_t held = 0;
    for (uint32_t input = 0; input < network->channels; input++)
        held += sp_inputs_of(network, router, 0)[input].count;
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
    memset(network->sent, 0, sizeof *network->sent * network->layout.routers * network->stride);
    for (uint32_t router = 0; router < network->layout.routers; router++) {
        network->routers[router].received = held_by(network, router);
        for (uint32_t input = 0; input < network->channels; input++)
            network->fullest_buffer = (uint32_t)sp_max(
                network->fullest_buffer, sp_inputs_of(network, router, 0)[input].count);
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

/* Some ports lead nowhere, such as a mesh's outer ones. */
static bool is_connected(const sp_network *network, const sp_channel *channel)
{
    const sp_noc_layout *layout = &network->layout;
    size_t port = channel->router * layout->ports + channel->port;
    return sp_is_sink(network, channel)
               ? layout->downstream[port - (network->stride - layout->ports)].exists
               : layout->upstream[port].exists;
}

static void report_credits(const sp_network *network, uint64_t flits, sp_groups *groups)
{
    uint64_t channels = 0;
    uint64_t available = 0;
    for (size_t i = 0; i < network->channel_count; i++) {
        const sp_channel *channel = &network->all_channels[i];
        bool counts = is_connected(network, channel);
        channels += counts;
        available += counts ? channel->credits : 0;
    }
    uint64_t returning = 0;
    for (uint32_t kind = SP_INJECT_CREDITS; kind <= SP_EJECT_CREDITS; kind++)
        returning += sp_line_count(&network->lines[kind]) + network->calendar.counts[kind];
    groups->credits.total = sp_count_of(channels * network->config.buffer_flits);
    groups->credits.available = sp_count_of(available);
    groups->credits.in_use = sp_count_of(flits);
    groups->credits.returning = sp_count_of(returning);
}

static uint64_t sent_by(const sp_network *network, uint32_t router, uint32_t port)
{
    const sp_channel *output = sp_outputs_of(network, router, port);
    return output ? network->sent[output->router * network->stride + output->port] : 0;
}

static bool report_routers(const sp_network *network, sp_metrics *metrics)
{
    const sp_noc_layout *layout = &network->layout;
    sp_router_metrics *routers = sp_arena_take(&metrics->storage, layout->routers, sizeof *routers);
    if (!routers)
        return false;
    for (uint32_t router = 0; router < layout->routers; router++) {
        uint64_t sent[2] = {0};
        for (uint32_t port = 0; port < layout->ports; port++)
            sent[port >= layout->link_ports] += sent_by(network, router, port);
        routers[router] = (sp_router_metrics){sp_count_of(network->routers[router].received),
                                              sp_count_of(sent[0]), sp_count_of(sent[1]),
                                              sp_count_of(held_by(network, router))};
    }
    metrics->routers.items = routers;
    metrics->routers.count = layout->routers;
    return true;
}

static bool report_sources(const sp_network *network, sp_metrics *metrics)
{
    sp_share_metrics *inputs = sp_arena_take(&metrics->storage, network->nodes, sizeof *inputs);
    if (!inputs)
        return false;
    for (uint32_t node = 0; node < network->nodes; node++) {
        uint64_t bytes = network->monitor.received_flits[node] * network->config.flit_bytes;
        inputs[node] = (sp_share_metrics){node, .received_bytes = sp_count_of(bytes)};
    }
    metrics->inputs.items = inputs;
    metrics->inputs.count = network->nodes;
    return true;
}

static bool report_channels(const sp_network *network, uint64_t cycles, sp_metrics *metrics)
{
    const sp_noc_layout *layout = &network->layout;
    sp_mesh_channel_metrics *channels = sp_arena_take(
        &metrics->storage, layout->routers * layout->link_ports + 1, sizeof *channels);
    metrics->channels.items = channels;
    for (uint32_t router = 0; channels && router < layout->routers; router++)
        for (uint32_t port = 0; port < layout->link_ports; port++) {
            sp_noc_end end = layout->downstream[router * layout->ports + port];
            uint64_t flits = sent_by(network, router, port);
            if (end.exists)
                channels[metrics->channels.count++] = (sp_mesh_channel_metrics){
                    router, end.router, sp_count_of(end.cycles), sp_count_of(flits),
                    sp_real_of((double)flits / (double)cycles)};
        }
    return channels;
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
    return report_routers(network, metrics) && report_sources(network, metrics) &&
           report_channels(network, cycle - monitor->start_cycle, metrics);
}
