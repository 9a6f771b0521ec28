/* Neither an old baseline nor an old report may pass for the present one. */
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tests/cli/program.h"

#define RUN "run: {warmup_cycles: 200, measure_cycles: 2000}\n"
#define AT_LOAD(load)                                                                           \
    "switch: {num_ports: 4, port_bandwidth_gbps: 400}\ntraffic: {pattern: uniform, load: " load \
    "}\n" RUN
#define PLAN "scenarios: [{file: s.yaml, layers: [2]}]\nfigures: 0\n"

static void enter_scratch(void)
{
    cr_assert_eq(chdir(scratch("")), 0);
}

TestSuite(stale, .init = enter_scratch);

static void expect_stale(const char *says)
{
    scratch_file("plan.yaml", PLAN "golden: g\n");
    expect_text(switchproof(3, "golden", "check", "s.yaml", "--golden", "g").out, says);
    expect_text(switchproof(3, "validate", "s.yaml", "--layer", "2,3", "--golden", "g").out, says);
    expect_text(switchproof(3, "signoff", "plan.yaml").out, says);
}

Test(stale, an_edited_scenario_is_inconclusive_until_its_baseline_is_updated)
{
    scratch_file("s.yaml", AT_LOAD("0.30000000000000004"));
    switchproof(0, "golden", "update", "s.yaml", "--golden", "g");
    scratch_file("s.yaml",
                 AT_LOAD("0.30000000000000004") "expect: {packets.dropped: {at_most: 0}}");
    expect_text(switchproof(0, "golden", "check", "s.yaml", "--golden", "g").out, "identical");
    scratch_file("s.yaml", AT_LOAD("0.3"));
    expect_stale("traffic.load from 0.30000000000000004 to 0.3");
    expect_text(switchproof(3, "golden", "check", "--golden", "g").out, "traffic.load");
    switchproof(0, "golden", "update", "--golden", "g");
    expect_text(switchproof(0, "golden", "check", "s.yaml", "--golden", "g").out, "identical");
}

Test(stale, an_edited_trace_is_an_edited_scenario)
{
    scratch_file("s.yaml", CELLS "traffic: {trace: t.csv}");
    scratch_file("t.csv", "from,to,bytes\n0,1,64\n1,0,64\n");
    switchproof(0, "golden", "update", "s.yaml", "--golden", "g");
    scratch_file("t.csv", "from,to,bytes\n0,1,64\n1,0,128\n");
    expect_stale("traffic.flows[1].bytes from 64 to 128");
}

Test(stale, a_baseline_that_names_no_file_goes_by_its_name)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    switchproof(0, "golden", "update", "s.yaml", "--golden", "g");
    char *text = text_of("%s", contents("g/baselines/s.json"));
    char *member = strstr(text, "made_from");
    cr_assert(member);
    member[0] = 'x';
    member[1] = '-';
    scratch_file("g/baselines/s.json", text);
    scratch_file("s.yaml", AT_LOAD("0.4"));
    expect_stale("traffic.load from 0.3 to 0.4");
}

Test(stale, a_baseline_is_found_whatever_its_file_is_called)
{
    cr_assert(mkdir("a", 0777) == 0 && mkdir("b", 0777) == 0);
    scratch_file("a/.s x.yaml", AT_LOAD("0.3"));
    scratch_file("b/.s x.yaml", AT_LOAD("0.4"));
    switchproof(0, "golden", "update", "a/.s x.yaml", "b/.s x.yaml", "--golden", "g");
    cr_assert_eq(rename("a/.s x.yaml", "s.yaml"), 0);
    expect_text(switchproof(0, "golden", "check", "s.yaml", "b/.s x.yaml", "--golden", "g").out,
                "2 passed");
    scratch_file("s.yaml", AT_LOAD("0.5"));
    expect_stale("traffic.load from 0.3 to 0.5");
}

Test(stale, a_refused_command_leaves_no_pass)
{
    static const char *const slips[][2] = {
        {"--set", "laod=1"}, {"--sed", "1"}, {"--seed", "x"}, {"--trace", "/dev/full"}};
    scratch_file("s.yaml", AT_LOAD("0.3"));
    for (size_t i = 0; i < SP_LENGTH(slips); i++) {
        switchproof(0, "run", "s.yaml", "--out", "o", "--json", "r.json");
        switchproof(2, "run", "s.yaml", slips[i][0], slips[i][1], "--out", "o", "--json", "r.json");
        cr_expect_str_eq(json_at(contents("r.json"), "verdict"), "inconclusive");
        cr_expect_str_eq(json_at(contents("o/report.json"), "verdict"), "inconclusive");
        expect_text(contents("o/junit.xml"), "errors=\"1\"");
        expect_text(contents("o/report.html"), "<title>INCONCLUSIVE");
        cr_expect_neq(access("o/metrics.json", F_OK), 0);
    }
    switchproof(2, "run", "s.yaml", "--out", "fresh", "--json", "/dev/full");
    expect_text(contents("fresh/report.json"), "No space left");
}

Test(stale, files_of_an_earlier_run_go_and_the_users_own_stay)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    scratch_file("log.csv", "mine");
    switchproof(0, "sweep", "s.yaml", "--vary", "load=0.1", "--out", ".");
    switchproof(0, "run", "s.yaml", "--out", ".");
    cr_expect(access("sweep.csv", F_OK) != 0 && access("sweep.svg", F_OK) != 0);
    switchproof(0, "validate", "metrics.json", "--out", ".");
    cr_expect_eq(access("metrics.json", F_OK), 0);
    cr_expect_str_eq(contents("log.csv"), "mine");
}

Test(stale, results_never_replace_an_input)
{
    const char *trace = "from,to,bytes\n0,1,64\n";
    scratch_file("t.csv", trace);
    scratch_file("metrics.json", CELLS "traffic: {trace: t.csv}");
    expect_text(switchproof(2, "run", "metrics.json", "--json", "./metrics.json").err,
                "reads that file");
    expect_text(switchproof(2, "run", "metrics.json", "--json", "t.csv").err, "reads that file");
    expect_text(switchproof(2, "run", "metrics.json", "--out", ".").err, "reads that file");
    cr_expect_str_eq(contents("t.csv"), trace);
    expect_text(contents("metrics.json"), "trace: t.csv");
}

Test(stale, a_file_of_the_wrong_kind_names_its_command)
{
    scratch_file("s.yaml", AT_LOAD("0.3"));
    scratch_file("plan.yaml", PLAN);
    scratch_file("a.sv", "module a; endmodule");
    expect_text(switchproof(2, "signoff", "s.yaml").err, "`switchproof run`");
    expect_text(switchproof(2, "validate", "plan.yaml").err, "`switchproof signoff`");
    expect_text(switchproof(2, "cosim", "a.sv").err, "`switchproof draft`");
    expect_text(
        switchproof(2, "sweep", "s.yaml", "--vary", "load=0.1", "--vary", "traffic.load=0.2").err,
        "each path once");
}
