/* Layer 1: the network that the model runs on, and that the other checks read, is the one that the
 * scenario describes. So is the network that the record shows. */
#include <stdlib.h>
#include <string.h>

#include "base/units.h"
#include "theory/buffer.h"
#include "validators/support/fabric.h"

/* A maximum flow costs too much in a network with more ports than this. */
enum { MOST_PORTS_TO_BISECT = 512 };

/* Nothing is recorded or formatted while the figures agree, as there may be millions of them. */
static inline bool agrees(sp_verdict *verdict, const char *owner, const char *what, double found,
                          double expected)
{
    if (found == expected || fabs(found - expected) <= 1e-11 * expected)
        return true;
    sp_compare(verdict, false, found, expected, "%s: %s is %.12g; the scenario gives %.12g", owner,
               what, found, expected);
    return false;
}

static bool port_agrees(const sp_network *network, uint32_t node, uint32_t p,
                        const sp_port *expected, sp_verdict *verdict)
{
    const sp_port *port = &sp_ports_of(network, node)[p];
    const char *name = network->names[node];
    if (port->peer != expected->peer) {
        sp_compare(verdict, false, port->peer, expected->peer,
                   "%s: port %u leads to %s; in the scenario's topology it leads to %s", name, p,
                   network->names[port->peer], network->names[expected->peer]);
        return false;
    }
    const sp_port *back = &sp_ports_of(network, port->peer)[port->peer_port];
    if (port->peer_port >= sp_port_count(network, port->peer) || back->peer != node ||
        back->peer_port != p) {
        sp_compare(verdict, false, port->peer_port, p,
                   "%s: the far end of port %u does not lead back to it", name, p);
        return false;
    }
    return agrees(verdict, name, "a link's rate in Gb/s", port->gbps, expected->gbps) &&
           agrees(verdict, name, "a link's latency in ps", (double)port->latency_ps,
                  (double)expected->latency_ps) &&
           agrees(verdict, name, "a link's loss rate", port->loss_rate, expected->loss_rate);
}

static bool node_agrees(const sp_fabric_facts *facts, uint32_t node, sp_verdict *verdict)
{
    const sp_topology_facts *topology = &facts->topology;
    const sp_network *network = &facts->network;
    const char *name = network->names[node];
    if (!sp_node_is_called(topology, node, name)) {
        sp_compare(verdict, false, node, node, "node %u is called '%s', which is not its name",
                   node, name);
        return false;
    }
    uint32_t ports = 0;
    double gbps = 0;
    for (uint32_t k = 0, degree = topology->theory->degree(topology, node); k < degree; k++) {
        sp_port member;
        uint32_t members = sp_member_links(topology, node,
                                           topology->theory->neighbour(topology, node, k), &member);
        gbps += members * member.gbps;
        for (; members--; ports++)
            if (ports < sp_port_count(network, node) &&
                !port_agrees(network, node, ports, &member, verdict))
                return false;
    }
    if (!agrees(verdict, name, "the number of links", sp_port_count(network, node), ports))
        return false;
    if (node >= network->hosts)
        return true;
    uint32_t each = topology->endpoints_per_host;
    return agrees(verdict, name, "the rate in Gb/s", sp_host_gbps(network, node), gbps) &&
           agrees(verdict, name, "the host of its first endpoint", sp_host_of(network, node * each),
                  node) &&
           agrees(verdict, name, "the host of its last endpoint",
                  sp_host_of(network, node * each + each - 1), node);
}

