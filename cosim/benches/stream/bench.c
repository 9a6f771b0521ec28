#include "cosim/benches/stream/bench.h"

#include "cosim/benches/stream/player.h"
#include "cosim/benches/stream/stimulus.h"
#include "cosim/job.h"

/* A run ends with this many idle cycles, for a beat that is repeated or was left over to show. */
enum { FINAL_CYCLES = 100 };

typedef struct {
    sp_holes holes;
    const sp_dut *dut;
} hole_count;

static void count_hole(void *context, const char *name)
{
    hole_count *count = context;
    sp_holes_add(&count->holes, count->dut, name);
}

static bool goes_on(const sp_player *player, const sp_stream_stimulus *stimulus)
{
    const sp_stream_trial *trial = player->trial;
    if (trial->cycles)
        return player->sim->result->cycle < trial->cycles;
    if (stimulus->step || stimulus->round < trial->rounds)
        return true;
    sp_stream_bins wanted;
    hole_count count = {.dut = player->dut};
    sp_stream_bins_wanted(&wanted, trial->pins, trial->routes);
    if (trial->rounds >= SP_STREAM_FULL_ROUNDS)
        sp_stream_bins_want_extremes(&wanted, trial->pins);
    sp_stream_bins_holes(&wanted, &player->result->bins, count_hole, &count);
    return count.holes.open && stimulus->round < trial->most_rounds;
}

static void run_bench(sp_sim *sim, const void *context)
{
    const sp_stream_trial *trial = context;
    const sp_script *script = trial->script;
    sp_player player;
    sp_stream_stimulus stimulus;
    sp_stream_stimulus_init(&stimulus, trial->pins, trial->routes, trial->sim.seed);
    bool ok = sp_player_init(&player, trial, sim,
                             script && script->count ? script->episodes[0].position
                                                     : stimulus.episode.position);
    for (size_t e = 0; ok && script && e < script->count; e++)
        ok = sp_player_play(&player, &script->episodes[e]);
    while (ok && !script && goes_on(&player, &stimulus)) {
        const sp_episode *episode = sp_stream_stimulus_next(&stimulus);
        if (!episode)
            SP_PRINT(sim->result->trouble, "out of memory");
        ok = episode && sp_player_play(&player, episode);
    }
    if (ok)
        sp_player_play(&player, &(sp_episode){.position = player.position, .idle = FINAL_CYCLES});
    sp_player_free(&player);
    sp_stream_stimulus_free(&stimulus);
}

bool sp_stream_try(const sp_stream_trial *trial, sp_stream_result *result, sp_error *error)
{
    sp_sim_plan plan = trial->sim;
    plan.clock = (uint32_t)trial->pins->clock;
    plan.bench = run_bench;
    plan.context = trial;
    if (trial->script) {
        plan.power_on = trial->script->power_on;
        plan.seed = trial->script->seed;
    }
    return sp_sim_run(&plan, result, sizeof *result, error);
}
