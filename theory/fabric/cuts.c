/* The links that traffic cannot avoid, and what they allow. Cuts are numbered by port where routes
 * are known, and otherwise two for each node: out of it, and into it. */
#include <stdlib.h>

#include "base/text.h"
#include "base/units.h"
#include "theory/fabric/bounds.h"
#include "theory/traffic.h"

uint32_t sp_cut_count(const sp_fabric_facts *facts)
{
    const sp_network *network = &facts->network;
    return facts->is_routed ? network->first_port[network->nodes] : 2 * network->nodes;
}

/* The switch that all a host's links go to, or SP_NO_NODE. */
static uint32_t home_of(const sp_network *network, uint32_t host)
{
    const sp_port *ports = sp_ports_of(network, host);
    uint32_t count = sp_port_count(network, host);
    for (uint32_t p = 1; p < count; p++)
        if (ports[p].peer != ports[0].peer)
            return SP_NO_NODE;
    return count && ports[0].peer >= network->hosts ? ports[0].peer : SP_NO_NODE;
}

sp_integers sp_cuts_of(const sp_fabric_facts *facts, uint32_t number, const sp_work_flow *flow)
{
    const sp_network *network = &facts->network;
    uint32_t from = sp_host_of(network, flow->from);
    uint32_t to = sp_host_of(network, flow->to);
    uint32_t switches = sp_route_length(&facts->routes, from, to);
    uint32_t *cuts = facts->scratch;
    size_t count = 0;
    if (switches == SP_UNREACHABLE)
        return (sp_integers){0};
    if (facts->is_routed) {
        for (uint32_t node = from; count <= switches; node = network->ports[cuts[count++]].peer)
            cuts[count] =
                network->first_port[node] + sp_route_port(&facts->routes, node, to, number);
        return (sp_integers){cuts, count};
    }
    cuts[count++] = 2 * from;
    cuts[count++] = 2 * to + 1;
    if (switches > 1 && home_of(network, from) != SP_NO_NODE)
        cuts[count++] = 2 * home_of(network, from);
    if (switches > 1 && home_of(network, to) != SP_NO_NODE)
        cuts[count++] = 2 * home_of(network, to) + 1;
    return (sp_integers){cuts, count};
}

static double uplink_gbps(const sp_network *network, uint32_t node)
{
    double gbps = 0;
    for (uint32_t p = 0; p < sp_port_count(network, node); p++)
        if (sp_ports_of(network, node)[p].peer >= network->hosts)
            gbps += sp_ports_of(network, node)[p].gbps;
    return gbps;
}

double sp_cut_gbps(const sp_fabric_facts *facts, uint32_t cut)
{
    const sp_network *network = &facts->network;
    if (facts->is_routed)
        return network->ports[cut].gbps;
    return cut / 2 < network->hosts ? sp_host_gbps(network, cut / 2)
                                    : uplink_gbps(network, cut / 2);
}

void sp_cut_name(const sp_fabric_facts *facts, uint32_t cut, char *name, size_t size)
{
    const sp_network *network = &facts->network;
    if (facts->is_routed) {
        const sp_port *port = &network->ports[cut];
        sp_format(name, size, "the link from %s to %s",
                  network->names[sp_ports_of(network, port->peer)[port->peer_port].peer],
                  network->names[port->peer]);
    } else {
        sp_format(name, size, "the %slinks %s %s", cut / 2 < network->hosts ? "" : "up",
                  cut % 2 ? "into" : "out of", network->names[cut / 2]);
    }
}

bool sp_find_busiest_cut(const sp_fabric_facts *facts, const double *ready_ns,
                         sp_busiest_cut *busiest)
{
    struct {
        double bytes, start_ns;
    } *loads = calloc((size_t)sp_cut_count(facts) + 1, sizeof *loads);
    *busiest = (sp_busiest_cut){0};
    if (!loads)
        return false;
    for (uint32_t i = 0; i < facts->work.flow_count; i++) {
        const sp_work_flow *flow = &facts->work.flows[i];
        sp_integers cuts = sp_cuts_of(facts, i, flow);
        double start_ns = ready_ns ? ready_ns[i] : 0;
        for (const uint32_t *cut = cuts.items; cut < cuts.items + cuts.count; cut++) {
            if (!loads[*cut].bytes || start_ns < loads[*cut].start_ns)
                loads[*cut].start_ns = start_ns;
            loads[*cut].bytes +=
                (double)sp_theory_wire_bytes(&facts->scenario->traffic, flow->bytes);
        }
    }
    for (uint32_t cut = 0; cut < sp_cut_count(facts); cut++) {
        if (!loads[cut].bytes)
            continue;
        double end_ns = loads[cut].start_ns + 8 * loads[cut].bytes / sp_cut_gbps(facts, cut);
        if (end_ns > busiest->end_ns)
            *busiest = (sp_busiest_cut){cut, loads[cut].bytes, end_ns};
    }
    free(loads);
    return true;
}

