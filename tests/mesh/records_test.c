/* The laws that only another simulator's record is held to, and the conventions that it states. */
#include "tests/mesh/support.h"

#define RECORD                                                                        \
    "scenario:\n"                                                                     \
    "  mesh: {columns: 8, rows: 8, flit_bytes: 16, vcs: 4, buffer_flits: 8, router: " \
    "{link_cycles: 1}}\n"                                                             \
    "  traffic: {pattern: uniform, load: 0.1, packet_flits: 4}\n"                     \
    "window: {cycles: 100000}\n"
#define CARRIED RECORD "throughput: {utilization_ratio: 0.1}\nlatency: {average_cycles: 32}\n"
#define RATIO "throughput.utilization_ratio="

Test(records, what_is_delivered_follows_the_load)
{
    const char *id = "consistency.delivered_load";
    const judgement cases[] = {
        {id, SP_PASS, "", NULL},
        {id, SP_FAIL, RATIO "0.4", "the load is at most 0.1"},
        {id, SP_FAIL, RATIO "0.05;state=stable", "stable"},
        {id, SP_FAIL, RATIO "0.05", "no wait at the sources"},
        {id, SP_FAIL, RATIO "0;state=saturated", "nothing is delivered"},
        {id, SP_FAIL, "flits.sent=2560000", "is sent"},
        {id, SP_FAIL, "packets.sent=640000", "by packets.sent"},
        {id, SP_PASS, "load=0.8;" RATIO "0.39;latency.average_cycles=9000", NULL},
        {id, SP_PASS, "load=0.8;" RATIO "0.39;conventions.latency_starts=injection", NULL}};
    expect_judgements(CARRIED, cases, SP_LENGTH(cases));
    const judgement of_a_switch[] = {{id, SP_PASS, RATIO "0.2", NULL},
                                     {id, SP_FAIL, RATIO "0.8", NULL}};
    expect_judgements(
        "scenario: {switch: {preset_id: ideal_cell}, traffic: {pattern: uniform, load: 0.2}}\n"
        "window: {cycles: 100000}",
        of_a_switch, SP_LENGTH(of_a_switch));
}

/* Under transpose, the busiest link of row r carries r sources one way and 7 - r the other. With
 * one credit for a loop of 4 cycles, a link carries a quarter of a flit a cycle. */
Test(records, links_buffers_and_flow_control_limit_a_record)
{
    const judgement cases[] = {
        {"theory.link_capacity", SP_FAIL, "pattern=transpose;load=0.45;" RATIO "0.45", "overloads"},
        {"theory.link_capacity", SP_PASS, "pattern=transpose;load=0.2;" RATIO "0.18", NULL},
        {"theory.link_capacity", SP_FAIL, "mesh.vcs=1;mesh.buffer_flits=1;load=0.3;" RATIO "0.3",
         "0.25 flits"},
        {"theory.occupancy", SP_FAIL, "occupancy.average_flits=76800", NULL},
        {"theory.occupancy", SP_FAIL, "latency.flit_cycles=3000", "flit_cycles"},
        {"theory.occupancy", SP_PASS, "occupancy.average_flits=11264", NULL},
        {"theory.light_load", SP_FAIL, "load=0.01;latency.average_cycles=15000", NULL},
        {"theory.light_load", SP_FAIL, "load=0.01;state=saturated", "saturated"},
        {"theory.light_load", SP_PASS, "load=0.01", NULL},
        {"consistency.mesh_drops", SP_FAIL, "flits.dropped=1", NULL},
        {"consistency.mesh_drops", SP_PASS, "flits.dropped=0", NULL},
        {"consistency.mesh_totals", SP_FAIL, "flits.received=640000;packets.received=640000",
         "packets.received"},
        {"consistency.mesh_totals", SP_PASS, "flits.received=640000;packets.received=160000", NULL},
        {"consistency.mesh_totals", SP_FAIL, "latency.average_hops=12", "hops"},
        {"consistency.flit_conservation", SP_PASS, "flits.sent=640400;flits.received=640000", NULL},
        {"consistency.flit_conservation", SP_FAIL, "flits.sent=660000;flits.received=640000", NULL},
        {"consistency.flit_conservation", SP_FAIL,
         "flits={sent: 640400, received: 640000, in_flight_end: 0}", "lost"}};
    expect_judgements(CARRIED, cases, SP_LENGTH(cases));
}

