#include "base/file.h"
#include "tests/formats/loading.h"
#include "tests/random_scenario.h"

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
    cr_expect_eq(scenario_of(TOR, "pattern=uniform;load=1")->warnings.count, 0);
    expect_text(
        scenario_of(TOR, "pattern=uniform;load=1;" BUFFER "total_buffer_mb=16")->warnings.items[0],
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
            if (sp_outcome_is_problem(check->outcome) &&
                !written->total.congestion.lossless_drops.value)
                cr_expect_fail("%s: %s", check->id, check->message);
        sp_verdicts_free(&verdicts);
        sp_metrics_free(&read);
    }
}
