#include "cosim/benches/arbiter/bench.h"

#include "cosim/benches/arbiter/stimulus.h"
#include "cosim/scoreboard/arbiter.h"
#include "formats/project/dut.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum {
    RING = 2 * SP_DUT_MOST_LATENCY,
    HISTORY = 6,
    HANDSHAKE_TIMEOUT = 10000, /* cycles */
    POWER_ON_CYCLES = 4,
};

/* A step that was presented, and the reference's pointers just before it was judged. */
typedef struct {
    sp_step step;
    uint64_t cycle;
    bool overtaken;
    uint8_t grant_pointer[SP_DUT_MOST_PORTS], accept_pointer[SP_DUT_MOST_PORTS];
    sp_matrix before; /* the grant of the previous result */
} slot;

typedef struct {
    const sp_arbiter_trial *trial;
    const sp_binding *binding;
    const sp_dut *dut;
    sp_sim *sim;
    sp_stimulus stimulus;
    sp_scoreboard board;
    uint64_t presented, answered;
    slot ring[RING];
} bench;

static void drive(bench *self, sp_role role, bool value)
{
    sp_binding_write(self->binding, self->sim, role, 0, value);
}

static bool sense(const bench *self, sp_role role)
{
    return sp_binding_read(self->binding, self->sim, role, 0);
}

/* Acknowledges the grant that is on the pins after the latest clock edge. */
static void acknowledge(bench *self, bool hold)
{
    const sp_matrix nothing = {0};
    sp_matrix grant = {0};
    self->sim->bridge->peek(self->sim->bench);
    if (!hold)
        sp_binding_read_grant(self->binding, self->sim, &nothing, &grant);
    for (uint32_t i = 0; i < self->dut->inputs; i++)
        sp_binding_write(self->binding, self->sim, SP_ROLE_ACKNOWLEDGE, i, grant.row[i] != 0);
}

static void present(bench *self, const sp_step *step)
{
    for (uint32_t i = 0; i < self->dut->inputs; i++)
        sp_binding_write(self->binding, self->sim, SP_ROLE_REQUEST, i, step->request.row[i]);
    drive(self, SP_ROLE_RESET, step->reset == (self->dut->reset.active == SP_ACTIVE_HIGH));
    drive(self, SP_ROLE_UPDATE, !step->hold);
    drive(self, SP_ROLE_ENABLE, !step->hold);
    if (self->dut->acknowledge)
        acknowledge(self, step->hold || step->reset);
}

static bool answer(bench *self)
{
    slot *due = &self->ring[self->answered++ % RING];
    const sp_arbiter *arbiter = &self->board.reference.arbiter;
    memcpy(due->grant_pointer, arbiter->grant_pointer, sizeof due->grant_pointer);
    memcpy(due->accept_pointer, arbiter->accept_pointer, sizeof due->accept_pointer);
    memcpy(&due->before, &self->board.grant, self->dut->inputs * sizeof *due->before.row);
    return due->overtaken
               ? self->dut->period > 1 || sp_scoreboard_overtaken(&self->board, &due->step)
               : sp_scoreboard_result(&self->board, &due->step);
}

/* Runs one cycle of a design with a fixed latency. Its pointer registers reflect all steps before
 * this cycle, so they can be compared only if those steps have all been judged. That is the case
 * when the result is registered too. */
static bool timed_cycle(bench *self, bool in_reset)
{
    const slot *oldest = &self->ring[self->answered % RING];
    uint32_t latency = self->dut->latency;
    bool is_due =
        self->answered < self->presented && oldest->cycle + latency == self->sim->result->cycle;

    sp_sim_clock(self->sim);
    if (in_reset)
        self->answered += is_due;
    else if ((latency > 0 || sp_scoreboard_pointers(&self->board)) && (!is_due || answer(self)) &&
             latency > 0)
        sp_scoreboard_pointers(&self->board);
    return sp_sim_advance(self->sim);
}

static bool idle(bench *self, uint32_t cycles)
{
    const sp_step nothing = {.hold = true};
    bool ok = true;
    for (uint32_t c = 0; ok && c < cycles; c++) {
        present(self, &nothing);
        ok = timed_cycle(self, false);
    }
    return ok;
}

