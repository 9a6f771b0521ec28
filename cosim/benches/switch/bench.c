#include "cosim/benches/switch/bench.h"

#include "cosim/agents/switch_monitor.h"

#include <inttypes.h>

enum { POWER_ON_CYCLES = 2, MEASURED_PART = 8, HISTORY = 4, NOISE = 0x2545f491 };

typedef struct {
    const sp_switch_pins *pins;
    sp_sim *sim;
    const sp_switch_trial *trial;
    sp_switch_cursor cursor;
    sp_switch_stimulus stimulus;
    sp_switch_scoreboard board;
    sp_switch_monitor *monitor;
    sp_arrival recent[HISTORY][SP_DUT_MOST_PORTS];
} bench;

static void drive_settings(bench *self)
{
    const sp_switch_settings *settings = &self->stimulus.settings;
    sp_switch_write(self->pins, self->sim, SP_PIN_POOL_CELLS, 0, settings->pool_cells);
    sp_switch_write(self->pins, self->sim, SP_PIN_RESERVED_CELLS, 0, settings->reserved_cells);
    sp_switch_write(self->pins, self->sim, SP_PIN_ALPHA, 0, settings->alpha);
    sp_switch_write(self->pins, self->sim, SP_PIN_KMIN_RATIO, 0, settings->kmin_ratio);
    sp_switch_write(self->pins, self->sim, SP_PIN_KMAX_RATIO, 0, settings->kmax_ratio);
    sp_switch_write(self->pins, self->sim, SP_PIN_PFC_ENABLE, 0, settings->pfc_enable);
    sp_switch_write(self->pins, self->sim, SP_PIN_PFC_RATIO, 0, settings->pfc_ratio);
    sp_switch_write(self->pins, self->sim, SP_PIN_HEADROOM_CELLS, 0, settings->headroom_cells);
}

/* An idle input is driven with random values, to catch a design that ignores the valid bit. */
static void drive(bench *self)
{
    const sp_switch_pins *pins = self->pins;
    const sp_switch_stimulus *stimulus = &self->stimulus;
    uint64_t cycle = self->sim->result->cycle;
    sp_switch_write(pins, self->sim, SP_PIN_RESET, 0, !stimulus->reset);
    if (stimulus->new_settings)
        drive_settings(self);

    for (uint32_t i = 0; i < pins->shape.ports; i++) {
        sp_arrival arrival = stimulus->arrival[i];
        bool valid = arrival.cells && arrival.done_cycle == cycle;
        self->recent[cycle % HISTORY][i] = valid ? arrival : (sp_arrival){0};
        if (!valid) {
            uint32_t noise = (uint32_t)((cycle + i) * NOISE >> 16);
            arrival = (sp_arrival){noise, (noise >> 8) % pins->shape.ports, noise, 0};
        }
        sp_switch_write(pins, self->sim, SP_PIN_IN_VALID, i, valid);
        sp_switch_write(pins, self->sim, SP_PIN_IN_OUTPUT, i, arrival.output);
        sp_switch_write(pins, self->sim, SP_PIN_IN_CELLS, i, arrival.cells);
        sp_switch_write(pins, self->sim, SP_PIN_IN_TAG, i, sp_tag_of(&pins->shape, arrival.id));
        sp_switch_write(pins, self->sim, SP_PIN_OUT_PAUSE, i, stimulus->paused_outputs >> i);
    }
}

static void next_stimulus(bench *self)
{
    sp_switch_result *result = (sp_switch_result *)self->sim->result;
    uint64_t cycle = result->sim.cycle;
    if (self->trial->script)
        sp_switch_script_play(self->trial->script, &self->cursor, &self->stimulus, cycle);
    else
        sp_switch_stimulus_next(&self->stimulus, cycle, self->board.paused_inputs);
    if (self->trial->recording)
        sp_switch_record(self->trial->recording, &self->stimulus, cycle);
    if (self->stimulus.reset) {
        result->resets[1] = result->resets[0];
        result->resets[0] = cycle;
    }
}

static bool run_until(bench *self, uint64_t compared)
{
    sp_sim_result *result = self->sim->result;
    while (result->compared < compared) {
        next_stimulus(self);
        drive(self);
        sp_sim_clock(self->sim);
        if (self->monitor)
            sp_switch_monitor_cycle(self->monitor, self->sim, &self->stimulus);
        if (!sp_switch_scoreboard_cycle(&self->board, &self->stimulus) ||
            !sp_sim_advance(self->sim))
            return false;
    }
    return true;
}

