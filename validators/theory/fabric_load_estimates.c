/* The figures of a fabric's endless traffic, summed host by host and switch by switch. */
#include <math.h>

#include "theory/switch.h"
#include "validators/theory/fabric_estimates.h"

typedef struct {
    bool sends, receives, has_local_target;
    double outbound_gbps; /* of a switch: its hosts that send only beyond it */
} node_use;

uint32_t sp_only_switch(const sp_network *network, uint32_t host)
{
    uint32_t only = SP_NO_NODE;
    for (uint32_t p = 0; p < sp_port_count(network, host); p++) {
        uint32_t peer = sp_ports_of(network, host)[p].peer;
        if (peer < network->hosts || (p && peer != only))
            return SP_NO_NODE;
        only = peer;
    }
    return only;
}

double sp_gbps_to_switches(const sp_network *network, uint32_t node)
{
    double gbps = 0;
    for (uint32_t p = network->first_port[node]; p < network->first_port[node + 1]; p++)
        gbps += network->ports[p].peer < network->hosts ? 0 : network->ports[p].gbps;
    return gbps;
}

/* The share of its rate that an endpoint offers at load 1. */
static double weight_of(const sp_traffic_config *traffic, uint32_t endpoint)
{
    if (traffic->pattern == SP_INCAST)
        return endpoint > 0 && !(traffic->senders.known && endpoint > traffic->senders.value);
    if (traffic->pattern != SP_MATRIX)
        return 1;
    double weight = 0;
    for (size_t to = 0; to < traffic->matrix.items[endpoint].count; to++)
        weight += traffic->matrix.items[endpoint].items[to];
    return weight;
}

/* Returns what is offered, in Gb/s. A drawn destination may be any host, even the sender. */
static double mark_uses(const sp_fabric_facts *facts, node_use *uses)
{
    const sp_network *network = &facts->network;
    const sp_traffic_config *traffic = &facts->scenario->traffic;
    double load = traffic->load.known ? traffic->load.value : 1;
    double gbps = 0;
    for (uint32_t endpoint = 0; endpoint < sp_endpoint_count(network); endpoint++) {
        sp_count target = sp_pattern_target(facts, endpoint);
        uint32_t from = sp_host_of(network, endpoint);
        uint32_t to = target.known ? sp_host_of(network, (uint32_t)target.value) : from;
        double weight = weight_of(traffic, endpoint);
        uses[to].receives |= weight > 0 || !target.known;
        uses[from].sends |= weight > 0;
        uses[from].has_local_target |= weight > 0 && sp_route_length(&facts->routes, from, to) < 2;
        gbps += weight * load * sp_host_gbps(network, from) / network->endpoints_per_host;
    }
    return gbps;
}

/* The wait is rho / (1 - rho) times the mean remaining time of a message on a mean host's links. */
static void review_wait(sp_estimate_review *review, double host_gbps)
{
    double rho = sp_estimates_get(review->printed, "receiver_load").value;
    double remaining_bytes = review->sizes.mean_square_bytes / review->sizes.mean_bytes / 2;
    double cycle_bytes = host_gbps / 8 * sp_theory_period_ns(&review->own->fabric.switch_config);
    sp_expect_estimate(review, "mg1_wait",
                       rho < 1 ? remaining_bytes / cycle_bytes * rho / (1 - rho) : INFINITY, 0,
                       "the remaining service time");
}

void sp_review_fabric_loads(sp_fabric_review *in)
{
    const char *source = "the sum over hosts and uplinks";
    const sp_network *network = &in->facts->network;
    node_use *uses = sp_arena_take(&in->arena, network->nodes, sizeof *uses);
    in->is_incomplete |= !uses;
    if (!uses)
        return;
    double offered = mark_uses(in->facts, uses);
    double all = 0;
    double receiving = 0;
    double sending = 0;
    double passing = 0; /* what the senders can get past their own switches */
    for (uint32_t host = 0; host < network->hosts; host++) {
        double gbps = sp_host_gbps(network, host);
        uint32_t home = uses[host].has_local_target ? SP_NO_NODE : sp_only_switch(network, host);
        all += gbps;
        receiving += uses[host].receives ? gbps : 0;
        if (!uses[host].sends)
            continue;
        sending += gbps;
        *(home == SP_NO_NODE ? &passing : &uses[home].outbound_gbps) += gbps;
    }
    for (uint32_t node = network->hosts; node < network->nodes; node++)
        passing += fmin(uses[node].outbound_gbps, sp_gbps_to_switches(network, node));
    double bound = fmin(receiving, passing);
    sp_expect_estimate(&in->review, "throughput_bound", bound / all, 1e-12, source);
    sp_expect_estimate(&in->review, "receiver_load", offered / receiving, 0, source);
    sp_expect_estimate(&in->review, "throughput", fmin(offered, bound) / all, 1e-12, source);
    review_wait(&in->review, all / network->hosts);
    /* Where two limits tie, either may be named. */
    double rounding = 1e-9 * all;
    if (receiving < passing - rounding)
        sp_expect_assumption(&in->review, "throughput_bound", "hosts that receive");
    else if (passing < fmin(receiving, sending) - rounding)
        sp_expect_assumption(&in->review, "throughput_bound", "uplinks");
    else if (passing < receiving - rounding)
        sp_expect_assumption(&in->review, "throughput_bound", "hosts");
}
