/* The checks of a fabric's workload: correct runs of every kind pass, and records with a planted
 * fault do not. */
#include "tests/support.h"

#define STAR                                           \
    "fabric:\n"                                        \
    "  topology: {type: star, hosts: 7}\n"             \
    "  link: {bandwidth_gbps: 100, latency_ns: 300}\n" \
    "  nic: {tx_latency_ns: 70, rx_latency_ns: 90}\n"
#define COLLECTIVE(keys) STAR "traffic: {collective: {" keys "}}\n"

static void expect_verdict(const sp_metrics *metrics, bool is_exact, const char *id,
                           sp_outcome outcome, const char *says)
{
    sp_verdicts verdicts = {0};
    sp_validate_metrics(metrics, &(sp_validation){.is_exact = is_exact}, &verdicts);
    const sp_verdict *verdict = verdict_named(&verdicts, id);
    cr_expect(verdict->outcome == outcome && strstr(verdict->message, says), "%s is %s: %s", id,
              sp_outcome_names[verdict->outcome], verdict->message);
    sp_verdicts_free(&verdicts);
}

/* Gives the record a list of flows that a test may change. */
static sp_flow_metrics *flows_of(sp_metrics *metrics)
{
    size_t size = metrics->flows.count * sizeof *metrics->flows.items;
    sp_flow_metrics *flows = memcpy(keep(size), metrics->flows.items, size);
    metrics->flows.items = flows;
    return flows;
}

Test(workload, every_collective_achieves_its_outcome_with_no_needless_wait)
{
    static const char *const kinds[] = {
        "all_reduce, algorithm: ring",       "all_reduce, algorithm: tree",
        "all_reduce, algorithm: direct",     "all_gather, algorithm: ring",
        "all_gather, algorithm: direct",     "reduce_scatter, algorithm: ring",
        "reduce_scatter, algorithm: direct", "all_to_all, algorithm: ring",
        "all_to_all, algorithm: direct",     "broadcast, algorithm: ring",
        "broadcast, algorithm: tree",        "broadcast, algorithm: direct"};
    static const char *const shapes[] = {
        "bytes: 3", "bytes: 9001, ranks: 2, root: 1, repeats: 3",
        "bytes: 20004, ranks: 6, compute_ns: 0.0004, step_compute_ns: 4000",
        "bytes: 30003, hosts: [5, 0, 3, 6, 2], root: 3, repeats: 2, compute_ns: 700.1, "
        "step_compute_ns: 33.3"};
    for (size_t k = 0; k < SP_LENGTH(kinds); k++) {
        for (size_t s = 0; s < SP_LENGTH(shapes); s++) {
            const sp_metrics *run =
                simulate(text_of(COLLECTIVE("op: %s, %s"), kinds[k], shapes[s]), "");
            expect_verdict(run, true, "consistency.collective", SP_PASS, "");
            expect_verdict(run, false, "consistency.collective", SP_PASS, "");
            expect_verdict(run, true, "consistency.workload", SP_PASS, "");
            expect_verdict(run, true, "consistency.dependencies", SP_PASS, "");
        }
    }
}

Test(workload, an_all_to_all_between_neighbours_alone_fails)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_gather, bytes: 7000"), "");
    run->scenario.traffic.collective.op = SP_ALL_TO_ALL;
    run->scenario.traffic.collective.algorithm = SP_RING_ALGORITHM;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "35 of the 42 pairs");
    expect_verdict(run, true, "consistency.workload", SP_FAIL, "flows[7]");
}

Test(workload, a_ring_that_skips_a_step_fails)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_reduce, bytes: 7000"), "");
    run->flows.count -= 7;
    expect_verdict(run, true, "consistency.collective", SP_FAIL,
                   "rank 6 can end with at most 6000 bytes of rank 0's data");
    expect_verdict(run, true, "consistency.workload", SP_FAIL, "77 flows; the traffic has 84");
    expect_verdict(run, false, "consistency.collective", SP_INCONCLUSIVE, "list each message");
    run->nic.delivered_bytes.value -= 7000;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "at most 6000");
}

Test(workload, a_tree_with_a_wrong_child_fails)
{
    sp_metrics *run = simulate(COLLECTIVE("op: broadcast, bytes: 7000"), "");
    sp_flow_metrics *flows = flows_of(run);
    flows[5].from.index = 1; /* still a broadcast, but not over our tree */
    expect_verdict(run, false, "consistency.collective", SP_PASS, "");
    expect_verdict(run, true, "consistency.workload", SP_FAIL, "from 1 to 6");
    flows[5].to.index = 5;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "rank 6 can end with at most 0");
}

