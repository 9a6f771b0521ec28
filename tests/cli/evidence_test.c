/* Evidence counts only for the subject, and the target, that it was gathered on. */
#include "tests/cli/program.h"

#define AT_LOAD(load)                                                                           \
    "switch: {num_ports: 4, port_bandwidth_gbps: 400}\ntraffic: {pattern: uniform, load: " load \
    "}\nrun: {warmup_cycles: 200, measure_cycles: 4000}\n"
#define PLAN "rtl: false\nfigures: 0\nscenarios: [{file: s.yaml, layers: [1]}]\n"

static const char *include(int status)
{
    return switchproof(status, "signoff", "plan.yaml", "--no-rtl", "--include", "r/report.json")
        .out;
}

Test(evidence, an_included_run_counts_only_for_its_own_scenario)
{
    scratch_file("plan.yaml", PLAN "requirements: [{id: A, text: a, scenario: s, checks: "
                                   "consistency.identity}]");
    scratch_file("s.yaml", AT_LOAD("0.3"));
    switchproof(0, "run", "s.yaml", "--out", "r");
    scratch_file("s.yaml", "# A comment changes nothing.\n" AT_LOAD("0.3"));
    include(0);
    scratch_file("s.yaml", AT_LOAD("0.4"));
    expect_text(include(3),
                "no evidence: consistency.identity of s: r/report.json is of another s");
    scratch_file("t.yaml", AT_LOAD("0.4"));
    switchproof(0, "run", "t.yaml", "--out", "r");
    expect_text(include(3), "is of t, which is not in the plan");
}

Test(evidence, a_design_that_a_requirement_names_must_give_some)
{
    scratch_file("d.sv", "");
    scratch_file("d.yaml", "dut: {sources: [d.sv], top: d, inputs: 2, outputs: 1,\n"
                           "  request: {port: req}, grant: {port: gnt}}\n");
    scratch_file("s.yaml", AT_LOAD("0.3"));
    const char *patterns[] = {"theory.throughput", "'*'"};
    for (size_t i = 0; i < 2; i++) {
        scratch_file("plan.yaml", text_of(PLAN "duts: [d.yaml]\nrequirements: [{id: A, text: a, "
                                               "design: d, scenario: s, checks: [%s]}]",
                                          patterns[i]));
        expect_text(switchproof(3, "signoff", "plan.yaml", "--no-rtl").out, "of d: it was not run");
    }
}

Test(evidence, a_baseline_is_credited_only_to_its_own_scenario)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    scratch_file("plan.yaml", PLAN "golden: g\nrequirements: [{id: A, text: a, scenario: s, "
                                   "checks: regression.*}]");
    switchproof(0, "golden", "update", "s.yaml", "--golden", "g");
    switchproof(0, "signoff", "plan.yaml");
    expect_text(switchproof(3, "signoff", "plan.yaml", "--set", "ports=2").out, "from 4 to 2");
}

Test(evidence, a_limit_that_is_given_twice_must_be_met_twice)
{
    scratch_file("s.yaml", AT_LOAD("0.3") "expect:\n  packets.sent: {at_most: 1}\n"
                                          "  packets: {sent: {at_most: 1e9}}\n");
    switchproof(1, "run", "s.yaml");
    switchproof(0, "run", "s.yaml", "--set", "expect.packets.sent.at_most=1e9");
}

/* 16 nodes with flits of 16 bytes carry 256 bytes a cycle, and 5% of that is 12.8. */
Test(evidence, a_stated_interval_is_never_dropped)
{
    scratch_file("m.yaml", "scenario:\n  mesh: {columns: 4, rows: 4, flit_bytes: 16}\n"
                           "  traffic: {pattern: uniform, load: 0.25, packet_flits: 1}\n"
                           "throughput: {bytes_per_cycle: 64, ci95_ratio: 0.05}\n"
                           "expect: {throughput.bytes_per_cycle: {at_least: 63.9}}\n");
    expect_text(switchproof(3, "validate", "m.yaml").out, "51.2 to 76.8");
    expect_text(switchproof(3, "validate", "m.yaml", "--set", "throughput.ci95_ratio=-1").out,
                "cannot be used");
}

Test(evidence, a_lost_flow_leaves_the_completion_time_unknown)
{
    scratch_file("s.yaml", "switch: {num_ports: 4, port_bandwidth_gbps: 400,\n"
                           "  microarchitecture: {input_buffer: {total_buffer_mb: 0.1}}}\n"
                           "traffic: {pattern: incast, senders: 3, flow_bytes: 200000}\n"
                           "expect: {completion_ns: {at_most: 1e9}}\n");
    expect_text(switchproof(3, "run", "s.yaml").out, "never completed");
}

Test(evidence, a_mistyped_command_leaves_no_older_pass)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    const char *words[] = {"rnu", "simulate", "--threads=1"};
    for (size_t i = 0; i < 3; i++) {
        switchproof(0, "run", "s.yaml", "--out", "r");
        expect_text(switchproof(2, words[i], "s.yaml", "--out", "r").err, "unknown command");
        cr_expect_str_eq(json_at(contents(scratch("r/report.json")), "verdict"), "inconclusive");
    }
}

Test(evidence, a_waived_miss_is_still_shown)
{
    scratch_file("s.yaml", AT_LOAD("0.3") "expect: {packets.sent: {at_most: 1}}");
    scratch_file("plan.yaml", PLAN "requirements: [{id: A, text: a, targets: packets.sent}]\n"
                                   "waivers: [{check: expect.*, reason: Later}]");
    expect_text(switchproof(3, "signoff", "plan.yaml").out, "waived: Later; its outcome was fail");
}

Test(evidence, messages_name_the_cure)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    expect_text(switchproof(0, "sweep", "s.yaml", "--vary", "load=0.2,0.3").out, "Theory");
    expect_text(
        switchproof(3, "run", "s.yaml", "--set", "expect.buffer.drop_rate.at_most=1e-9").out,
        "too few were sent");
    expect_text(switchproof(2, "run", "s.yaml", "--set",
                            "traffic.size_cdf=[{bytes: 64, cumulative_percent: 1}]")
                    .err,
                "by 100");
    scratch_file("s.yaml", AT_LOAD("0.3") "notes: {seed: 1}");
    expect_text(switchproof(2, "run", "s.yaml").err, "notes: expected a text or a list");
}
