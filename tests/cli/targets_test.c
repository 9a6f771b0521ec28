/* Targets, requirements, waivers and the record, as a user meets them. */
#include <jansson.h>

#include "switchproof/hash.h"
#include "tests/cli/program.h"

#define UNIFORM                                          \
    "switch: {num_ports: 4, port_bandwidth_gbps: 400}\n" \
    "traffic: {pattern: uniform, load: 0.3}\n"           \
    "run: {warmup_cycles: 1000, measure_cycles: 20000}\n"

/* Three senders put 3 MB into one port with a pool of 0.1 MB, so about two thirds are dropped. */
#define LOSSY                                                               \
    "switch: {num_ports: 4, port_bandwidth_gbps: 400,\n"                    \
    "         microarchitecture: {input_buffer: {total_buffer_mb: 0.1}}}\n" \
    "traffic: {pattern: incast, senders: 3, flow_bytes: 1000000}\n"

#define RECORD                                                                     \
    "flits: {sent: 9000, received: 9000}\npackets: {sent: 9000, received: 9000}\n" \
    "latency: {average_cycles: 100, ci95_cycles: 5, p99_ns: 500}\n"

/* A subject whose p99 is 100 for an even seed and 110 for an odd one. */
static void write_subject(const char *rest)
{
    scratch_file(
        "sim.sh",
        "seed=$(sed -n 's/.*\"seed\": \\([0-9]*\\).*/\\1/p' \"$1\")\n"
        "echo \"{packets: {sent: 9000, received: 9000}, flits: {sent: 9000, received: 9000},"
        " latency: {p99_ns: $((100 + seed / 16777216 % 2 * 10))}}\"\n");
    scratch_file("s.yaml", UNIFORM);
    scratch_file(
        "subject.yaml",
        text_of("scenario: s.yaml\nsubject: {command: [sh, sim.sh, '{scenario}']}\n%s", rest));
}

static const char *set(int status, const char *command, const char *file, const char *setting)
{
    outcome result = switchproof(status, command, file, "--set", setting);
    return status == 2 ? result.err : result.out;
}

Test(targets, a_target_sets_the_status_and_changes_no_digest)
{
    scratch_file("s.yaml", UNIFORM);
    scratch_file("t.yaml", UNIFORM "expect:\n  latency.p99_ns: {at_most: 900}\n"
                                   "  throughput: {utilization_ratio: {at_least: 0.25}}\n");
    cr_expect_str_eq(json_at(switchproof(0, "run", "t.yaml", "--json", "-").out, "digest"),
                     json_at(switchproof(0, "run", "s.yaml", "--json", "-").out, "digest"));
    expect_text(set(1, "run", "t.yaml", "expect.latency.p99_ns.at_most=30"), "from five seeds");
    expect_text(set(3, "run", "t.yaml", "expect.throughput.utilization_ratio.at_least=0.3"),
                "straddles");
    expect_text(set(3, "run", "t.yaml", "expect.completion_ns.at_most=9"), "gave no completion_ns");
    expect_text(set(3, "run", "t.yaml", "run.measure_cycles=1000"), "needs 368 samples");
    set(0, "run", "s.yaml", "expect.buffer.drop_rate.at_most=0");
    set(3, "run", "s.yaml", "expect.buffer.drop_rate.at_most=1e-9");
    set(1, "run", "s.yaml", "expect.inputs[2].received_bytes.at_most=0");
    switchproof(1, "validate", "s.yaml", "--layer", "3", "--set", "expect.packets.sent.at_most=1");
    switchproof(1, "sweep", "s.yaml", "--vary", "load=0.1,0.6", "--set",
                "expect.throughput.utilization_ratio.at_least=0.4");
}

Test(targets, a_node_of_a_graph_is_named_by_its_id)
{
    const char *graph = EXAMPLE("graph_alignment");
    expect_text(set(3, "run", graph, "expect.nodes.nobody.received.at_most=0"), "gave no nodes.");
    expect_text(set(2, "run", graph, "expect.nodes.x.recieved.at_most=0"), "'nodes.x.received'?");
    set(1, "run", graph, "expect.nodes.receiver.received.at_most=0");
}

Test(targets, latency_that_grows_without_end_meets_no_target)
{
    scratch_file("s.yaml", UNIFORM "expect: {latency.average_ns: {at_most: 1e9}}");
    expect_text(
        switchproof(3, "run", "s.yaml", "--set", "architecture=fifo", "--set", "load=1").out,
        "drifts");
}