Test(workload, a_wrong_chunk_fails_whether_too_small_or_too_large)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_gather, bytes: 7000"), "");
    sp_flow_metrics *flows = flows_of(run);
    flows[0].bytes.value = 999;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "999");
    flows[0].bytes.value = 1001;
    expect_verdict(run, true, "consistency.workload", SP_FAIL, "1001 bytes");
}

/* flows[11] goes from rank 1 to rank 0, and flows[16] from 2 to 0. A flow that starts late could
 * pass on any one rank's data, so only the sums show what is missing. */
Test(workload, each_rank_sends_and_receives_its_share_and_the_shares_add_up)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_gather, algorithm: direct, bytes: 7003"), "");
    sp_flow_metrics *flows = flows_of(run);
    flows[2].bytes.value--;
    expect_verdict(run, true, "consistency.collective", SP_FAIL, "the flows hold 42017 bytes");
    flows[16].start_ns.value = 1e6;
    flows[16].completion_ns.value = 2e6;
    flows[11].to.index = 1;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "rank 0 received 5001 bytes");
    run->scenario.traffic.collective.op = SP_REDUCE_SCATTER;
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "rank 1 sent 5005 bytes");
}

Test(workload, a_rank_passes_on_only_what_it_has_received)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_reduce, algorithm: tree, bytes: 7000"), "");
    flows_of(run)[5].start_ns.value = 0; /* from rank 1 to the root */
    expect_verdict(run, false, "consistency.collective", SP_FAIL, "0 bytes of rank 3's data");
    expect_verdict(run, true, "consistency.dependencies", SP_FAIL, "flows[5] began by 0");
}

Test(workload, a_needless_wait_fails_in_our_model_alone)
{
    sp_metrics *run = simulate(COLLECTIVE("op: all_gather, bytes: 7000, step_compute_ns: 50"), "");
    run->scenario.traffic.collective.step_compute_ns = 49.99;
    expect_verdict(run, true, "consistency.dependencies", SP_FAIL, "flows[7] waited until");
    expect_verdict(run, false, "consistency.dependencies", SP_PASS, "");
}

Test(workload, listed_flows_are_held_to_the_scenario)
{
    static const char listed[] =
        STAR "traffic:\n  flows:\n"
             "    - {from: 1, to: 2, bytes: 10, after: [2], compute_ns: 9}\n"
             "    - {from: 3, to: 2, bytes: 20, after: [0, 2], priority: 3}\n"
             "    - {from: 0, to: 1, bytes: 30, start_ns: 5}\n";
    static const struct {
        const char *settings, *id, *says;
    } cases[] = {{"traffic.flows[0].to=4", "consistency.workload", "10 from 1 to 4"},
                 {"traffic.flows[1].bytes=21", "consistency.workload", "21 from 3 to 2"},
                 {"traffic.flows[2].start_ns=4", "consistency.dependencies", "flows[2] waited"},
                 {"traffic.flows[2].start_ns=6", "consistency.dependencies", "flows[2] began"},
                 {"traffic.flows[0].compute_ns=8", "consistency.dependencies", "flows[0] waited"},
                 {"traffic.flows[1].after=[2]", "consistency.dependencies", "flows[1] waited"}};
    sp_metrics run = *simulate(listed, "");
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        run.scenario = *scenario_of(listed, cases[i].settings);
        expect_verdict(&run, true, cases[i].id, SP_FAIL, cases[i].says);
    }
}

Test(workload, drawn_destinations_follow_their_pattern)
{
    static const char drawn[] = STAR "traffic: {pattern: uniform, flow_bytes: 100}\n";
    static const struct {
        const char *pattern, *says;
    } cases[] = {{"permutation", "rules out"},
                 {"diagonal", "rules out"},
                 {"hotspot", "prefers"},
                 {"unbalanced", "prefers"}};
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        const char *large = "fabric.topology.hosts=200";
        const char *other = text_of("%s;traffic.pattern=%s", large, cases[i].pattern);
        expect_verdict(simulate(drawn, other), true, "consistency.workload", SP_PASS, "");
        sp_metrics run = *simulate(drawn, large);
        run.scenario = *scenario_of(drawn, other);
        run.scenario.traffic.hotspot_share = 0.5;
        expect_verdict(&run, true, "consistency.workload", SP_FAIL, cases[i].says);
    }
}