static bool reset(bench *self)
{
    for (uint64_t n = self->answered; n < self->presented; n++)
        self->ring[n % RING].overtaken = true;
    sp_scoreboard_reset(&self->board);
    for (uint32_t c = 0; c < self->dut->reset.cycles; c++) {
        if (!timed_cycle(self, true))
            return false;
    }
    return idle(self, self->dut->start);
}

/* Sends one request through valid and ready, and takes its result. The requests stay constant
 * meanwhile. With `hold`, the result is left waiting for a cycle, and must not change. */
static bool transact(bench *self, bool hold)
{
    bool sent = false;
    bool seen = false;
    bool ready = !hold || !self->dut->handshake.grant_ready;
    for (uint32_t c = 0; c < HANDSHAKE_TIMEOUT; c++) {
        drive(self, SP_ROLE_REQUEST_VALID, !sent);
        drive(self, SP_ROLE_GRANT_READY, ready);
        sp_sim_clock(self->sim);
        sent = sent || sense(self, SP_ROLE_REQUEST_READY);
        bool valid = sense(self, SP_ROLE_GRANT_VALID);
        sp_matrix again;

        if (valid && !sent)
            sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE,
                        "a result came before its request was taken");
        else if (valid && !seen)
            answer(self);
        else if (seen &&
                 (!valid ||
                  !sp_binding_read_grant(self->binding, self->sim, &self->board.grant, &again) ||
                  memcmp(&again, &self->board.grant, self->dut->inputs * sizeof *again.row) != 0))
            sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE, "the result changed before %s took it",
                        self->dut->handshake.grant_ready);
        drive(self, SP_ROLE_REQUEST_VALID, false);
        if (!sp_sim_advance(self->sim) || (valid && ready))
            return !self->sim->result->failed;
        seen = valid;
        ready |= valid;
    }
    return sp_sim_fail(self->sim, SP_CHECK_HANDSHAKE,
                       "the design hangs: %s stayed low for %d cycles",
                       sent ? self->dut->handshake.grant_valid : self->dut->handshake.request_ready,
                       HANDSHAKE_TIMEOUT);
}

static bool play(bench *self, slot *next)
{
    next->cycle = self->sim->result->cycle;
    next->overtaken = false;
    self->presented++;
    present(self, &next->step);
    if (next->step.reset)
        return reset(self);
    if (self->dut->handshake.grant_valid)
        return transact(self, next->step.hold);
    for (uint32_t c = 0; c < self->dut->period; c++) {
        if (!timed_cycle(self, false))
            return false;
    }
    return true;
}

static bool draw(bench *self, sp_step *step)
{
    const sp_arbiter_trial *trial = self->trial;
    if (trial->replay ? self->presented == trial->replay->count
                      : self->sim->result->compared >= trial->cycles)
        return false;
    if (trial->replay)
        sp_steps_get(trial->replay, self->presented, step);
    else
        sp_stimulus_next(&self->stimulus, self->board.bins, &self->board.grant, step);
    if (trial->record && self->presented < trial->record->capacity)
        sp_steps_put(trial->record, self->presented, step);
    return true;
}

static void append_pointers(char *text, size_t size, const char *name, const uint8_t *pointers,
                            uint32_t count)
{
    sp_append(text, size, ", %s pointers", name);
    for (uint32_t p = 0; p < count; p++)
        sp_append(text, size, " %u", pointers[p]);
}