/* In the worst case, the pool is full of one-cell packets for one output, and each waits for a
 * credit. */
static uint64_t draining_time(const sp_switch_shape *shape)
{
    uint64_t loop = (uint64_t)shape->egress_cycles + shape->credit_delay + shape->max_cells + 1;
    return shape->ingress_cycles + shape->max_cells +
           ((uint64_t)shape->pool_cells / shape->output_depth + 2) * loop + shape->pool_cells +
           (uint64_t)shape->output_depth * shape->max_cells;
}

static bool measure(bench *self, uint64_t cycles, sp_switch_result *result)
{
    const sp_switch_shape *shape = &self->pins->shape;
    if (shape->tag_w < SP_MONITOR_TAG_W || cycles < draining_time(shape))
        return true;
    result->settings = self->stimulus.settings;
    self->monitor = sp_switch_monitor_create(self->pins, &result->settings);
    bool ok = run_until(self, cycles);
    sp_switch_stimulus_stop(&self->stimulus);
    ok = ok && run_until(self, cycles + draining_time(shape));
    result->measured =
        self->monitor &&
        sp_switch_monitor_finish(self->monitor, result->sim.cycle, &result->metrics) && ok;
    self->monitor = NULL;
    return ok;
}

static void write_history(const bench *self, sp_finding *finding)
{
    const sp_switch_settings *now = &self->stimulus.settings;
    const sp_arbiter *arbiter = sp_switch_arbiter(self->board.model);
    uint32_t ports = self->pins->shape.ports;
    finding->inputs = finding->outputs = ports;
    finding->shows_backlog = true;
    for (uint64_t n = self->board.snapshots; n-- > 0 && finding->snapshot_count < SP_SNAPSHOTS;)
        finding->snapshots[finding->snapshot_count++] = self->board.recent[n % SP_SNAPSHOTS];
    SP_PRINT(finding->history,
             "settings: pool %u, reserved %u, alpha %u, kmin %u, kmax %u, pfc %u, ratio %u, "
             "headroom %u\nthe model's pointers (grant/accept):",
             now->pool_cells, now->reserved_cells, now->alpha, now->kmin_ratio, now->kmax_ratio,
             now->pfc_enable, now->pfc_ratio, now->headroom_cells);
    for (uint32_t p = 0; p < ports; p++)
        SP_APPEND(finding->history, " %u/%u", arbiter->grant_pointer[p],
                  arbiter->accept_pointer[p]);
    for (uint64_t back = 0; back < HISTORY && back <= finding->cycle; back++) {
        uint64_t cycle = finding->cycle - back;
        SP_APPEND(finding->history, "\ncycle %" PRIu64 ": packets (input>output:cells)", cycle);
        for (uint32_t i = 0; i < ports; i++) {
            const sp_arrival *arrival = &self->recent[cycle % HISTORY][i];
            if (arrival->cells)
                SP_APPEND(finding->history, " %u>%u:%u", i, arrival->output, arrival->cells);
        }
    }
}

static void run_bench(sp_sim *sim, const void *context)
{
    const sp_switch_trial *trial = context;
    sp_switch_result *result = (sp_switch_result *)sim->result;
    bench self = {.pins = trial->pins,
                  .sim = sim,
                  .trial = trial,
                  .board = {.pins = trial->pins, .sim = sim, .seen = result->seen}};
    sp_switch_stimulus_init(&self.stimulus, &trial->pins->shape, trial->sim.seed);
    drive_settings(&self);

    if (sp_switch_scoreboard_configure(&self.board, &self.stimulus.settings) &&
        sp_sim_power_on(sim, POWER_ON_CYCLES) &&
        (trial->script || measure(&self, trial->cycles / MEASURED_PART, result))) {
        sp_switch_stimulus_vary(&self.stimulus, sim->result->cycle);
        run_until(&self, trial->script ? trial->script->cycles : trial->cycles);
    }
    if (sim->result->failed)
        write_history(&self, &sim->result->finding);
    sp_switch_destroy(self.board.model);
}

bool sp_switch_try(const sp_switch_trial *trial, sp_switch_result *result, sp_error *error)
{
    sp_sim_plan plan = trial->sim;
    plan.clock = (uint32_t)trial->pins->index[SP_PIN_CLOCK];
    plan.bench = run_bench;
    plan.context = trial;
    return sp_sim_run(&plan, result, sizeof *result, error);
}
