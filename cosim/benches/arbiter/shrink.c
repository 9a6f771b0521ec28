/* Delta debugging (Zeller and Hildebrandt), plus a random search for shorter failures, because a
 * different short sequence can often put the pointers where a long one did. Every trial starts from
 * power-on in a new process, so state that survives the design's reset cannot affect it. */
#include "cosim/benches/arbiter/shrink.h"

#include "base/text.h"
#include "base/units.h"
#include "model/engine/ports.h"

#include <ctype.h>
#include <string.h>

enum {
    MOST_TRIALS = 2000,
    MOST_CYCLES = 3000000,
    LONGEST_SEARCHED = 12,
    SEARCH_CYCLES = 20000,
    CLEARED_FLAGS = 5,
};

typedef struct {
    sp_arbiter_trial trial;
    sp_rtl_check check;
    char rule[SP_NAME_BYTES];
    bool broke_assumption;
    sp_steps best, candidate;
    sp_arbiter_result *result;
    uint64_t trials, cycles;
    bool broken;
    sp_error *error;
} shrinker;

static bool has_budget(const shrinker *self)
{
    return !self->broken && self->trials < MOST_TRIALS && self->cycles < MOST_CYCLES;
}

/* One check may hold a design to several rules, such as that a result stands and that one comes at
 * all. The first two words of a message, without their numbers, tell the rules apart. Any mismatch
 * with the reference breaks the same rule. */
static void name_rule(const sp_finding *finding, char rule[SP_NAME_BYTES])
{
    bool has_rules = finding->check != SP_CHECK_LOCKSTEP && finding->check != SP_CHECK_RUNS;
    uint32_t words = 0;
    rule[0] = '\0';
    for (const char *c = finding->detail; has_rules && *c && words < 2; c++) {
        words += *c == ' ';
        if (!isdigit((unsigned char)*c))
            sp_append(rule, SP_NAME_BYTES, "%c", *c);
    }
}

static bool fails(shrinker *self, const sp_arbiter_trial *trial, sp_arbiter_result *result)
{
    if (!has_budget(self))
        return false;
    self->broken = !sp_arbiter_try(trial, result, self->error);
    self->trials += result->sim.finding.fatal ? MOST_TRIALS : 1;
    self->cycles += result->sim.cycle;
    char rule[SP_NAME_BYTES];
    name_rule(&result->sim.finding, rule);
    return !self->broken && result->sim.failed && strcmp(rule, self->rule) == 0 &&
           !result->sim.finding.fatal && result->sim.finding.check == self->check &&
           result->sim.finding.broke_assumption == self->broke_assumption;
}

/* Falls with every simplification. The driver puts back what the protocol does not let a trial take
 * away, so a candidate may come out no simpler than it was. */
static uint64_t weight_of(const sp_steps *steps, size_t count)
{
    uint64_t weight = (uint64_t)count << 32;
    for (size_t n = 0; n < count; n++) {
        sp_step step;
        sp_steps_get(steps, n, &step);
        weight += (uint64_t)(step.hold + step.disable + step.pause + step.more + (step.data != 0));
        for (uint32_t i = 0; i < steps->inputs; i++)
            weight += (uint64_t)__builtin_popcountll(step.request.row[i]);
    }
    return weight;
}

/* If the candidate still fails, its steps up to the failure become the new best. */
static bool try_candidate(shrinker *self)
{
    sp_arbiter_trial trial = self->trial;
    sp_arbiter_result result;
    trial.replay = trial.record = &self->candidate; /* the steps are kept as they were driven */
    uint64_t before = weight_of(&self->best, self->best.count);
    if (!fails(self, &trial, &result) || weight_of(&self->candidate, result.steps) >= before)
        return false;
    *self->result = result;
    self->best.count = 0;
    sp_steps_append(&self->best, &self->candidate, 0, result.steps);
    return true;
}

static bool try_without(shrinker *self, size_t first, size_t end)
{
    self->candidate.count = 0;
    sp_steps_append(&self->candidate, &self->best, 0, first);
    sp_steps_append(&self->candidate, &self->best, end, self->best.count);
    return try_candidate(self);
}

static bool drop_steps(shrinker *self)
{
    bool shrunk = false;
    for (size_t chunk = (self->best.count + 1) / 2; chunk > 0 && has_budget(self); chunk /= 2) {
        for (size_t first = 0; first < self->best.count && has_budget(self);) {
            /* If this chunk equals the previous one, which had to stay, removing it would repeat
             * that trial. */
            size_t end = sp_min(first + chunk, self->best.count);
            bool is_twin =
                first > 0 && end == first + chunk && sp_steps_repeat(&self->best, first, chunk);
            if (!is_twin && try_without(self, first, end))
                shrunk = true;
            else
                first += chunk;
        }
    }
    return shrunk;
}

/* Clears `bits` in rows `first` up to `end` of the step at `index`, or of every step if `index` is
 * SIZE_MAX. With no bits, `first` instead numbers a flag of the step to clear, and then its data.
 */
