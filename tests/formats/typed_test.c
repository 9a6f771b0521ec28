/* Values and sections as people type them. */
#include "switchproof/program.h"
#include "tests/formats/loading.h"

#define BASE TOR "traffic: {pattern: uniform, load: 0.3}\n"

static const char *file_of(const char *text)
{
    return scratch_file("s.yaml", text);
}

Test(typed, a_value_means_the_same_in_any_notation_or_unit)
{
    static const char *const pairs[][2] = {
        {"switch.port_bandwidth_gbps=100G", "switch.port_bandwidth_gbps=100"},
        {"switch.port_bandwidth_gbps=0.2 Tb/s", "switch.port_bandwidth_gbps=200"},
        {"switch.port_bandwidth_gbps=12.5GB/s", "switch.port_bandwidth_gbps=100"},
        {MICRO "clock_frequency_mhz=1.1GHz", MICRO "clock_frequency_mhz=1100"},
        {BUFFER "total_buffer_mb=32768 KiB", BUFFER "total_buffer_mb=32"},
        {BUFFER "total_buffer_mb=32MB", BUFFER "total_buffer_mb=32"},
        {"traffic.packet_bytes=1.5 KiB", "traffic.packet_bytes=1536"},
        {"load=7%", "load=0.07"},
        {"events=[{at_ns: 1.1us, action: reset}]", "events=[{at_ns: 1100, action: reset}]"},
        {"run.measure_cycles=10_000", "run.measure_cycles=10000"},
        {"run.measure_cycles=1.5k", "run.measure_cycles=1500"},
        {"seed=0xFF_FF", "seed=65535"},
        {"seed=0o17", "seed=15"},
        {"seed=+9_007_199_254_740_993", "seed=9007199254740993"},
        {PFC "enabled=N", PFC "enabled=false"}};
    for (size_t i = 0; i < SP_LENGTH(pairs); i++)
        expect_same(scenario_of(BASE, pairs[i][0]), scenario_of(BASE, pairs[i][1]), pairs[i][0]);
    expect_same(scenario_of("fabric: {topology: {type: star, hosts: 2}, link: {bandwidth_gbps: "
                            "25G}}\ntraffic: {pattern: uniform, load: 0.3}",
                            ""),
                scenario_of("fabric: {topology: {type: star, hosts: 2}, link: {bandwidth_gbps: "
                            "25}}\ntraffic: {pattern: uniform, load: 0.3}",
                            ""),
                "a link's rate");
}

Test(typed, a_unit_that_does_not_fit_or_is_ambiguous_is_refused)
{
    static const refusal cases[] = {
        {TOR "traffic: {pattern: uniform, load: 100G}", "s.yaml:2: traffic.load"},
        {TOR "traffic: {pattern: uniform, load: 150%}", "which is 1.5"},
        {TOR "traffic: {pattern: uniform, packet_bytes: 4KB}", "power of 1000 or of 1024"},
        {TOR "traffic: {pattern: uniform, packet_bytes: 4Kb}", "a size takes"},
        {TOR "traffic: {pattern: uniform, packet_bytes: 1.1KiB}", "expected a whole number"},
        {BASE "run: {measure_cycles: 5us}", "counts cycles"},
        {BASE "seed: 5k", "takes no unit"},
        {BASE "seed:", "got nothing"},
        {"switch: {port_bandwidth_gbps: 400GB}", "a rate takes"},
        {BASE "rnu: {warmup_cycles: &n 5, measure_cycles: *n}", "rnu: unknown key"},
        {"tolerance: &t {units: 0.1}\n" BASE "x-t: *t", "did you mean 'tolerances'"},
        {BASE "settings: &unused {seed: 5}", "settings: unknown key"},
        {BASE "runs:", "runs: unknown key"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++)
        expect_text(refusal_of(file_of(cases[i].input)), cases[i].says);
}

Test(typed, notes_blanks_and_empty_sections_change_nothing)
{
    static const char *const variants[] = {
        "description: first try\n" BASE,
        BASE "run:\n  # measure_cycles: 5\nmesh:\nfabric: ~\nevents:\n",
        TOR "\t\n \t# a comment\ntraffic: {pattern: uniform, load: 0.3}",
        "defaults: &d {load: 0.3}\n" TOR "traffic: {<<: *d, pattern: uniform}",
        "switch:\n  preset_id: tor_400g_32port\n  congestion_control:\n    pfc:\ntraffic: "
        "{pattern: uniform, load: 0.3}"};
    for (size_t i = 0; i < SP_LENGTH(variants); i++)
        expect_same(load(file_of(variants[i])), scenario_of(BASE, ""), variants[i]);
    cr_expect_eq(scenario_of(BASE "run:\n", "run.measure_cycles=7")->measure_cycles, 7);
}

Test(typed, null_removes_a_section_of_the_preset)
{
    cr_expect(scenario_of(BASE, "")->switch_config.pfc.enabled);
    cr_expect_not(
        scenario_of(BASE, "switch.congestion_control.pfc=null")->switch_config.pfc.enabled);
}

Test(typed, a_log_copied_from_a_web_page_loses_no_line)
{
    const char *text =
        replaced(contents(SAMPLE("booksim.log")), "Hops average", "Hops\u00A0average");
    const char *path = scratch_file("log", text);
    sp_metrics metrics;
    bool has_results;
    cr_assert(sp_booksim_import((sp_texts){&path, 1}, &metrics, &has_results, NULL));
    /* BookSim's 3.5 counts routers, which is one more than the links. */
    expect_near(sp_metrics_get(&metrics, "latency.average_hops").value, 2.5, 0);
    sp_metrics_free(&metrics);
}
