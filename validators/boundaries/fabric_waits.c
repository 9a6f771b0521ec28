/* Layer 5 for the waits that a record alone cannot time: for an ACK, and for word from a receiver.
 * On an idle star both are known to within a few cycles. */
#include <math.h>

#include "base/text.h"
#include "validators/support/fabric.h"
#include "validators/support/fabric_cases.h"

enum { HOSTS = 4 };

static void expect_starts(sp_experiment *experiment, sp_verdict *verdict,
                          const sp_fabric_case *plain, const char *what)
{
    const sp_fabric_config *fabric = &plain->scenario.fabric;
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain->scenario);
    if (!metrics || metrics->flows.count > SP_CASE_FLOWS)
        return;
    double period_ns = 1e3 / fabric->switch_config.clock_frequency_mhz;
    double cable_ns = fabric->link.latency_ns.value;
    double wire_ns = 8 * fabric->nic.ack_bytes / fabric->link.bandwidth_gbps.value;
    double ack_ns = sp_case_lone_ns(plain, 1, -1) + 2 * wire_ns;
    double ends_ns[SP_CASE_FLOWS] = {0};
    double least_ns[SP_CASE_FLOWS] = {0};
    double most_ns[SP_CASE_FLOWS] = {0};
    for (size_t i = 0; i < metrics->flows.count; i++)
        ends_ns[i] = metrics->flows.items[i].completion_ns.value;
    sp_theory_work work;
    bool ok =
        sp_theory_work_build(&work, &plain->scenario.traffic, HOSTS, 1, NULL) &&
        !isnan(sp_timeline_with_delays(
            &work, ends_ns, true, (sp_notice_delays){ack_ns, cable_ns - period_ns}, least_ns)) &&
        !isnan(sp_timeline_with_delays(&work, ends_ns, true,
                                       (sp_notice_delays){ack_ns + period_ns, cable_ns}, most_ns));
    sp_theory_work_free(&work);
    if (!ok)
        sp_doubt(verdict, 0, 0, "out of memory");
    for (size_t i = 0; ok && i < metrics->flows.count; i++) {
        double ns = metrics->flows.items[i].start_ns.value;
        double rounding_ns = 4 * SP_LINK_ROUNDING_NS + SP_RATE_ROUNDING * ns;
        sp_compare(verdict, ns >= least_ns[i] - rounding_ns && ns <= most_ns[i] + rounding_ns, ns,
                   least_ns[i],
                   "%s: flows[%zu] starts at %.9g ns; the earliest that theory allows is %.9g, and "
                   "the latest %.9g",
                   what, i, ns, least_ns[i], most_ns[i]);
    }
}

void sp_check_waits(sp_experiment *experiment, sp_verdict *verdict)
{
    static const struct {
        sp_collective_op op;
        sp_collective_algorithm algorithm;
        const char *name;
    } cases[] = {{SP_BROADCAST, SP_RING_ALGORITHM, "a ring broadcast"},
                 {SP_BROADCAST, SP_TREE_ALGORITHM, "a tree broadcast"},
                 {SP_BROADCAST, SP_DIRECT_ALGORITHM, "a direct broadcast"},
                 {SP_ALL_REDUCE, SP_TREE_ALGORITHM, "a tree all_reduce"}};
    static const uint32_t first_flow[] = {0};
    if (!experiment->subject->is_exact) {
        sp_verdict_set(verdict, SP_NOT_RUN, "another simulator may tell its hosts in other ways");
        return;
    }
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, HOSTS);
    sp_case_add_flow(&plain, 0, 1, 2);
    for (uint32_t host = 0; host < HOSTS - 1; host++) {
        sp_case_add_flow(&plain, host, HOSTS - 1, 1);
        plain.flows[host + 1].after = (sp_integers){first_flow, 1};
        plain.flows[host + 1].compute_ns = host * plain.slot_ns;
    }
    expect_starts(experiment, verdict, &plain, "flows that wait for one flow");
    for (size_t i = 0; i < SP_LENGTH(cases); i++) {
        sp_collective *collective = &plain.scenario.traffic.collective;
        sp_case_collective(&plain, cases[i].op, cases[i].algorithm, HOSTS);
        collective->repeats = 2;
        collective->root = 1;
        collective->compute_ns = 3 * plain.slot_ns;
        collective->step_compute_ns = 2 * plain.slot_ns;
        expect_starts(experiment, verdict, &plain, cases[i].name);
    }
}
