/* The k-ary fat tree of Al-Fares, Loukissas and Vahdat, 2008. */
#include <math.h>

#include "theory/fabric/topology.h"

static bool derive(sp_topology_facts *facts)
{
    uint32_t k = facts->given->k;
    facts->hosts = k * k * k / 4;
    facts->switches = 5 * k * k / 4;
    facts->connections = 3 * (uint64_t)facts->hosts;
    facts->tiers[0] = (sp_tier){"h", facts->hosts};
    facts->tiers[1] = (sp_tier){"edge", k * k / 2};
    facts->tiers[2] = (sp_tier){"agg", k * k / 2};
    facts->tiers[3] = (sp_tier){"core", k * k / 4};
    facts->diameter = 5;
    /* One host in k is in the same pod, and two in k^2 are on the same edge switch. Each of these
     * saves two switches. */
    facts->mean_distance = 5 - 2.0 / k - 4.0 / (k * k);
    facts->bisection_gbps = facts->hosts / 2.0 * fmin(sp_access_gbps(facts), sp_uplink_gbps(facts));
    return true;
}

static uint32_t degree(const sp_topology_facts *facts, uint32_t node)
{
    return node < facts->hosts ? 1 : facts->given->k;
}

/* The first k/2 ports of a pod's switch face down. Port p of a core leads to pod p. */
static sp_neighbour neighbour(const sp_topology_facts *facts, uint32_t node, uint32_t index)
{
    const sp_link_config *uplink = &facts->given->uplink;
    uint32_t half = facts->given->k / 2;
    uint32_t first_edge = facts->hosts;
    uint32_t first_agg = first_edge + facts->tiers[1].count;
    uint32_t first_core = first_agg + facts->tiers[2].count;
    if (node < first_edge)
        return (sp_neighbour){first_edge + node / half, NULL};
    if (node >= first_core)
        return (sp_neighbour){first_agg + index * half + (node - first_core) / half, uplink};
    bool is_edge = node < first_agg;
    uint32_t number = node - (is_edge ? first_edge : first_agg);
    uint32_t place = number % half; /* within its pod */
    if (is_edge && index < half)
        return (sp_neighbour){number * half + index, NULL};
    if (is_edge)
        return (sp_neighbour){first_agg + number - place + index - half, uplink};
    if (index < half)
        return (sp_neighbour){first_edge + number - place + index, uplink};
    return (sp_neighbour){first_core + place * half + index - half, uplink};
}

static uint32_t distance(const sp_topology_facts *facts, uint32_t from, uint32_t to)
{
    uint32_t half = facts->given->k / 2;
    if (from / half == to / half)
        return 1;
    return from / (half * half) == to / (half * half) ? 3 : 5;
}

const sp_topology_theory sp_fat_tree_theory = {derive, degree, neighbour, distance};
