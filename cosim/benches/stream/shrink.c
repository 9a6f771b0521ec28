#include "cosim/benches/stream/shrink.h"

#include "base/units.h"
#include "cosim/benches/reduce.h"
#include "cosim/benches/stream/stimulus.h"

#include <stdlib.h>

/* The effort is counted in cycles, and starting a process costs about as much as so many. */
enum { LEAST_EFFORT = 2000000, EFFORT_PER_CYCLE = 10, START_CYCLES = 1000, MOST_PASSES = 4 };

/* Single packets and stalls are simplified only once there are few of them. */
enum { FEW = 48 };

typedef struct {
    sp_stream_trial trial;
    sp_script *script;
    sp_stream_result *best, attempt;
    sp_rtl_check check;
    int64_t effort;
    bool ok;
    sp_error *error;
} shrinker;

/* A packet that is lost shows as one out of order until those after it are gone, and so on. */
static bool is_about_packets(sp_rtl_check check)
{
    return check >= SP_CHECK_DELIVERY && check <= SP_CHECK_AFTER_RESET;
}

static bool may_go_on(void *context)
{
    const shrinker *self = context;
    return self->ok && self->effort > 0;
}

static bool still_fails(void *context)
{
    shrinker *self = context;
    const sp_sim_result *sim = &self->attempt.sim;
    if (!may_go_on(self))
        return false;
    self->ok = sp_stream_try(&self->trial, &self->attempt, self->error);
    self->effort -= (int64_t)sim->cycle + START_CYCLES;
    bool is_alike = sim->finding.check == self->check ||
                    (is_about_packets(sim->finding.check) && is_about_packets(self->check));
    if (!self->ok || !sim->failed || sim->finding.fatal || !is_alike ||
        sim->finding.broke_assumption != self->best->sim.finding.broke_assumption)
        return false;
    *self->best = self->attempt;
    return true;
}

/* Sets a member to a simpler value, and keeps that only if the script still fails. */
#define TRY(self, member, value)                                \
    __extension__({                                             \
        __typeof__(member) before = (member);                   \
        (member) = (value);                                     \
        bool is_kept = (member) != before && still_fails(self); \
        if (!is_kept)                                           \
            (member) = before;                                  \
        is_kept;                                                \
    })

/* Finds by bisection a low multiple of `step` for the number, of at least `least`. */
static void lower(shrinker *self, uint32_t *number, uint32_t least, uint32_t step)
{
    if (*number <= least || TRY(self, *number, least))
        return;
    for (uint32_t low = least; *number - low > step && may_go_on(self);) {
        uint32_t middle = low + (*number - low) / step / 2 * step;
        if (middle == low)
            return;
        if (!TRY(self, *number, middle))
            low = middle;
    }
}

/* Releases each packet of the failing episode when it really began, so that the others keep their
 * times when one is removed. Those that never began are left out. */
static void fix_times(shrinker *self)
{
    size_t last = self->best->episodes - 1;
    sp_script copy = {0};
    if (last >= self->script->count || self->script->episodes[last].packet_count > SP_TIMED_PACKETS)
        return;
    sp_episode *episode = &self->script->episodes[last];
    if (sp_script_add(&copy, episode)) {
        size_t count = 0;
        for (size_t k = 0; k < episode->packet_count; k++) {
            episode->packets[count] = episode->packets[k];
            episode->packets[count].release = self->best->began[k] - 1;
            count += self->best->began[k] != 0;
        }
        episode->packet_count = count;
        if (!still_fails(self)) {
            sp_episode changed = *episode;
            *episode = copy.episodes[0];
            copy.episodes[0] = changed;
        }
    }
    sp_script_free(&copy);
}

/* Cuts idle cycles from the start of an episode. Stalls keep their ends. */
static bool try_earlier(shrinker *self, sp_episode *episode, uint32_t cycles)
{
    sp_script copy = {0};
    bool is_kept = false;
    if (sp_script_add(&copy, episode)) {
        for (size_t k = 0; k < episode->packet_count; k++)
            episode->packets[k].release -= cycles;
        for (sp_stall *stall = episode->stalls; stall < episode->stalls + episode->stall_count;
             stall++) {
            uint32_t lost = cycles - (uint32_t)sp_min(cycles, stall->start);
            stall->start -= cycles - lost;
            stall->cycles -= (uint32_t)sp_min(lost, stall->cycles);
        }
        episode->cut -= episode->cut > cycles ? cycles : 0;
        is_kept = still_fails(self);
        if (!is_kept) {
            sp_episode changed = *episode;
            *episode = copy.episodes[0];
            copy.episodes[0] = changed;
        }
    }
    sp_script_free(&copy);
    return is_kept;
}

static void simplify_packet(shrinker *self, sp_packet_plan *plan)
{
    const sp_stream_format *format = &self->trial.pins->format;
    uint32_t width = format->in[SP_SIGNAL_DATA];
    uint32_t step = (uint32_t)sp_max(width, format->granule_bits);
    if (TRY(self, plan->gap_odds, 0) || !plan->gap_odds)
        plan->gap_cycles = 0;
    else
        TRY(self, plan->gap_cycles, 1);
    lower(self, &plan->long_gap, 0, 1);
    if (plan->long_gap)
        TRY(self, plan->long_gap_beat, 1);
    TRY(self, plan->payload, SP_PAYLOAD_RANDOM);
    TRY(self, plan->bits, (uint32_t)sp_divide_up(plan->bits, step) * step);
    lower(self, &plan->bits, format->least_beats * width - (step - plan->bits % step) % step, step);
    lower(self, &plan->release, 0, 1);
}

