/* Runs the bench briefly on what was found. That settles the keys that no script shows, and tells
 * the user what to expect of cosim. */
#include "cosim/benches/arbiter/bench.h"
#include "cosim/draft/arbiter.h"

#include <string.h>

enum { TRIAL_CYCLES = 3000 };

#define FAIR_WORDS "rr* wrr robin roundrobin fair lru islip"
#define FIXED_WORDS "fix* prio* static strict"

static bool passes(sp_arbiter_draft *self, sp_dut dut, bool assertions, sp_arbiter_result *result)
{
    sp_dut_pair ties[SP_MOST_PINS];
    size_t count = 0;
    for (uint32_t p = 0; p < self->pins->count; p++) {
        const sp_pin *pin = &self->pins->pin[p];
        /* A trial has no wrapper, so a strobe that the file inverts is tied here. */
        bool is_inverted =
            !self->is_high[p] && (pin->name == dut.enable || pin->name == dut.update);
        if (is_inverted) {
            *(pin->name == dut.enable ? &dut.enable : &dut.update) = NULL;
            dut.protocol.locked = false;
        }
        if (pin->is_input && (is_inverted || sp_draft_is_free(self, pin)))
            ties[count++] = (sp_dut_pair){pin->name, self->is_high[p] ? "ones" : "0"};
    }
    dut.tie = (sp_dut_pairs){ties, count};
    sp_sim_plan plan = {
        .design = &self->design, .seed = 1, .timeout_s = dut.timeout_s, .assertions = assertions};
    sp_error error;
    if (self->is_broken || !sp_arbiter_try_binding(&dut, plan, TRIAL_CYCLES, result, &error)) {
        *result = (sp_arbiter_result){.sim.failed = true};
        SP_PRINT(result->sim.finding.detail, "%s", self->is_broken ? "" : error.message);
        return false;
    }
    return !result->sim.failed;
}

/* These two keys say when a signal is looked at, and leave every check in force. */
static void settle_timing(sp_arbiter_draft *self, sp_dut *unfair)
{
    sp_dut *dut = &self->dut;
    sp_arbiter_result result;
    if (passes(self, *unfair, false, &result))
        return;
    sp_dut other = *unfair;
    other.data.latency = dut->latency;
    if (dut->data.out && dut->latency && passes(self, other, false, &result)) {
        unfair->data.latency = dut->data.latency = dut->latency;
        return;
    }
    other = *unfair;
    other.reset.cycles = dut->latency + 1;
    if (dut->reset.port && dut->latency > 1 && passes(self, other, false, &result)) {
        unfair->reset.cycles = dut->reset.cycles = other.reset.cycles;
        sp_draft_note(self, "dut.reset.cycles",
                      "CONFIRM: a reset of one cycle did not empty the pipeline.");
    }
}

/* A fair arbiter whose pointer is stuck is a fixed priority too, so the design must say that it is
 * meant as one: by having no clock, or by a name. */
static bool is_meant_as_priority(const sp_arbiter_draft *self)
{
    if (!self->dut.clock)
        return true;
    if (sp_name_has(self->dut.top, FAIR_WORDS))
        return false;
    sp_parameter_states fair = sp_draft_parameters(self, FAIR_WORDS);
    sp_parameter_states fixed = sp_draft_parameters(self, FIXED_WORDS);
    return !fair.some_on &&
           (sp_name_has(self->dut.top, FIXED_WORDS) || fair.some_off || fixed.some_on);
}

static void settle_priority(sp_arbiter_draft *self, const sp_dut *unfair)
{
    sp_dut *dut = &self->dut;
    sp_arbiter_result result;
    if (!passes(self, *unfair, false, &result))
        return;
    self->resembles = result.resembles;
    if (result.resembles.algorithm != SP_REFERENCE_FIXED_PRIORITY || dut->inputs == 1)
        return;
    if (sp_name_has(dut->top, FAIR_WORDS)) {
        sp_draft_note(self, "reference",
                      "CONFIRM: the design acted as a fixed priority, but its name promises "
                      "fairness, so it is held to that.");
        return;
    }
    dut->reference = result.resembles;
    sp_draft_note(self, "reference",
                  "CONFIRM: THE DESIGN IS A FIXED PRIORITY, AND CAN STARVE EVERY INPUT BUT ONE. It "
                  "made each decision of a short run so. If it is meant to be fair, it is faulty: "
                  "delete the next line, and cosim fails it.");
}

/* An index without a valid can be judged only against a reference. */
static void choose_reference(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    sp_arbiter_result result;
    sp_draft_note(self, "reference",
                  "CONFIRM: the index has no valid beside it, so a reference must say when it "
                  "counts. A fixed priority can starve every input but one.");
    for (uint32_t choice = 0; choice < 4; choice++) {
        dut->reference.algorithm =
            choice < 2 ? SP_REFERENCE_ROUND_ROBIN : SP_REFERENCE_FIXED_PRIORITY;
        dut->reference.descending = choice % 2;
        if (passes(self, *dut, false, &result))
            return;
    }
    dut->reference.algorithm = SP_REFERENCE_ROUND_ROBIN;
    dut->reference.descending = false;
}

/* Requests are kept until granted only if the design's own assertions or assumptions ask for it.
 * Fairness is left out, so that an unfair design is not reported for the wrong reason. */
static void settle_requests(sp_arbiter_draft *self)
{
    sp_arbiter_result result;
    sp_dut tried = self->dut;
    tried.properties.fair = false;
    tried.properties.fair_is_stated = true;
    if (passes(self, tried, true, &result) || result.sim.finding.check != SP_CHECK_RUNS)
        return;
    bool is_assumed = result.sim.finding.broke_assumption;
    tried.protocol.until_granted = true;
    if (!passes(self, tried, true, &result))
        return;
    self->dut.protocol.until_granted = true;
    sp_draft_note(self, "dut.request.until_granted",
                  "%s of the design failed unless requests stayed until they were granted.",
                  is_assumed ? "An assumption" : "CONFIRM: an assertion");
}

void sp_draft_try_bench(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    sp_arbiter_result result;
    if (dut->encoding == SP_INDEX && !dut->valid) {
        choose_reference(self);
    } else {
        /* Fairness is left out only to see which algorithm it is. The file never says so. */
        sp_dut unfair = *dut;
        unfair.properties.fair = false;
        unfair.properties.fair_is_stated = true;
        settle_timing(self, &unfair);
        settle_priority(self, &unfair);
    }
    self->doubts_priority = dut->reference.algorithm == SP_REFERENCE_FIXED_PRIORITY &&
                            dut->inputs > 1 && !is_meant_as_priority(self);
    settle_requests(self);
    if (passes(self, *dut, true, &result) || result.sim.finding.broke_assumption)
        return;
    SP_PRINT(self->outcome,
             "CONFIRM: a short run of this file FAILED, so either the design is faulty or a guess "
             "is wrong: %.*s",
             (int)strcspn(result.sim.finding.detail, "\n"), result.sim.finding.detail);
}