Test(targets, a_bad_target_is_refused)
{
    scratch_file("s.yaml", UNIFORM);
    expect_text(set(2, "run", "s.yaml", "expect={latency.p99: {at_most: 1}}"), "'latency.p99_ns'?");
    expect_text(set(2, "run", "s.yaml", "expect={latency.p99_ns: {at_mots: 1}}"), "'at_most'?");
    expect_text(set(2, "run", "s.yaml", "expect={latency.p99_ns: 900}"), "expected a limit");
    expect_text(set(2, "run", "s.yaml", "expect={latency.p99_ns: {at_most: null}}"), "expected a");
    expect_text(set(2, "run", "s.yaml", "expect={packets.sent: {at_most: 1, at_least: 2}}"),
                "no more than");
    expect_text(set(2, "run", "s.yaml", "expect={digest: {at_most: 1}}"), "unknown figure");
    expect_text(set(2, "run", "s.yaml", "waivers=[{check: theory.latency}]"), "reason: missing");
}

Test(targets, a_metrics_file_is_judged_with_its_own_interval)
{
    scratch_file("m.yaml", RECORD);
    set(0, "validate", "m.yaml", "expect.latency.average_cycles.at_most=105");
    set(3, "validate", "m.yaml", "expect.latency.average_cycles.at_most=104");
    set(3, "validate", "m.yaml", "expect.latency.average_cycles.at_most=95");
    set(1, "validate", "m.yaml", "expect.latency.average_cycles.at_most=94");
    expect_text(set(0, "validate", "m.yaml", "expect.latency.p99_ns.at_most=500"), "as stated");
    set(3, "validate", "m.yaml", "expect.packets.dropped.at_most=0");
    scratch_file("bare.yaml", "scheduler: {match_efficiency: 0.9}");
    set(3, "validate", "bare.yaml", "expect.scheduler.match_efficiency.at_least=0.5");
}

/* The five runs give 100, 110, 100, 110 and 100: a mean of 104, and a variance of
 * 30. With t = 2.776 for four degrees of freedom, the interval is 88.8 to 119.2. */
Test(targets, a_percentile_gets_student_s_interval_over_five_seeds)
{
    write_subject("expect: {latency.p99_ns: {at_most: 119.3}}");
    switchproof(0, "validate", "subject.yaml", "--layer", "2");
    switchproof(3, "validate", "subject.yaml", "--layer", "2", "--set",
                "expect.latency.p99_ns.at_most=119.1");
    switchproof(3, "validate", "subject.yaml", "--layer", "2", "--set",
                "expect.latency.p99_ns.at_most=88.9");
    switchproof(1, "validate", "subject.yaml", "--layer", "2", "--set",
                "expect.latency.p99_ns.at_most=88.7");
}

Test(targets, a_sweep_and_a_plan_run_a_subject_file)
{
    write_subject("expect: {latency.p99_ns: {at_least: 80}}");
    expect_text(switchproof(0, "sweep", "subject.yaml", "--vary", "load=0.2,0.3").out,
                "[load=0.3] 100 (");
    scratch_file("plan.yaml", "scenarios: [{file: subject.yaml, layers: [2]}]");
    expect_text(switchproof(0, "signoff", "plan.yaml").out, "[subject] 100 (");
    expect_text(contents(scratch("signoff/report.json")), "sim.sh\",\n        \"xxh128\": \"");
}

Test(targets, a_run_that_drops_most_packets_says_so_until_it_has_a_target)
{
    scratch_file("s.yaml", LOSSY);
    expect_text(switchproof(0, "run", "s.yaml", "--out", "r").out, "Caution: This run dropped 6");
    expect_text(contents(scratch("r/report.html")), "class=caution>This run dropped 6");
    expect_text(switchproof(0, "sweep", "s.yaml", "--vary", "traffic.senders=1,3").out,
                "1 of 2 points dropped");
    cr_expect_null(strstr(set(1, "run", "s.yaml", "expect.packets.dropped.at_most=0"), "Caution"));
}