static bool switch_agrees(const sp_fabric_facts *facts, uint32_t node, sp_verdict *verdict)
{
    const char *name = facts->network.names[node];
    sp_fitted_switch built;
    sp_fitted_switch asked;
    sp_network_fit(&facts->network, node, &built);
    sp_theory_fit(&facts->topology, &facts->network, node, &asked);
    sp_switch_config *found = &built.config;
    const sp_switch_config *expected = &asked.config;
    bool ok =
        agrees(verdict, name, "num_ports", found->num_ports, expected->num_ports) &&
        agrees(verdict, name, "backplane_bandwidth_tbps", found->backplane_bandwidth_tbps.value,
               expected->backplane_bandwidth_tbps.value) &&
        agrees(verdict, name, "link_latency_ns", found->link_latency_ns,
               expected->link_latency_ns) &&
        agrees(verdict, name, "the number of slow ports", (double)found->slow_ports.count,
               (double)expected->slow_ports.count);
    for (size_t k = 0; ok && k < expected->slow_ports.count; k++)
        ok = agrees(verdict, name, "a slow port's number", found->slow_ports.items[k].port,
                    asked.slow_ports[k].port) &&
             agrees(verdict, name, "a slow port's rate", found->slow_ports.items[k].bandwidth_gbps,
                    asked.slow_ports[k].bandwidth_gbps);
    /* Both began as byte-for-byte copies of a design, and must still be equal in all else. */
    found->backplane_bandwidth_tbps.value = expected->backplane_bandwidth_tbps.value;
    found->link_latency_ns = expected->link_latency_ns;
    found->slow_ports.items = expected->slow_ports.items;
    if (ok && memcmp((const char *)found, (const char *)expected, sizeof *found) != 0)
        sp_compare(verdict, false, node, node,
                   "%s is not built to the design that the scenario gives it", name);
    return verdict->outcome != SP_FAIL;
}

/* Searches breadth first for a path with spare rate from the first half of the hosts to the rest.
 * Returns the host at its end, or SP_NO_NODE. `back` gets each node's port toward the start. */
static uint32_t find_augmenting_path(const sp_network *network, const double *flow, uint32_t *back)
{
    uint32_t queue[MOST_PORTS_TO_BISECT];
    bool is_seen[MOST_PORTS_TO_BISECT] = {0};
    uint32_t end = 0;
    for (; end < network->hosts / 2; end++) {
        queue[end] = end;
        is_seen[end] = true;
    }
    for (uint32_t next = 0; next < end; next++) {
        for (uint32_t p = network->first_port[queue[next]];
             p < network->first_port[queue[next] + 1]; p++) {
            const sp_port *port = &network->ports[p];
            if (is_seen[port->peer] || flow[p] >= port->gbps * (1 - 1e-14))
                continue;
            back[port->peer] = network->first_port[port->peer] + port->peer_port;
            if (port->peer < network->hosts)
                return port->peer;
            is_seen[port->peer] = true;
            queue[end++] = port->peer;
        }
    }
    return SP_NO_NODE;
}

static uint32_t far_end(const sp_network *network, uint32_t port)
{
    return network->first_port[network->ports[port].peer] + network->ports[port].peer_port;
}

/* The maximum flow between the two halves of the hosts, by the method of Edmonds and Karp. */
static double bisection_gbps(const sp_network *network)
{
    double flow[MOST_PORTS_TO_BISECT] = {0};
    uint32_t back[MOST_PORTS_TO_BISECT] = {0};
    double total = 0;
    for (uint32_t to; (to = find_augmenting_path(network, flow, back)) != SP_NO_NODE;) {
        double spare = INFINITY;
        for (uint32_t at = to; at >= network->hosts / 2; at = network->ports[back[at]].peer)
            spare = fmin(spare, network->ports[back[at]].gbps + flow[back[at]]);
        for (uint32_t at = to; at >= network->hosts / 2; at = network->ports[back[at]].peer) {
            flow[back[at]] -= spare;
            flow[far_end(network, back[at])] += spare;
        }
        total += spare;
    }
    return total;
}

static bool layout_agrees(const sp_fabric_facts *facts, sp_verdict *verdict)
{
    const sp_topology_facts *topology = &facts->topology;
    const sp_network *network = &facts->network;
    const char *whole = "the network";
    bool ok =
        agrees(verdict, whole, "the number of hosts", network->hosts, topology->hosts) &&
        agrees(verdict, whole, "the number of switches", network->switches, topology->switches) &&
        agrees(verdict, whole, "the number of nodes", network->nodes,
               topology->hosts + topology->switches) &&
        agrees(verdict, whole, "the number of endpoints", sp_endpoint_count(network),
               topology->hosts * topology->endpoints_per_host);
    double ends = 0;
    for (uint32_t node = 0; ok && node < network->nodes; node++) {
        ok = node_agrees(facts, node, verdict) &&
             (node < network->hosts || switch_agrees(facts, node, verdict));
        ends += topology->theory->degree(topology, node);
    }
    ok = ok && agrees(verdict, whole, "the number of connections", ends / 2,
                      (double)topology->connections);
    if (!ok || !topology->is_generated ||
        network->first_port[network->nodes] > MOST_PORTS_TO_BISECT)
        return ok;
    return agrees(verdict, whole, "the bisection in Gb/s", bisection_gbps(network),
                  topology->bisection_gbps);
}

