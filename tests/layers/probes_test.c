/* The checks that only our own model is held to. Each must fail on a subject that runs something a
 * little off what it was asked, and none may fail on the model itself. */
#include <stdlib.h>

#include "tests/random_scenario.h"
#include "validators/theory/estimates.h"

#define CONFIG s->switch_config
#define POOL CONFIG.input_buffer
#define TWIST(name, statement)       \
    static void name(sp_scenario *s) \
    {                                \
        statement;                   \
    }

static const sp_slow_port slower = {3, 99};
static const sp_traffic_class other_shares[] = {{.priority = 0, .share = 5},
                                                {.priority = 3, .share = 5}};

TWIST(slows_a_port, CONFIG.slow_ports.items = &slower; CONFIG.slow_ports.count = 1)
TWIST(one_more_transfer, CONFIG.backplane_bandwidth_tbps.value += 0.4)
TWIST(one_transfer_less, CONFIG.backplane_bandwidth_tbps.value -= 0.4)
TWIST(larger_alpha, POOL.alpha *= 1.0001)
TWIST(smaller_alpha, POOL.alpha *= 0.9999)
TWIST(doubles_alpha, POOL.alpha *= 4)
TWIST(reserves_more, POOL.reserved_per_voq_kb += 4.0 / 1024)
TWIST(larger_pool, POOL.total_buffer_mb.value += 1.0 / 1024)
TWIST(shares_the_pool, POOL.sharing_mode = SP_DYNAMIC_THRESHOLD)
TWIST(pauses_later, CONFIG.pfc.threshold_ratio *= 1.0001)
TWIST(pauses_sooner, CONFIG.pfc.threshold_ratio *= 0.9999)
TWIST(longer_cable, CONFIG.link_latency_ns += 1)
TWIST(shorter_cable, CONFIG.link_latency_ns -= 1)
TWIST(pauses_every_priority, CONFIG.pfc.priorities.count = 0)
TWIST(one_sender_less, s->traffic.senders.value--)
TWIST(one_sender_more, s->traffic.senders.value++)
TWIST(one_byte_more, s->traffic.overhead_bytes++)
TWIST(other_priority, s->traffic.priority++)
TWIST(other_hotspot, s->traffic.hotspot_port++)
TWIST(cooler_hotspot, s->traffic.hotspot_share *= 0.5)
TWIST(other_pattern, s->traffic.pattern = SP_BIT_COMPLEMENT)
TWIST(ignores_the_mix, s->traffic.size_mix.count--)
TWIST(equal_classes, s->traffic.classes.items = other_shares)
TWIST(one_stage_late, CONFIG.stage_cycles.parser++)

static bool run_twisted(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                        sp_error *error)
{
    sp_scenario twisted = *scenario;
    void (**twist)(sp_scenario *) = context;
    if (*twist)
        (*twist)(&twisted);
    return sp_run(&twisted, NULL, metrics, error);
}

static const sp_check *const tables[] = {sp_pool_checks, sp_traffic_checks, sp_estimate_checks,
                                         sp_port_probe_checks, sp_probe_checks};

/* No other law is applied, so a failure is the check's own. */
static sp_verdict conduct(const sp_check *check, const sp_scenario *scenario,
                          void (*twist)(sp_scenario *))
{
    sp_subject subject = {run_twisted, (void *)&twist, true};
    sp_verdict verdict = sp_verdict_of(check, 5, NULL);
    if (check->experiment) {
        sp_experiment_perform((sp_experiment){&subject, scenario, .waives_all = twist != NULL},
                              check, &verdict);
        return verdict;
    }
    sp_metrics metrics;
    cr_assert(run_twisted((void *)&twist, scenario, &metrics, NULL));
    metrics.scenario = *scenario;
    sp_check_context context = sp_check_context_of(&metrics, true);
    check->judge(&context, &verdict);
    sp_metrics_free(&metrics);
    return verdict;
}

#define LOSSY PFC "enabled=false;" ECN "enabled=false;"
#define INCAST "pattern=incast;traffic.senders=3;load=1;"
#define CLASSES "traffic.classes=[{priority: 0, share: 3}, {priority: 3}];"

