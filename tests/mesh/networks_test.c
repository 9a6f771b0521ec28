/* The networks other than the basic mesh. Expected values are worked out by hand, come from the
 * arbiter that is checked against the RTL, or were measured on BookSim 2. */
#include "base/hash.h"
#include "model/noc/allocator.h"
#include "tests/mesh/support.h"
#include "theory/mesh.h"

#define SHORT_RUN                                               \
    "traffic: {pattern: uniform, load: 0.1, packet_flits: 2}\n" \
    "run: {warmup_cycles: 500, measure_cycles: 1500}\n"
#define RING                                                                                    \
    "topology: graph, links: [{from: 0, to: 1}, {from: 1, to: 2}, {from: 2, to: 3}, {from: 3, " \
    "to: 4}, {from: 4, to: 0}]"
#define TREE                                                                                     \
    "topology: graph, links: [{from: 0, to: 1, cycles: 3}, {from: 1, to: 2, return_cycles: 5}, " \
    "{from: 1, to: 3}], "                                                                        \
    "nodes: [{router: 0}, {router: 2, cycles: 4}, {router: 2}, {router: 3}]"
#define CUBE "columns: 3, rows: 2, depths: [3]"
#define FLATFLY                                                                         \
    "topology: flattened_butterfly, columns: 3, rows: 2, concentration: 4, floorplan: " \
    "{wire_delay: true}"
#define BUTTERFLY "topology: butterfly, radix: 2, levels: 3"
#define FAT_TREE "topology: fat_tree, radix: 2, levels: 3"
#define DRAGONFLY "topology: dragonfly, global_links: 1, group_routers: 3, global_link_cycles: 4"

static const char *network(const char *keys)
{
    return text_of("mesh: {flit_bytes: 8, vcs: 4, %s}\n" SHORT_RUN, keys);
}

static sp_verdicts judged(sp_subject subject, const sp_scenario *scenario, unsigned layers)
{
    sp_verdicts verdicts = {0};
    cr_assert(sp_validate_scenario(
        &subject, scenario, &(sp_validation){.layers = layers, .threads = 1}, &verdicts, NULL));
    return verdicts;
}

Test(networks, the_facts_are_those_of_the_textbooks)
{
    static const struct {
        const char *keys;
        uint32_t nodes, routers, links, degree, diameter, bisection;
        double mean_distance;
    } cases[] = {{"columns: 2, rows: 2, depths: [2, 2]", 16, 16, 64, 4, 4, 8, 2},
                 {"topology: torus, columns: 4, rows: 4, depths: [4]", 64, 64, 384, 6, 6, 32, 3},
                 {"columns: 4, rows: 4, concentration: 4", 64, 16, 48, 4, 6, 4, 2.5},
                 {"topology: flattened_butterfly, columns: 4, rows: 4", 16, 16, 96, 6, 2, 16, 1.5},
                 {BUTTERFLY, 8, 12, 16, 2, 2, 2, 2},
                 {FAT_TREE, 8, 12, 32, 4, 4, 4, 2.5},
                 {"topology: dragonfly, global_links: 2", 72, 36, 180, 5, 3, 20, 83.0 / 36},
                 {RING, 5, 5, 10, 2, 2, 2, 1.2}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_mesh_facts facts =
            sp_mesh_facts_of(&simulate(network(cases[i].keys), "")->scenario.mesh);
        cr_expect(facts.nodes == cases[i].nodes && facts.routers == cases[i].routers &&
                      facts.links == cases[i].links && facts.degree == cases[i].degree &&
                      facts.diameter == cases[i].diameter && facts.cut_links == cases[i].bisection,
                  "%s", cases[i].keys);
        expect_near(facts.mean_distance, cases[i].mean_distance, 1e-12);
    }
}

Test(networks, every_kind_passes_all_layers)
{
    static const char *const cases[] = {
        CUBE ", routing: adaptive",
        "topology: torus, columns: 4, rows: 2, concentration: 2, routing: xy_yx",
        FLATFLY
        ", routing: valiant, router: {speculative: true, switch_allocator: separable_input_first}",
        BUTTERFLY ", router: {wait_for_tail_credit: true, hold_switch: true}",
        FAT_TREE ", router: {input_speedup: 2, output_speedup: 2, vc_allocator: maximum, "
                 "switch_allocator: maximum}",
        DRAGONFLY ", routing: ugal, router: {internal_speedup: 1.7}",
        TREE};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_verdicts verdicts = judged(sp_model_subject(), scenario_of(network(cases[i]), ""), 0);
        for (size_t k = 0; k < verdicts.check_count; k++)
            cr_expect(!sp_outcome_is_problem(verdicts.checks[k].outcome), "%s: %s: %s", cases[i],
                      verdicts.checks[k].id, verdicts.checks[k].message);
        cr_expect(verdict_named(&verdicts, "boundary.network_lone_packets")->outcome == SP_PASS);
        sp_verdicts_free(&verdicts);
    }
}

typedef enum {
    LONG_LINKS,
    SLOW_CROSSBAR,
    SLOW_CREDITS,
    OTHER_PATTERN,
    ONE_ORDER,
    ONE_CLASS,
    NO_TAIL_WAIT
} fault;