static bool is_called(sp_place place, const char *name)
{
    return place.kind == SP_AT_NAME && place.name && strcmp(place.name, name) == 0;
}

/* Our own record lists every link, in the order of the network's ports. */
static bool own_links_agree(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_network *network = &context->fabric->facts.network;
    bool ok = agrees(verdict, "the record", "the number of links",
                     (double)context->metrics->links.count, network->first_port[network->nodes]);
    for (uint32_t node = 0; ok && node < network->nodes; node++) {
        for (uint32_t p = network->first_port[node]; ok && p < network->first_port[node + 1]; p++) {
            const sp_link_metrics *link = &context->metrics->links.items[p];
            const char *from = network->names[node];
            const char *to = network->names[network->ports[p].peer];
            ok = is_called(link->from, from) && is_called(link->to, to);
            if (!ok)
                sp_compare(verdict, false, p, p, "links[%u] is not the link from %s to %s", p, from,
                           to);
            ok = ok && agrees(verdict, from, "a link's bandwidth_gbps in the record",
                              link->bandwidth_gbps.value, network->ports[p].gbps);
        }
    }
    return ok;
}

/* A switch's headroom shows which cables and packets it was built for. */
static bool own_switches_agree(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_fabric_facts *facts = &context->fabric->facts;
    const sp_network *network = &facts->network;
    bool ok = agrees(verdict, "the record", "the number of switches",
                     (double)context->metrics->switches.count, network->switches);
    for (uint32_t s = 0; ok && s < network->switches; s++) {
        const sp_groups *shown = &context->metrics->switches.items[s];
        uint32_t node = network->hosts + s;
        const char *name = network->names[node];
        if (!shown->switch_name || strcmp(shown->switch_name, name) != 0) {
            sp_compare(verdict, false, s, s, "switches[%u] is not %s", s, name);
            return false;
        }
        if (!shown->congestion.pfc_headroom_kb.known)
            continue;
        sp_fitted_switch fitted;
        sp_theory_fit(&facts->topology, network, node, &fitted);
        sp_theory_traffic_profile profile = facts->profile;
        profile.senders = sp_port_count(network, node);
        double expected = (double)sp_theory_buffer_plan_of(&fitted.config, &profile).headroom_bytes;
        double found = shown->congestion.pfc_headroom_kb.value * SP_KB;
        /* The two sides may round the same figure to different whole bytes. */
        ok = fabs(found - expected) <= 1 ||
             agrees(verdict, name, "the PFC headroom in bytes", found, expected);
    }
    return ok;
}

/* Another simulator may list any of the links, and may take a connection's members as one link. */
static void compare_other_links(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_network *network = &context->fabric->facts.network;
    for (size_t i = 0; i < context->metrics->links.count; i++) {
        sp_real shown = context->metrics->links.items[i].bandwidth_gbps;
        uint32_t from;
        uint32_t to;
        const sp_port *port = shown.known ? sp_link_port(context, i, &from, &to) : NULL;
        if (!port)
            continue;
        double gbps = 0;
        for (; port < sp_ports_of(network, from + 1); port++)
            gbps += port->peer == to ? port->gbps : 0;
        sp_compare(verdict,
                   shown.value <= gbps * (1 + context->tolerances.throughput + SP_RATE_ROUNDING),
                   shown.value, gbps,
                   "links[%zu].bandwidth_gbps is %.9g; the scenario joins %s to %s at %.9g", i,
                   shown.value, network->names[from], network->names[to], gbps);
    }
}

void sp_check_topology(const sp_check_context *context, sp_verdict *verdict)
{
    if (context->fabric && layout_agrees(&context->fabric->facts, verdict)) {
        const sp_topology_facts *topology = &context->fabric->facts.topology;
        if (!context->is_exact)
            compare_other_links(context, verdict);
        else if (own_links_agree(context, verdict) && own_switches_agree(context, verdict))
            sp_compare(
                verdict, true, (double)topology->connections, (double)topology->connections,
                "%u hosts, %u switches and %ju connections are as the scenario describes them",
                topology->hosts, topology->switches, (uintmax_t)topology->connections);
    }
    sp_otherwise_needs(
        verdict,
        "a fabric, and links with their bandwidth_gbps whose ends have the topology's names");
}
