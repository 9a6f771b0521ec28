/* Finds the size, the order and the timing of an arbiter's grant, and the outputs beside it. */
#include "base/units.h"
#include "cosim/benches/arbiter/step.h"
#include "cosim/draft/arbiter.h"
#include "model/engine/ports.h"

#include <math.h>

/* Whether two requests, held by themselves, are ever granted in the same cycle. */
static bool grants_both(sp_arbiter_draft *self, uint32_t first, uint32_t second)
{
    sp_pin_script script = {.flipped_pin = SP_NO_PIN};
    sp_pin_script_add(&script, SP_PHASE_CYCLES, sp_bit(first) | sp_bit(second), false);
    sp_pin_script_run(self, &script);
    bool both = false;
    for (uint32_t t = 0; t < SP_PHASE_CYCLES; t++)
        both |= __builtin_popcountll(script.seen.grant[t]) == 2;
    return both;
}

/* In a matrix with rows of `columns` bits, both diagonals of the first 2 x 2 block are matchings. A
 * vector too wide for one output is taken for a square, if nothing else is seen. */
static uint32_t count_columns(sp_arbiter_draft *self)
{
    uint32_t bits = self->request_bits;
    const sp_pin *request = &self->pins->pin[sp_draft_pin(self, self->dut.request.port)];
    if (self->dut.encoding == SP_INDEX) {
        int valid = sp_draft_pin(self, self->dut.valid);
        uint32_t numbers = valid == SP_NO_PIN ? 1 : sp_pin_bits(&self->pins->pin[valid]);
        return numbers > 1 ? bits / numbers : 1;
    }
    if (request->rank == 2)
        return sp_dimension_size(&request->dimensions[1]);
    for (uint32_t columns = 2; columns < bits && columns < 63; columns++) {
        if (bits % columns == 0 && grants_both(self, 0, columns + 1) &&
            grants_both(self, 1, columns) && !grants_both(self, 0, 1))
            return columns;
    }
    uint32_t root = (uint32_t)lround(sqrt(bits));
    return bits > SP_DUT_MOST_PORTS && root * root == bits ? root : 1;
}

/* Ranges such as [N:0] leave the last row and the last column of a matrix unused. It takes both,
 * because a single port that is never granted is a fault. */
static void find_spare(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    if (dut->encoding != SP_ONE_HOT || dut->inputs < 3 || dut->outputs < 3 ||
        self->request_bits > 64)
        return;
    uint64_t edge = sp_low_bits(dut->outputs) << (self->request_bits - dut->outputs);
    for (uint32_t i = 1; i < dut->inputs; i++)
        edge |= sp_bit(i * dut->outputs - 1);
    sp_pin_script script = {.flipped_pin = SP_NO_PIN};
    sp_pin_script_add(&script, SP_PHASE_CYCLES, 0, false);
    sp_pin_script_add(&script, SP_PHASE_CYCLES, edge, false);
    sp_pin_script_run(self, &script);
    uint64_t constant = script.seen.grant[SP_PHASE_CYCLES - 1];
    if (!self->answers ||
        sp_pin_script_delay(&script, SP_PHASE_CYCLES, ~constant) < SP_PHASE_CYCLES)
        return;
    dut->inputs--;
    dut->outputs--;
    dut->request.spare = dut->grant.spare = 1;
    sp_draft_note(self, "dut.request.spare",
                  "CONFIRM: the last row and the last column were never granted.");
}

static void find_size(sp_arbiter_draft *self, const sp_pin_script *survey)
{
    sp_dut *dut = &self->dut;
    dut->outputs = count_columns(self);
    dut->inputs = self->request_bits / dut->outputs;
    if (dut->outputs == 1) {
        sp_draft_note(self, "dut.inputs", "The %u bits of %s compete for one output.", dut->inputs,
                      dut->request.port);
        return;
    }
    dut->data.in = dut->data.out = dut->weights.port = NULL;
    sp_draft_note(self, "dut.inputs",
                  "%s is a matrix with rows of %u bits. No trial can tell inputs from outputs, so "
                  "a row is taken for an input.",
                  dut->request.port, dut->outputs);
    uint32_t lone = sp_survey_lone(0); /* input 0 asks for output 1 */
    if (dut->encoding == SP_ONE_HOT &&
        sp_pin_script_delay(survey, lone, sp_bit(1)) == SP_PHASE_CYCLES &&
        sp_pin_script_delay(survey, lone, sp_bit(dut->inputs)) < SP_PHASE_CYCLES) {
        dut->grant.order = SP_OUTPUT_MAJOR;
        sp_draft_note(self, "dut.grant.order", "Request bit 1 was answered on grant bit %u.",
                      dut->inputs);
    }
}

