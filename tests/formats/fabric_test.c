/* A fabric that cannot be built or run is refused by name. */
#include "tests/formats/loading.h"

#define FLOW "traffic: {flows: [{from: 0, to: 1, bytes: 1000}]}"
#define STAR "fabric: {topology: {type: star, hosts: 9}}\n"
#define LINKS(links) "fabric: {topology: {hosts: 2, switches: [a, b], links: [" links "]}}\n"

Test(fabric_file, each_fault_is_named)
{
    static const char *const cases[][2] = {
        {(LINKS("{from: 0, to: a}, {from: 1, to: b}") FLOW), "host 'h1' is unreachable from 'h0'"},
        {(LINKS("{from: 0, to: a}, {from: 1, to: c}") FLOW),
         "links[1].to: there is no switch or host 'c'"},
        {("fabric: {topology: {type: star, hosts: 9}, switch: {num_ports: 8}}\n" FLOW),
         "'switch0' has more links than ports: it needs 9; expected at most 8"},
        {("fabric: {topology: {hosts: 2, switches: [{name: a, num_ports: 1}], links: "
          "[{from: 0, to: a}, {from: 1, to: a}]}}\n" FLOW),
         "'a' has more links than ports"},
        {("fabric: {topology: {type: star, hosts: 2}, switch: {preset_id: ideal_cell}, "
          "link: {latency_ns: 0}}\n" FLOW),
         "zero-latency cycle"},
        {("fabric: {topology: {type: fat_tree, k: 3}}\n" FLOW), "k: expected an even number"},
        {(STAR "traffic: {flows: [{from: 0, to: 9, bytes: 1}]}"), "there is no host 9"},
        {(STAR "traffic: {flows: [{from: 0, to: 1, bytes: 1, after: [1]}, "
               "{from: 1, to: 0, bytes: 1, after: [0]}]}"),
         "after"},
        {(STAR "traffic: {collective: {op: all_gather, algorithm: tree, bytes: 9}}"),
         "a tree serves all_reduce and broadcast"},
        {(STAR "traffic: {collective: {op: broadcast, bytes: 9, hosts: [1, 2, 1]}}"),
         "1 is listed twice"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(refusal_of(scratch_file("s.yaml", cases[i][0])), cases[i][1]);
}

Test(fabric_file, a_generated_topology_outgrows_a_presets_ports)
{
    const sp_metrics *metrics = simulate(
        "fabric: {topology: {type: star, hosts: 40}, switch: {preset_id: tor_400g_32port}}\n" FLOW,
        "");
    cr_expect_eq(metrics->links.count, 80);
}
