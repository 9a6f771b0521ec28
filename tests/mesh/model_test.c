#include "model/engine/random.h"
#include "tests/mesh/support.h"
#include "theory/mesh.h"

static double lone_cycles(const char *settings, unsigned to, unsigned flits)
{
    const char *text =
        text_of(MESH "traffic: {flows: [{from: 0, to: %u, bytes: %u}]}", to, 8 * flits);
    return simulate(text, settings)->total.latency.average_cycles.value;
}

Test(mesh, a_lone_packet_takes_two_cycles_and_four_for_each_router_and_one_for_each_later_flit)
{
    expect_near(lone_cycles("", 0, 1), 2 + 4 * 1, 0);
    expect_near(lone_cycles("", 7, 4), 2 + 4 * 8 + 3, 0);
    expect_near(lone_cycles("", 63, 100), 2 + 4 * 15 + 99, 0);
    expect_near(lone_cycles("mesh.topology=torus", 63, 1), 2 + 4 * 3, 0);
    expect_near(lone_cycles("mesh.router={route_cycles: 2, link_cycles: 3}", 2, 1),
                3 + 5 * 3 + 3 * 2, 0);
    expect_near(lone_cycles("mesh.router=single_cycle", 63, 4), 15 + 3, 0);
}

Test(mesh, a_credit_comes_round_in_five_cycles_and_its_own_delay)
{
    expect_near(lone_cycles("mesh.buffer_flits=1", 1, 11), 10 + 10 * 6, 0);
    expect_near(lone_cycles("mesh.buffer_flits=2;mesh.router={credit_cycles: 4}", 1, 11),
                10 + 5 * 9, 0);
}

Test(mesh, a_path_lists_its_routers_and_the_time_in_each)
{
    const sp_metrics *run =
        simulate(MESH "traffic: {flows: [{from: 9, to: 19, bytes: 32, start_ns: 7}]}",
                 "mesh.clock_frequency_mhz=500");
    const sp_path *path = run->paths.items;
    cr_assert(run->paths.count == 1 && path->path.count == 4 && path->hops.count == 5);
    cr_expect(path->path.items[2].column == 3 && path->path.items[2].row == 1);
    expect_near(path->total_latency_ns.value, 2 * (2 + 16 + 3), 0);
    expect_near(path->hops.items[4].latency_breakdown.serialization_ns.value, 6, 0);
    expect_near(run->completion_ns.value, 8 + 42, 0);
    cr_expect(run->routers.items[10].forwarded.value == 4 &&
              run->routers.items[19].local.value == 4);
}

Test(mesh, idle_time_and_idle_routers_cost_nothing)
{
    const sp_metrics *run =
        simulate(MESH "traffic: {flows: [{from: 0, to: 4095, bytes: 8, start_ns: 1e12}]}",
                 "mesh.columns=64;mesh.rows=64");
    expect_near(run->completion_ns.value, 1e12 + 2 + 4 * 127, 0);
}

/* Measured on BookSim 2, commit 28f43299, with bench_mesh --agreement. None of these patterns and
 * settings is among the published figures in golden/. */
Test(mesh, agrees_with_booksim_beyond_the_published_figures)
{
    static const struct {
        const char *settings;
        double cycles;
    } cases[] = {{"pattern=bit_complement;load=0.18", 51.81},
                 {"pattern=tornado", 48.26},
                 {"pattern=diagonal;load=0.6", 17.96},
                 {"mesh.topology=torus;mesh.router={link_cycles: 2};load=0.35", 35.33},
                 {"mesh.vcs=2;mesh.buffer_flits=3;traffic.packet_flits=8;load=0.12", 45.11}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        const sp_metrics *run =
            simulate(LOADED, text_of("run.measure_cycles=10000;%s", cases[i].settings));
        expect_near(run->total.latency.average_cycles.value, cases[i].cycles,
                    0.03 * cases[i].cycles);
    }
}

Test(mesh, a_torus_over_its_bound_is_saturated_whatever_the_window)
{
    for (unsigned cycles = 1; cycles <= 1000; cycles *= 10) {
        const char *settings = text_of("mesh.topology=torus;mesh.columns=10;mesh.rows=10;load=1;"
                                       "run={warmup_cycles: 0, measure_cycles: %u}",
                                       cycles);
        cr_expect_eq(simulate(LOADED, settings)->state, SP_SATURATED);
    }
    cr_expect_eq(simulate(LOADED, "load=0.35")->state, SP_STABLE);
    cr_expect_eq(simulate(LOADED, "load=0.47")->state, SP_SATURATED);
}