/* Our model, running something other than what it was asked to. */
static bool run_with_fault(void *context, const sp_scenario *asked, sp_metrics *metrics,
                           sp_error *error)
{
    fault planted = *(const fault *)context;
    sp_scenario run = *asked;
    run.mesh.router.link_cycles += planted == LONG_LINKS;
    run.mesh.router.crossbar_cycles += planted == SLOW_CROSSBAR;
    run.mesh.router.credit_cycles += planted == SLOW_CREDITS;
    run.mesh.router.wait_for_tail_credit &= planted != NO_TAIL_WAIT;
    if (planted == OTHER_PATTERN && run.traffic.pattern == SP_UNIFORM) {
        run.traffic.pattern = SP_HOTSPOT;
        run.traffic.hotspot_share = 0.05;
    }
    run.mesh.routing = planted == ONE_ORDER ? SP_ROUTING_XY : run.mesh.routing;
    run.mesh.vcs = planted == ONE_CLASS ? 1 : run.mesh.vcs;
    bool ok = sp_run(&run, NULL, metrics, error);
    metrics->total.credits.total.known = false; /* which would give some faults away */
    return ok;
}

Test(networks, a_planted_fault_fails_in_each_topology)
{
    static const struct {
        const char *keys, *settings, *id;
        fault planted;
    } cases[] = {
        {CUBE, "", "theory.channels", LONG_LINKS},
        {CUBE ", routing: xy_yx", "pattern=incast", "boundary.network_channel_loads", ONE_ORDER},
        {FLATFLY, "", "boundary.network_zero_load", SLOW_CROSSBAR},
        {BUTTERFLY, "", "boundary.network_credit_loop", SLOW_CREDITS},
        {FAT_TREE, "", "boundary.network_channel_loads", OTHER_PATTERN},
        {DRAGONFLY, "", "theory.deadlock_freedom", ONE_CLASS},
        {"topology: torus, columns: 8, rows: 1, concentration: 2", "", "boundary.network_overload",
         ONE_CLASS},
        {TREE, "", "boundary.network_lone_packets", SLOW_CROSSBAR},
        {TREE ", router: {wait_for_tail_credit: true}", "", "boundary.network_tail_credit",
         NO_TAIL_WAIT}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        fault planted = cases[i].planted;
        sp_subject subject = sp_model_subject();
        subject.run = run_with_fault;
        subject.context = &planted;
        sp_verdicts verdicts =
            judged(subject, scenario_of(network(cases[i].keys), cases[i].settings),
                   SP_LAYER(cases[i].id[0] == 't' ? 1 : 5));
        const sp_verdict *verdict = verdict_named(&verdicts, cases[i].id);
        cr_expect(verdict->outcome == SP_FAIL, "%s: %s: %s", cases[i].keys, cases[i].id,
                  verdict->message);
        sp_verdicts_free(&verdicts);
    }
}

Test(networks, a_cycle_of_dependencies_is_found_where_there_is_one)
{
    static const struct {
        const char *keys;
        uint32_t vcs;
        const char *cycle;
    } cases[] = {{RING, 4, "5 channels: router "},
                 {"topology: torus, columns: 5, rows: 1", 1, "5 channels: ["},
                 {"topology: torus, columns: 5, rows: 1", 2, NULL},
                 {"columns: 2, rows: 2, routing: xy_yx", 1, "4 channels"},
                 {"columns: 2, rows: 2, routing: adaptive", 1, "4 channels"},
                 {"topology: torus, columns: 4, rows: 4, routing: adaptive", 3, NULL},
                 {"topology: torus, columns: 5, rows: 4, routing: valiant", 4, NULL},
                 {DRAGONFLY ", routing: valiant", 3, "channels"},
                 {DRAGONFLY ", routing: valiant", 4, NULL},
                 {FAT_TREE, 1, NULL}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        const char *settings =
            text_of("mesh.check_dependencies=true;load=0;mesh.vcs=%u", cases[i].vcs);
        const char *cycle = simulate(network(cases[i].keys), settings)->dependencies.cycle;
        cr_expect(cases[i].cycle ? cycle && strstr(cycle, cases[i].cycle) : !cycle, "%s: %s",
                  cases[i].keys, cycle ? cycle : "none");
    }
    /* Under XY, each of a 2 by 2 mesh's four links along a row leads on to one along a column. */
    const sp_metrics *square =
        simulate(network("columns: 2, rows: 2, check_dependencies: true"), "");
    cr_expect(square->dependencies.channels.value == 8 && square->dependencies.edges.value == 4);
}

