/* Each experiment has to fail on a faulty subject. The subjects here wrap the model and run
 * something a little off what they were asked, so their metrics are those of a real switch. */
#include "tests/support.h"
#include "validators/experiment.h"

typedef struct {
    const char *id;
    void (*twist)(sp_scenario *scenario);
    void (*forge)(sp_metrics *metrics);
} fault;

#define TWIST(name, statement)       \
    static void name(sp_scenario *s) \
    {                                \
        statement;                   \
    }
#define CONFIG s->switch_config

TWIST(never_contends, s->traffic.pattern = SP_PERMUTATION)
TWIST(one_slow_credit, CONFIG.output_queue.depth_packets = sp_count_of(1);
      CONFIG.credit_delay_cycles = 30)
TWIST(ignores_pool_size, sp_set_pool(s, 16))
TWIST(tiny_pool, sp_set_pool(s, 4))
TWIST(ignores_iterations, CONFIG.max_iterations = 4)
TWIST(ignores_speedup, CONFIG.internal_speedup = 1)
TWIST(ignores_architecture, CONFIG.input_buffer.architecture = SP_VOQ)
TWIST(marks_too_often, CONFIG.ecn.pmax *= 1.2)
TWIST(ignores_weights, CONFIG.output_queue.weights.count = 0)
TWIST(ignores_policy, CONFIG.output_queue.scheduling_policy = SP_DWRR)
TWIST(one_stage_late, CONFIG.stage_cycles.parser++)
TWIST(never_cuts_through, CONFIG.forwarding = SP_STORE_AND_FORWARD)
TWIST(pads_three_cells, CONFIG.output_queue.depth_packets = sp_count_of(4))
TWIST(narrow_backplane, CONFIG.backplane_bandwidth_tbps.value /= 2)
TWIST(credit_comes_early, CONFIG.credit_delay_cycles--)
TWIST(never_marks, CONFIG.ecn.enabled = false)
TWIST(headroom_ignores_packets, CONFIG.pfc.headroom_kb = sp_real_of(2.5))
TWIST(ignores_events, s->events.count = 0)
TWIST(slow_watchdog, CONFIG.pfc.watchdog_ms *= 2)

static void sends_when_idle(sp_metrics *metrics)
{
    metrics->total.packets = (sp_counts){
        .sent = sp_count_of(1), .received = sp_count_of(0), .in_flight_end = sp_count_of(1)};
}

static void has_no_count_of_lossless_drops(sp_metrics *metrics)
{
    metrics->total.congestion.lossless_drops = (sp_count){0};
}

static void waits_for_the_clock(sp_metrics *metrics)
{
    metrics->completion_ns.value += 50000;
    metrics->flows.count = 0;
}

/* Arrivals at one instant are admitted in port order, so the higher port takes more drops. */
static void favours_port_one(sp_metrics *metrics)
{
    sp_share_metrics *inputs = (sp_share_metrics *)metrics->inputs.items;
    uint64_t moved = inputs[2].received_bytes.value / 20;
    inputs[1].received_bytes.value += moved;
    inputs[2].received_bytes.value -= moved;
}

static void drops_fall_on_port_two(sp_metrics *metrics)
{
    sp_share_metrics *inputs = (sp_share_metrics *)metrics->inputs.items;
    inputs[2].dropped_bytes.value += inputs[1].dropped_bytes.value;
    inputs[1].dropped_bytes.value = 0;
}

static const fault faults[] = {
    {"trend.latency_with_load", .twist = never_contends},
    {"trend.throughput_with_load", .twist = tiny_pool},
    {"trend.buffer", .twist = ignores_pool_size},
    {"trend.iterations", .twist = ignores_iterations},
    {"trend.speedup", .twist = ignores_speedup},
    {"trend.architecture", .twist = ignores_architecture},
    {"trend.link_rate", .forge = waits_for_the_clock},
    {"trend.ecn", .twist = marks_too_often},
    {"trend.weights", .twist = ignores_weights},
    {"trend.priority", .twist = ignores_policy},
    {"boundary.no_traffic", .forge = sends_when_idle},
    {"boundary.one_packet", .twist = one_stage_late},
    {"boundary.packet_sizes", .twist = one_stage_late},
    {"boundary.cut_through", .twist = never_cuts_through},
    {"boundary.full_load", .twist = one_slow_credit},
    {"boundary.padding", .twist = pads_three_cells},
    {"boundary.backplane", .twist = narrow_backplane},
    {"boundary.credits", .twist = credit_comes_early},
    {"boundary.one_port", .twist = one_slow_credit},
    {"boundary.odd_ports", .forge = favours_port_one},
    {"boundary.overload", .forge = drops_fall_on_port_two},
    {"boundary.one_packet_buffer", .forge = favours_port_one},
    {"boundary.incast", .twist = one_slow_credit},
    {"boundary.lossless_incast", .twist = never_marks},
    {"boundary.headroom", headroom_ignores_packets, has_no_count_of_lossless_drops},
    {"boundary.reset", .twist = ignores_events},
    {"boundary.pause_storm", .twist = ignores_events},
    {"boundary.deadlock", .twist = slow_watchdog}};

static bool run_faulty(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                       sp_error *error)
{
    const fault *planted = context;
    sp_scenario twisted = *scenario;
    if (planted->twist)
        planted->twist(&twisted);
    if (!sp_run(&twisted, NULL, metrics, error))
        return false;
    if (planted->forge)
        planted->forge(metrics);
    return true;
}

