/* The checks that hold our own mesh to exact values. Each fails on a model that has been bent. */
#include "tests/mesh/support.h"
#include "theory/mesh.h"
#include "validators/experiment.h"

/* It changes the scenario before our model runs it, or the record afterward. */
typedef struct {
    void (*before)(sp_scenario *scenario);
    void (*after)(sp_metrics *metrics);
} fault;

static bool run_faulty(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                       sp_error *error)
{
    const fault *planted = context;
    sp_scenario changed = *scenario;
    if (planted->before)
        planted->before(&changed);
    bool ok = sp_run(&changed, NULL, metrics, error);
    metrics->channels.count = 0; /* or theory.channels would find a slow link first */
    if (ok && planted->after)
        planted->after(metrics);
    return ok;
}

static sp_verdict verdict_of(const char *id, const char *settings, fault planted)
{
    const sp_check *check = sp_mesh_boundary_checks;
    while (strcmp(check->id, id) != 0)
        check++;
    sp_subject subject = {run_faulty, &planted, true};
    sp_verdict verdict = sp_verdict_of(check, 5, NULL);
    sp_experiment_perform(
        (sp_experiment){&subject, .scenario = scenario_of(LOADED, text_of(SMALL "%s", settings))},
        check, &verdict);
    return verdict;
}

static void expect_caught(const char *id, const char *settings, fault planted, const char *says)
{
    sp_verdict sound = verdict_of(id, settings, (fault){0});
    cr_expect_eq(sound.outcome, SP_PASS, "%s with %s: %s", id, settings, sound.message);
    sp_verdict bent = verdict_of(id, settings, planted);
    cr_expect_eq(bent.outcome, SP_FAIL, "%s with %s: %s", id, settings, bent.message);
    expect_text(bent.message, says);
}

static void move_hotspot(sp_scenario *scenario)
{
    scenario->traffic.hotspot_port = 3;
}

static void mirror(sp_scenario *scenario)
{
    scenario->traffic.pattern = SP_BIT_COMPLEMENT;
}

static void add_a_byte(sp_scenario *scenario)
{
    scenario->traffic.overhead_bytes++;
}

static void slow_credits(sp_scenario *scenario)
{
    scenario->mesh.router.credit_cycles++;
}

static void slow_links(sp_scenario *scenario)
{
    scenario->mesh.router.link_cycles++;
}

static void drop_a_vc(sp_scenario *scenario)
{
    scenario->mesh.vcs--;
}

static void enter_later(sp_metrics *metrics)
{
    sp_latency_metrics *latency = &metrics->total.latency;
    if (latency->source_wait_cycles.value > 0)
        latency->source_wait_cycles.value += 0.5;
}

Test(mesh_exact, a_pattern_that_goes_elsewhere_fails)
{
    expect_caught("boundary.mesh_pattern", "pattern=hotspot;traffic.hotspot_share=0.1",
                  (fault){.before = move_hotspot}, "the pattern gives");
    expect_caught("boundary.mesh_pattern", "pattern=transpose", (fault){.before = mirror},
                  "not a pair of the pattern");
}

Test(mesh_exact, wrong_sizes_credit_loops_vcs_and_latencies_fail)
{
    expect_caught("boundary.mesh_sizes",
                  "traffic={pattern: uniform, load: 0.1, packet_bytes: 80, sizes: exponential}",
                  (fault){.before = add_a_byte}, "the scenario gives 10 ");
    expect_caught("boundary.mesh_credit_loops", "", (fault){.before = slow_credits},
                  "a sink comes round in 7");
    expect_caught("boundary.mesh_credit_loops", "", (fault){.after = enter_later}, "");
    expect_caught("boundary.mesh_fewest_vcs", "mesh.routing=adaptive", (fault){.before = drop_a_vc},
                  "");
    expect_caught("boundary.mesh_estimates", "", (fault){.before = slow_links},
                  "longest_idle_latency");
}

static sp_verdict judged(const sp_metrics *metrics, const char *id)
{
    sp_verdicts verdicts = {0};
    sp_validate_metrics(metrics, &(sp_validation){.is_exact = true}, &verdicts);
    sp_verdict verdict = *verdict_named(&verdicts, id);
    sp_verdicts_free(&verdicts);
    return verdict;
}

static void expect_foreign(const char *ran, const char *claimed, const char *says)
{
    sp_metrics record = *simulate(LOADED, text_of(SMALL "%s", ran));
    record.scenario = *scenario_of(LOADED, text_of(SMALL "%s", claimed));
    sp_verdict verdict = judged(&record, "theory.mesh_record");
    cr_expect_eq(verdict.outcome, SP_FAIL, "%s as %s: %s", ran, claimed, verdict.message);
    expect_text(verdict.message, says);
}

Test(mesh_exact, a_record_of_other_links_routes_or_sizes_fails)
{
    expect_foreign("mesh.topology=torus", "", "credits.total");
    expect_foreign("mesh.routing=adaptive", "", "not a route");
    expect_foreign("traffic.packet_flits=5", "", "a size");
    expect_foreign("traffic={pattern: incast, senders: 3, flow_bytes: 8}",
                   "traffic={pattern: incast, senders: 4, flow_bytes: 8}", "number of flows");
    expect_foreign("traffic={pattern: tornado, flow_bytes: 16, mtu_bytes: 8}",
                   "traffic={pattern: tornado, flow_bytes: 24, mtu_bytes: 8}", "packets.received");
}

Test(mesh_exact, a_stable_run_far_over_the_bound_fails_and_one_just_over_it_is_in_doubt)
{
    sp_metrics record = *simulate(LOADED, "pattern=incast;load=0.001");
    record.scenario.traffic.load.value = 1.02 / 63;
    cr_expect_eq(judged(&record, "theory.channel_load").outcome, SP_INCONCLUSIVE);
    record.scenario.traffic.load.value = 2.0 / 63;
    cr_expect_eq(judged(&record, "theory.channel_load").outcome, SP_FAIL);
}

Test(mesh_exact, an_overload_that_buffers_hide_from_the_sources_is_saturated_in_any_window)
{
    for (unsigned cycles = 1; cycles <= 100000; cycles *= 10) {
        const char *settings = text_of(SMALL "pattern=incast;mesh.buffer_flits=4096;"
                                             "run={warmup_cycles: 0, measure_cycles: %u}",
                                       cycles);
        cr_expect_eq(simulate(LOADED, text_of("%s;load=0.075", settings))->state, SP_SATURATED);
        cr_expect_eq(simulate(LOADED, text_of("%s;load=0.055", settings))->state, SP_STABLE);
    }
}

Test(mesh_exact, the_facts_of_a_topology_are_those_counted_by_hand)
{
    sp_mesh_facts open = sp_mesh_facts_of(&(sp_mesh_config){SP_MESH_OPEN, .columns = 4, .rows = 2});
    cr_expect(open.links == 20 && open.degree == 3 && open.diameter == 4);
    cr_expect(open.bisection[0] == 2 && open.bisection[1] == 4);
    expect_near(open.mean_distance, 1.25 + 0.5, 1e-12);
    sp_mesh_facts torus =
        sp_mesh_facts_of(&(sp_mesh_config){SP_MESH_TORUS, .columns = 5, .rows = 4});
    cr_expect(torus.links == 80 && torus.degree == 4 && torus.diameter == 4);
    cr_expect(torus.bisection[0] == 8 && torus.bisection[1] == 10);
    expect_near(torus.mean_distance, 1.2 + 1, 1e-12);
}