static const char *sign_off(int status, const char *rest)
{
    scratch_file("good.yaml", UNIFORM "expect: {packets.dropped: {at_most: 0}}");
    scratch_file("bad.yaml", LOSSY "expect: {packets.dropped: {at_most: 0}}");
    scratch_file("plan.yaml", text_of("figures: 0\nscenarios: [{file: good.yaml, layers: [2]}, "
                                      "{file: bad.yaml, layers: [2]}]\n%s",
                                      rest));
    outcome result = switchproof(status, "signoff", "plan.yaml", "--json", "-");
    return status == 2 ? result.err : result.out;
}

#define WAIVE_BAD \
    "waivers: [{check: expect.packets.dropped, scenario: bad, reason: It is lossy.}]\n"

Test(requirements, each_is_met_not_met_or_without_evidence)
{
    const char *json =
        sign_off(1, "requirements:\n"
                    "- {id: A, text: a, targets: packets.dropped, scenario: good}\n"
                    "- {id: B, text: b, targets: [packets.dropped]}\n"
                    "- {id: C, text: c, checks: [consistency.identity, theory.latency]}\n"
                    "- {id: D, text: d, proofs: [legal]}\n"
                    "- {id: E, text: e}\n"
                    "- {id: F, text: f, checks: [consistency.links]}\n"
                    "- {id: G, text: g, checks: [consistency.*], scenario: [good, bad]}\n");
    const char *statuses[] = {"met",         "not met",     "no evidence", "no evidence",
                              "no evidence", "no evidence", "met"};
    for (size_t i = 0; i < sizeof statuses / sizeof *statuses; i++)
        cr_expect_str_eq(json_at(json, text_of("requirements.%zu.status", i)), statuses[i], "%zu",
                         i);
    const char *page = contents(scratch("signoff/report.html"));
    cr_expect_eq(strstr(page, "<h2>"), strstr(page, "<h2>Requirements"));
}

Test(requirements, waived_evidence_meets_none)
{
    sign_off(0, WAIVE_BAD);
    expect_text(contents(scratch("signoff/report.html")), "It is lossy.");
    expect_text(contents(scratch("signoff/junit.xml")), "<skipped message=\"waived: It is lossy.");
    const char *needs = "requirements: [{id: A, text: a, targets: [packets.dropped]}]\n";
    sign_off(3, text_of(WAIVE_BAD "%s", needs));
    sign_off(3, text_of("waivers: [{check: '*', reason: All.}]\n%s", needs));
    sign_off(1, "waivers: [{check: expect.*, scenario: good, reason: The other one.}]\n");
    const char *json = sign_off(
        0, text_of("waivers: [{check: expect.*, reason: x}, {check: requirement.A, reason: y}]\n%s",
                   needs));
    cr_expect_str_eq(json_at(json, "requirements.0.status"), "waived");
}

Test(requirements, a_misspelt_name_is_refused_and_an_idle_waiver_is_named)
{
    expect_text(sign_off(2, "requirements: [{id: A, text: a, checks: theory.latenc}]"),
                "plan.yaml:3: checks");
    expect_text(sign_off(2, "requirements: [{id: A, text: a, proofs: legl}]"), "'proof.legal'?");
    expect_text(sign_off(2, "requirements: [{id: A, text: a, targets: packets.sent}]"),
                "under `expect`");
    expect_text(sign_off(2, "requirements: [{id: A, text: a, scenario: god}]"), "'good'?");
    expect_text(sign_off(2, "requirements: [{id: A, text: a, design: good}]"), "DUT files");
    expect_text(sign_off(2, "requirements: [{id: A, text: a}, {id: A, text: b}]"), "each id once");
    expect_text(sign_off(1, "waivers: [{check: expect.packets.droped, reason: x}]"),
                "matches nothing");
}

