#include <sys/stat.h>

#include "tests/mesh/support.h"

#define EXAMPLE_PROGRAM BUILD_DIRECTORY "/subject_mesh"
#define SCENARIO                                                                            \
    "scenario:\n"                                                                           \
    "  mesh: {columns: 4, rows: 4, flit_bytes: 8, buffer_flits: 4, router: single_cycle}\n" \
    "  traffic: {pattern: uniform, load: 0.2, packet_flits: 4}\n"                           \
    "  run: {warmup_cycles: 500, measure_cycles: 5000}\n"

/* A subject that is a shell script, and is given the scenario's path as $1. */
static const char *scripted(const char *script, const char *options)
{
    cr_assert_eq(chmod(scratch_file("simulator", text_of("#!/bin/sh\n%s\n", script)), 0700), 0);
    return scratch_file(
        "subject.yaml",
        text_of(SCENARIO "subject: {command: [./simulator, {scenario}], %s}", options));
}

static const char *line_of(const char *text, const char *id)
{
    const char *at = strstr(text, id);
    cr_assert(at, "no %s in %s", id, text);
    while (at > text && at[-1] != '\n')
        at--;
    return text_of("%.*s", (int)strcspn(at, "\n"), at);
}

Test(subject, another_simulator_passes_five_layers_and_keeps_baselines_of_its_own)
{
    const char *file = scripted("exec " EXAMPLE_PROGRAM " \"$1\"", "");
    expect_text(switchproof(3, "golden", "check", file).out, "golden update");
    switchproof(0, "golden", "update", file);
    expect_text(contents(scratch("subject.golden/baselines/subject.json")),
                "latency.average_cycles");
    const char *out = switchproof(0, "validate", file).out;
    static const char *const passed[] = {"theory.latency", "consistency.littles_law",
                                         "regression.baseline", "trend.mesh_buffer",
                                         "boundary.mesh_zero_load"};
    for (size_t i = 0; i < SP_LENGTH(passed); i++)
        expect_text(line_of(out, passed[i]), "PASS");
    expect_text(line_of(out, "regression.baseline"), "identical in every figure");
    expect_text(line_of(out, "boundary.mesh_one_packet"), "declined");
    cr_expect_null(strstr(out, "trend.iterations"), "a mesh has no use for a switch's cases");
    expect_text(switchproof(0, "golden", "check", file, "--seed", "2").out,
                "the same within noise");

    scripted("sed 's/\"buffer_flits\": 4/\"buffer_flits\": 1/' \"$1\" | " EXAMPLE_PROGRAM
             " /dev/stdin",
             "");
    expect_text(switchproof(1, "golden", "check", file).out, "moved");
    scripted("exit 3", "");
    expect_text(switchproof(1, "golden", "check", file).out, "status 3");
}

Test(subject, a_crash_a_hang_or_garbage_is_a_named_failure)
{
    static const char *const cases[][2] = {
        {"echo out of luck >&2; kill -SEGV $$",
         "crashed with signal 11 (Segmentation fault); it said: out of luck"},
        {"exit 7", "exited with status 7"},
        {"echo hello", "printed garbage"},
        {"true", "printed garbage"},
        {"echo {}", "it is empty"},
        {"echo '{\"latency\": {\"average_cycles\": \"soon\"}}'",
         "latency.average_cycles: expected"},
        {"yes", "more than 64 MB"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(
            line_of(switchproof(1, "validate", scripted(cases[i][0], ""), "--layer", "1").out,
                    "subject.run"),
            cases[i][1]);
    const char *hanging = scripted("sleep 1000 & exec sleep 1000", "timeout_seconds: 0.05");
    expect_text(
        line_of(switchproof(1, "validate", hanging, "--layer", "1,5").out, "boundary.mesh_incast"),
        "hung");
    expect_text(
        switchproof(3, "validate", scripted("echo '{\"declined\": \"no\"}'", ""), "--layer", "1")
            .out,
        "declined its own scenario");
}

Test(subject, one_case_that_crashes_leaves_the_others_to_run)
{
    const char *file =
        scripted("grep -q hotspot \"$1\" && kill -ABRT $$\nexec " EXAMPLE_PROGRAM " \"$1\"", "");
    const char *out = switchproof(1, "validate", file, "--layer", "5").out;
    expect_text(line_of(out, "boundary.mesh_incast"), "crashed");
    expect_text(line_of(out, "boundary.mesh_odd_sizes"), "PASS");
    expect_text(out, " 1 failed");
}

Test(subject, arguments_reach_the_program_as_they_are_written)
{
    scripted("printf '%s|' \"$@\" > seen; echo '{\"buffer\": {\"peak_utilization\": 0}}'", "");
    const char *file =
        scratch_file("words.yaml", SCENARIO
                     "subject: {command: [./simulator, '$HOME; *', 'a b', 7, '--in={scenario}']}");
    switchproof(0, "validate", file, "--layer", "1");
    expect_text(contents(scratch("seen")), "$HOME; *|a b|7|--in=/");
}

Test(subject, a_bad_file_is_refused_by_line_and_key)
{
    static const char *const cases[][2] = {
        {SCENARIO "subject: {command: 'sh -c true'}", "bad.yaml:5: subject.command: expected"},
        {SCENARIO "subject: {command: [./absent]}", "bad.yaml:5: subject.command: cannot run"},
        {SCENARIO "subject: {command: [sh, [a]]}", "one argument"},
        {SCENARIO "subject: {command: [sh], output: xml}", "json, booksim or noxim"},
        {SCENARIO "subject: {command: [sh], output: booksim}", "bad.yaml:2: mesh.router: BookSim"},
        {"subject: {command: [sh]}", "scenario: missing"},
        {"scenario: absent.yaml\nsubject: {command: [sh]}", "bad.yaml:1: scenario: "}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(switchproof(2, "validate", scratch_file("bad.yaml", cases[i][0])).err,
                    cases[i][1]);
}

Test(layers, our_own_mesh_passes_every_experiment_exactly)
{
    const char *torus = EXAMPLE("torus_adaptive");
    const char *out = switchproof(0, "validate", torus, "--layer", "4,5").out;
    expect_text(out, "PASS: 31 passed");
    expect_text(
        line_of(switchproof(0, "validate", EXAMPLE("mesh_edge")).out, "regression.baseline"),
        "identical");
}

Test(layers, every_planted_fault_is_caught_and_each_layer_has_one_to_itself)
{
    const char *table = run_program(0, (const char *[]){"fault_matrix", "--quick", NULL}).out;
    expect_text(table, "buffer use is in percent | x |   |   |   |   |");
    expect_text(table, "two flits change places |   | x |   |   |   |");
    expect_text(table, "repeat the median |   |   | x |   |   |");
    expect_text(table, "route_cycles is ignored |   |   |   | x |   |");
    expect_text(table, "pauses within long packets |   |   |   |   | x |");
}
