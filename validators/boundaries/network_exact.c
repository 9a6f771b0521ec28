/* Layer 5 for our own model of a network other than the basic mesh, to the cycle. */
#include "base/units.h"
#include "validators/support/network.h"

enum { LONE_PACKETS = 96, LONE_FLITS = 3, TRAIN_FLITS = 64 };

/* The delays of a recorded path's links, by theory. */
typedef struct {
    double hops, link_cycles, node_cycles;
    double longest_loop;
} route_costs;

static double loop_with(uint32_t usual_loop, uint32_t usual_cycles, uint32_t cycles)
{
    return usual_loop + 2 * ((double)cycles - usual_cycles);
}

/* theory.mesh_record has held the path to the routing already. */
static route_costs costs_of(const sp_noc *noc, const sp_path *path, const sp_flow *flow)
{
    sp_router_costs costs = sp_router_costs_of(&noc->mesh->router);
    uint32_t first = noc->topology->attachment(noc, flow->from).cycles;
    uint32_t last = noc->topology->attachment(noc, flow->to).cycles;
    route_costs route = {
        (double)path->path.count - 1, 0, first + last,
        fmax(loop_with(costs.source_loop, 1, first), loop_with(costs.sink_loop, 1, last))};
    for (uint32_t step = 0, before = 0, router = 0; step < path->path.count;
         step++, before = router) {
        if (!sp_network_router_at(noc, path->path.items[step], &router) || !step)
            continue;
        uint32_t cycles = noc->topology->links(noc, before, router).cycles;
        route.link_cycles += cycles;
        route.longest_loop = fmax(
            route.longest_loop, loop_with(costs.link_loop, noc->mesh->router.link_cycles, cycles));
    }
    return route;
}

/* The user's own network, with flits of one byte and a cycle of one nanosecond. */
static sp_scenario flows_case(const sp_experiment *experiment, const sp_flow *flows, size_t count,
                              uint32_t buffer_flits)
{
    sp_scenario scenario = *experiment->scenario;
    scenario.mesh.flit_bytes = 1;
    scenario.mesh.clock_frequency_mhz = sp_real_of(1000);
    scenario.mesh.buffer_flits = buffer_flits;
    scenario.mesh.entry = SP_ENTRY_ALL;
    scenario.mesh.check_dependencies = false;
    scenario.traffic = (sp_traffic_config){.flows = {flows, count}};
    return scenario;
}

static bool has_paths(sp_verdict *verdict, const sp_metrics *metrics, size_t count)
{
    if (metrics && metrics->paths.count != count)
        sp_compare(verdict, false, (double)metrics->paths.count, (double)count,
                   "%zu of %zu lone packets arrived", metrics->paths.count, count);
    return metrics && metrics->paths.count == count;
}

