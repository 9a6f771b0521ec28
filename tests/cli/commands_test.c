#include "tests/cli/program.h"

static const char one_packet[] = EXAMPLE("tor_one_packet");
static const char incast[] = EXAMPLE("tor_incast");
static const char no_pfc[] = PFC "enabled=false";
static const char cells[] = EXAMPLE("cell_switch");
static const char mesh_metrics[] = EXAMPLE("mesh_metrics");

Test(cli, help_and_misuse)
{
    expect_text(switchproof(0, "--help").out, "signoff");
    expect_text(switchproof(0, "--version").out, "switchproof 0.");
    expect_text(switchproof(0, "match", "--help").out, "--pointer-update");
    expect_text(run_program(2, (const char *[]){"switchproof", NULL}).err, "Usage");
    expect_text(switchproof(2, "valdate").err, "did you mean 'validate'");
    expect_text(switchproof(2, "run").err, "expected `switchproof run SCENARIO`");
    expect_text(switchproof(2, "run", one_packet, "--fast").err, "--fast: unknown option");
    expect_text(switchproof(2, "run", one_packet, "--seed").err, "expected a value");
    expect_text(switchproof(2, "run", one_packet, "--seed", "x").err,
                "--seed: expected a whole number");
    expect_text(switchproof(2, "run", "missing.yaml").err, "missing.yaml: cannot read the file");
    expect_text(switchproof(2, "run", ".").err, "Is a directory");
    expect_text(switchproof(2, "run", one_packet, "--json", "no/such/dir").err, "cannot write");
    expect_text(switchproof(2, "run", one_packet, "--json", "/dev/full").err, "No space left");
    expect_text(switchproof(2, "run", one_packet, "--out", one_packet).err,
                "cannot make the directory");
}

Test(cli, run_prints_a_summary_or_nothing_but_json)
{
    expect_text(switchproof(0, "run", one_packet).out, "Completion  88 ns");
    const char *json = switchproof(0, "run", one_packet, "--set", "switch.forwarding=cut_through",
                                   "--seed", "5", "--json", "-")
                           .out;
    cr_expect_eq(number_at(json, "completion_ns"), 60);
    cr_expect_eq(number_at(json, "scenario.seed"), 5);
    cr_expect_str_eq(json_at(json, "verdict"), "pass");
    switchproof(0, "run", incast, "--out", "a/b", "--trace", "trace.json");
    cr_expect_eq(number_at(contents(scratch("a/b/metrics.json")), "completion_ns"), 50428);
    switchproof(0, "validate", "a/b/report.json");

    const char *trace = contents(scratch("trace.json"));
    cr_expect_eq(number_at(trace, "otherData.events_left_out"), 0);
    expect_text(trace, "\"name\":\"switch_packet_depart\",\"ph\":\"X\",\"pid\":1,\"tid\":1003,"
                       "\"ts\":0.208000,\"dur\":0.180000");
    expect_text(
        switchproof(0, "run", one_packet, "--trace", "trace.json", "--trace-events", "2").err,
        "last 5 events");
}

Test(cli, run_fails_when_a_flow_can_never_end)
{
    const char *out = switchproof(1, "run", one_packet, "--set", no_pfc, "--set",
                                  "events=[{at_ns: 0, action: pause}]")
                          .out;
    expect_text(out, "1 flows never ended");
}

Test(cli, match_prints_each_input_s_output)
{
    const char *path =
        scratch_file("requests.txt", "f f f f : ignored\r\n\n0xF F f f\n0 0 0 0 # idle\n");
    cr_expect_str_eq(switchproof(0, "match", "--ports", "4", path).out,
                     "0 -1 -1 -1\n1 0 -1 -1\n-1 -1 -1 -1\n");
    cr_expect_str_eq(
        json_at(switchproof(0, "match", "--ports=4", "--iterations=4", "--json=-", path).out,
                "matches.0"),
        "[0,1,2,3]");
    expect_text(switchproof(2, "match", "--ports", "3", path).err,
                "requests.txt:1: row 0: expected a hexadecimal");
    expect_text(switchproof(2, "match", "--ports", "5", path).err,
                "requests.txt:1: expected 5 rows");
    expect_text(switchproof(2, "match", path).err, "--ports: missing");
    expect_text(switchproof(2, "match", "--ports", "4", "--algorithm", "best", path).err,
                "islip, rrm");
    expect_text(switchproof(2, "match", "--ports", "4", "--set", "ports=4", path).err,
                "no scenario");
    cr_expect_str_empty(
        switchproof(2, "match", "--ports", "1", scratch_file("late.txt", "1\n1\nz\n")).out);
}