/* A design with a period answers sooner or later, as a request meets its phase. */
static bool find_period(sp_arbiter_draft *self)
{
    uint32_t delay[SP_PHASE_CYCLES];
    uint32_t start = 0;
    uint32_t longest = 0;
    for (uint32_t wait = 0; wait < SP_PHASE_CYCLES; wait++) {
        sp_pin_script script = {.flipped_pin = SP_NO_PIN};
        sp_pin_script_add(&script, wait, 0, false);
        sp_pin_script_add(&script, SP_PHASE_CYCLES, sp_draft_sample(self, 0), false);
        sp_pin_script_run(self, &script);
        delay[wait] = sp_pin_script_delay(&script, wait, UINT64_MAX);
        start = delay[wait] < delay[start] ? wait : start;
        longest = delay[wait] > longest ? delay[wait] : longest;
    }
    uint32_t period = longest - delay[start] + 1;
    bool is_regular = period > 1 && delay[start] && longest < SP_PHASE_CYCLES;
    for (uint32_t wait = start; is_regular && wait < SP_PHASE_CYCLES; wait++)
        is_regular = delay[wait] == delay[start] + (period - (wait - start) % period) % period;
    if (!is_regular)
        return false;
    self->dut.period = period;
    self->dut.start = start;
    self->dut.latency = delay[start];
    sp_draft_note(self, "dut.grant.period",
                  "CONFIRM: the design took requests only once in %u cycles.", period);
    return true;
}

/* The latency is the shortest delay of a grant that was not there before its request. */
static void find_latency(sp_arbiter_draft *self, const sp_pin_script *survey)
{
    sp_dut *dut = &self->dut;
    uint32_t shortest = SP_PHASE_CYCLES;
    uint32_t longest = 0;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        uint64_t bits = dut->grant.order == SP_OUTPUT_MAJOR ? UINT64_MAX : sp_draft_sample(self, s);
        uint32_t delay = sp_pin_script_delay(survey, sp_survey_lone(s), bits);
        if (delay == SP_PHASE_CYCLES || survey->seen.grant[sp_survey_lone(s) - 1] & bits)
            continue;
        shortest = delay < shortest ? delay : shortest;
        longest = delay > longest ? delay : longest;
    }
    if (shortest == SP_PHASE_CYCLES) {
        sp_draft_note(self, "dut.grant.latency", "CONFIRM: no trial showed the latency.");
        return;
    }
    dut->latency = shortest;
    if (longest == shortest || find_period(self))
        sp_draft_note(self, "dut.grant.latency", "A lone request was granted after %u cycle(s).",
                      dut->latency);
    else
        sp_draft_note(self, "dut.grant.latency",
                      "CONFIRM: lone requests were granted after %u to %u cycles.", shortest,
                      longest);
}

/* Whether an output nearly always says that there is a winner, or gives its number. */
static bool follows_grant(const sp_pin_script *survey, uint32_t pin, bool as_index)
{
    uint32_t cycles = 0;
    uint32_t wrong = 0;
    for (uint32_t t = 0; t < survey->length; t++) {
        uint64_t grant = survey->seen.grant[t];
        uint32_t value = survey->seen.output[t][pin];
        bool is_asked = survey->request[t] != 0;
        if (as_index && !(grant & survey->request[t]))
            continue;
        cycles++;
        wrong += as_index ? value != sp_lowest_bit(grant & survey->request[t])
                          : value != (grant != 0) && value != (grant && is_asked);
    }
    return wrong * 16 < cycles;
}

/* An output whose name says what it is gets that role even if it misbehaves, so that it is judged.
 */
static void find_side_output(sp_arbiter_draft *self, const sp_pin_script *survey, bool as_index)
{
    const char **role = as_index ? &self->dut.index : &self->dut.valid;
    const char *key = as_index ? "dut.grant.index" : "dut.grant.valid";
    uint32_t bits = as_index ? sp_bits_for(self->dut.inputs) : 1;
    *role = sp_draft_find(self, false, bits,
                          as_index ? "idx index id tag enc encoded" : "valid* tvalid vld v");
    if (*role)
        sp_draft_note(self, key, "From the name%s.",
                      follows_grant(survey, (uint32_t)sp_draft_pin(self, *role), as_index)
                          ? ", and it followed the grant"
                          : ", although it did not follow the grant");
    for (uint32_t p = 0; self->answers && !*role && p < self->pins->count; p++) {
        const sp_pin *pin = &self->pins->pin[p];
        if (!pin->is_input && sp_draft_is_free(self, pin) && sp_pin_bits(pin) == bits &&
            !sp_name_has(pin->name, "busy lock* hold*") && follows_grant(survey, p, as_index)) {
            *role = pin->name;
            sp_draft_note(self, key,
                          as_index ? "It gave the winner's number."
                                   : "It was high with each grant.");
        }
    }
}

void sp_draft_find_shape(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    sp_pin_script survey = {0};
    sp_draft_survey(self, &survey);
    find_size(self, &survey);
    find_spare(self);
    if (self->answers)
        sp_draft_note(self, "dut.grant", "%s answered lone requests on %s.", dut->grant.port,
                      dut->request.port);
    else
        sp_draft_note(
            self, "dut.grant",
            "CONFIRM: no request on %s was ever granted on %s, at any levels that were tried. "
            "The keys of this file come from names alone.",
            dut->request.port, dut->grant.port);
    if (dut->handshake.grant_valid)
        return;
    if (dut->clock)
        find_latency(self, &survey);
    if (dut->outputs == 1 && dut->encoding == SP_ONE_HOT) {
        find_side_output(self, &survey, false);
        if (dut->inputs > 1)
            find_side_output(self, &survey, true);
    }
}
