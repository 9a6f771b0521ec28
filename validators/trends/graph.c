/* Layer 4 for a graph: how it is run changes nothing. */
#include <string.h>

#include "base/units.h"
#include "theory/graph.h"
#include "validators/experiment.h"

/* The run is the same if it has the same digest, from the same number of events: a node that polls
 * may hide from the first, but not from the second. */
static void expect_same_run(sp_experiment *experiment, const sp_metrics *usual,
                            const sp_scenario *changed, const char *change, sp_verdict *verdict)
{
    const sp_metrics *other = usual ? sp_experiment_run(experiment, changed) : NULL;
    if (!other)
        return;
    sp_experiment_read(experiment, usual->digest && other->digest, 0, "digest");
    if (!usual->digest || !other->digest)
        return;
    double events = (double)other->engine.events.value;
    double usual_events = (double)usual->engine.events.value;
    sp_compare(verdict, strcmp(usual->digest, other->digest) == 0 && events == usual_events, events,
               usual_events, "%s, the digest is %s after %.0f events; as given, %s after %.0f",
               change, other->digest, events, usual->digest, usual_events);
}

/* A graph that deadlocks has failed for that already, and must still do so in the same channel. */
static const sp_metrics *usual_run(sp_experiment *experiment)
{
    experiment->waived = "consistency.graph_deadlock";
    return experiment->own_run ? experiment->own_run
                               : sp_experiment_run(experiment, experiment->scenario);
}

static void vary_time_step(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *usual = usual_run(experiment);
    sp_scenario changed = *experiment->scenario;
    sp_real *step_ns = &changed.graph.engine.time_step_ns;
    double usual_ns = step_ns->known ? step_ns->value : 1;
    sp_arena *arena = NULL;
    sp_graph_facts facts;
    if (!step_ns->known && sp_graph_facts_of(&changed.graph, &arena, &facts) &&
        facts.lookahead_ps != UINT64_MAX)
        usual_ns = sp_ns_of_ps(facts.lookahead_ps);
    sp_arena_free(&arena);
    *step_ns = sp_real_of(fmin(usual_ns * 10, 1e15));
    expect_same_run(experiment, usual, &changed, "with the time step x10", verdict);
    *step_ns = sp_real_of(fmax(usual_ns / 10, 0.001));
    expect_same_run(experiment, usual, &changed, "with the time step x0.1", verdict);
}

static void vary_threads(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario changed = *experiment->scenario;
    bool is_alone = changed.graph.engine.threads <= 1;
    changed.graph.engine.threads = is_alone ? 2 : 1;
    expect_same_run(experiment, usual_run(experiment), &changed,
                    is_alone ? "on two threads" : "on one thread", verdict);
}

const sp_check sp_graph_trend_checks[] = {
    {"trend.graph_time_step", "A graph's digest and events are the same with the step x10 and x0.1",
     .experiment = vary_time_step},
    {"trend.graph_threads", "A graph's digest and events are the same on another number of threads",
     .experiment = vary_threads},
    {0}};
