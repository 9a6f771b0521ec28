/* Files as people save or type them. */
#include "base/file.h"
#include "formats/text/json.h"
#include "switchproof/dut.h"
#include "switchproof/golden.h"
#include "switchproof/plan.h"
#include "switchproof/requests.h"
#include "tests/formats/loading.h"

#define TRAFFIC "traffic:\n  pattern: uniform\n  load: 0.5\n"
#define CLEAN CELLS TRAFFIC "run: {measure_cycles: 5000}\n"
#define JSON                                                                                   \
    "{\n\t\"switch\":{\"preset_id\":\"ideal_cell\"},\n\t\"traffic\":{\"pattern\":\"uniform\"," \
    "\"load\":0.5},\"run\":{\"measure_cycles\":5000}\n}"

Test(saved, a_scenario_means_the_same_however_it_was_typed)
{
    const char *const variants[] = {
        "# caf\xE9 \xB2\xE2\xCA\xD4 \xB4\xFA\xB8\x5C\n---\n" CLEAN "...\n",
        "%YAML 1.1\n--- # page\fbreak \u2028 seed: 2\n" CLEAN "---\n",
        replaced(CLEAN, "0.5", "'0.5' # l'\xE9t\xE9"),
        replaced(replaced(CLEAN, "uniform", "UNIFORM"), "ideal_cell", "Ideal_Cell"),
        replaced(replaced(CLEAN, "uniform", "\" uniform \""), "5000", "\" 5e3\""),
        replaced(CLEAN, "5000", "+5000.0"),
        replaced(CLEAN, "pattern: uniform", "<<: {pattern: uniform, load: 0.9}"),
        "x-a: &a {pattern: uniform}\nx-b: &b {pattern: tornado, load: .5}\n" CELLS
        "traffic: {<<: [*a, *b]}\nrun: {measure_cycles: 5000}\nseed: &one 1\nformat: *one",
        JSON,
        replaced(JSON, "{\n", "{\"$schema\": \"https://example.org/a.json\","),
        text_of("// it's mine\n%s", replaced(JSON, "0.5}", "0.5 /* a\n\"b */,} // caf\xE9\n"))};
    const sp_scenario *clean = scenario_of(CLEAN, "");
    for (size_t i = 0; i < SP_LENGTH(variants); i++)
        expect_same(load(scratch_file("s.yaml", variants[i])), clean, variants[i]);
    for (int way = 0; way < WAYS_TO_SAVE; way++) {
        expect_same(load(saved("s.yaml", CLEAN, way)), clean, text_of("YAML, way %d", way));
        expect_same(load(saved("s.json", JSON, way)), clean, text_of("JSON, way %d", way));
    }
}

Test(saved, what_looks_like_a_comment_in_a_name_is_kept)
{
    static const struct {
        const char *written, *meant;
    } names[] = {{"\"a // b /* c */ #d\"", "a // b /* c */ #d"},
                 {"\"\\ud83d\\ude00 \\u00e9\\/\"", "\U0001F600 \u00E9/"},
                 {"\"\\\\ud83d\\\\ude00 \\\" //\"", "\\ud83d\\ude00 \" //"},
                 {"'a // b'", "a // b"},
                 {"a//b", "a//b"}};
    for (size_t i = 0; i < SP_LENGTH(names); i++) {
        const char *text =
            replaced(JSON, "\"preset_id", text_of("\"name\": %s, \"preset_id", names[i].written));
        cr_expect_str_eq(scenario_of(text, "")->switch_config.name, names[i].meant);
    }
}

Test(saved, a_merge_leaves_its_anchor_whole)
{
    const sp_scenario *scenario = scenario_of(
        TOR "traffic:\n  flows:\n  - {<<: &a {from: 1, to: 2, bytes: 3}, to: 4}\n  - *a\n"
            "  - &a {from: 5, to: 6, bytes: 7}\n  - *a",
        "");
    const sp_flow *flows = scenario->traffic.flows.items;
    cr_expect(flows[0].to == 4 && flows[1].from == 1 && flows[1].to == 2 && flows[3].bytes == 7);
}

