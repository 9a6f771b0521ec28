#include "cosim/benches/arbiter/state.h"

#include <stdlib.h>
#include <string.h>

enum { TIMED_RING = 2 * SP_DUT_MOST_LATENCY, HANDSHAKE_RING = 2048, POWER_ON_CYCLES = 4 };

sp_offer *sp_bench_present(sp_bench *bench, sp_step *step)
{
    sp_offer *offer = sp_bench_offer(bench, bench->presented++);
    uint32_t inputs = bench->dut->inputs;
    memcpy(&offer->step, step, offsetof(sp_step, request) + inputs * sizeof *step->request.row);
    offer->cycle = bench->sim->result->cycle;
    offer->due = bench->ticks + bench->dut->latency;
    offer->overtaken = false;
    sp_driver_present(&bench->driver, offer);
    sp_matrix_copy(&step->request, &offer->step.request, inputs);
    if (!step->reset)
        sp_bins_requests(&bench->result->bins, &step->request);
    return offer;
}

bool sp_bench_answer(sp_bench *bench, const sp_offer *now)
{
    sp_offer *due = sp_bench_offer(bench, bench->answered++);
    const sp_arbiter *arbiter = &bench->board.reference.arbiter;
    memcpy(due->grant_pointer, arbiter->grant_pointer, sizeof due->grant_pointer);
    memcpy(due->accept_pointer, arbiter->accept_pointer, sizeof due->accept_pointer);
    sp_matrix_copy(&due->before, &bench->board.grant, bench->dut->inputs);
    if (due->overtaken)
        return bench->dut->period > 1 || sp_scoreboard_overtaken(&bench->board, due);
    bool ok = sp_scoreboard_result(&bench->board, due, now);
    bench->result->resets_compared +=
        bench->board.trace.is_following && bench->board.trace.position == 1;
    return ok;
}

static const sp_offer *due_offer(const sp_bench *self)
{
    const sp_offer *oldest = sp_bench_offer(self, self->answered);
    return self->answered < self->presented && oldest->due == self->ticks ? oldest : NULL;
}

/* Taken, acknowledge and last answer the grant of the same cycle, so the outputs settle first. */
static void answer_grant(sp_bench *self, sp_offer *now)
{
    const sp_offer *due = due_offer(self);
    sp_matrix grant;
    self->sim->bridge->settle(self->sim->bench);
    bool shows =
        due && !due->overtaken && sp_scoreboard_read(&self->board, &due->step.request, &grant);
    sp_driver_answer(&self->driver, now, shows ? sp_matrix_inputs(&grant, self->dut->inputs) : 0);
}

static void note_stalls(sp_bench *self, const sp_offer *now)
{
    const sp_dut *dut = self->dut;
    uint64_t requesters = sp_matrix_inputs(&now->step.request, dut->inputs);
    uint64_t owners = self->board.owners;
    uint32_t stalls = 0;
    if (requesters || owners)
        stalls = (uint32_t)now->step.hold << SP_STALL_STROBE | (uint32_t)!now->enabled
                                                                   << SP_STALL_ENABLE;
    stalls |= (uint32_t)((owners & requesters) != 0) << SP_STALL_OWNER;
    stalls |= (uint32_t)((owners & ~requesters) != 0) << SP_STALL_SILENT_OWNER;
    sp_bins_cycle(&self->result->bins, requesters, stalls);
    self->feedback.owners = owners;
    self->feedback.quiet = !requesters && !owners && self->result->bins.idle > dut->latency;
}