Test(networks, the_allocator_decides_as_the_reference_arbiters_do)
{
    enum { PORTS = 12 };
    for (uint32_t variant = 0; variant < 4; variant++) {
        bool is_maximum = variant == 3;
        sp_arena *arena = NULL;
        sp_arbiter arbiter;
        sp_allocator allocator = {is_maximum ? SP_ALLOCATOR_MAXIMUM : SP_ALLOCATOR_ISLIP,
                                  1 + variant, PORTS, PORTS, .skips_lone_bids = false};
        uint16_t pointers[2 * PORTS] = {0};
        cr_assert(sp_allocator_init(&allocator, PORTS, &arena));
        cr_assert(
            sp_arbiter_init(&arbiter,
                            &(sp_arbiter_config){PORTS, 1 + variant,
                                                 .algorithm = is_maximum ? SP_MAXIMUM : SP_ISLIP},
                            NULL));
        for (uint64_t cycle = 0; cycle < 500; cycle++) {
            sp_ports rows[PORTS];
            sp_bid bids[PORTS];
            int output_of[PORTS];
            uint32_t count = 0;
            uint32_t size = 0;
            for (uint32_t input = 0; input < PORTS; input++) {
                uint64_t random = sp_scramble(cycle * PORTS + input + 1);
                rows[input] = (sp_ports){{random & random >> 16 & random >> 32 & 0xfff}};
                bids[count] = (sp_bid){rows[input].word[0], .input = (uint16_t)input};
                count += rows[input].word[0] != 0;
            }
            sp_arbiter_match_rows(&arbiter, rows, output_of);
            for (uint32_t input = 0; input < PORTS; input++)
                size += output_of[input] >= 0;
            cr_assert_eq(sp_allocate(&allocator, pointers, bids, count), size);
            for (uint32_t k = 0; k < size && !is_maximum; k++)
                cr_assert_eq(output_of[allocator.grants[k].bid->input],
                             (int)allocator.grants[k].bit);
        }
        sp_arena_free(&arena);
    }
}

Test(networks, each_pattern_loads_the_links_as_theory_says)
{
    static const char *const patterns[] = {"bit_reverse", "shuffle",   "neighbor",
                                           "asymmetric",  "transpose", "tornado"};
    for (size_t i = 0; i < SP_LENGTH(patterns); i++)
        simulate(network("columns: 2, rows: 2, concentration: 4"),
                 text_of("pattern=%s", patterns[i]));
    /* The three nodes of a group share its one link to the next. */
    const sp_scenario *shifted = &simulate(network(DRAGONFLY), "pattern=next_group")->scenario;
    expect_near(sp_mesh_bounds_of(shifted).load, 1.0 / 3, 1e-12);
    const sp_metrics *bursts =
        simulate(network(CUBE), "traffic.arrivals=on_off;traffic.on_cycles=20;traffic.off_cycles="
                                "300;run.measure_cycles=60000");
    expect_near(bursts->total.throughput.utilization_ratio.value, 0.1, 0.01);
    cr_expect_gt(bursts->total.latency.source_wait_cycles.value, 5);
}

Test(networks, a_key_that_does_not_fit_is_refused)
{
    static const char *const cases[][2] = {
        {FAT_TREE ", columns: 4", "mesh.columns: a fat_tree has none"},
        {"topology: butterfly, radix: 4", "mesh.levels: missing"},
        {BUTTERFLY ", routing: xy", "expected destination_tag"},
        {"topology: graph, links: [{from: 0, to: 1}, {from: 2, to: 3}]", "no route joins"},
        {"topology: graph, links: [{from: 0, to: 1}, {from: 1, to: 0}]", "joined already"},
        {"topology: fat_tree, radix: 64, levels: 16", "expected at most"},
        {DRAGONFLY ", router: single_cycle", "link_cycles"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(switchproof(2, "run", scratch_file("a.yaml", network(cases[i][0]))).err,
                    cases[i][1]);
}

Test(networks, an_import_waits_for_tail_credits_and_keeps_its_warnings)
{
    const char *config =
        "topology = mesh; k = 4; routing_function = dor; num_vcs = 2; vc_buf_size = 4; limit = 0;\n"
        "wait_for_tail_credit = 1; injection_rate = 1.0; sample_period = 1500;\n";
    const char *path = scratch_file(
        "a.json", switchproof(0, "import", "booksim", scratch_file("a.cfg", config)).out);
    outcome run = switchproof(0, "run", path, "--json", "-");
    expect_near(number_at(run.out, "throughput.utilization_ratio"), 0.173, 0.005);
    expect_text(run.err, "a.cfg:1: limit: ");
    expect_text(run.out, "a.cfg:1: limit: ");
}

Test(networks, an_anynet_listing_becomes_a_graph)
{
    const char *config =
        scratch_file("a.cfg", "topology = anynet; routing_function = min; network_file = net;");
    scratch_file("net", "router 0 node 0 router 1 10\nnode 1 router 1\n");
    const char *json = switchproof(0, "import", "booksim", config).out;
    const sp_mesh_config *mesh = &scenario_of(json, "")->mesh;
    cr_assert(mesh->links.count == 1 && mesh->nodes.count == 2);
    cr_expect_eq(mesh->links.items[0].cycles.value, 10);
    cr_expect_eq(mesh->links.items[0].return_cycles.value, 1);
    cr_expect_eq(mesh->nodes.items[1].router, 1);
    scratch_file("net", "router 0 node 0\nrouter 1 nod 1\n");
    expect_text(switchproof(2, "import", "booksim", config).err,
                "net:2: expected 'router' or 'node'");
}
