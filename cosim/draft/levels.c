/* Finds the clock, the reset, and the level of every other input at which the arbiter runs. */
#include "cosim/draft/arbiter.h"

#include <string.h>

enum { MOST_VARIED = 10, ANSWER_POINTS = 2, FULL_SCORE = ANSWER_POINTS * SP_SAMPLES + 1 };

/* Each lone request that is answered counts, and so does a winner that changes under full load. An
 * answer may be on another bit, as a transposed matrix has it, if it comes and goes with the
 * request. */
static uint32_t score(sp_arbiter_draft *self)
{
    sp_pin_script script = {0};
    uint32_t points = 0;
    uint64_t winner = 0;
    bool varies = false;
    sp_draft_survey(self, &script);
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        uint32_t lone = sp_survey_lone(s);
        uint32_t all = sp_survey_all(s);
        bool comes_and_goes = !script.seen.grant[lone - 1] && !script.seen.grant[all - 1] &&
                              sp_pin_script_delay(&script, lone, UINT64_MAX) < SP_PHASE_CYCLES;
        if (comes_and_goes ||
            sp_pin_script_delay(&script, lone, sp_draft_sample(self, s)) < SP_PHASE_CYCLES)
            points += ANSWER_POINTS;
        for (uint32_t t = all + SP_PHASE_CYCLES / 2; t < all + SP_PHASE_CYCLES; t++) {
            uint64_t grant = script.seen.grant[t];
            varies |= grant && winner && grant != winner;
            winner = grant ? grant : winner;
        }
    }
    return points + varies;
}

static bool is_varied(const sp_arbiter_draft *self, const sp_pin *pin)
{
    return pin->is_input && (sp_draft_is_free(self, pin) || pin->name == self->dut.reset.port);
}

static void flip(sp_arbiter_draft *self, uint32_t first, uint32_t second)
{
    self->is_high[first] ^= true;
    self->is_high[second] ^= second != first;
}

/* Changes one level or two, if the design then runs better than with those that the names give. */
static uint32_t improve_levels(sp_arbiter_draft *self)
{
    uint32_t pins[MOST_VARIED];
    uint32_t count = 0;
    for (uint32_t p = 0; p < self->pins->count && count < MOST_VARIED; p++) {
        if (is_varied(self, &self->pins->pin[p]))
            pins[count++] = p;
    }
    uint32_t best = score(self);
    int chosen[2] = {SP_NO_PIN, SP_NO_PIN};
    for (uint32_t apart = 0; apart < count; apart++) {
        for (uint32_t i = 0; i + apart < count && best < FULL_SCORE; i++) {
            flip(self, pins[i], pins[i + apart]);
            uint32_t points = score(self);
            flip(self, pins[i], pins[i + apart]);
            if (points > best) {
                best = points;
                chosen[0] = (int)pins[i];
                chosen[1] = (int)pins[i + apart];
            }
        }
    }
    if (chosen[0] != SP_NO_PIN)
        flip(self, (uint32_t)chosen[0], (uint32_t)chosen[1]);
    return best;
}

/* Whether the first winner under full load depends on who was served before. In between, the pin is
 * pulsed. */
static bool remembers(sp_arbiter_draft *self, int pin)
{
    sp_pin_script script = {.flipped_pin = pin};
    uint32_t start[SP_SAMPLES];
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        sp_pin_script_add(&script, SP_PHASE_CYCLES + s, sp_draft_sample(self, s), false);
        sp_pin_script_add(&script, 3, 0, false);
        sp_pin_script_add(&script, 4, 0, true);
        start[s] = sp_pin_script_add(&script, SP_PHASE_CYCLES, SP_ALL_REQUESTS, false);
    }
    sp_pin_script_run(self, &script);
    bool differs = false;
    for (uint32_t s = 1; s < SP_SAMPLES; s++) {
        for (uint32_t t = 0; t < SP_PHASE_CYCLES; t++)
            differs |= script.seen.grant[start[s] + t] != script.seen.grant[start[0] + t];
    }
    return differs;
}

static bool is_free_bit(const sp_arbiter_draft *self, const sp_pin *pin)
{
    return pin->is_input && sp_pin_bits(pin) == 1 && sp_draft_is_free(self, pin);
}