static const struct {
    const char *id, *settings;
    void (*twist)(sp_scenario *scenario);
} faults[] = {
    {"theory.pool", "", larger_pool},
    {"theory.pool", "", longer_cable},
    {"theory.pool", LOSSY INCAST BUFFER "alpha=0.25", doubles_alpha},
    {"consistency.traffic", "", one_byte_more},
    {"consistency.traffic", "", other_priority},
    {"consistency.traffic", INCAST, one_sender_more},
    {"consistency.traffic", INCAST "traffic.flow_bytes=20000", one_sender_less},
    {"consistency.traffic", "pattern=tornado;traffic.flow_bytes=20000", other_pattern},
    {"theory.estimates", "", one_stage_late},
    {"boundary.every_port", "", slows_a_port},
    {"boundary.transfers", "switch.backplane_bandwidth_tbps=2", one_more_transfer},
    {"boundary.transfers", "switch.backplane_bandwidth_tbps=2", one_transfer_less},
    {"boundary.destinations", "pattern=hotspot", other_hotspot},
    {"boundary.destinations", "pattern=hotspot", cooler_hotspot},
    {"boundary.destinations", "pattern=tornado", other_pattern},
    {"boundary.thresholds", LOSSY, larger_alpha},
    {"boundary.thresholds", LOSSY, smaller_alpha},
    {"boundary.thresholds", LOSSY, reserves_more},
    {"boundary.thresholds", LOSSY BUFFER "sharing_mode=static", larger_pool},
    {"boundary.thresholds", LOSSY BUFFER "sharing_mode=static", shares_the_pool},
    {"boundary.thresholds", "", pauses_later},
    {"boundary.thresholds", "", pauses_sooner},
    {"boundary.thresholds", PFC "headroom_kb=20", longer_cable},
    {"boundary.thresholds", PFC "headroom_kb=20", shorter_cable},
    {"boundary.thresholds", CLASSES PFC "priorities=[3]", pauses_every_priority},
    {"boundary.headroom_shares", INCAST, one_sender_less},
    {"boundary.headroom_shares", "", one_byte_more},
    {"boundary.sources", INCAST, one_sender_less},
    {"boundary.sources", CLASSES, equal_classes},
    {"boundary.sources", "traffic.size_mix=[{bytes: 900}, {bytes: 901}]", ignores_the_mix},
    {"boundary.sources", "traffic.sizes=exponential", one_byte_more}};

static const sp_scenario *small_switch(const char *settings)
{
    return scenario_of(TOR "traffic: {pattern: uniform, load: 0.5}\n"
                           "run: {warmup_cycles: 0, measure_cycles: 8000}",
                       text_of("ports=8;" BUFFER "total_buffer_mb=1;" BUFFER
                               "reserved_per_voq_kb=2;%s",
                               settings));
}

static size_t expect_faults_caught(const sp_check *check)
{
    size_t tried = 0;
    for (size_t i = 0; i < SP_LENGTH(faults); i++) {
        if (strcmp(faults[i].id, check->id) != 0)
            continue;
        const sp_scenario *scenario = small_switch(faults[i].settings);
        sp_verdict faulty = conduct(check, scenario, faults[i].twist);
        cr_expect(faulty.outcome == SP_FAIL && faulty.measured.known, "fault %zu, %s: %s", i,
                  check->id, faulty.message);
        sp_verdict sound = conduct(check, scenario, NULL);
        cr_expect_eq(sound.outcome, SP_PASS, "case %zu, %s: %s", i, check->id, sound.message);
        tried++;
    }
    return tried;
}

Test(probes, each_fails_on_a_subject_that_is_a_little_off)
{
    for (size_t t = 0; t < SP_LENGTH(tables); t++)
        for (const sp_check *check = tables[t]; check->id; check++)
            cr_expect_gt(expect_faults_caught(check), 0, "%s has no fault to catch", check->id);
}

static sp_outcome review(const sp_scenario *scenario, const sp_estimates *printed)
{
    sp_subject model = sp_model_subject();
    sp_experiment experiment = {.subject = &model, .scenario = scenario};
    sp_verdict verdict = {0};
    sp_review_estimates(&experiment, printed, &verdict);
    sp_experiment_finish(&experiment, &verdict);
    return verdict.outcome;
}

Test(probes, an_estimate_that_is_too_high_too_low_or_missing_fails)
{
    const char *const cases[] = {LOSSY INCAST "load=0.3;architecture=fifo;traffic.packet_bytes=150",
                                 INCAST "traffic.flow_bytes=20000"};
    for (size_t c = 0; c < SP_LENGTH(cases); c++) {
        const sp_scenario *scenario = small_switch(
            text_of("%s;" BUFFER "total_buffer_mb=0.02;" LOSSY "traffic.mtu_bytes=1500", cases[c]));
        sp_estimates right;
        sp_estimate_scenario(scenario, &right);
        cr_expect_eq(review(scenario, &right), SP_PASS);
        for (size_t i = 0; i < right.count; i++) {
            sp_estimates wrong = right;
            wrong.items[i].value.value *= i % 2 ? 1.03 : 0.97;
            cr_expect_eq(review(scenario, &wrong), SP_FAIL, "%s", right.items[i].name);
        }
        right.count--;
        cr_expect_eq(review(scenario, &right), SP_FAIL);
    }
}

/* SOUND_SEEDS=FIRST:COUNT tries more switches than every test run can afford. */
Test(probes, none_fails_on_a_correct_switch_of_any_kind)
{
    char *range = getenv("SOUND_SEEDS");
    uint64_t first = range ? strtoull(range, &range, 10) : 1;
    uint64_t count = range ? strtoull(range + 1, NULL, 10) : 20;
    for (uint64_t seed = first; seed < first + count; seed++) {
        const char *settings;
        const sp_scenario *scenario = random_scenario(seed, &settings);
        for (size_t t = 0; t < SP_LENGTH(tables); t++) {
            for (const sp_check *check = tables[t]; check->id; check++) {
                sp_verdict verdict = conduct(check, scenario, NULL);
                cr_expect(verdict.outcome == SP_PASS || strncmp(verdict.message, "needs", 5) == 0,
                          "%s: %s\n%s", check->id, verdict.message, settings);
            }
        }
    }
}