Test(cli, validate_has_four_statuses)
{
    switchproof(0, "validate", mesh_metrics);
    const char *json = switchproof(1, "validate", mesh_metrics, "--set", "flits.received=39995",
                                   "--layer", "2", "--json", "-")
                           .out;
    cr_expect_str_eq(json_at(json, "verdict"), "fail");
    cr_expect_str_eq(json_at(json, "checks.1.id"), "consistency.flit_conservation");
    expect_text(json_at(json, "checks.1.message"), "5 flits lost");
    switchproof(0, "validate", mesh_metrics, "--set", "flits.received=39995", "--layer", "1");
    switchproof(2, "validate", mesh_metrics, "--layer", "1,6");
    switchproof(3, "validate", mesh_metrics, "--layer", "1,4");
    switchproof(3, "validate", scratch_file("empty.json", "{}"));
    expect_text(switchproof(0, "validate", one_packet, "--layer", "3").out, "identical");
    switchproof(3, "validate", one_packet, "--layer", "3", "--set", "ports=5");
}

Test(cli, golden_keeps_baselines_in_a_directory_of_the_user_s)
{
    switchproof(2, "golden", "check", "--golden", "mine");
    expect_text(switchproof(0, "golden", "update", one_packet, "--golden", "mine").out, "new");
    expect_text(switchproof(0, "golden", "check", "--golden", "mine").out, "identical");
    expect_text(switchproof(1, "golden", "check", "--golden", "mine", "--set", "iterations=3").out,
                "completion_ns from 88");
    expect_text(switchproof(0, "golden", "update", "--golden", "mine").out, "identical");
    switchproof(2, "golden", "update", "--golden", "mine", "--seed", "2");
    expect_text(switchproof(0, "golden", "check", one_packet).out, "identical");
    switchproof(2, "golden", "polish");
    scratch_file("mine/baselines/broken.json", "{\"digest\": ");
    expect_text(switchproof(2, "golden", "check", "--golden", "mine").err,
                "broken.json:2: malformed");
}

Test(cli, estimate_shows_where_mm1_goes_wrong)
{
    expect_text(switchproof(0, "estimate", incast, "--out", "e").out, "50428");
    cr_expect_eq(number_at(contents(scratch("e/estimates.json")), "estimates.idle_latency.value"),
                 388);
    const char *out =
        switchproof(0, "estimate", cells, "--compare", "--set", "architecture=output_queued",
                    "--set", "load=0.5", "--set", "run.measure_cycles=50000", "--json", "e.json")
            .out;
    expect_text(out, "simulated");
    const char *json = contents(scratch("e.json"));
    expect_near(number_at(json, "estimates.output_queued_wait.error_ratio"), 0, 0.03);
    expect_near(number_at(json, "estimates.mm1_wait.error_ratio"), 2 * 16.0 / 15 - 1, 0.07);
}

Test(cli, sweep_gives_the_runs_own_results_on_any_number_of_threads)
{
    const char *brief = "--set=run={warmup_cycles: 0, measure_cycles: 2000}";
    const char *json =
        switchproof(0, "sweep", cells, brief, "--vary", "load=0.1:0.9:0.1", "--vary",
                    "iterations=1,2,4", "--threads", "1", "--out", "one", "--json", "-")
            .out;
    cr_expect_str_eq(json_at(json, "points.26.varied.iterations"), "4.0");
    const char *alone =
        switchproof(0, "run", cells, brief, "--set=load=0.3", "--set=iterations=2", "--json=-").out;
    cr_expect_str_eq(json_at(json, "points.11.digest"), json_at(alone, "digest"));
    expect_text(switchproof(0, "sweep", cells, brief, "--vary=load=0.1:0.9:0.1",
                            "--vary=iterations=1,2,4", "--threads=5")
                    .out,
                "wait cycles");
    cr_expect_str_eq(contents(scratch("one/sweep.csv")),
                     contents(scratch("switchproof-out/sweep.csv")));
    expect_text(contents(scratch("one/sweep.csv")), "\n0.3,2,");
    expect_text(contents(scratch("one/sweep.svg")), "iterations=4</text>");

    switchproof(0, "sweep", one_packet, "--vary=switch.name==1+1,<b>",
                "--vary=traffic.flows[0].bytes=1,1000000");
    expect_text(contents(scratch("switchproof-out/sweep.csv")), "\n\"'=1+1\",1,");
    expect_text(contents(scratch("switchproof-out/sweep.svg")), "&#60;b&#62;");
    static const char *const bad[] = {"load=0.5:0.1:0.1", "load=0:1:0", "load=0:1", "load",
                                      "load=1,,1",        "load=0.5,2", "lod=1"};
    for (size_t i = 0; i < SP_LENGTH(bad); i++)
        switchproof(2, "sweep", cells, "--vary", bad[i]);
    switchproof(2, "sweep", cells);
}