/* How the traffic uses a node. A host `stays` if some of its traffic may end on its own switch. */
typedef struct {
    bool sends, receives, stays;
    double leaving_gbps; /* of a switch: the links of its hosts that send only through it */
} use;

static void note_pair(const sp_fabric_facts *facts, use *uses, uint32_t from, uint32_t to)
{
    from = sp_host_of(&facts->network, from);
    to = sp_host_of(&facts->network, to);
    uses[from].sends = uses[to].receives = true;
    uses[from].stays |= sp_route_length(&facts->routes, from, to) <= 1;
}

static double load_of(const sp_traffic_config *traffic, uint32_t endpoint)
{
    double weight = traffic->pattern != SP_MATRIX;
    for (size_t i = 0; traffic->pattern == SP_MATRIX && i < traffic->matrix.items[endpoint].count;
         i++)
        weight += traffic->matrix.items[endpoint].items[i];
    return weight * (traffic->load.known ? traffic->load.value : 1);
}

/* With drawn destinations or no traffic given, any host may receive. */
static double find_uses(const sp_fabric_facts *facts, use *uses)
{
    const sp_network *network = &facts->network;
    const sp_traffic_config *traffic = &facts->scenario->traffic;
    bool is_listed = facts->work.flow_count && !facts->is_drawn;
    double offered_gbps = 0;
    for (uint32_t i = 0; is_listed && i < facts->work.flow_count; i++)
        note_pair(facts, uses, facts->work.flows[i].from, facts->work.flows[i].to);
    for (uint32_t from = 0; !is_listed && from < sp_endpoint_count(network); from++) {
        sp_count to = sp_pattern_target(facts, from);
        uint32_t host = sp_host_of(network, from);
        uses[host].receives |= !to.known;
        if (!sp_pattern_sends(facts, from))
            continue;
        note_pair(facts, uses, from, to.known ? (uint32_t)to.value : from);
        offered_gbps +=
            load_of(traffic, from) * sp_host_gbps(network, host) / network->endpoints_per_host;
    }
    return sp_traffic_is_finite(traffic) ? 0 : offered_gbps;
}

bool sp_fabric_loads_of(const sp_fabric_facts *facts, sp_fabric_loads *loads)
{
    const sp_network *network = &facts->network;
    use *uses = calloc(network->nodes, sizeof *uses);
    if (!uses)
        return false;
    *loads = (sp_fabric_loads){.offered_gbps = find_uses(facts, uses)};
    double sending_gbps = 0;
    double blocked_gbps = 0;
    for (uint32_t host = 0; host < network->hosts; host++) {
        double gbps = sp_host_gbps(network, host);
        loads->line_gbps += gbps;
        loads->receiving_gbps += uses[host].receives * gbps;
        sending_gbps += uses[host].sends * gbps;
        if (uses[host].sends && !uses[host].stays && home_of(network, host) != SP_NO_NODE)
            uses[home_of(network, host)].leaving_gbps += gbps;
    }
    for (uint32_t node = network->hosts; node < network->nodes; node++)
        blocked_gbps += fmax(uses[node].leaving_gbps - uplink_gbps(network, node), 0);
    free(uses);
    loads->bound_gbps = fmin(loads->receiving_gbps, sending_gbps - blocked_gbps);
    loads->limited_by = loads->bound_gbps == loads->receiving_gbps
                            ? "the links of the hosts that receive"
                        : blocked_gbps > 0 ? "the uplinks of the hosts' switches"
                                           : "the links of the hosts that send";
    return true;
}