Test(mesh, a_deadlock_is_named_by_its_cycle_while_other_rows_still_flow)
{
    const sp_scenario *ring = scenario_of(
        MESH "traffic: {flows: [{from: 0, to: 2, bytes: 800}, {from: 1, to: 3, bytes: 800},\n"
             "  {from: 2, to: 4, bytes: 800}, {from: 3, to: 0, bytes: 800},\n"
             "  {from: 4, to: 1, bytes: 800}, {from: 5, to: 6, bytes: 800}]}",
        "mesh.topology=torus;mesh.columns=5;mesh.vcs=1");
    const sp_metrics *run = run_of(ring, NULL);
    cr_assert_eq(run->state, SP_DEADLOCKED);
    expect_text(ring->warnings.items[0], "mesh.vcs: with fewer than 2");
    for (unsigned column = 0; column < 5; column++)
        expect_text(run->total.congestion.deadlock, text_of("[%u, 0] west input VC 0 ->", column));
    cr_expect(!run->completion_ns.known && run->flows.items[5].completion_ns.known);
    cr_expect_eq(
        run_of(scenario_of(LOADED, "mesh.routing=adaptive;mesh.vcs=1;mesh.buffer_flits=2;load=1"),
               NULL)
            ->state,
        SP_DEADLOCKED);
}

Test(mesh, adaptive_routing_passes_the_bound_that_holds_xy_under_transpose)
{
    cr_expect_eq(simulate(LOADED, "pattern=transpose")->state, SP_SATURATED);
    cr_expect_eq(simulate(LOADED, "pattern=transpose;mesh.routing=adaptive")->state, SP_STABLE);
}

Test(mesh, a_host_feeds_column_0_alone_and_overload_stays_at_the_source)
{
    const sp_metrics *run = simulate(LOADED, "mesh.entry=edge;load=1;pattern=hotspot");
    for (size_t node = 0; node < 64; node++)
        cr_expect_eq(run->inputs.items[node].received_bytes.value > 0, node % 8 == 0);
    cr_expect_eq(run->state, SP_SATURATED);
    cr_expect_leq(run->total.flits.in_flight_end.value, run->total.credits.total.value);
}

Test(mesh, the_digest_follows_the_seed_and_not_where_the_window_opens)
{
    const char *digest = simulate(LOADED, SMALL "seed=1")->digest;
    cr_expect_str_eq(
        digest, simulate(LOADED, SMALL "run={warmup_cycles: 3333, measure_cycles: 1667}")->digest);
    cr_expect_str_neq(digest, simulate(LOADED, SMALL "seed=2")->digest);
}

#define PICK(random, ...) \
    ((const char *[]){    \
        __VA_ARGS__})[sp_random_below(random, SP_LENGTH(((const char *[]){__VA_ARGS__})))]

static const char *random_mesh(uint64_t *random)
{
    uint32_t draws[8];
    for (size_t i = 0; i < SP_LENGTH(draws); i++)
        draws[i] = sp_random_below(random, 60);
    const char *router = text_of("{route_cycles: %u, vc_alloc_cycles: %u, switch_alloc_cycles: %u, "
                                 "crossbar_cycles: %u, link_cycles: %u, credit_cycles: %u}",
                                 draws[0] % 3, draws[0] % 4, draws[1] % 3, draws[1] % 2,
                                 draws[1] % 6 ? draws[2] % 3 : 1, draws[2] % 4);
    bool is_torus = draws[3] % 2;
    bool is_adaptive = draws[3] % 3 == 0;
    return text_of("mesh: {columns: %u, rows: %u, flit_bytes: 8, topology: %s, routing: %s, vcs: "
                   "%u, buffer_flits: %u, router: %s}\n",
                   2 + draws[4] % 5, 1 + draws[4] % 6, is_torus ? "torus" : "mesh",
                   is_adaptive ? "adaptive" : "xy",
                   draws[5] ? 1U + is_torus + is_adaptive + draws[5] % 3 / 2 : 20, 1 + draws[6] % 6,
                   draws[7] % 4 ? router : "single_cycle");
}