static void simplify(shrinker *self, sp_episode *episode)
{
    uint32_t first = episode->packet_count ? UINT32_MAX : 0;
    for (size_t k = 0; k < episode->packet_count; k++)
        first = (uint32_t)sp_min(first, episode->packets[k].release);
    if (first && !try_earlier(self, episode, first) && first > 8)
        try_earlier(self, episode, first - 8);
    for (size_t k = 0; k < episode->packet_count; k++)
        simplify_packet(self, &episode->packets[k]);
    for (sp_stall *stall = episode->stalls; stall < episode->stalls + episode->stall_count;
         stall++) {
        TRY(self, stall->odds, 0);
        TRY(self, stall->period, 0);
        TRY(self, stall->after_bits, 0);
        lower(self, &stall->cycles, 1, 1);
    }
    for (uint64_t rest = episode->lazy; rest; rest &= rest - 1)
        TRY(self, episode->lazy, episode->lazy & ~(rest & -rest));
    if (episode->cut)
        lower(self, &episode->cut, 1, 1);
    TRY(self, episode->idle, 0);
}

static bool drop_episodes(shrinker *self, const sp_reducer *reducer)
{
    sp_script *script = self->script;
    size_t count = script->count;
    sp_episode *all = script->episodes;
    /* Most failures need only the last few episodes, and those are far quicker to try. */
    for (size_t kept = 1; kept < count && script->count == count; kept *= 2) {
        script->episodes = all + count - kept;
        script->count = kept;
        bool fails = still_fails(self);
        script->episodes = all;
        script->count = fails ? kept : count;
        for (size_t e = 0; fails && e < kept; e++) {
            sp_episode dropped = all[e];
            all[e] = all[count - kept + e];
            all[count - kept + e] = dropped;
        }
    }
    sp_reduce(reducer, all, &script->count, sizeof *all);
    for (size_t e = script->count; e < count; e++)
        sp_episode_free(&all[e]);
    return script->count < count;
}

static bool shrink_once(shrinker *self)
{
    const sp_reducer reducer = {still_fails, may_go_on, self};
    sp_script *script = self->script;
    bool is_smaller = drop_episodes(self, &reducer);
    fix_times(self);
    for (size_t e = script->count; e-- > 0;) {
        sp_episode *episode = &script->episodes[e];
        TRY(self, episode->cut, 0);
        TRY(self, episode->after_reset, false);
        TRY(self, episode->lazy, 0);
        TRY(self, episode->noise, 0);
        is_smaller |=
            sp_reduce(&reducer, episode->packets, &episode->packet_count, sizeof *episode->packets);
        is_smaller |=
            sp_reduce(&reducer, episode->stalls, &episode->stall_count, sizeof *episode->stalls);
    }
    bool is_short = sp_script_packets(script) + sp_script_stalls(script) <= FEW;
    for (size_t e = 0; is_short && e < script->count; e++)
        simplify(self, &script->episodes[e]);
    return is_smaller;
}

static bool write_script(const sp_stream_trial *trial, uint64_t episodes, sp_script *script)
{
    const sp_script *given = trial->script;
    sp_stream_stimulus stimulus;
    bool ok = true;
    *script = (sp_script){.power_on = given ? given->power_on : trial->sim.power_on,
                          .seed = given ? given->seed : trial->sim.seed};
    sp_stream_stimulus_init(&stimulus, trial->pins, trial->routes, trial->sim.seed);
    for (uint64_t e = 0; ok && e < (given ? given->count : episodes); e++) {
        const sp_episode *episode =
            given ? &given->episodes[e] : sp_stream_stimulus_next(&stimulus);
        ok = episode && sp_script_add(script, episode);
    }
    sp_stream_stimulus_free(&stimulus);
    return ok;
}

bool sp_stream_shrink(const sp_stream_trial *trial, sp_stream_result *result, sp_script *script,
                      sp_error *error)
{
    shrinker self = {.trial = *trial,
                     .script = script,
                     .best = result,
                     .check = result->sim.finding.check,
                     .effort = (int64_t)sp_max(LEAST_EFFORT, EFFORT_PER_CYCLE * result->sim.cycle),
                     .ok = true,
                     .error = error};
    self.trial.script = script;
    self.trial.cycles = 0;
    self.trial.sim.transcript = NULL;
    if (!write_script(trial, sp_max(result->episodes, 1), script))
        return sp_fail(error, "out of memory");
    /* A throughput is a property of the whole episode. */
    if (self.check == SP_CHECK_THEORY) {
        drop_episodes(&self, &(sp_reducer){still_fails, may_go_on, &self});
        return self.ok;
    }
    for (uint32_t pass = 0; pass < MOST_PASSES && shrink_once(&self);)
        pass++;
    /* The failure may need no episode at all, but a replay file gives the position in one. */
    if (!script->count && !sp_script_add(script, &(sp_episode){.position = trial->routes->lowest}))
        return sp_fail(error, "out of memory");
    return self.ok;
}
