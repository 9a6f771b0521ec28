/* Layer 2, for a subject that can be run: how the work is cut in time and over threads must change
 * nothing. A part that wakes on a timer of the engine's, and not when it can act, fails. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "validators/support/fabric.h"

/* The run that the others are held to, or NULL. Another simulator need not repeat at all. */
static const sp_metrics *first_run(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *first = experiment->own_run;
    if (!first || !first->digest) {
        sp_verdict_set(verdict, first && experiment->subject->is_exact ? SP_FAIL : SP_NOT_RUN,
                       "needs digest");
        return NULL;
    }
    experiment->waives_all = true; /* its own run has been judged, and the others must equal it */
    const sp_metrics *again =
        experiment->subject->is_exact ? first : sp_experiment_run(experiment, experiment->scenario);
    if (again && again->digest && strcmp(again->digest, first->digest) == 0)
        return first;
    sp_verdict_set(verdict, SP_NOT_RUN,
                   "the subject does not repeat its digest, even with nothing changed");
    return NULL;
}

static void expect_same(sp_experiment *experiment, sp_verdict *verdict, const sp_scenario *changed,
                        const char *how)
{
    const sp_metrics *first = experiment->own_run;
    const sp_metrics *other = sp_experiment_run(experiment, changed);
    if (!other)
        return;
    const char *digest = other->digest ? other->digest : "none";
    bool is_same = strcmp(digest, first->digest) == 0;
    sp_compare(verdict, is_same, !is_same, 0, "the digest is %s, and %s with %s", first->digest,
               is_same ? "the same" : digest, how);
    if (first->completion_ns.known)
        sp_compare(verdict, other->completion_ns.value == first->completion_ns.value,
                   other->completion_ns.value, first->completion_ns.value,
                   "completion_ns is %.12g, and %.12g with %s", first->completion_ns.value,
                   other->completion_ns.value, how);
    if (first->engine.events.known)
        sp_compare(verdict, other->engine.events.value == first->engine.events.value,
                   (double)other->engine.events.value, (double)first->engine.events.value,
                   "there are %" PRIu64 " events, and %" PRIu64 " with %s: something polls",
                   first->engine.events.value, other->engine.events.value, how);
}

/* The scenario's step, or else the window that its shortest cable gives. */
static double step_ns(const sp_scenario *scenario)
{
    sp_network network;
    double ns = INFINITY;
    if (sp_network_build(&network, &scenario->fabric, NULL))
        for (uint32_t p = 0; p < network.first_port[network.nodes]; p++)
            ns = fmin(ns, sp_ns_of_ps(network.ports[p].latency_ps));
    sp_network_free(&network);
    sp_real given = scenario->fabric.engine.time_step_ns;
    return fmin(fmax(given.known ? given.value : ns, 0.01), 1e14);
}

void sp_check_time_step(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!first_run(experiment, verdict))
        return;
    sp_scenario changed = *experiment->scenario;
    double ns = step_ns(experiment->scenario);
    changed.fabric.engine.time_step_ns = sp_real_of(ns / 10);
    expect_same(experiment, verdict, &changed, "a tenth of the time step");
    changed.fabric.engine.time_step_ns = sp_real_of(ns * 10);
    expect_same(experiment, verdict, &changed, "ten times the time step");
}

void sp_check_partition(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!first_run(experiment, verdict))
        return;
    sp_scenario changed = *experiment->scenario;
    changed.fabric.subgraphs.count = 0;
    changed.fabric.engine.affinity = false;
    changed.fabric.engine.threads = 3;
    changed.fabric.partition = SP_PARTITION_SCATTER;
    expect_same(experiment, verdict, &changed, "the nodes scattered over 3 threads");
    changed.fabric.engine.threads = experiment->scenario->fabric.engine.threads > 1 ? 1 : 2;
    changed.fabric.partition = SP_PARTITION_BLOCKS;
    expect_same(experiment, verdict, &changed,
                changed.fabric.engine.threads > 1 ? "2 blocks of nodes" : "one thread");
}
