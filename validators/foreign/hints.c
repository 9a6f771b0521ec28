/* Tries a failed check under the conventions that other simulators are known to have. */
#include <string.h>

#include "base/text.h"
#include "validators/foreign/foreign.h"

typedef struct {
    const char *setting;
    sp_conventions conventions;
    /* The experiments that are run again under it. A record is judged under all, as that is free.
     */
    const char *experiments;
} alternative;

#define PATTERNS "boundary.mesh_each_pattern"
#define RATES "boundary.mesh_full_load boundary.mesh_incast boundary.mesh_one_flit_buffer"

/* Those that say something exact come before those that only loosen a law. */
static const alternative alternatives[] = {
    {"self_packets: redrawn", {.self_packets = SP_SELF_REDRAWN}, PATTERNS},
    {"self_packets: never", {.self_packets = SP_SELF_NEVER}, PATTERNS},
    {"self_packets: skipped", {.self_packets = SP_SELF_SKIPPED}, PATTERNS},
    {"tornado: x_only", {.tornado = SP_TORNADO_X_ONLY}, PATTERNS},
    {"tornado_shift: rounded_down", {.tornado_shift = SP_SHIFT_ROUNDED_DOWN}, PATTERNS},
    {"tornado_shift: half", {.tornado_shift = SP_SHIFT_HALF}, PATTERNS},
    {"tornado: x_only, tornado_shift: rounded_down",
     {.tornado = SP_TORNADO_X_ONLY, .tornado_shift = SP_SHIFT_ROUNDED_DOWN},
     PATTERNS},
    {"transpose: anti", {.transpose = SP_ANTI_DIAGONAL}, ""},
    {"latency_ends: head", {.latency_ends = SP_TO_HEAD}, "trend.mesh_packet_size"},
    {"latency_starts: injection", {.latency_starts = SP_FROM_INJECTION}, ""},
    {"cycles_per_flit: 2", {.cycles_per_flit = {true, 2}}, RATES},
    {"cycles_per_flit: 2, latency_ends: head",
     {.cycles_per_flit = {true, 2}, .latency_ends = SP_TO_HEAD},
     RATES},
    {"smallest_packet_flits: 2", {.smallest_packet_flits = {true, 2}}, NULL},
    {"fewest_vcs: 2", {.fewest_vcs = {true, 2}}, NULL},
    {"routes: minimal", {.routes = SP_ROUTES_MINIMAL}, PATTERNS},
    {"routes: non_minimal", {.routes = SP_ROUTES_NON_MINIMAL}, PATTERNS}};

/* A convention that the subject states is never overruled. */
static sp_conventions with(sp_conventions stated, const sp_conventions *other)
{
#define CHOICE(member) stated.member = stated.member ? stated.member : other->member
#define COUNT(member) stated.member = stated.member.known ? stated.member : other->member
    CHOICE(self_packets);
    CHOICE(tornado);
    CHOICE(tornado_shift);
    CHOICE(transpose);
    CHOICE(latency_starts);
    CHOICE(latency_ends);
    CHOICE(routes);
    COUNT(cycles_per_flit);
    COUNT(smallest_packet_flits);
    COUNT(fewest_vcs);
    return stated;
}

static void add_hint(sp_verdict *verdict, const alternative *fitting)
{
    sp_append(verdict->message, sizeof verdict->message,
              "; it fits `conventions: {%s}`, so state that if it is meant", fitting->setting);
}

void sp_hint_for_record(const sp_check_context *context, const sp_check *check, sp_verdict *verdict)
{
    if (verdict->outcome != SP_FAIL || context->is_exact || context->scenario->system != SP_MESH)
        return;
    for (const alternative *other = alternatives; other < alternatives + SP_LENGTH(alternatives);
         other++) {
        /* Slower links make a record count as congested, which excuses more than it explains. */
        if (other->conventions.cycles_per_flit.known && strcmp(check->id, "theory.latency") != 0)
            continue;
        sp_metrics metrics = *context->metrics;
        metrics.scenario.conventions = with(metrics.scenario.conventions, &other->conventions);
        sp_check_context changed = sp_check_context_of(&metrics, false);
        sp_verdict again = {0};
        check->judge(&changed, &again);
        if (again.outcome == SP_PASS) {
            add_hint(verdict, other);
            return;
        }
    }
}

void sp_hint_for_experiment(const sp_experiment *experiment, const sp_check *check,
                            sp_verdict *verdict)
{
    if (verdict->outcome != SP_FAIL || experiment->subject->is_exact ||
        experiment->scenario->system != SP_MESH || strstr(verdict->message, "`conventions:") ||
        strstr(verdict->message, "timed out"))
        return;
    /* A program that stops on a case may have a smallest packet or a fewest number of VCs. */
    bool has_stopped = sp_starts_with(verdict->message, "the subject failed");
    for (const alternative *other = alternatives; other < alternatives + SP_LENGTH(alternatives);
         other++) {
        if (other->experiments ? has_stopped || !strstr(other->experiments, check->id)
                               : !has_stopped)
            continue;
        sp_scenario scenario = *experiment->scenario;
        scenario.conventions = with(scenario.conventions, &other->conventions);
        sp_experiment changed = *experiment;
        changed.scenario = &scenario;
        sp_verdict again = {0};
        sp_experiment_perform(changed, check, &again);
        if (again.outcome == SP_PASS) {
            add_hint(verdict, other);
            return;
        }
    }
}