/* A registered grant stands while the clock enable is low, unless that gates it. */
static bool check_paused_grant(sp_bench *self, bool is_paused)
{
    const sp_dut *dut = self->dut;
    sp_matrix grant;
    if (!dut->latency || dut->period > 1 || dut->protocol.without_request ||
        !sp_binding_read_grant(self->driver.binding, self->sim, &(sp_matrix){0}, &grant))
        return !self->sim->result->failed;
    bool shows = sp_matrix_inputs(&grant, dut->inputs);
    if (self->has_paused_grant && shows &&
        memcmp(&grant, &self->paused_grant, dut->inputs * sizeof *grant.row) != 0)
        return sp_sim_fail(self->sim, SP_CHECK_HOLD, "%s changed while %s was low", dut->grant.port,
                           dut->clock_enable);
    self->has_paused_grant = is_paused && shows;
    sp_matrix_copy(&self->paused_grant, &grant, dut->inputs);
    return true;
}

/* Runs one cycle of a design with a fixed latency. Its pointer registers reflect all steps before
 * this cycle, so they can be compared only if those steps have all been judged. That is the case
 * when the result is registered too. */
static bool timed_cycle(sp_bench *self, sp_offer *now)
{
    const sp_dut *dut = self->dut;
    const sp_offer *due = due_offer(self);
    uint64_t transferred = 0;
    if (dut->taken || dut->acknowledge || dut->last)
        answer_grant(self, now);
    sp_sim_clock(self->sim);
    bool ok = (!self->has_paused_grant || check_paused_grant(self, false)) &&
              (dut->latency || sp_scoreboard_pointers(&self->board)) &&
              (!due || sp_bench_answer(self, now)) &&
              (!dut->latency || sp_scoreboard_pointers(&self->board));
    if (ok && due && !due->overtaken) {
        transferred = sp_scoreboard_strobes(&self->board, due, now, &self->feedback.served);
        self->feedback.granted = transferred || self->board.owners;
    }
    sp_driver_note(&self->driver, now, &self->feedback.served, transferred);
    note_stalls(self, now);
    self->ticks++;
    return sp_sim_advance(self->sim);
}

/* Cycles whose results are not judged, with no request that need not be there. */
static bool idle(sp_bench *self, uint32_t cycles)
{
    bool ok = true;
    for (uint32_t c = 0; ok && c < cycles; c++) {
        sp_offer nothing = {.step.hold = true};
        sp_driver_present(&self->driver, &nothing);
        ok = timed_cycle(self, &nothing);
    }
    return ok;
}

static bool pause_clock(sp_bench *self, sp_step *step)
{
    sp_offer offer = {.step = *step, .cycle = self->sim->result->cycle};
    sp_driver_present(&self->driver, &offer);
    *step = offer.step;
    sp_sim_clock(self->sim);
    check_paused_grant(self, true);
    sp_driver_note(&self->driver, &offer, &self->feedback.served, 0);
    sp_bins_pause(&self->result->bins);
    self->feedback.consumed = false;
    return sp_sim_advance(self->sim);
}

/* A design has had time to take its reset after reset.cycles clock edges. */
static void watch_reset(sp_bench *self, const sp_offer *offer)
{
    const sp_dut *dut = self->dut;
    const sp_binding *binding = self->driver.binding;
    sp_sim probe = *self->sim; /* takes the findings that are only to be counted */
    sp_sim_result found = {0};
    sp_matrix grant = {0};
    probe.result = &found;
    bool shows =
        dut->handshake.grant_valid && sp_binding_read(binding, self->sim, SP_ROLE_GRANT_VALID, 0);
    if (!dut->handshake.grant_valid) {
        sp_binding_read_grant(binding, &probe, &(sp_matrix){0}, &grant);
        shows = found.failed || sp_matrix_inputs(&grant, dut->inputs) ||
                (dut->valid && sp_binding_read(binding, self->sim, SP_ROLE_VALID, 0));
    }
    if (!dut->protocol.without_request && !dut->latency)
        sp_check_legal(&probe, dut->inputs, &offer->step.request, &grant);
    self->result->reset_cycles++;
    self->result->grants_in_reset += shows;
    self->result->illegal_in_reset += found.failed;
    if (shows && dut->protocol.quiet_in_reset)
        sp_sim_fail(self->sim, SP_CHECK_RESET,
                    "a grant or a valid is high during a reset, but dut.reset.quiet is claimed");
}