Test(records, each_node_and_the_paths_follow_the_pattern)
{
    char paths[1024] = "paths=[";
    for (int i = 1; i <= 16; i++)
        sp_append(paths, sizeof paths, "{from: %d, to: %d}%s", i, i % 8 * 8 + i / 8,
                  i < 16 ? "," : "]");
    const char *pair = "mesh.columns=2;mesh.rows=1;";
    const judgement cases[] = {
        {"theory.nodes", SP_PASS, "node_rates={least_received: 0.096, most_received: 0.104}", NULL},
        {"theory.nodes", SP_FAIL, "node_rates.least_received=0", "quietest sink"},
        {"theory.nodes", SP_FAIL, "node_rates.most_sent=0.2", "busiest source"},
        {"theory.nodes", SP_FAIL, "inputs=[{index: 9, received_bytes: 0}]", "node 9 sends"},
        {"theory.nodes", SP_FAIL, text_of("%srouters=[{local: 13000}, {local: 7000}]", pair),
         "node 0 receives"},
        {"theory.nodes", SP_FAIL, text_of("%srouters=[{forwarded: 5000}, {forwarded: 9000}]", pair),
         "node 1 forwards"},
        {"theory.nodes", SP_PASS, text_of("%srouters=[{forwarded: 5000}, {forwarded: 5000}]", pair),
         NULL},
        {"consistency.mesh_totals", SP_FAIL,
         text_of("%srouters=[{local: 10000}, {local: 9000}]", pair), "local"},
        {"theory.path_pattern", SP_FAIL, paths, "16 of 16 paths are those of transpose"},
        {"theory.path_pattern", SP_PASS, text_of("%s;pattern=transpose", paths), NULL},
        {"theory.mesh_record", SP_FAIL, text_of("%s;pattern=tornado", paths), "not a pair"},
        {"theory.mesh_record", SP_FAIL, "paths=[{from: 0, to: 9, path: [0, 8, 9]}]",
         "routes: minimal"}};
    expect_judgements(CARRIED, cases, SP_LENGTH(cases));
}

Test(records, too_little_to_judge_is_inconclusive_and_says_what_to_supply)
{
    const char *id = "consistency.evidence";
    const judgement cases[] = {{id, SP_INCONCLUSIVE, "latency.average_cycles=32", "a throughput"},
                               {id, SP_INCONCLUSIVE, RATIO "0.1", "a latency"},
                               {id, SP_PASS, RATIO "0.1;latency.average_cycles=32", NULL}};
    expect_judgements(RECORD, cases, SP_LENGTH(cases));
    expect_text(
        switchproof(3, "validate", scratch_file("bare.yaml", "flits: {sent: 9, received: 9}")).out,
        "supply a latency");
}

/* Without packets to itself, the mean distance on 4 by 4 nodes is 2.5 x 16 / 15. Under transpose on
 * 8 by 8, one node in eight is its own destination. */