/* An input without a telling name is the clock if the design runs better with it as one. */
static uint32_t find_clock(sp_arbiter_draft *self, uint32_t best)
{
    sp_dut *dut = &self->dut;
    for (uint32_t p = 0; !dut->clock && p < self->pins->count; p++) {
        if (!is_free_bit(self, &self->pins->pin[p]))
            continue;
        bool was_high[SP_MOST_PINS];
        for (uint32_t q = 0; q < SP_MOST_PINS; q++)
            was_high[q] = self->is_high[q];
        dut->clock = self->pins->pin[p].name;
        uint32_t points = improve_levels(self);
        if (points > best) {
            sp_draft_note(self, "dut.clock", "The grants change only if this input is clocked.");
            return points;
        }
        dut->clock = NULL;
        for (uint32_t q = 0; q < SP_MOST_PINS; q++)
            self->is_high[q] = was_high[q];
    }
    return best;
}

/* An input without a telling name is the reset if a pulse on it makes the design forget. A design
 * may also not run at all until it has had that pulse. */
static uint32_t find_reset(sp_arbiter_draft *self, uint32_t best)
{
    sp_dut *dut = &self->dut;
    for (uint32_t p = 0; !dut->reset.port && p < self->pins->count; p++) {
        for (uint32_t level = 0; level < 2 && is_free_bit(self, &self->pins->pin[p]); level++) {
            dut->reset.port = self->pins->pin[p].name;
            uint32_t points = score(self);
            if (points >= best && remembers(self, SP_NO_PIN) && !remembers(self, (int)p))
                return points;
            dut->reset.port = NULL;
            self->is_high[p] ^= true;
        }
    }
    return best;
}

/* Whether the grants show what the registers held at power-on. */
static bool shows_power_on(sp_arbiter_draft *self)
{
    sp_pin_script script = {0};
    uint64_t from_zeros[SP_SCRIPT_CYCLES];
    sp_draft_survey(self, &script);
    memcpy(from_zeros, script.seen.grant, sizeof from_zeros);
    script.starts_from_ones = true;
    sp_draft_survey(self, &script);
    return memcmp(from_zeros, script.seen.grant, sizeof from_zeros) != 0;
}

static bool try_resets(sp_arbiter_draft *self, uint32_t best)
{
    for (uint32_t p = 0; p < self->pins->count; p++) {
        for (uint32_t level = 0; level < 2 && is_free_bit(self, &self->pins->pin[p]); level++) {
            self->dut.reset.port = self->pins->pin[p].name;
            if (!shows_power_on(self) && score(self) >= best)
                return true;
            self->dut.reset.port = NULL;
            self->is_high[p] ^= true;
        }
    }
    return false;
}

/* A design whose winner never rotates may still have registers. Its clock and reset are then the
 * inputs that make it independent of its power-on state. */
static void find_by_power_on(sp_arbiter_draft *self, uint32_t best)
{
    sp_dut *dut = &self->dut;
    if (!shows_power_on(self) || (dut->clock && try_resets(self, best)))
        return;
    for (uint32_t p = 0; !dut->clock && p < self->pins->count; p++) {
        if (!is_free_bit(self, &self->pins->pin[p]))
            continue;
        dut->clock = self->pins->pin[p].name;
        if (try_resets(self, best))
            sp_draft_note(self, "dut.clock", "The reset works only if this input is clocked.");
        else
            dut->clock = NULL;
    }
}

static void describe_reset(sp_arbiter_draft *self)
{
    int pin = sp_draft_pin(self, self->dut.reset.port);
    const char *level = self->is_high[pin] ? "low" : "high";
    self->dut.reset.active = self->is_high[pin] ? SP_ACTIVE_LOW : SP_ACTIVE_HIGH;
    if (self->is_high[pin] != sp_name_is_active_low(self->dut.reset.port))
        sp_draft_note(self, "dut.reset",
                      "CONFIRM: the design is held in reset while this input is %s, which its name "
                      "does not suggest.",
                      level);
    else if (remembers(self, SP_NO_PIN) && !remembers(self, pin))
        sp_draft_note(self, "dut.reset", "A %s pulse made the design forget its last winner.",
                      level);
    else
        sp_draft_note(self, "dut.reset",
                      "The design runs while it is not %s. No trial showed what it clears.", level);
}

void sp_draft_find_levels(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    sp_draft_note(self, "dut.clock", "From the name.");
    uint32_t best = find_clock(self, improve_levels(self));
    if (dut->clock)
        best = find_reset(self, best);
    else
        dut->reset.port = NULL;
    if (!dut->reset.port)
        find_by_power_on(self, best);
    self->answers = best >= ANSWER_POINTS;
    if (dut->reset.port)
        describe_reset(self);
}
