#include <signal.h>
#include <sys/resource.h>

#include "base/file.h"
#include "formats/json.h"
#include "tests/random_scenario.h"

static sp_scenario *load(const char *path)
{
    static sp_scenario all[32];
    static size_t used;
    sp_error error;
    bool loaded = sp_scenario_load(path, (sp_texts){0}, &all[used], &error);
    cr_assert(loaded, "%s", error.message);
    return &all[used++];
}

static void expect_same(const sp_scenario *a, const sp_scenario *b, const char *about)
{
    json_t *first = sp_scenario_json(a);
    json_t *second = sp_scenario_json(b);
    cr_expect(json_equal(first, second), "%s", about);
    json_decref(first);
    json_decref(second);
}

#define CLEAN                                                                           \
    "switch: {preset_id: ideal_cell}\ntraffic:\n  pattern: uniform\n  load: 0.5\nrun: " \
    "{measure_cycles: 5000}\n"

Test(reading, a_file_means_the_same_however_it_was_saved)
{
    static const char *const variants[] = {
        "\xEF\xBB\xBF" CLEAN, "# caf\xE9 \xB2\xE2\xCA\xD4\n---\n" CLEAN "...\n",
        "switch: {preset_id: Ideal_Cell}\r\ntraffic:\r\n  pattern: UNIFORM\r\n  load: "
        "'0.5'\r\nrun: {measure_cycles: 5e3}\r\n",
        "format: 1\nswitch: {preset_id: ideal_cell}\ntraffic: {<<: {pattern: uniform, load: 0.9}, "
        "load: .5}\n"
        "run: {measure_cycles: 5000.0}\nseed: &one 1\ntolerances: {}",
        "{\n\t\"switch\":{\"preset_id\":\"ideal_cell\"},\n\t\"traffic\":{\"pattern\":\"uniform\","
        "\"load\":0.5},"
        "\"run\":{\"measure_cycles\":5000}\n}"};
    const sp_scenario *clean = scenario_of(CLEAN, "");
    for (size_t i = 0; i < SP_LENGTH(variants); i++)
        expect_same(load(scratch_file("s.yaml", variants[i])), clean, variants[i]);
    char wide[2 * sizeof CLEAN] = "\xFF\xFE";
    for (size_t i = 0; CLEAN[i]; i++)
        wide[2 + 2 * i] = CLEAN[i];
    cr_assert(sp_file_write(scratch("s.yaml"), wide, sizeof wide, NULL));
    expect_same(load(scratch("s.yaml")), clean, "UTF-16");
}

Test(reading, a_trace_means_the_same_however_it_was_saved)
{
    static const char *const variants[] = {
        "from,to,bytes,start_ns\n1,2,3000,0\n2,1,64,7.5\n",
        "\xEF\xBB\xBFMy "
        "trace\r\n\r\nBytes;From;To;start_ns;\r\n3000;1;2;;\r\n;;;;\r\n64;2;1;7,5;\r\n",
        "# comment\n\"from\"\t\"to\"\t\"bytes\"\t\"start_ns\"\n1\t2\t3e3\t0\n2\t1\t64\t7.5",
        "from to  bytes start_ns\n 1  2 3000 0\n2 1 64 7.5 # last\n"};
    const sp_scenario *listed = scenario_of(TOR "traffic: {flows: [{from: 1, to: 2, bytes: 3000}, "
                                                "{from: 2, to: 1, bytes: 64, start_ns: 7.5}]}",
                                            "");
    for (size_t i = 0; i < SP_LENGTH(variants); i++) {
        scratch_file("t.csv", variants[i]);
        expect_same(load(scratch_file("s.yaml", TOR "traffic: {trace: t.csv}")), listed,
                    variants[i]);
    }
    scratch_file("t.yaml",
                 "- {from: 1, to: 2, bytes: 3000}\n- {from: 2, to: 1, bytes: 64, start_ns: 7.5}");
    expect_same(load(scratch_file("s.yaml", TOR "traffic: {trace: t.yaml}")), listed, "YAML");

    scratch_file("sizes.txt", "0 0\n1000 97.5\n9000 100\n");
    const sp_traffic_config *traffic =
        &load(scratch_file("s.yaml", TOR
                           "traffic: {pattern: uniform, load: 1, size_distribution: sizes.txt}"))
             ->traffic;
    cr_assert_eq(traffic->size_cdf.count, 3);
    cr_expect(traffic->size_cdf.items[1].bytes == 1000 &&
              traffic->size_cdf.items[1].cumulative_percent == 97.5);
}