static bool try_clearing(shrinker *self, size_t index, uint32_t first, uint32_t end, uint64_t bits)
{
    bool changed = false;
    self->candidate.count = 0;
    sp_steps_append(&self->candidate, &self->best, 0, self->best.count);
    for (size_t n = index == SIZE_MAX ? 0 : index; n < self->best.count && n <= index; n++) {
        sp_step step;
        sp_steps_get(&self->best, n, &step);
        bool *stalls[] = {&step.hold, &step.disable, &step.pause, &step.more};
        if (!bits && first < SP_LENGTH(stalls)) {
            changed |= *stalls[first];
            *stalls[first] = false;
        } else if (!bits) {
            changed |= step.data != 0;
            step.data = 0;
        }
        for (uint32_t i = first; i < end; i++) {
            changed |= (step.request.row[i] & bits) != 0;
            step.request.row[i] &= ~bits;
        }
        sp_steps_put(&self->candidate, n, &step);
    }
    return changed && try_candidate(self);
}

static bool drop_bits(shrinker *self, size_t index)
{
    const sp_dut *dut = self->trial.binding->dut;
    bool shrunk = false;
    for (uint32_t flag = 0; flag < CLEARED_FLAGS; flag++)
        shrunk |= try_clearing(self, index, flag, 0, 0);
    for (uint32_t i = 0; i < dut->inputs && has_budget(self); i++)
        shrunk |= try_clearing(self, index, i, i + 1, UINT64_MAX);
    for (uint32_t j = 0; j < dut->outputs && has_budget(self); j++)
        shrunk |= try_clearing(self, index, 0, dut->inputs, sp_bit(j));
    for (uint32_t n = 0; n < dut->inputs * dut->outputs && dut->outputs > 1 && has_budget(self);
         n++)
        shrunk |= try_clearing(self, index, n / dut->outputs, n / dut->outputs + 1,
                               sp_bit(n % dut->outputs));
    return shrunk;
}

/* Runs random bursts of `length` steps between resets, and tries the one that fails by itself. */
static bool search(shrinker *self, uint32_t length)
{
    sp_arbiter_trial trial = self->trial;
    sp_arbiter_result result;
    trial.cycles = SEARCH_CYCLES;
    trial.length = SP_RUN_FIXED;
    trial.reset_every = length;
    trial.record = &self->candidate;
    if (!fails(self, &trial, &result) || !result.steps || result.steps > self->candidate.capacity)
        return false;
    self->candidate.count = 0;
    sp_steps_append(&self->candidate, &self->candidate,
                    (result.steps - 1) / (length + 1) * (length + 1), result.steps);
    return try_candidate(self);
}

static void reduce(shrinker *self)
{
    for (bool shrunk = true; shrunk && has_budget(self);) {
        shrunk = drop_steps(self);
        shrunk |= drop_bits(self, SIZE_MAX);
        for (size_t n = 0; n < self->best.count && has_budget(self); n++) {
            /* In a long failure, only the last steps are worth a trial for every bit. */
            if (n + LONGEST_SEARCHED >= self->best.count)
                shrunk |= drop_bits(self, n);
        }
    }
}

static void shrink(shrinker *self)
{
    for (size_t n = self->best.count; n-- > 0;) {
        sp_step step;
        sp_steps_get(&self->best, n, &step);
        if (step.reset) {
            try_without(self, 0, n + 1);
            break;
        }
    }
    drop_steps(self);
    /* A step's result comes `latency` cycles later, and a reset before then would discard it. */
    const sp_dut *dut = self->trial.binding->dut;
    uint32_t slack = dut->latency / dut->period;
    for (uint32_t length = 1; length < self->best.count && length <= LONGEST_SEARCHED; length++) {
        if (length + slack <= self->best.count && search(self, length + slack))
            break;
    }
    reduce(self);
}

bool sp_shrink(const sp_arbiter_trial *failing, sp_arbiter_result *result, sp_steps *steps,
               sp_error *error)
{
    shrinker self = {
        .trial = *failing, .check = result->sim.finding.check, .result = result, .error = error};
    uint32_t inputs = failing->binding->dut->inputs;
    size_t room = sp_max(result->steps, 4 * (size_t)SEARCH_CYCLES);
    self.trial.sim.transcript = NULL;
    name_rule(&result->sim.finding, self.rule);
    self.broke_assumption = result->sim.finding.broke_assumption;

    sp_arbiter_trial again = self.trial;
    again.record = &self.best;
    self.trial.replay = NULL;
    self.broken = !sp_steps_make(&self.best, inputs, room, error) ||
                  !sp_steps_make(&self.candidate, inputs, room, error) ||
                  !sp_arbiter_try(&again, result, error);
    self.best.count = self.broken ? 0 : sp_min(result->steps, room);
    if (!self.broken)
        shrink(&self);

    sp_steps_free(&self.candidate);
    *steps = self.best;
    return !self.broken;
}