Test(saved, a_refusal_names_the_cause_that_cannot_be_seen)
{
    const refusal cases[] = {
        {replaced(CLEAN, "  load", "\tload"),
         "s.yaml:4: malformed YAML (it is indented with a tab"},
        {replaced(CLEAN, "load: ", "load:\u00A0"), "no-break space"},
        {replaced(CLEAN, "  pattern", "  \u200Bpattern"), "unknown key (it has an invisible"},
        {replaced(CLEAN, "uniform", "\u201Cuniform\u201D"), "typographic quotes"},
        {replaced(CLEAN, "0.5", "\uFF10.5"), "full-width"},
        {replaced(CLEAN, "0.5", "0,5"), "got '0,5' (write a decimal point"},
        {replaced(CLEAN, "5000", "5,000"),
         "s.yaml:5: run.000: unknown key; expected numbers without"},
        {replaced(CLEAN, "load", "LOAD"), "did you mean 'load'"},
        {replaced(CLEAN, "run", "<<<<<<< HEAD\nrun"), "merge conflict"},
        {replaced(CLEAN, "_cell", "_cell, name: \"no. #1 caf\xE9\""), "s.yaml:1: invalid trailing"},
        {CLEAN "<<: 1", "s.yaml:6: <<: expected the alias of a map"},
        {"```yaml\n" CLEAN "```\n", "s.yaml:1: malformed YAML (it has a Markdown fence"},
        {"PK\3\4", "s.yaml:1: the file is a spreadsheet"},
        {"\x1F\x8B\x08", "gunzip"},
        {"\xFF\xFE\x61\x20\x01\xD8", "s.yaml:1: a broken character"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(refusal_of(scratch_file("s.yaml", cases[i].input)), cases[i].says);
    cr_assert(sp_file_write(scratch("s.yaml"), CLEAN "\0seed: 2", sizeof CLEAN + 7, NULL));
    expect_text(refusal_of(scratch("s.yaml")), "s.yaml:6: a NUL byte");
}

Test(saved, metrics_plans_and_dut_files_may_be_saved_in_every_way)
{
    scratch_file("a.sv", "");
    for (int way = 0; way < WAYS_TO_SAVE; way++) {
        sp_error error;
        sp_metrics metrics;
        sp_plan plan;
        sp_dut dut;
        bool ok =
            sp_metrics_load(saved("m.yaml", "flits:\n  sent: 12\n", way), (sp_texts){0}, &metrics,
                            &error) &&
            sp_plan_load(saved("p.yaml", "name: \u6D4B\u8BD5\nrtl: Yes\n", way), &plan, &error) &&
            sp_dut_load(&dut, saved("d.yaml", contents(SAMPLE("dut.yaml")), way),
                        settings_of("dut.sources=[a.sv]"), &error);
        cr_assert(ok, "way %d: %s", way, error.message);
        cr_expect(metrics.total.flits.sent.value == 12 && plan.rtl && dut.inputs == 8);
        cr_expect_str_eq(plan.name, "\u6D4B\u8BD5");
        sp_metrics_free(&metrics);
        sp_plan_free(&plan);
        sp_dut_free(&dut);
    }
}

Test(saved, every_baseline_in_a_folder_is_read_but_no_hidden_file)
{
    const char *text = contents(SAMPLE("baseline.json"));
    cr_assert(sp_directory_make(scratch("baselines"), NULL));
    for (int way = 0; way < WAYS_TO_SAVE; way++)
        saved(text_of("baselines/%d.%s", way, way % 2 ? "JSON" : "yml"), text, way);
    scratch_file("baselines/._0.json", "\5\26\7");
    sp_error error;
    sp_golden golden;
    cr_assert(sp_golden_load(scratch(""), (sp_texts){0}, &golden, &error), "%s", error.message);
    cr_expect_eq(golden.count, WAYS_TO_SAVE);
    for (size_t i = 0; i < golden.count; i++)
        cr_expect_eq(golden.items[i].figures.items[0].value, 1.25);
    sp_golden_free(&golden);
}

Test(saved, requests_may_be_saved_in_every_way)
{
    for (int way = 0; way < WAYS_TO_SAVE; way++) {
        sp_request_file file;
        sp_ports rows[2];
        cr_assert(sp_request_file_open(&file, saved("r", "1\t0x2\n# none\n\n3,0\n", way), 2, NULL));
        cr_expect_eq(sp_request_file_read(&file, rows, NULL), SP_REQUESTS_READ);
        cr_expect(memcmp(rows, (sp_ports[]){{{1}}, {{2}}}, sizeof rows) == 0);
        cr_expect_eq(sp_request_file_read(&file, rows, NULL), SP_REQUESTS_READ);
        cr_expect(memcmp(rows, (sp_ports[]){{{3}}, {{0}}}, sizeof rows) == 0);
        cr_expect_eq(sp_request_file_read(&file, rows, NULL), SP_REQUESTS_END);
        sp_request_file_close(&file);
    }
}

Test(saved, a_booksim_log_may_be_saved_in_every_way)
{
    for (int way = 0; way < WAYS_TO_SAVE; way++) {
        sp_error error;
        sp_metrics metrics;
        bool has_results;
        const char *path = saved("run.log", contents(SAMPLE("booksim.log")), way);
        cr_assert(sp_booksim_import((sp_texts){&path, 1}, &metrics, &has_results, &error), "%s",
                  error.message);
        cr_expect(has_results && metrics.scenario.mesh.columns == 4 &&
                  metrics.scenario.mesh.vcs == 2 &&
                  metrics.total.latency.average_cycles.value == 20.5);
        sp_metrics_free(&metrics);
    }
}

Test(saved, a_fabric_and_its_topology_file_mean_the_same_however_they_were_saved)
{
    const char *text = contents(SAMPLE("fabric.yaml"));
    const sp_scenario *clean = load(SAMPLE("fabric.yaml"));
    text =
        replaced(replaced(replaced(text, "dcqcn,", "DCQCN,"), "20000", "2e4"), "to: 2", "to: '2'");
    expect_same(load(scratch_file("s.yaml", text)), clean, text);
    expect_text(refusal_of(scratch_file("s.yaml", replaced(text, "spare", "1e0"))),
                "'1e0' would be taken for a host's number");

    const char *path = scratch_file("s.yaml", "fabric: {topology: {file: t.yaml}}\n"
                                              "traffic: {pattern: incast, flow_bytes: 9}");
    saved("t.yaml", contents(SAMPLE("topology.yaml")), 0);
    clean = load(path);
    for (int way = 1; way < WAYS_TO_SAVE; way++) {
        saved("t.yaml", contents(SAMPLE("topology.yaml")), way);
        expect_same(load(path), clean, text_of("way %d", way));
    }
}

Test(saved, a_graph_s_kinds_and_choices_may_have_any_letter_case)
{
    const char *text = replaced(contents(SAMPLE("graph.yaml")), "impl: sink", "impl: Sink");
    text = replaced(replaced(text, "mode: tick", "mode: TICK"), "5000", "'5e3'");
    expect_same(load(saved("s.yaml", text, 6)), load(SAMPLE("graph.yaml")), text);
}