Test(reading, keys_beside_a_preset_override_it_and_paths_are_relative_to_their_file)
{
    cr_assert(sp_directory_make(scratch("parts"), NULL));
    scratch_file("parts/base.yaml",
                 "preset_id: tor_400g_32port\nmicroarchitecture: {input_buffer: {alpha: 4}}");
    scratch_file("parts/mine.yaml", "preset_id: base.yaml\nnum_ports: 8");
    const sp_switch_config *config =
        &load(scratch_file("s.yaml",
                           "switch: {preset_id: parts/mine.yaml, port_bandwidth_gbps: 100}\n"
                           "traffic: {pattern: uniform, load: 1}"))
             ->switch_config;
    cr_expect(config->num_ports == 8 && config->port_bandwidth_gbps == 100 &&
              config->input_buffer.alpha == 4);
    cr_expect(config->input_buffer.total_buffer_mb.value == 32 && config->pfc.enabled);
}

Test(reading, a_setting_with_no_effect_is_named_but_not_a_preset_s)
{
    const sp_scenario *scenario =
        scenario_of(TOR "traffic: {pattern: uniform, flow_bytes: 9,\n  load: 1}",
                    PFC "enabled=false;" BUFFER "sharing_mode=static;traffic.senders=3");
    cr_assert_eq(scenario->warnings.count, 2);
    expect_text(scenario->warnings.items[0], "test.yaml:3: traffic.load: has no effect");
    expect_text(scenario->warnings.items[1],
                "traffic.senders: has no effect, as the pattern is not incast");
    expect_text(scenario_of(TOR, "pattern=uniform;load=1")->warnings.items[0],
                "reservations add up to 128 MB");
}

Test(writing, a_record_reads_back_and_its_scenario_repeats_the_run)
{
    for (uint64_t seed = 1; seed <= 60; seed++) {
        const char *settings;
        const sp_metrics *written = run_of(random_scenario(seed, &settings), NULL);
        sp_error error;
        sp_metrics read;
        bool ok = sp_json_write_results(scratch("m.json"), written, NULL, &error) &&
                  sp_metrics_load(scratch("m.json"), (sp_texts){0}, &read, &error);
        cr_assert(ok, "%s", error.message);
        cr_expect_str_eq(run_of(&read.scenario, NULL)->digest, written->digest, "%s", settings);
        cr_expect_eq(read.total.flits.sent.value, written->total.flits.sent.value);

        sp_verdicts verdicts = {0};
        sp_validate_metrics(&read, &(sp_validation){0}, &verdicts);
        for (const sp_verdict *check = verdicts.checks;
             check < verdicts.checks + verdicts.check_count; check++)
            if (check->outcome > SP_PASS && !written->total.congestion.lossless_drops.value)
                cr_expect_fail("%s: %s", check->id, check->message);
        sp_verdicts_free(&verdicts);
        sp_metrics_free(&read);
    }
}

Test(writing, a_full_disk_leaves_the_old_file_and_nothing_else)
{
    const char *path = scratch_file("report.json", "old");
    struct rlimit before;
    sp_error error;
    cr_assert(getrlimit(RLIMIT_FSIZE, &before) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){8, before.rlim_max});
    bool written = sp_file_write(path, "more than eight bytes", 21, &error);
    setrlimit(RLIMIT_FSIZE, &before);
    cr_expect_not(written);
    expect_text(error.message, "report.json: cannot write");
    cr_expect_str_eq(contents(path), "old");
    sp_arena *arena = NULL;
    sp_texts left;
    cr_assert(sp_directory_list(scratch(""), ".part", &arena, &left, NULL));
    cr_expect_eq(left.count, 0);
    sp_arena_free(&arena);
}
