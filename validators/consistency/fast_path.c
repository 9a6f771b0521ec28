/* Layer 2, for our own model: its fast paths must give the record that its plain code gives. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validators/experiment.h"

/* The plain code gets through this many packets, flit hops or events in about half a second. */
#define MOST_WORK 6e6

/* The work of the whole run, warm-up included. */
static double work_of(const sp_scenario *scenario, const sp_metrics *run)
{
    if (run->engine.events.known)
        return (double)run->engine.events.value;
    double work = (double)run->total.packets.sent.value;
    if (scenario->system == SP_MESH)
        work = (double)run->total.flits.sent.value * (1 + run->total.latency.average_hops.value);
    return work * (1 + (double)scenario->warmup_cycles / (double)scenario->measure_cycles);
}

static sp_real share_of_time(sp_real whole_ns, double share)
{
    return sp_real_of(ceil(whole_ns.value * share));
}

/* Cuts the scenario down to the first `share` of its run. Returns false if it cannot be cut: a
 * switch or a mesh has no time limit for finite traffic, and a graph's nodes may expect to finish.
 */
static bool shorten(sp_scenario *scenario, const sp_metrics *run, double share)
{
    bool is_finite = run->flows.count || run->completion_ns.known || run->unfinished_flows.known;
    if (share >= 1 || scenario->system == SP_GRAPH || (is_finite && scenario->system != SP_FABRIC))
        return false;
    if (is_finite) {
        scenario->fabric.engine.max_time_ns = share_of_time(run->total.window.ns, share);
        return true;
    }
    scenario->warmup_cycles = (uint64_t)ceil((double)scenario->warmup_cycles * share);
    scenario->measure_cycles = (uint64_t)ceil((double)scenario->measure_cycles * share);
    return true;
}

/* A mask of the kinds of congestion that a run met. */
static unsigned congestion_of(const sp_metrics *run)
{
    const sp_groups *total = &run->total;
    const bool met[] = {total->packets.dropped.value,
                        total->congestion.ecn_marked_packets.value,
                        total->congestion.pfc_pause_count.value,
                        total->congestion.pfc_deadlocks.value,
                        run->nic.retransmitted_packets.value,
                        run->nic.timeouts.value,
                        run->state == SP_DEADLOCKED};
    unsigned mask = 0;
    for (size_t i = 0; i < SP_LENGTH(met); i++)
        mask |= (unsigned)met[i] << i;
    return mask;
}

/* The part of the user's scenario that is compared, with its record from the fast paths. */
typedef struct {
    sp_scenario scenario;
    const sp_metrics *fast;
    double share;
} stretch;

/* The stretch is the whole run if that is cheap. Otherwise it is a start of the run, which is
 * doubled until it meets each kind of congestion that the whole run met. */
static stretch choose_stretch(sp_experiment *experiment)
{
    const sp_metrics *whole = experiment->own_run;
    stretch part = {.share = MOST_WORK / fmax(work_of(experiment->scenario, whole), 1)};
    for (;;) {
        part.scenario = *experiment->scenario;
        if (!shorten(&part.scenario, whole, part.share))
            return (stretch){part.scenario, whole, 1};
        part.fast = sp_experiment_run(experiment, &part.scenario);
        if (!part.fast || !(congestion_of(whole) & ~congestion_of(part.fast)))
            return part;
        part.share *= 2;
    }
}

/* The record without the two keys that say how it was computed. Leapfrogging cuts time into other
 * windows, just as another time step does. */
static sp_metrics results_of(const sp_metrics *run)
{
    sp_metrics results = *run;
    results.code_path = NULL;
    results.engine.windows = (sp_count){0};
    return results;
}

static const char *path_of(const sp_metrics *run)
{
    return run->code_path ? run->code_path : "unnamed";
}

static bool expect_same(const sp_experiment *experiment, const sp_metrics *fast,
                        const sp_metrics *plain, sp_verdict *verdict)
{
    sp_metrics results[] = {results_of(fast), results_of(plain)};
    sp_metrics_difference found;
    if (!experiment->records_differ(&results[0], &results[1], &found))
        return true;
    sp_verdict_set(verdict, SP_FAIL, "%s is %s on the fast path (%s), and %s on the plain code",
                   found.key, found.first, path_of(fast), found.second);
    return false;
}

/* The widest vector code that a run used, or 0. */
static unsigned vectors_of(const sp_metrics *run)
{
    if (strstr(path_of(run), "avx512"))
        return SP_FAST_AVX512;
    return strstr(path_of(run), "avx2") ? SP_FAST_AVX2 : 0;
}

/* Compares the path that this CPU takes, and then those of CPUs with ever narrower vectors. */
static void compare_variants(sp_experiment *experiment, stretch *part, const sp_metrics *plain,
                             sp_verdict *verdict)
{
    char compared[SP_MESSAGE_SIZE] = "";
    const sp_metrics *fast = part->fast;
    while (fast && strcmp(path_of(fast), "plain") != 0) {
        if (!expect_same(experiment, fast, plain, verdict))
            return;
        sp_append(compared, sizeof compared, "%s%s", compared[0] ? ", " : "", path_of(fast));
        unsigned vectors = vectors_of(fast) & ~part->scenario.disabled_fast_paths;
        part->scenario.disabled_fast_paths |= vectors;
        fast = vectors ? sp_experiment_run(experiment, &part->scenario) : NULL;
    }
    sp_verdict_set(verdict, SP_PASS,
                   "over %.3g%% of the run, the plain code gives the record of %s",
                   100 * part->share, compared);
}

static void check_fast_path(sp_experiment *experiment, sp_verdict *verdict)
{
    const sp_metrics *own = experiment->own_run;
    if (!experiment->subject->is_exact || !own || !own->code_path) {
        verdict->does_not_apply = !experiment->subject->is_exact;
        sp_verdict_set(verdict, SP_NOT_RUN, "only our own model has fast paths");
        return;
    }
    if (strcmp(own->code_path, "plain") == 0) {
        verdict->does_not_apply = true;
        sp_verdict_set(verdict, SP_NOT_RUN,
                       "the run took no fast path, so there is nothing to compare");
        return;
    }
    experiment->waives_all = true; /* the scenario's own run has been held to the laws */
    stretch part = choose_stretch(experiment);
    sp_scenario on_plain_code = part.scenario;
    on_plain_code.disabled_fast_paths = SP_ALL_FAST_PATHS;
    const sp_metrics *plain = part.fast ? sp_experiment_run(experiment, &on_plain_code) : NULL;
    if (plain && strcmp(path_of(plain), "plain") != 0)
        sp_verdict_set(verdict, SP_FAIL, "code_path is %s, though every fast path was turned off",
                       path_of(plain));
    else if (plain)
        compare_variants(experiment, &part, plain, verdict);
}

const sp_check sp_fast_path_checks[] = {
    {"consistency.fast_path", "Every fast path gives the whole record that the plain code gives",
     .experiment = check_fast_path},
    {0}};