static sp_verdict conduct(const sp_check *check, const fault *planted, bool is_exact)
{
    sp_subject subject = {run_faulty, (void *)planted, is_exact};
    sp_verdict verdict = sp_verdict_of(check, 4, NULL);
    sp_experiment experiment = {
        .subject = &subject,
        .scenario = scenario_of(TOR "traffic: {pattern: uniform, load: 0.5}", "ports=8")};
    sp_experiment_perform(experiment, check, &verdict);
    return verdict;
}

static void expect_each_caught(const sp_check *checks)
{
    for (const sp_check *check = checks; check->id; check++) {
        const fault *planted = NULL;
        for (size_t i = 0; i < SP_LENGTH(faults); i++)
            planted = strcmp(faults[i].id, check->id) == 0 ? &faults[i] : planted;
        cr_assert_not_null(planted, "%s has no fault to catch", check->id);
        sp_verdict verdict = conduct(check, planted, false);
        /* A measured value shows that the check itself failed, not a lower layer within it. */
        cr_expect(verdict.outcome == SP_FAIL && verdict.measured.known, "%s is %s: %s", check->id,
                  sp_outcome_names[verdict.outcome], verdict.message);
        cr_expect_eq(conduct(check, &(fault){0}, true).outcome, SP_PASS, "%s", check->id);
    }
}

Test(faults, every_trend_check_catches_one)
{
    expect_each_caught(sp_trend_checks);
}

Test(faults, every_boundary_check_catches_one)
{
    expect_each_caught(sp_boundary_checks);
}

TWIST(one_stage_early, CONFIG.stage_cycles.parser = 0)
TWIST(offers_less, s->traffic.load.value *= 0.9)
TWIST(blocks_at_the_head, CONFIG.input_buffer.architecture = SP_FIFO)
TWIST(cannot_run, CONFIG.num_ports = 0)

static void loses_a_packet(sp_metrics *metrics)
{
    metrics->total.packets.received.value--;
}

static void hides_its_wait(sp_metrics *metrics)
{
    metrics->total.latency.wait_cycles.known = false;
}

static sp_outcome outcome_of(const char *text, const char *settings, fault planted)
{
    sp_subject subject = {run_faulty, &planted, true};
    sp_verdicts verdicts = {0};
    sp_validation options = {.layers = SP_LAYER(1) | SP_LAYER(2)};
    cr_assert(
        sp_validate_scenario(&subject, scenario_of(text, settings), &options, &verdicts, NULL));
    sp_outcome outcome = verdict_named(&verdicts, planted.id)->outcome;
    sp_verdicts_free(&verdicts);
    return outcome;
}

Test(faults, layers_1_and_2_catch_faulty_subjects)
{
    const char *tor = TOR "traffic: {pattern: uniform, load: 0.5}\nrun: {measure_cycles: 40000}";
    const char *queued =
        CELLS "traffic: {pattern: uniform, load: 0.5}\nrun: {measure_cycles: 20000}";
    cr_expect_eq(outcome_of(tor, "", (fault){"theory.latency", .twist = one_stage_early}), SP_FAIL);
    cr_expect_eq(outcome_of(tor, "", (fault){"consistency.offered_load", .twist = offers_less}),
                 SP_FAIL);
    cr_expect_eq(
        outcome_of(tor, "", (fault){"consistency.flit_conservation", .forge = loses_a_packet}),
        SP_FAIL);
    cr_expect_eq(outcome_of(tor, "", (fault){"consistency.littles_law", .forge = loses_a_packet}),
                 SP_FAIL);
    cr_expect_eq(
        outcome_of(queued, "architecture=output_queued", (fault){.id = "theory.closed_form"}),
        SP_PASS);
    cr_expect_eq(outcome_of(queued, "architecture=output_queued",
                            (fault){"theory.closed_form", .twist = blocks_at_the_head}),
                 SP_FAIL);
    cr_expect_eq(outcome_of(queued, "architecture=output_queued;run.measure_cycles=20",
                            (fault){.id = "theory.closed_form"}),
                 SP_INCONCLUSIVE);
    /* About 140 packets, whose wait falls far short of M/D/1's by chance alone. */
    cr_expect_neq(outcome_of(CELLS "traffic: {pattern: incast, load: 0.1, arrivals: poisson, "
                                   "packet_bytes: 640}\n"
                                   "run: {warmup_cycles: 20000, measure_cycles: 2000}",
                             "switch.num_ports=8;algorithm=pim",
                             (fault){.id = "theory.closed_form"}),
                  SP_FAIL);
}

Test(faults, a_run_that_breaks_or_lacks_a_key_never_passes_an_experiment)
{
    const sp_check *iterations = &sp_trend_checks[3];
    sp_verdict broken = conduct(iterations, &(fault){.twist = cannot_run}, false);
    cr_expect_eq(broken.outcome, SP_FAIL);
    expect_text(broken.message, "the subject failed");
    sp_verdict lossy = conduct(iterations, &(fault){.forge = loses_a_packet}, false);
    expect_text(lossy.message, "consistency.flit_conservation");
    sp_verdict silent = conduct(iterations, &(fault){.forge = hides_its_wait}, false);
    cr_expect_eq(silent.outcome, SP_NOT_RUN);
    expect_text(silent.message, "latency.wait_cycles");
    cr_expect_eq(conduct(iterations, &(fault){.forge = hides_its_wait}, true).outcome, SP_FAIL);
}
