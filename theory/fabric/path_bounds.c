/* The least time between two hosts, whichever shortest paths a subject takes. Those paths are
 * walked together, a link at a time, and each step gets the best that any of them offers. */
#include "base/units.h"
#include "theory/fabric/bounds.h"
#include "theory/switch.h"
#include "theory/traffic.h"

typedef struct {
    double fixed_ns, ns_per_byte, widest_gbps, total_gbps;
    uint32_t links;
} step;

/* Nodes join the queue once. Their marks are cleared before the walk ends. */
typedef struct {
    uint32_t *queue, *is_queued, end;
} walk;

/* The lanes of one connection are neighbours, and another simulator may take them as one link. */
static double bundle_gbps(const sp_port *ports, const uint8_t *listed, uint32_t count, uint32_t at)
{
    double gbps = 0;
    for (uint32_t k = at; k < count && ports[listed[k]].peer == ports[listed[at]].peer; k++)
        gbps += ports[listed[k]].gbps;
    return gbps;
}

static void look_from(const sp_fabric_facts *facts, uint32_t node, uint32_t host, step *best,
                      walk *found)
{
    const sp_network *network = &facts->network;
    const sp_port *ports = sp_ports_of(network, node);
    uint8_t listed[SP_MAX_PORTS];
    uint32_t count = sp_route_ports(&facts->routes, node, host, listed);
    for (uint32_t k = 0; k < count; k++) {
        const sp_port *port = &ports[listed[k]];
        double gbps = bundle_gbps(ports, listed, count, k);
        double fixed_ns = sp_ns_of_ps(port->latency_ps);
        bool is_stored = true;
        if (port->peer >= network->hosts) {
            const sp_switch_config *design = network->designs[port->peer - network->hosts];
            fixed_ns += sp_least_latency_ns(design, 0);
            is_stored = design->forwarding == SP_STORE_AND_FORWARD || design->check_frames;
            if (!found->is_queued[port->peer])
                found->queue[found->end++] = port->peer;
            found->is_queued[port->peer] = true;
        }
        *best =
            (step){fmin(best->fixed_ns, fixed_ns), fmin(best->ns_per_byte, is_stored * 8 / gbps),
                   fmax(best->widest_gbps, gbps), best->total_gbps + port->gbps, best->links + 1};
    }
}

static sp_path_bounds walk_between(const sp_fabric_facts *facts, uint32_t from_host,
                                   uint32_t to_host)
{
    const sp_network *network = &facts->network;
    bool sprays = network->config->routing == SP_SPRAY;
    /* In a generated topology, the switches of one step are alike, and one can stand for all. */
    bool is_even = network->config->topology.type < SP_LINKS;
    walk found = {facts->scratch, facts->scratch + network->nodes + 4, 1};
    sp_path_bounds way = {sp_route_length(&facts->routes, from_host, to_host), .gbps = INFINITY,
                          .is_single = true};
    found.queue[0] = from_host;
    double alike = 1;
    for (uint32_t next = 0; next < found.end;) {
        step best = {.fixed_ns = INFINITY, .ns_per_byte = INFINITY};
        uint32_t end = found.end;
        for (uint32_t k = next; k < (is_even ? next + 1 : end); k++)
            look_from(facts, found.queue[k], to_host, &best, &found);
        way.fixed_ns += best.fixed_ns;
        way.ns_per_byte += best.ns_per_byte;
        way.gbps = fmin(way.gbps, sprays ? alike * best.total_gbps : best.widest_gbps);
        way.is_single &= !sprays || best.links == 1;
        alike *= is_even ? best.links : 1;
        next = end;
    }
    for (uint32_t k = 0; k < found.end; k++)
        found.is_queued[found.queue[k]] = false;
    way.gbps = fmin(way.gbps, sp_host_gbps(network, to_host));
    return way;
}

/* In a generated topology, all ways of one length are alike. */
sp_path_bounds sp_path_bounds_between(const sp_fabric_facts *facts, uint32_t from_host,
                                      uint32_t to_host)
{
    if (facts->network.config->topology.type >= SP_LINKS)
        return walk_between(facts, from_host, to_host);
    sp_path_bounds *way = &facts->ways[sp_route_length(&facts->routes, from_host, to_host)];
    if (!way->switches)
        *way = walk_between(facts, from_host, to_host);
    return *way;
}

double sp_least_packet_ns(const sp_path_bounds *way, double bytes)
{
    return way->fixed_ns + bytes * way->ns_per_byte;
}

/* A way between two hosts is no shorter than the mean of each one's way to itself. */
double sp_nearest_packet_ns(const sp_fabric_facts *facts, double bytes)
{
    const sp_network *network = &facts->network;
    double least = INFINITY;
    for (uint32_t host = 0; host < network->hosts; host++) {
        for (uint32_t p = 0; p < sp_port_count(network, host); p++) {
            uint32_t peer = sp_ports_of(network, host)[p].peer;
            sp_path_bounds way =
                sp_path_bounds_between(facts, host, peer < network->hosts ? peer : host);
            least = fmin(least, sp_least_packet_ns(&way, bytes));
        }
    }
    return isfinite(least) ? least : 0;
}

/* Every byte passes the narrowest link, and every other link carries at least the last packet. */
double sp_least_flow_ns(const sp_fabric_facts *facts, uint32_t number, const sp_work_flow *flow)
{
    const sp_traffic_config *traffic = &facts->scenario->traffic;
    const sp_nic_config *nic = &facts->scenario->fabric.nic;
    uint32_t from = sp_host_of(&facts->network, flow->from);
    uint32_t to = sp_host_of(&facts->network, flow->to);
    if (!flow->bytes || sp_route_length(&facts->routes, from, to) == SP_UNREACHABLE)
        return 0;
    if (facts->is_routed)
        return sp_lone_flow_ns(&facts->routes, traffic, number, from, to, flow->bytes);
    sp_path_bounds way = sp_path_bounds_between(facts, from, to);
    double all = (double)sp_theory_wire_bytes(traffic, flow->bytes);
    double last =
        (double)((flow->bytes - 1) % sp_theory_mtu_bytes(traffic) + 1 + traffic->overhead_bytes);
    double rest_ns = way.is_single ? 8 * (all - last) / way.gbps : 0;
    return nic->tx_latency_ns + nic->rx_latency_ns +
           fmax(sp_least_packet_ns(&way, last) + rest_ns, way.fixed_ns + 8 * all / way.gbps);
}