/* Describes as many of the latest steps as fit, oldest first. */
static void write_history(const bench *self, uint64_t end, sp_finding *finding)
{
    const sp_dut *dut = self->dut;
    bool has_pointers =
        sp_reference_has_pointers(dut->reference.algorithm) && !dut->reference.descending;
    for (uint64_t n = end; n-- > 0 && end - n <= HISTORY;) {
        const slot *past = &self->ring[n % RING];
        char text[sizeof finding->history];
        SP_PRINT(text, "cycle %" PRIu64 ": %srequests ", past->cycle,
                 past->step.reset  ? "reset, "
                 : past->step.hold ? "hold, "
                                   : "");
        sp_matrix_print(&past->step.request, dut->inputs, text, sizeof text);
        if (has_pointers && n < self->answered && !past->overtaken) {
            append_pointers(text, sizeof text, "grant", past->grant_pointer, dut->outputs);
            if (dut->outputs > 1)
                append_pointers(text, sizeof text, "accept", past->accept_pointer, dut->inputs);
        }
        if (!SP_APPEND(text, "%s%s", finding->history[0] ? "\n" : "", finding->history) &&
            finding->history[0])
            return;
        memcpy(finding->history, text, sizeof text);
    }
}

/* Saves the last few results since a reset. Only the latest can differ from the expected one. */
static void take_snapshots(const bench *self, sp_finding *finding)
{
    const sp_matrix *granted = &self->board.grant;
    finding->inputs = self->dut->inputs;
    finding->outputs = self->dut->outputs;
    for (uint64_t n = self->answered; n-- > 0 && finding->snapshot_count < SP_SNAPSHOTS;) {
        const slot *past = &self->ring[n % RING];
        if (past->overtaken || self->ring[(self->presented - 1) % RING].step.reset)
            return;
        sp_snapshot *shot = &finding->snapshots[finding->snapshot_count++];
        shot->cycle = past->cycle;
        shot->has_expected = self->dut->reference.algorithm != SP_NO_REFERENCE;
        memcpy(shot->requests, &past->step.request, sizeof shot->requests);
        memcpy(shot->expected, n + 1 == self->answered ? &self->board.expected : granted,
               sizeof shot->expected);
        memcpy(shot->granted, granted, sizeof shot->granted);
        granted = &past->before;
    }
}

static void run_steps(bench *self)
{
    const sp_dut *dut = self->dut;
    const sp_step power_on = {.reset = true};
    sp_binding_drive_ties(self->binding, self->sim);
    present(self, &power_on);
    bool ok = sp_sim_power_on(self->sim, POWER_ON_CYCLES + dut->latency + dut->reset.cycles) &&
              idle(self, dut->start);
    while (ok && draw(self, &self->ring[self->presented % RING].step))
        ok = play(self, &self->ring[self->presented % RING]);
    /* The results of a replay's last steps are still in the pipeline. */
    while (ok && self->trial->replay && self->answered < self->presented)
        ok = idle(self, 1);
}

static void run_bench(sp_sim *sim, const void *context)
{
    const sp_arbiter_trial *trial = context;
    const sp_dut *dut = trial->binding->dut;
    sp_arbiter_result *result = (sp_arbiter_result *)sim->result;
    bench self = {.trial = trial, .binding = trial->binding, .dut = dut, .sim = sim};
    sp_stimulus_config stimulus = {
        dut->inputs,
        dut->outputs,
        trial->sim.seed,
        trial->cycles,
        sp_wait_limit(dut),
        dut->update || dut->enable || dut->acknowledge || dut->handshake.grant_ready,
        trial->reset_every};
    sp_stimulus_init(&self.stimulus, &stimulus);
    sp_scoreboard_init(&self.board, trial->binding, sim, &result->bins);

    run_steps(&self);

    result->steps = self.presented;
    result->longest_wait = self.board.waits.longest;
    result->fair_windows = self.board.waits.windows;
    result->resembles.algorithm = SP_NO_REFERENCE;
    if (self.board.candidates.count)
        result->resembles = self.board.candidates.candidate[0].config;
    if (!sim->result->failed)
        return;
    write_history(&self, self.presented, &sim->result->finding);
    take_snapshots(&self, &sim->result->finding);
}

bool sp_arbiter_try(const sp_arbiter_trial *trial, sp_arbiter_result *result, sp_error *error)
{
    sp_sim_plan plan = trial->sim;
    plan.clock = (uint32_t)trial->binding->view[SP_ROLE_CLOCK].pin;
    plan.bench = run_bench;
    plan.context = trial;
    return sp_sim_run(&plan, result, sizeof *result, error);
}
