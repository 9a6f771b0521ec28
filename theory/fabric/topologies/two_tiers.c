/* A tier of switches that hold the hosts, under a tier of spines. A star is the case of one such
 * switch and no spine. Leaves and rails differ only in which hosts each switch holds. */
#include <math.h>

#include "theory/fabric/topology.h"

enum { HOSTS, LOWER, SPINES };

static uint32_t hosts_each(const sp_topology_facts *facts)
{
    return facts->hosts / facts->tiers[LOWER].count;
}

static void derive_tiers(sp_topology_facts *facts, const char *name, uint32_t lower, uint32_t each,
                         sp_count given_spines)
{
    uint32_t spines = given_spines.known ? (uint32_t)given_spines.value : each;
    facts->hosts = lower * each;
    facts->switches = lower + spines;
    facts->connections = (uint64_t)lower * (each + spines);
    facts->tiers[HOSTS] = (sp_tier){"h", facts->hosts};
    facts->tiers[LOWER] = (sp_tier){name, lower};
    facts->tiers[SPINES] = (sp_tier){"spine", spines};
    facts->diameter = spines && lower > 1 ? 3 : 1;
    facts->mean_distance = spines ? 3 - 2.0 / lower : 1;
}

/* What so many hosts of one switch can send to other switches. */
static double leaving_gbps(const sp_topology_facts *facts, uint32_t hosts)
{
    return fmin(hosts * sp_access_gbps(facts), facts->tiers[SPINES].count * sp_uplink_gbps(facts));
}

/* The halves meet between two leaves, or in the middle of one if their number is odd. */
static void bisect_leaves(sp_topology_facts *facts)
{
    uint32_t whole_leaves = facts->tiers[LOWER].count / 2;
    uint32_t in_middle = facts->hosts / 2 - whole_leaves * hosts_each(facts);
    facts->bisection_gbps =
        whole_leaves * leaving_gbps(facts, hosts_each(facts)) + in_middle * sp_access_gbps(facts);
}

static bool derive_star(sp_topology_facts *facts)
{
    derive_tiers(facts, "switch", 1, facts->given->hosts, sp_count_of(0));
    bisect_leaves(facts);
    return true;
}

static bool derive_leaf_spine(sp_topology_facts *facts)
{
    const sp_topology *given = facts->given;
    derive_tiers(facts, "leaf", given->leaves, given->hosts_per_leaf, given->spines);
    bisect_leaves(facts);
    return true;
}

/* Whole servers reach the other half on their own rails. If the number of servers is odd, the two
 * halves of the middle one need the spines. */
static bool derive_rail(sp_topology_facts *facts)
{
    const sp_topology *given = facts->given;
    derive_tiers(facts, "rail", given->rails, given->servers, given->spines);
    uint32_t on_own_rails = given->servers / 2 * given->rails;
    uint32_t in_middle = facts->hosts / 2 - on_own_rails;
    facts->bisection_gbps =
        on_own_rails * sp_access_gbps(facts) + in_middle * leaving_gbps(facts, 1);
    return true;
}

static uint32_t degree(const sp_topology_facts *facts, uint32_t node)
{
    if (node < facts->hosts)
        return 1;
    return node - facts->hosts < facts->tiers[LOWER].count
               ? hosts_each(facts) + facts->tiers[SPINES].count
               : facts->tiers[LOWER].count;
}

/* Host number `place` of lower switch s is host s x switch_stride + place x host_stride. */
static sp_neighbour neighbour(const sp_topology_facts *facts, uint32_t node, uint32_t index,
                              uint32_t switch_stride, uint32_t host_stride)
{
    uint32_t lower = facts->tiers[LOWER].count;
    if (node < facts->hosts)
        return (sp_neighbour){facts->hosts + node / switch_stride % lower, NULL};
    if (node >= facts->hosts + lower)
        return (sp_neighbour){facts->hosts + index, &facts->given->uplink};
    if (index < hosts_each(facts))
        return (sp_neighbour){(node - facts->hosts) * switch_stride + index * host_stride, NULL};
    return (sp_neighbour){facts->hosts + lower + index - hosts_each(facts), &facts->given->uplink};
}

static sp_neighbour leaf_neighbour(const sp_topology_facts *facts, uint32_t node, uint32_t index)
{
    return neighbour(facts, node, index, hosts_each(facts), 1);
}

static sp_neighbour rail_neighbour(const sp_topology_facts *facts, uint32_t node, uint32_t index)
{
    return neighbour(facts, node, index, 1, facts->given->rails);
}

static uint32_t distance(const sp_topology_facts *facts, uint32_t from, uint32_t to)
{
    if (facts->theory->neighbour(facts, from, 0).peer ==
        facts->theory->neighbour(facts, to, 0).peer)
        return 1;
    return facts->tiers[SPINES].count ? 3 : SP_UNREACHABLE;
}

const sp_topology_theory sp_star_theory = {derive_star, degree, leaf_neighbour, distance};
const sp_topology_theory sp_leaf_spine_theory = {derive_leaf_spine, degree, leaf_neighbour,
                                                 distance};
const sp_topology_theory sp_rail_theory = {derive_rail, degree, rail_neighbour, distance};