Test(records, a_convention_is_hinted_at_until_it_is_stated)
{
    static const char *const cases[][4] = {
        {"theory.hops", SMALL "packets.received=160000;latency.average_hops=2.6667", "self_packets",
         "redrawn"},
        {"consistency.offered_load", "pattern=transpose;throughput.offered_ratio=0.0875",
         "self_packets", "never"},
        {"theory.hops", "pattern=tornado;latency.average_hops=3.75", "tornado", "x_only"},
        {"theory.hops", "pattern=tornado;latency.average_hops=8", "tornado_shift", "half"},
        {"theory.mesh_record", "pattern=transpose;paths=[{from: 0, to: 63}]", "transpose", "anti"},
        {"theory.latency", "traffic.packet_flits=32;latency.average_cycles=28", "latency_ends",
         "head"},
        {"theory.hops", "latency.average_hops=10.5", "routes", "non_minimal"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        const char *const *row = cases[i];
        const judgement both[] = {
            {row[0], SP_FAIL, row[1], text_of("{%s: %s}", row[2], row[3])},
            {row[0], SP_PASS, text_of("%s;conventions.%s=%s", row[1], row[2], row[3]), NULL}};
        expect_judgements(CARRIED, both, SP_LENGTH(both));
    }
}

/* 16 nodes offer 0.1 packets of 5 flits in each of 10,000 cycles of the testers' clock, which are
 * 20,000 of the network's. */
Test(records, garnets_statistics_are_read_in_cycles_of_the_network)
{
    const char *stats =
        scratch_file("stats.txt", "---------- Begin Simulation Statistics ----------\n"
                                  "simTicks 10000000 # ticks\nsystem.clk_domain.clock "
                                  "1000\nsystem.ruby.clk_domain.clock 500\n"
                                  "system.ruby.network.average_flit_latency 8000\n"
                                  "system.ruby.network.average_flit_network_latency 7000\n"
                                  "system.ruby.network.average_hops 2.5\n"
                                  "system.ruby.network.average_packet_latency 9000\n"
                                  "system.ruby.network.average_packet_network_latency 8000\n"
                                  "system.ruby.network.average_packet_queueing_latency 1000\n"
                                  "system.ruby.network.flits_injected::total 80000\n"
                                  "system.ruby.network.flits_received::total 79940\n"
                                  "system.ruby.network.packets_injected::total 16000\n"
                                  "system.ruby.network.packets_received::total 15986\n"
                                  "system.ruby.network.routers15.buffer_reads 9000\n");
    const char *record =
        switchproof(0, "import", "garnet", stats, "injectionrate=0.1", "inj-vnet=2").out;
    cr_expect_eq(number_at(record, "latency.average_cycles"), 18);
    cr_expect_eq(number_at(record, "window.cycles"), 20000);
    cr_expect_eq(number_at(record, "scenario.traffic.load"), 0.25);
    const char *file = scratch_file("garnet.json", record);
    switchproof(0, "validate", file);
    switchproof(1, "validate", file, "--set", "load=0.1");
    expect_text(switchproof(2, "import", "garnet", stats, "rate=1").err, "injectionrate");
    expect_text(switchproof(2, "import", "garnet", file).err, "it has no network.");
}

#define NOXIM_TOTALS                                                    \
    "% Total received packets: 1600\n% Total received flits: 12800\n"   \
    "% Global average delay (cycles): 11.5\n% Max delay (cycles): 90\n" \
    "% Network throughput (flits/cycle): 1.28\n% Average IP throughput (flits/cycle/IP): 0.08\n"

Test(records, noxim_is_imported_and_run_with_its_own_conventions)
{
    const char *log = scratch_file("noxim.log", NOXIM_TOTALS);
    const char *config = scratch_file(
        "config.yaml", "{mesh_dim_x: 4, mesh_dim_y: 4, buffer_depth: 4, min_packet_size: 8, "
                       "max_packet_size: 8, packet_injection_rate: 0.03}");
    const char *record =
        switchproof(0, "import", "noxim", log, config, "packet_injection_rate=0.01").out;
    cr_expect_eq(number_at(record, "window.cycles"), 10000);
    switchproof(0, "validate", scratch_file("noxim.json", record));
    expect_text(switchproof(2, "import", "noxim", log).err, "mesh_dim_x: missing");

    const char *subject = scratch_file(
        "subject.yaml",
        "subject: {command: [sh, -c, 'cp $2 seen; cat noxim.log', noxim], output: noxim}\n"
        "scenario: {mesh: {columns: 4, rows: 4, flit_bytes: 4}, traffic: {pattern: uniform, load: "
        "0.08, packet_flits: 8}}");
    switchproof(0, "validate", subject, "--layer", "1,2");
    expect_text(contents(scratch("seen")), "packet_injection_rate: 0.0100");
    expect_text(switchproof(2, "validate", subject, "--set", "traffic.packet_flits=1").err,
                "at least 2 flits");
}

Test(records, a_booksim_config_serves_as_a_subjects_scenario)
{
    scratch_file("net.cfg",
                 "topology = mesh; k = 3; n = 2; routing_function = dor; num_vcs = 5;\n");
    sp_input_file file;
    sp_error error;
    const char *path = scratch_file(
        "subject.yaml",
        "{subject: {command: [sh, num_vcs=5, k=9], output: booksim}, scenario: net.cfg}");
    cr_assert(sp_input_file_load(path, settings_of("load=0.3"), &file, &error), "%s",
              error.message);
    cr_expect(file.scenario.mesh.columns == 3 && file.scenario.mesh.vcs == 5);
    cr_expect_eq(file.scenario.traffic.load.value, 0.3);
    cr_expect_eq(file.scenario.conventions.router, SP_ROUTER_SAME);
    cr_expect_eq(file.program.fixed_settings.count, 1);
    sp_scenario_free(&file.scenario);
}