Test(cli, signoff_writes_three_reports_and_says_what_it_left_out)
{
    scratch_file("<a&b>.yaml", contents(one_packet));
    scratch_file("plan.yaml", "name: R&D <script>\nscenarios: [{file: <a&b>.yaml, layers: [1, "
                              "2]}]\nnot_checked: [Power.]");
    expect_text(switchproof(0, "signoff", "plan.yaml").out, "No RTL was run");
    const char *html = contents(scratch("signoff/report.html"));
    expect_text(html, "<h1>R&#38;D &#60;script&#62;</h1>");
    expect_text(html, "<li>Power.</li>");
    expect_text(html, "Layers that were not run: 3 Regression, 4 Trends, 5 Boundaries.");
    cr_expect_str_eq(json_at(contents(scratch("signoff/report.json")), "checks.0.subject"),
                     "<a&b>");
    expect_text(contents(scratch("signoff/junit.xml")), "failures=\"0\" errors=\"0\"");

    switchproof(1, "signoff", "plan.yaml", "--set", no_pfc, "--set",
                "events=[{at_ns: 0, action: pause}]");
    expect_text(contents(scratch("signoff/report.html")), "What went wrong");
    expect_text(contents(scratch("signoff/junit.xml")), "name=\"consistency.flows\"><failure");
    switchproof(3, "signoff", scratch_file("nothing.yaml", "name: nothing"));
    expect_text(switchproof(2, "signoff", scratch_file("bad.yaml", "golden: .")).err,
                "expected baselines");
    expect_text(
        switchproof(2, "signoff", scratch_file("bad.yaml", "scenarios:\n  - gone.yaml")).err,
        "bad.yaml:2: scenarios[0]");
    switchproof(2, "signoff",
                scratch_file("bad.yaml", "scenarios: [{file: plan.yaml, layers: [6]}]"));
}

Test(cli, a_signoff_that_stops_does_not_leave_an_older_pass_standing)
{
    scratch_file("plan.yaml",
                 text_of("rtl: true\nscenarios: [{file: '%s', layers: [1]}]", one_packet));
    switchproof(0, "signoff", "plan.yaml", "--no-rtl");
    switchproof(2, "signoff", "plan.yaml", "--rtl", "no-such-folder");
    cr_expect_str_eq(json_at(contents(scratch("signoff/report.json")), "verdict"), "inconclusive");
}

Test(cli, the_reference_pages_are_current)
{
    static const char *const pages[] = {"keys", "metrics", "checks"};
    for (size_t i = 0; i < SP_LENGTH(pages); i++)
        cr_expect(strcmp(switchproof(0, "reference", pages[i]).out,
                         contents(text_of("%s/docs/%s.md", SOURCE_DIRECTORY, pages[i]))) == 0,
                  "run: build/switchproof reference %s > docs/%s.md", pages[i], pages[i]);
    switchproof(2, "reference", "recipes");
}

Test(example, the_host_simulator_sees_30_ns_more_for_each_packet_ahead)
{
    cr_expect_str_eq(
        run_program(0, (const char *[]){"host_simulator", NULL}).out,
        "host 1: 88 ns, of which 0 in queues\nhost 2: 118 ns, of which 30 in queues\n"
        "host 3: 148 ns, of which 60 in queues\nhost 4: 88 ns, of which 0 in queues\n");
}