static bool reset(sp_bench *self, sp_step *step)
{
    const sp_dut *dut = self->dut;
    if (step->brief && dut->period > 1 && !self->reset_edges) {
        if (!idle(self, 1 + step->data % (dut->period - 1)))
            return false;
    }
    step->pause = false;
    sp_driver_reset(&self->driver, step->data);
    sp_offer *offer = sp_bench_present(self, step);
    for (uint64_t n = self->answered; n < self->presented; n++)
        sp_bench_offer(self, n)->overtaken = true;
    sp_binding_write(self->driver.binding, self->sim, SP_ROLE_REQUEST_VALID, 0, false);
    sp_scoreboard_reset(&self->board);
    sp_bins_reset(&self->result->bins, self->reset_edges > 0);
    self->is_offering = self->is_showing = self->was_taken = self->has_paused_grant = false;
    self->silence = self->feedback.owners = 0;
    self->reset_was_idle = (self->reset_was_idle || !self->reset_edges) &&
                           !sp_matrix_inputs(&step->request, dut->inputs);

    for (uint32_t c = 0; c < dut->reset.cycles; c++) {
        self->answered = dut->handshake.grant_valid ? self->presented
                                                    : self->answered + (due_offer(self) != NULL);
        sp_sim_clock(self->sim);
        if (self->reset_edges++ >= dut->reset.cycles)
            watch_reset(self, offer);
        self->ticks++;
        if (!sp_sim_advance(self->sim))
            return false;
    }
    /* A pipeline needs no reset if it is empty by the time that the reset ends. */
    bool is_flushed = !(dut->latency || dut->protocol.gap) ||
                      (self->reset_was_idle && self->reset_edges > dut->latency);
    self->board.trace.is_following =
        is_flushed && self->board.trace.length && !(dut->weights.port && step->data);
    return true;
}

static bool wake(sp_bench *self)
{
    bool ok = true;
    self->reset_edges = 0;
    for (uint32_t c = 0; ok && self->dut->handshake.grant_valid && c < self->dut->start; c++)
        ok = sp_bench_handshake(self, &(sp_step){.idle = true});
    return ok && (self->dut->handshake.grant_valid || idle(self, self->dut->start));
}

static bool play(sp_bench *self, sp_step *step)
{
    const sp_dut *dut = self->dut;
    sp_matrix_clear(&self->feedback.served, dut->inputs);
    self->feedback.granted = false;
    self->feedback.consumed = true;
    if (step->reset && dut->reset.port)
        return reset(self, step);
    step->reset = false;
    if (self->reset_edges && !wake(self))
        return false;
    if (dut->handshake.grant_valid)
        return sp_bench_handshake(self, step);
    if (step->pause && dut->clock_enable)
        return pause_clock(self, step);
    sp_offer *offer = sp_bench_present(self, step);
    bool ok = true;
    for (uint32_t c = 0; ok && c < dut->period; c++)
        ok = timed_cycle(self, offer);
    step->hold = offer->step.hold;
    return ok;
}

static bool draw(sp_bench *self, sp_step *step)
{
    const sp_steps *replay = self->trial->replay;
    if (!replay)
        return sp_stimulus_next(&self->stimulus, &self->feedback, self->sim->result->compared,
                                step);
    if (self->result->steps == replay->count)
        return false;
    sp_steps_get(replay, self->result->steps, step);
    return true;
}

/* No request came before power-on, so the results of the first cycles must be empty. */
static bool power_on(sp_bench *self)
{
    const sp_dut *dut = self->dut;
    sp_offer offer = {.step.reset = true};
    sp_binding_drive_ties(self->driver.binding, self->sim);
    sp_driver_present(&self->driver, &offer);
    for (uint32_t n = 0; dut->reset.port && !dut->start && dut->period == 1 && n < dut->latency;
         n++)
        *sp_bench_offer(self, self->presented++) =
            (sp_offer){.step.reset = true, .due = n, .overtaken = true};
    return sp_sim_power_on(self->sim, POWER_ON_CYCLES + dut->latency + dut->reset.cycles) &&
           wake(self);
}