static void compare_lone_packets(sp_experiment *experiment, sp_verdict *verdict, const sp_noc *noc)
{
    sp_flow flows[LONE_PACKETS];
    /* Multiples of two primes spread the pairs over the network. The starts are far apart, and fall
     * on different phases of a faster router's clock. */
    for (uint32_t i = 0; i < LONE_PACKETS; i++)
        flows[i] = (sp_flow){7919 * (i / 3) % noc->nodes,
                             (104729 * i + i * i / 5 + noc->nodes - 1) % noc->nodes,
                             .bytes = i % 2 ? LONE_FLITS : 1, .start_ns = 100000001.0 * i};
    sp_scenario scenario = flows_case(experiment, flows, LONE_PACKETS, LONE_FLITS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    for (size_t i = 0; i < LONE_PACKETS && has_paths(verdict, metrics, LONE_PACKETS); i++) {
        const sp_path *path = &metrics->paths.items[i];
        route_costs route = costs_of(noc, path, &flows[i]);
        sp_noc_span idle = sp_noc_idle_cycles(noc->mesh, route.hops, route.link_cycles,
                                              route.node_cycles, (double)flows[i].bytes);
        sp_compare_near(verdict, path->latency_cycles.value, (idle.least + idle.most) / 2,
                        (idle.most - idle.least) / 2 + 1e-6,
                        "from node %u to node %u, a lone packet takes %g cycles; theory gives %g",
                        flows[i].from, flows[i].to, path->latency_cycles.value,
                        (idle.least + idle.most) / 2);
    }
}

/* Two packets with the same seed take the same route, and differ only in flits that each wait for a
 * credit. A faster router may add a cycle to the loop for each of its stages. */
static void compare_credit_loop(sp_experiment *experiment, sp_verdict *verdict, const sp_noc *noc)
{
    const sp_router_config *router = &noc->mesh->router;
    sp_flow flows[2] = {{.to = noc->nodes - 1, .bytes = TRAIN_FLITS},
                        {.to = noc->nodes - 1, .bytes = 2 * (uint64_t)TRAIN_FLITS}};
    const sp_path *paths[2];
    for (size_t i = 0; i < 2; i++) {
        sp_scenario scenario = flows_case(experiment, &flows[i], 1, 1);
        const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
        if (!has_paths(verdict, metrics, 1))
            return;
        paths[i] = metrics->paths.items;
    }
    double apart = (paths[1]->latency_cycles.value - paths[0]->latency_cycles.value) / TRAIN_FLITS;
    double loop = costs_of(noc, paths[0], flows).longest_loop;
    double more = router->internal_speedup.value > 1
                      ? 2 * (router->switch_alloc_cycles - 1) + router->crossbar_cycles
                      : 0;
    sp_compare_near(
        verdict, apart, loop + more / 2, more / 2 + 1e-6,
        "with one credit, flits are %.6g cycles apart; the route's longest loop takes %g", apart,
        loop + more / 2);
}

static void with_theory(sp_experiment *experiment, sp_verdict *verdict,
                        void (*compare)(sp_experiment *experiment, sp_verdict *verdict,
                                        const sp_noc *noc))
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_noc noc;
    if (sp_noc_open(&noc, &experiment->scenario->mesh))
        compare(experiment, verdict, &noc);
    else
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "out of memory");
    sp_noc_close(&noc);
}

void sp_network_check_lone_packets(sp_experiment *experiment, sp_verdict *verdict)
{
    with_theory(experiment, verdict, compare_lone_packets);
}

void sp_network_check_credit_loop(sp_experiment *experiment, sp_verdict *verdict)
{
    with_theory(experiment, verdict, compare_credit_loop);
}

/* With one VC, a packet of one flit cannot follow another until that one's credit is back, however
 * deep the buffer. So it is at least a sink's loop behind, even on the way from a node to itself.
 */
void sp_network_check_tail_credit(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!experiment->scenario->mesh.router.wait_for_tail_credit) {
        sp_otherwise_inapplicable(verdict, "mesh.router.wait_for_tail_credit");
        return;
    }
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_flow flow = {.bytes = TRAIN_FLITS};
    sp_scenario scenario = flows_case(experiment, &flow, 1, 8);
    scenario.mesh = (sp_mesh_config){.columns = 1,
                                     .rows = 1,
                                     .flit_bytes = 1,
                                     .vcs = 1,
                                     .buffer_flits = 8,
                                     .clock_frequency_mhz = sp_real_of(1000),
                                     .router = scenario.mesh.router};
    scenario.mesh.router.internal_speedup.known = false;
    scenario.traffic.mtu_bytes = sp_count_of(1);
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    if (!metrics)
        return;
    /* The next head asks for the VC once it is free, and for the switch after that. */
    sp_router_costs costs = sp_router_costs_of(&scenario.mesh.router);
    double expected = fmax(costs.sink_loop + costs.head - scenario.mesh.router.route_cycles,
                           costs.source_loop + costs.head);
    double apart = (SP_READ(experiment, metrics, completion_ns) - costs.ends) / (TRAIN_FLITS - 1);
    sp_compare_near(verdict, apart, expected, 1e-6,
                    "on one VC, packets of one flit are %.6g cycles apart; a credit's trip and a "
                    "head's stages take %g",
                    apart, expected);
}
