#include "cosim/benches/switch/shrink.h"

#include "base/units.h"
#include "cosim/benches/reduce.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The effort is counted in cycles, and starting a process costs about as much as START_CYCLES. */
enum { EFFORT = 300000, START_CYCLES = 500, SPARE_CYCLES = 64, MOST_EVENTS = 1 << 20, FEW = 32 };

typedef struct {
    sp_switch_trial trial;
    sp_switch_script *script;
    sp_switch_result *best, attempt;
    int64_t effort;
    bool ok;
    sp_error *error;
} shrinker;

static bool may_go_on(void *context)
{
    const shrinker *self = context;
    return self->ok && self->effort > 0;
}

static bool still_fails(void *context)
{
    shrinker *self = context;
    const sp_sim_result *sim = &self->attempt.sim;
    self->ok = self->ok && sp_switch_try(&self->trial, &self->attempt, self->error);
    self->effort -= (int64_t)sim->cycle + START_CYCLES;
    if (!self->ok || !sim->failed || sim->finding.fatal ||
        sim->finding.check != self->best->sim.finding.check)
        return false;
    *self->best = self->attempt;
    self->script->cycles = (uint32_t)sim->finding.cycle + SPARE_CYCLES;
    return true;
}

/* The stimulus obeys the design's PFC pauses, so it is recorded in a run, through shared memory. */
static bool record(sp_switch_trial trial, uint64_t from, sp_switch_script *script, sp_error *error)
{
    sp_switch_result result;
    size_t size = sizeof(sp_switch_recording) + MOST_EVENTS * sizeof(sp_switch_event);
    sp_switch_recording *recording =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (recording == MAP_FAILED)
        return sp_fail(error, "out of memory");
    recording->from = from;
    recording->room = MOST_EVENTS;
    trial.recording = recording;
    bool ok = sp_switch_try(&trial, &result, error);
    free(script->events);
    *script =
        (sp_switch_script){calloc(recording->count + 1, sizeof *script->events), recording->count,
                           (uint32_t)(result.sim.cycle - from) + SPARE_CYCLES};
    ok = ok && (script->events || sp_fail(error, "out of memory"));
    if (ok)
        memcpy(script->events, recording->events, script->count * sizeof *script->events);
    munmap(recording, size);
    return ok;
}

static void move_events(sp_switch_script *script, size_t first, uint32_t earlier_by)
{
    for (size_t i = first; i < script->count; i++)
        script->events[i].cycle -= earlier_by;
}

static void close_gaps(shrinker *self)
{
    sp_switch_script *script = self->script;
    for (size_t i = 0; i < script->count && may_go_on(self); i++) {
        uint32_t earliest = i ? script->events[i - 1].cycle + 1 : 1;
        if (script->events[i].cycle <= earliest)
            continue;
        uint32_t gap = script->events[i].cycle - earliest;
        move_events(script, i, gap);
        if (!still_fails(self))
            move_events(script, i, -gap);
    }
}

bool sp_switch_shrink(const sp_switch_trial *trial, sp_switch_result *result,
                      sp_switch_script *script, sp_error *error)
{
    shrinker self = {*trial, script, result, .effort = EFFORT, .ok = true, .error = error};
    const uint64_t starts[] = {result->resets[0], result->resets[1], 0};
    bool fails = false;
    self.trial.sim.transcript = NULL;
    sp_switch_trial quiet = self.trial;
    self.trial.script = script;
    *script = (sp_switch_script){0};
    for (size_t i = 0; self.ok && !fails && i < SP_LENGTH(starts); i++) {
        self.ok = record(quiet, trial->script ? 0 : starts[i], script, error);
        fails = still_fails(&self);
    }
    if (!fails) {
        script->cycles = 0;
        return self.ok;
    }
    const sp_reducer reducer = {still_fails, may_go_on, &self};
    while (sp_reduce(&reducer, script->events, &script->count, sizeof *script->events)) {
        if (script->count <= FEW)
            close_gaps(&self);
    }
    return self.ok;
}
