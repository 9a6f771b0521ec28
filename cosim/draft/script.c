/* Drives a script on the pins of the built design, with its assertions off, and judges nothing. */
#include "cosim/benches/arbiter/step.h"
#include "cosim/draft/arbiter.h"

enum { RESET_CYCLES = 4 };

typedef struct {
    const sp_arbiter_draft *self;
    const sp_pin_script *script;
} context;

static void drive(sp_sim *sim, int index, uint64_t bits)
{
    const sp_pin *pin = &sim->design->pins.pin[index];
    for (uint32_t n = 0; n < sp_pin_bits(pin); n++)
        sp_bits_put(sim->values[index], sp_pin_position(pin, n), 1,
                    n < 64 ? bits >> n : bits == UINT64_MAX);
}

static void drive_level(const sp_arbiter_draft *self, sp_sim *sim, int index, bool is_flipped)
{
    if (index != SP_NO_PIN)
        drive(sim, index, self->is_high[index] != is_flipped ? UINT64_MAX : 0);
}

static uint64_t read_bits(const sp_sim *sim, int index, uint32_t first, uint32_t count)
{
    const sp_pin *pin = &sim->design->pins.pin[index];
    uint64_t bits = 0;
    for (uint32_t n = 0; n < count && n < 64; n++)
        bits |= sp_bits_get(sim->values[index], sp_pin_position(pin, first + n), 1) << n;
    return bits;
}

static uint64_t read_grant(const sp_arbiter_draft *self, const sp_sim *sim)
{
    int grant = sp_draft_pin(self, self->dut.grant.port);
    int valid = sp_draft_pin(self, self->dut.valid);
    uint32_t bits = sp_pin_bits(&self->pins->pin[grant]);
    if (self->dut.encoding == SP_ONE_HOT)
        return read_bits(sim, grant, 0, bits);
    uint32_t numbers = valid == SP_NO_PIN ? 1 : sp_pin_bits(&self->pins->pin[valid]);
    uint32_t width = bits / numbers;
    uint64_t granted = 0;
    for (uint32_t r = 0; r < numbers; r++) {
        uint64_t number =
            numbers == 1 ? sim->values[grant][0] : read_bits(sim, grant, r * width, width);
        uint64_t bit = (uint64_t)r * (self->request_bits / numbers) + number;
        if (bit < 64 && (valid == SP_NO_PIN || read_bits(sim, valid, r, 1)))
            granted |= sp_bit(bit);
    }
    return granted;
}

static void play(sp_sim *sim, const void *argument)
{
    const sp_arbiter_draft *self = ((const context *)argument)->self;
    const sp_pin_script *script = ((const context *)argument)->script;
    struct sp_pin_script_result *seen = (struct sp_pin_script_result *)sim->result;
    int reset = sp_draft_pin(self, self->dut.reset.port);
    int request = sp_draft_pin(self, self->dut.request.port);
    for (int p = 0; p < (int)self->pins->count; p++) {
        if (self->pins->pin[p].is_input)
            drive_level(self, sim, p, p == reset);
    }
    drive(sim, request, 0);
    bool is_running = sp_sim_power_on(sim, reset == SP_NO_PIN ? 0 : RESET_CYCLES);
    drive_level(self, sim, reset, false);
    for (uint32_t t = 0; is_running && t < script->length; t++) {
        drive(sim, request, script->request[t]);
        drive_level(self, sim, script->flipped_pin, script->is_flipped[t]);
        sp_sim_clock(sim);
        seen->grant[t] = read_grant(self, sim);
        for (uint32_t p = 0; p < self->pins->count; p++)
            seen->output[t][p] = sim->values[p][0];
        is_running = sp_sim_advance(sim);
    }
}

void sp_pin_script_run(sp_arbiter_draft *self, sp_pin_script *script)
{
    int clock = sp_draft_pin(self, self->dut.clock);
    sp_sim_plan plan = {.design = &self->design,
                        .clock = clock == SP_NO_PIN ? SP_NO_CLOCK : (uint32_t)clock,
                        .timeout_s = self->dut.timeout_s,
                        .bench = play,
                        .context = &(context){self, script},
                        .power_on =
                            script->starts_from_ones ? SP_POWER_ON_ONES : SP_POWER_ON_ZEROS};
    self->is_broken =
        self->is_broken || !sp_sim_run(&plan, &script->seen, sizeof script->seen, self->error);
    if (!self->is_broken && script->seen.sim.finding.fatal &&
        sp_starts_with(script->seen.sim.finding.detail, "the design hangs"))
        self->is_broken =
            !sp_fail(self->error, "%s: %s", self->dut.top, script->seen.sim.finding.detail);
}

uint32_t sp_pin_script_add(sp_pin_script *script, uint32_t cycles, uint64_t request,
                           bool is_flipped)
{
    uint32_t start = script->length;
    for (; cycles && script->length < SP_SCRIPT_CYCLES; cycles--, script->length++) {
        script->request[script->length] = request;
        script->is_flipped[script->length] = is_flipped;
    }
    return start;
}

uint32_t sp_pin_script_delay(const sp_pin_script *script, uint32_t start, uint64_t bits)
{
    uint32_t delay = 0;
    while (delay < SP_PHASE_CYCLES && !(script->seen.grant[start + delay] & bits))
        delay++;
    return delay;
}

uint32_t sp_pin_script_changes(const sp_pin_script *script, uint32_t start, uint32_t cycles)
{
    uint32_t changes = 0;
    uint64_t last = 0;
    for (uint32_t t = start; t < start + cycles; t++) {
        uint64_t grant = script->seen.grant[t];
        changes += grant && last && grant != last;
        last = grant ? grant : last;
    }
    return changes;
}

uint64_t sp_draft_sample(const sp_arbiter_draft *self, uint32_t sample)
{
    uint32_t count = self->request_bits < 64 ? self->request_bits : 64;
    const uint32_t bits[SP_SAMPLES] = {1, count > 3 ? count - 1 : 2, 0, count > 3 ? 2 : 1};
    return sp_bit(bits[sample % SP_SAMPLES] % count);
}

void sp_draft_survey(sp_arbiter_draft *self, sp_pin_script *script)
{
    script->length = 0;
    script->flipped_pin = SP_NO_PIN;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        sp_pin_script_add(script, sp_survey_lone(s) - script->length, 0, false);
        sp_pin_script_add(script, SP_PHASE_CYCLES, sp_draft_sample(self, s), false);
        sp_pin_script_add(script, SP_PHASE_CYCLES, 0, false);
        sp_pin_script_add(script, SP_PHASE_CYCLES, SP_ALL_REQUESTS, false);
    }
    sp_pin_script_add(script, SP_PHASE_CYCLES, 0, false);
    sp_pin_script_run(self, script);
}
