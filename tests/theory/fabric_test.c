#include "tests/support.h"
#include "theory/fabric/bounds.h"

/* A byte takes 0.08 ns, and a chunk of 1,000 bytes, alone, 1,188 ns: alpha is 1,108. */
static const char star[] =
    "fabric:\n"
    "  topology: {type: star, hosts: 8}\n"
    "  link: {bandwidth_gbps: 100, latency_ns: 500}\n"
    "traffic: {mtu_bytes: 1000, collective: {op: all_reduce, bytes: 8000000}}\n";

static double estimate_of(const char *text, const char *settings, const char *name)
{
    sp_estimates estimates;
    sp_estimate_scenario(scenario_of(text, settings), &estimates);
    for (size_t i = 0; i < estimates.count; i++) {
        cr_expect(estimates.items[i].assumes && estimates.items[i].assumes[0]);
        if (strcmp(estimates.items[i].name, name) == 0)
            return estimates.items[i].value.value;
    }
    return NAN;
}

#define OP "traffic.collective.op="

Test(fabric_estimate, each_collective_has_its_textbook_cost)
{
    const double alpha = 1108;
    const double whole = 640000;
    const struct {
        const char *settings, *name;
        double ns;
    } cases[] = {{"", "ring_all_reduce", 14 * (whole / 8 + alpha)},
                 {"", "direct_all_reduce", 14 * whole / 8 + 2 * alpha},
                 {"traffic.collective.ranks=7", "tree_all_reduce", 4 * (2 * whole + alpha)},
                 {"traffic.collective.ranks=2", "tree_all_reduce", 2 * (whole + alpha)},
                 {OP "all_gather", "ring_all_gather", 7 * (whole / 8 + alpha)},
                 {OP "all_gather", "direct_all_gather", 7 * whole / 8 + alpha},
                 {OP "reduce_scatter", "ring_reduce_scatter", 7 * (whole / 8 + alpha)},
                 {OP "reduce_scatter", "direct_reduce_scatter", 7 * whole / 8 + alpha},
                 {OP "all_to_all", "ring_all_to_all", 7 * (whole / 8 + alpha)},
                 {OP "all_to_all", "direct_all_to_all", 7 * whole / 8 + alpha},
                 {OP "broadcast", "ring_broadcast", 14 * (whole / 8 + alpha) + 7 * 1028.16},
                 {OP "broadcast", "tree_broadcast", 5 * whole + 3 * alpha},
                 {OP "broadcast", "direct_broadcast", 7 * whole + alpha},
                 {"traffic.collective.repeats=3;traffic.collective.compute_ns=1000;traffic."
                  "collective.step_compute_ns=10",
                  "ring_all_reduce", 3 * (1000 + 14 * (whole / 8 + alpha)) + 41 * 10},
                 {"", "critical_path", 14 * (whole / 8 + alpha)},
                 {"", "busiest_link", 1120000}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        cr_expect_float_eq(estimate_of(star, cases[i].settings, cases[i].name), cases[i].ns, 1,
                           "%s with '%s'", cases[i].name, cases[i].settings);
    expect_near(estimate_of(star, "traffic.collective.algorithm=tree", "bytes_sent"), 112e6, 0);
}

Test(fabric_estimate, one_uplink_limits_four_hosts)
{
    const char *text = "fabric:\n"
                       "  topology: {type: leaf_spine, leaves: 2, hosts_per_leaf: 4, spines: 1}\n"
                       "  link: {bandwidth_gbps: 100, latency_ns: 500}\n"
                       "traffic: {pattern: bit_complement, load: 0.5, packet_bytes: 1000}\n";
    expect_near(estimate_of(text, "", "throughput_bound"), 0.25, 1e-9);
    expect_near(estimate_of(text, "traffic.load=0.1", "throughput"), 0.1, 1e-9);
    expect_near(estimate_of(text, "", "idle_latency"), 4 * 580 + 3 * 28, 1e-6);
    expect_near(
        estimate_of(text, "traffic={pattern: bit_complement, flow_bytes: 1000000}", "busiest_link"),
        320000, 1e-6);
    expect_near(estimate_of(text, "traffic={pattern: incast, flow_bytes: 100000, mtu_bytes: 1000}",
                            "incast_completion"),
                1108 + 56000, 1e-6);
}

/* The bound for any routing is found step by step, and the time on one route packet by packet. */
Test(fabric_bounds, no_route_beats_the_bound_for_all_routes)
{
    static const char *const topologies[] = {
        "{type: fat_tree, k: 4, uplink: {bandwidth_gbps: 25}}",
        "{type: rail, servers: 3, rails: 2, uplink: {bandwidth_gbps: 200}}",
        "{racks_per_pod: 2, boards_per_rack: 2, chips_per_board: 2}",
        ("{hosts: 3, switches: [a, b, c, d], links: [{from: 0, to: a}, {from: 1, to: d}, {from: 2, "
         "to: 0},"
         " {from: 2, to: d}, {from: a, to: b, latency_ns: 5, bandwidth_gbps: 10}, {from: a, to: c},"
         " {from: b, to: d}, {from: c, to: d, latency_ns: 9}]}")};
    for (size_t t = 0; t < SP_LENGTH(topologies); t++) {
        const sp_scenario *scenario = scenario_of(
            star,
            text_of("fabric.topology=%s;traffic={pattern: tornado, flow_bytes: 1}", topologies[t]));
        sp_fabric_facts facts;
        cr_assert(sp_fabric_facts_build(&facts, scenario, false, NULL));
        uint32_t count = sp_endpoint_count(&facts.network);
        for (uint32_t i = 0; i < 4 * count * count; i++) {
            sp_work_flow flow = {i % count, i / count % count, .bytes = 1 + i * 7919 % 40000};
            facts.is_routed = false;
            double bound = sp_least_flow_ns(&facts, i, &flow);
            facts.is_routed = true;
            double routed = sp_least_flow_ns(&facts, i, &flow);
            cr_expect(bound <= routed + 1e-6 && bound >= 0.08 * (double)flow.bytes,
                      "%s: flow %u takes %g, and its bound is %g", topologies[t], i, routed, bound);
        }
        sp_fabric_facts_free(&facts);
    }
}