Test(mesh, a_lone_packet_takes_the_closed_form_in_any_router)
{
    uint64_t random = 1;
    for (int i = 0; i < 200; i++) {
        sp_scenario *scenario = scenario_of(
            text_of("%straffic: {flows: [{from: 1, to: 0, bytes: 8}]}", random_mesh(&random)), "");
        sp_flow flow = {1, sp_random_below(&random, sp_theory_mesh_nodes(&scenario->mesh)),
                        .bytes = 8 + 8 * sp_random_below(&random, 20)};
        scenario->traffic.flows.items = &flow;
        expect_near(run_of(scenario, NULL)->total.latency.average_cycles.value,
                    sp_theory_mesh_idle_cycles(&scenario->mesh,
                                               sp_theory_mesh_distance(&scenario->mesh, 1, flow.to),
                                               flow.bytes / 8),
                    0);
    }
}

/* Among the laws are that it never deadlocks, and that each flit comes once and in order. */
Test(mesh, any_mesh_under_any_traffic_obeys_every_law)
{
    uint64_t random = 2;
    for (int i = 0; i < 300; i++) {
        const char *mesh = random_mesh(&random);
        const char *pattern = PICK(&random, "uniform", "diagonal", "unbalanced", "hotspot",
                                   "permutation", "bit_complement", "tornado", "incast");
        const char *size =
            PICK(&random, "packet_flits: 1", "packet_flits: 9", "packet_bytes: 20",
                 "packet_flits: 3, sizes: exponential", "size_mix: [{bytes: 8}, {bytes: 64}]");
        const char *load = PICK(&random, "load: 0.02", "load: 0.1", "load: 0.3", "load: 1",
                                "load: 0.2, arrivals: poisson", "load: 0.2, arrivals: bursty",
                                "flow_bytes: 500, mtu_bytes: 48");
        const char *text = text_of("%straffic: {pattern: %s, %s, %s}\nrun: {warmup_cycles: %d, "
                                   "measure_cycles: 1000}\nseed: %d",
                                   mesh, pattern, size, load, i % 2 * 300, i);
        expect_lawful(run_of(scenario_of(text, ""), NULL), text);
    }
}

Test(mesh, what_cannot_be_run_is_refused_by_its_key)
{
    static const char *const cases[][2] = {
        {"mesh.vcs=65", "mesh.vcs: expected a whole number from 1 to 64"},
        {"mesh.columns=300;mesh.rows=300", "at most 65536 nodes"},
        {"mesh.columns=64;mesh.rows=64;mesh.buffer_flits=65536", "mesh.buffer_flits: expected"},
        {"mesh.router={switch_alloc_cycles: 0, crossbar_cycles: 0, link_cycles: 0}",
         "mesh.router: expected"},
        {"mesh.rows=4;pattern=transpose", "expects a square mesh"},
        {"pattern=hotspot;traffic.hotspot_port=64", "no node 64"},
        {"pattern=incast;traffic.senders=64", "traffic.senders"},
        {"mesh.entry=edge;pattern=tornado", "a host is at no node"},
        {"mesh.entry=edge;traffic={flows: [{from: 1, to: 0, bytes: 8}]}", "a node of column 0"},
        {"traffic={flows: [{from: 1, to: 64, bytes: 8}]}", "flows[0].to: there is no node 64"},
        {"traffic={matrix: [[1]]}", "expected 64 rows"},
        {"mesh.columns=2;mesh.rows=1;traffic={matrix: [[1, 1], [0, 0]]}", "traffic.matrix[0]"},
        {"traffic.priority=3", "traffic.priority: only a switch"},
        {"events=[{at_ns: 1, action: reset}]", "events: only a switch"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_scenario scenario;
        sp_error error = {""};
        cr_expect(
            !sp_scenario_parse(LOADED, "a.yaml", settings_of(cases[i][0]), &scenario, &error));
        expect_text(error.message, cases[i][1]);
    }
    cr_expect_eq(
        scenario_of(LOADED, "traffic.mtu_bytes=64;traffic.overhead_bytes=4")->warnings.count, 2);
}