static void run_steps(sp_bench *self)
{
    const sp_steps *record = self->trial->record;
    sp_step step = {0};
    bool ok = power_on(self);
    while (ok && draw(self, &step)) {
        uint64_t number = self->result->steps++;
        ok = play(self, &step);
        if (record && number < record->capacity)
            sp_steps_put(record, number, &step);
    }
    /* The last results are still under way, and a reset must be seen to have ended. */
    if (ok && self->dut->handshake.grant_valid)
        ok = (!self->reset_edges ||
              (wake(self) && sp_bench_handshake(self, &(sp_step){.idle = true}))) &&
             sp_bench_drain_handshake(self);
    while (ok && self->trial->replay && self->answered < self->presented)
        ok = idle(self, 1);
}

static void run_bench(sp_sim *sim, const void *context)
{
    const sp_arbiter_trial *trial = context;
    const sp_dut *dut = trial->binding->dut;
    sp_arbiter_result *result = (sp_arbiter_result *)sim->result;
    sp_bench self = {
        .trial = trial,
        .dut = dut,
        .sim = sim,
        .result = result,
        .driver = {.binding = trial->binding, .sim = sim, .forbidden = trial->forbidden},
        .ring_size = dut->handshake.grant_valid ? HANDSHAKE_RING : TIMED_RING};
    self.ring = calloc(self.ring_size, sizeof *self.ring);
    if (!self.ring) {
        SP_PRINT(sim->result->trouble, "out of memory");
        return;
    }
    sp_driver_reset(&self.driver, 0);
    sp_bins_init(&result->bins, dut, trial->forbidden);
    sp_scoreboard_init(&self.board, &self.driver, &result->bins);
    sp_stimulus_init(&self.stimulus,
                     &(sp_stimulus_config){dut, &result->bins, trial->sim.seed, trial->cycles,
                                           sp_wait_limit(dut), trial->length, trial->reset_every});

    run_steps(&self);

    result->longest_wait = self.board.waits.longest;
    result->fair_windows = self.board.waits.windows;
    result->ungranted = self.board.ungranted_total;
    result->resembles.algorithm = SP_NO_REFERENCE;
    /* Of two candidates that differ only in their direction, the one that needs no `first` wins. */
    for (uint32_t c = self.board.candidates.count; c-- > 0;) {
        const sp_reference_config *config = &self.board.candidates.candidate[c].config;
        if (!config->first.known || result->resembles.first.known ||
            result->resembles.algorithm != config->algorithm)
            result->resembles = *config;
    }
    if (sim->result->failed)
        sp_bench_write_history(&self);
    free(self.ring);
}

bool sp_arbiter_try(const sp_arbiter_trial *trial, sp_arbiter_result *result, sp_error *error)
{
    sp_sim_plan plan = trial->sim;
    plan.clock = sp_bound(trial->binding, SP_ROLE_CLOCK)
                     ? (uint32_t)trial->binding->view[SP_ROLE_CLOCK].pin
                     : SP_NO_CLOCK;
    plan.bench = run_bench;
    plan.context = trial;
    return sp_sim_run(&plan, result, sizeof *result, error);
}

bool sp_arbiter_try_binding(const sp_dut *dut, sp_sim_plan plan, uint64_t cycles,
                            sp_arbiter_result *result, sp_error *error)
{
    sp_binding binding;
    sp_arbiter_trial trial = {
        .binding = &binding, .sim = plan, .cycles = cycles, .length = SP_RUN_SHORT};
    return sp_bind(&binding, dut, &plan.design->pins, error) &&
           sp_arbiter_try(&trial, result, error);
}
