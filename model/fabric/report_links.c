/* A fabric's links, and the one that held its traffic up. */
#include "model/fabric/fabric.h"

/* The output of a switch at which packets waited longest, as an index among all ports. */
static uint32_t most_queued(const sp_fabric *fabric, uint32_t first_node, uint32_t end_node)
{
    const sp_link_record *links = fabric->results.links;
    uint32_t most = fabric->network.first_port[first_node];
    for (uint32_t port = most; port < fabric->network.first_port[end_node]; port++)
        most = links[port].use.queue_ps > links[most].use.queue_ps ? port : most;
    return most;
}

/* Starts at the output where packets waited longest. If that was paused for more than a tenth of
 * the time that it spent sending, the cause lies downstream, and the search moves to the next
 * switch. */
static void find_bottleneck(const sp_fabric *fabric, const sp_link_metrics *links, double window_ns,
                            sp_metrics *metrics)
{
    const sp_network *network = &fabric->network;
    double queue_us = 0;
    for (size_t port = 0; port < metrics->links.count; port++)
        queue_us += links[port].queue_us.value;
    if (queue_us <= 0)
        return;
    uint32_t port = most_queued(fabric, network->hosts, network->nodes);
    for (uint32_t hops = 0; hops < network->switches; hops++) {
        uint32_t peer = network->ports[port].peer;
        if (peer < network->hosts ||
            links[port].paused_us.value * 1e4 <= links[port].utilization.value * window_ns)
            break;
        port = most_queued(fabric, peer, peer + 1);
    }
    metrics->bottleneck.switch_name = links[port].from.name;
    metrics->bottleneck.toward = links[port].to.name;
    metrics->bottleneck.queue_share = sp_real_of(links[port].queue_us.value / queue_us);
    metrics->bottleneck.utilization = links[port].utilization;
}

bool sp_fabric_report_links(const sp_fabric *fabric, const sp_ending *ending,
                            const char *const *names, sp_metrics *metrics)
{
    const sp_network *network = &fabric->network;
    uint32_t count = network->first_port[network->nodes];
    sp_link_metrics *links = sp_arena_take(&metrics->storage, count, sizeof *links);
    if (!links)
        return false;
    double window_ns = sp_ns_of_ps(sp_max(ending->end_ps - fabric->start_ps, 1));
    double hosts_paused_ns = 0;
    for (uint32_t node = 0; node < network->nodes; node++) {
        for (uint32_t p = network->first_port[node]; p < network->first_port[node + 1]; p++) {
            const sp_port *port = &network->ports[p];
            const sp_link_record *record = &fabric->results.links[p];
            links[p] = (sp_link_metrics){
                .from = {SP_AT_NAME, .name = names[node]},
                .to = {SP_AT_NAME, .name = names[port->peer]},
                .bandwidth_gbps = sp_real_of(port->gbps),
                .utilization = sp_real_of(sp_ns_of_ps(record->use.busy_ps) / window_ns),
                .paused_us = sp_real_of(sp_ns_of_ps(record->paused_ps) / 1e3),
                .queue_us = sp_real_of(sp_ns_of_ps(record->use.queue_ps) / 1e3),
                .bytes = sp_count_of(record->use.bytes),
                .packets = sp_count_of(record->use.packets),
                .lost_packets = sp_count_of(record->lost)};
            hosts_paused_ns += node < network->hosts ? sp_ns_of_ps(record->paused_ps) : 0;
        }
    }
    metrics->links.items = links;
    metrics->links.count = count;
    metrics->total.throughput.backpressure_ratio = sp_real_of(
        hosts_paused_ns / window_ns / (double)sp_max(network->first_port[network->hosts], 1));
    find_bottleneck(fabric, links, window_ns, metrics);
    return true;
}
