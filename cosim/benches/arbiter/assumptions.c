/* Finds out what a design's `assume` statements ask of the stimulus, by trying which inputs break
 * them. The stimulus is narrowed no further than such a trial has shown to be needed. */
#include "cosim/benches/arbiter/judge.h"

#include "base/text.h"
#include "model/engine/ports.h"

typedef struct {
    sp_arbiter_trial trial;
    sp_steps one;
    bool ok;
    sp_error *error;
} learner;

static bool breaks(learner *self, const sp_steps *steps)
{
    sp_arbiter_result result;
    self->trial.replay = steps;
    self->ok = self->ok && sp_arbiter_try(&self->trial, &result, self->error);
    return self->ok && result.sim.finding.broke_assumption;
}

static bool breaks_alone(learner *self, const sp_matrix *request)
{
    sp_steps_put(&self->one, 0, &(sp_step){.request = *request});
    return breaks(self, &self->one);
}

/* Leaves out each request that is not needed. The rule then covers every larger set of requests
 * only if no single further request mends it. */
static void forbid(learner *self, const sp_dut *dut, sp_matrix request, sp_forbidden *forbidden,
                   char learned[SP_NAME_BYTES])
{
    sp_matrix least = request;
    bool with_supersets = true;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        SP_FOR_EACH_BIT (j, request.row[i]) {
            least.row[i] ^= sp_bit(j);
            least.row[i] ^= breaks_alone(self, &least) ? 0 : sp_bit(j);
        }
    }
    for (uint32_t i = 0; with_supersets && i < dut->inputs; i++) {
        SP_FOR_EACH_BIT (j, sp_low_bits(dut->outputs) & ~least.row[i]) {
            least.row[i] ^= sp_bit(j);
            with_supersets = with_supersets && breaks_alone(self, &least);
            least.row[i] ^= sp_bit(j);
        }
    }
    forbidden->rule[forbidden->count].request = with_supersets ? least : request;
    forbidden->rule[forbidden->count].with_supersets = with_supersets;
    sp_format(learned, SP_NAME_BYTES, "the requests never %s ", with_supersets ? "include" : "are");
    sp_matrix_print(&forbidden->rule[forbidden->count++].request, dut->inputs, learned,
                    SP_NAME_BYTES);
}

static bool mends(learner *self, const sp_dut *changed, const sp_steps *steps)
{
    sp_binding binding;
    const sp_binding *before = self->trial.binding;
    self->trial.binding = &binding;
    bool mended = sp_bind(&binding, changed, before->pins, self->error) && !breaks(self, steps);
    self->trial.binding = before;
    return mended;
}

static void change_protocol(learner *self, sp_dut *dut, const sp_steps *steps,
                            char learned[SP_NAME_BYTES])
{
    static const char *const limits[] = {
        "", "update is high only with a grant", "requests stay until they are granted",
        "requests stay until they are granted, and update is high only with a grant"};
    enum { TAKEN = 1, STAY = 2 };
    for (uint32_t change = 1; change < SP_LENGTH(limits) && !learned[0]; change++) {
        sp_dut changed = *dut;
        if ((change & TAKEN && (!dut->update || dut->latency)) ||
            (change & STAY && dut->protocol.until_granted))
            continue;
        changed.taken = change & TAKEN ? dut->update : dut->taken;
        changed.update = change & TAKEN ? NULL : dut->update;
        changed.protocol.until_granted |= (change & STAY) != 0;
        if (mends(self, &changed, steps)) {
            *dut = changed;
            sp_format(learned, SP_NAME_BYTES, "%s", limits[change]);
        }
    }
}

bool sp_arbiter_learn_assumption(const sp_arbiter_trial *failing, const sp_arbiter_result *result,
                                 sp_dut *dut, sp_forbidden *forbidden, char learned[SP_NAME_BYTES],
                                 sp_error *error)
{
    learner self = {.trial = *failing, .error = error};
    sp_arbiter_result again;
    sp_steps steps = {0};
    sp_step last = {0};
    learned[0] = '\0';
    self.trial.sim.transcript = NULL;
    self.trial.record = &steps;
    self.ok = sp_steps_make(&steps, dut->inputs, result->steps, error) &&
              sp_steps_make(&self.one, dut->inputs, 1, error) &&
              sp_arbiter_try(&self.trial, &again, error);
    self.trial.record = NULL;
    self.one.count = 1;
    steps.count = result->steps;
    if (self.ok && steps.count) {
        sp_steps_get(&steps, steps.count - 1, &last);
        bool is_new =
            forbidden->count < SP_MOST_FORBIDDEN && sp_matrix_inputs(&last.request, dut->inputs);
        if (is_new && breaks_alone(&self, &last.request))
            forbid(&self, dut, last.request, forbidden, learned);
        else
            change_protocol(&self, dut, &steps, learned);
    }
    sp_steps_free(&steps);
    sp_steps_free(&self.one);
    return self.ok;
}