Test(record, it_has_the_settings_and_hashes_and_its_command_repeats_the_run)
{
    scratch_file("it's.yaml", UNIFORM "tolerances: {}\nevents: []\nwaivers: []\n");
    switchproof(0, "run", "it's.yaml", "--seed", "77", "--set", "traffic.senders=2", "--set",
                "expect={packets.dropped: {at_most: 0}}", "--out", "r");
    const char *json = contents(scratch("r/report.json"));
    cr_expect_eq(number_at(json, "record.scenarios.0.seed"), 77);
    cr_expect_eq(number_at(json, "record.scenarios.0.settings.switch.num_ports"), 4);
    expect_text(json_at(json, "record.warnings.0"), "traffic.senders: has no effect");
    expect_text(json_at(json, "record.inputs.0.path"), "it's.yaml");
    expect_text(contents(scratch("r/junit.xml")), "<property name=\"version\"");
    expect_text(contents(scratch("r/report.html")), "<dt>switch.num_ports<dd>4");
    switchproof(0, "validate", "r/report.json");

    json_t *report = json_loads(json, 0, NULL);
    const char *command =
        json_string_value(json_object_get(json_object_get(report, "record"), "command"));
    const char *again =
        run_program(0, (const char *[]){"/bin/sh", "-c",
                                        text_of("PATH='%s'; %s --json -", BUILD_DIRECTORY, command),
                                        NULL})
            .out;
    json_decref(report);
    cr_expect_str_eq(json_at(again, "digest"), json_at(json, "digest"));
    cr_expect_str_eq(json_at(again, "checks"), json_at(json, "checks"));
}

/* The expected value is xxHash's published one for no input. */
Test(record, a_file_s_hash_is_plain_xxh128)
{
    sp_hash hash;
    cr_assert(sp_hash_of_file(&hash, scratch_file("empty", "")));
    cr_expect_str_eq(hash.hex, "99aa06d3014798d86001c324468d497f");
}

Test(record, a_check_that_does_not_apply_is_no_gap_and_validate_draws_what_run_draws)
{
    scratch_file("s.yaml", UNIFORM);
    const char *out = switchproof(0, "validate", "s.yaml", "--layer", "1,2,3", "--out", "v").out;
    const char *page = contents(scratch("v/report.html"));
    cr_expect_null(strstr(out, "theory.hops"));
    cr_expect_null(strstr(page, "theory.hops"));
    cr_expect_null(strstr(contents(scratch("v/junit.xml")), "theory.hops"));
    expect_text(contents(scratch("v/report.json")),
                "latency.average_hops\",\n      \"applies\": false");
    expect_text(out, ", 1 not run\n");
    expect_text(page, "<li><code>regression.");
    expect_text(page, "VOQ heat map");
}

Test(targets, what_the_window_leaves_out_meets_no_target)
{
    scratch_file("s.yaml", UNIFORM "expect: {latency.max_ns: {at_most: 2000}}");
    switchproof(0, "run", "s.yaml");
    expect_text(set(3, "run", "s.yaml", "events=[{at_ns: 20000, action: pause, port: 0}]"),
                "still waiting");
    expect_text(set(3, "run", "s.yaml", "switch.slow_ports=[{port: 0, bandwidth_gbps: 0.1}]"),
                "still waiting");
    expect_text(set(3, "run", "s.yaml", "expect.throughput.utilization_ratio.at_most=40"), "40%");
    scratch_file("f.yaml", "fabric: {topology: {type: star, hosts: 2}, warmup_ns: 20000,\n"
                           "         link: {bandwidth_gbps: 100},\n"
                           "         lose_packets: [{flow: 0, packet: 1}]}\n"
                           "traffic: {flows: [{from: 1, to: 0, bytes: 1000000}]}\n"
                           "expect: {packets.dropped: {at_most: 0}}");
    expect_text(switchproof(3, "run", "f.yaml").out, "fabric.warmup_ns");
    set(1, "run", "f.yaml", "fabric.warmup_ns=0");
    scratch_file("m.yaml", RECORD "expect: {congestion.pfc_total_pause_us: {at_most: 1}}");
    expect_text(set(3, "validate", "m.yaml", "congestion.pfc_total_pause_us=-1"), "below 0");
}

Test(targets, a_plan_names_a_scenario_that_lacks_the_baseline_it_asks_for)
{
    scratch_file("s.yaml", UNIFORM);
    scratch_file("t.yaml", LOSSY);
    scratch_file("p.yaml", "name: p\nfigures: 0\ngolden: g\n"
                           "scenarios: [{file: s.yaml, layers: [1, 3]}]");
    switchproof(0, "golden", "update", "t.yaml", "--golden", "g");
    expect_text(switchproof(0, "signoff", "p.yaml", "--json", "-").out, "has no baseline");
    switchproof(0, "golden", "update", "s.yaml", "--golden", "g");
    cr_expect_null(
        strstr(switchproof(0, "signoff", "p.yaml", "--json", "-").out, "has no baseline"));
}
