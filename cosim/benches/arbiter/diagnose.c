/* Tells a wrong description from a wrong design. A design that fails at once is tried under other
 * descriptions, a few changes at a time, until one passes a longer run. No change drops a check:
 * each states something about the design, which the user can confirm or deny. */
#include "cosim/benches/arbiter/judge.h"

#include "base/text.h"
#include "base/units.h"
#include "cosim/scoreboard/arbiter_reference.h"
#include "formats/project/dut.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum {
    EARLY_STEPS = 3000, /* a description that is wrong fails sooner than this */
    TRIAL_CYCLES = 800,
    CONFIRMING_CYCLES = 12000,
    MOST_CHANGES = 3,
    MOST_TRIALS = 120,
    MOST_VARIANTS = 48,
    MOST_TIES = 8,
    FOLLOWED = 3,     /* of the variants that fail later than their parent */
    USUAL_SHARE = 20, /* gaps are by design only if one cycle in this many has one */
};

typedef struct {
    sp_dut dut;
    sp_dut_pair tie[MOST_TIES];
    char keys[2 * SP_NAME_BYTES];
    uint64_t steps; /* until it failed */
    sp_rtl_check check;
} variant;

typedef struct {
    const variant *parent;
    uint32_t count;
    variant item[MOST_VARIANTS];
} variants;

typedef struct {
    sp_arbiter_trial trial;
    const sp_dut *original;
    uint32_t trials;
    char found[2 * SP_NAME_BYTES];
} search;

SP_PRINTF(2) static sp_dut *add(variants *list, const char *format, ...)
{
    variant *next = &list->item[list->count++];
    char key[SP_NAME_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(key, sizeof key, format, arguments);
    va_end(arguments);
    *next = *list->parent;
    SP_APPEND(next->keys, "%s%s", next->keys[0] ? " and " : "", key);
    return &next->dut;
}

static void vary_ties(variants *list, const sp_dut *dut, const sp_dut *original)
{
    for (size_t t = 0; dut->tie.count <= MOST_TIES && t < dut->tie.count; t++) {
        const sp_dut_pair *tie = &dut->tie.items[t];
        bool is_zero = strcmp(tie->value, "0") == 0;
        if (tie->value != original->tie.items[t].value ||
            !(is_zero || strcmp(tie->value, "1") == 0 || strcmp(tie->value, "ones") == 0))
            continue;
        sp_dut *changed = add(list, "`dut.tie.%s: %s`", tie->name, is_zero ? "ones" : "0");
        sp_dut_pair *own = list->item[list->count - 1].tie;
        memcpy(own, dut->tie.items, dut->tie.count * sizeof *own);
        own[t].value = is_zero ? "ones" : "0";
        changed->tie.items = own;
    }
}

static void vary_binding(variants *list, const sp_dut *dut, const sp_dut *original)
{
    static const char *const orders[] = {"input_major", "output_major"};
    uint32_t latest = dut->handshake.grant_valid || dut->taken || !dut->clock ? 0
                      : dut->acknowledge || dut->last                         ? 1
                                                                              : dut->latency + 3;
    if (dut->reset.port && dut->reset.active == original->reset.active)
        add(list, "`dut.reset.active: %s`", dut->reset.active ? "high" : "low")->reset.active =
            !dut->reset.active;
    for (uint32_t latency = dut->latency > 2 ? dut->latency - 2 : 0;
         latency <= sp_min(latest, SP_DUT_MOST_LATENCY); latency++) {
        if (latency != dut->latency && dut->latency == original->latency && !dut->data.latency)
            add(list, "`dut.grant.latency: %u`", latency)->latency = latency;
    }
    if (dut->outputs > 1 && dut->request.order == original->request.order)
        add(list, "`dut.request.order: %s`", orders[!dut->request.order])->request.order =
            !dut->request.order;
    if (dut->outputs > 1 && dut->grant.order == original->grant.order)
        add(list, "`dut.grant.order: %s`", orders[!dut->grant.order])->grant.order =
            !dut->grant.order;
    if (dut->reset.port && dut->reset.cycles == 1 && dut->latency > 1)
        add(list, "`dut.reset.cycles: %u`", dut->latency + 1)->reset.cycles = dut->latency + 1;
    if (dut->data.out && dut->latency && dut->data.latency == original->data.latency)
        add(list, "`dut.data.latency: %u`", dut->latency - dut->data.latency)->data.latency =
            dut->latency - dut->data.latency;
    vary_ties(list, dut, original);
}

static void vary_strobe(variants *list, const sp_dut *dut)
{
    static const char *const keys[] = {"taken", "update", "enable", "acknowledge", "clock_enable"};
    const char *const ports[] = {dut->taken, dut->update, dut->enable, dut->acknowledge,
                                 dut->clock_enable};
    const bool fits[] = {!dut->latency, true, true, dut->latency <= 1, dut->clock != NULL};
    size_t bound = 0;
    size_t from = 0;
    for (size_t k = 0; k < SP_LENGTH(keys); k++) {
        bound += ports[k] != NULL;
        from = ports[k] ? k : from;
    }
    if (dut->update && dut->enable && !dut->latency) {
        sp_dut *changed = add(list, "`dut.taken: %s` in place of `dut.update`", dut->update);
        changed->taken = dut->update;
        changed->update = NULL;
    }
    bool is_plain = bound == 1 && !dut->last && !dut->protocol.until_release && dut->period == 1 &&
                    !strstr(list->parent->keys, "in place");
    for (size_t k = 0; is_plain && k < SP_LENGTH(keys); k++) {
        if (k == from || !fits[k] || (dut->protocol.locked && k > 2))
            continue;
        sp_dut *changed =
            add(list, "`dut.%s: %s` in place of `dut.%s`", keys[k], ports[from], keys[from]);
        const char **roles[] = {&changed->taken, &changed->update, &changed->enable,
                                &changed->acknowledge, &changed->clock_enable};
        *roles[from] = NULL;
        *roles[k] = ports[from];
    }
}

static void vary_protocol(variants *list, const sp_dut *dut)
{
    bool paced = dut->handshake.grant_valid || dut->period > 1;
    bool moves = dut->update || dut->taken;
    if (dut->outputs == 1 && dut->clock && !paced && !dut->protocol.until_release &&
        (!moves || dut->last))
        add(list, "`dut.grant.until_release: true`")->protocol.until_release = true;
    /* These keys do not describe an unfair design, though they might hide its fault. */
    bool is_unfair = list->parent->check == SP_CHECK_FAIR || list->parent->check == SP_CHECK_WAIT;
    if (!dut->protocol.without_request && !is_unfair) {
        add(list, "`dut.grant.without_request: parked`")->protocol.without_request =
            SP_UNREQUESTED_PARKED;
        add(list, "`dut.grant.without_request: ready`")->protocol.without_request =
            SP_UNREQUESTED_READY;
    }
    if (dut->outputs == 1 && (moves || dut->enable) && !dut->protocol.locked &&
        !dut->protocol.locked_is_stated)
        add(list, "`dut.grant.locked: true`")->protocol.locked = true;
    for (uint32_t gap = 1; !dut->protocol.gap && list->parent->check != SP_CHECK_RUNS && gap <= 4;
         gap++) {
        uint32_t length = gap < 4 ? gap : (uint32_t)sp_max(dut->inputs, gap);
        add(list, "`dut.grant.gap: %u`", length)->protocol.gap = length;
    }
    if (!dut->protocol.until_granted && !is_unfair)
        add(list, "`dut.request.until_granted: true`")->protocol.until_granted = true;
}

static bool passes(search *self, const sp_dut *dut, bool confirm, sp_arbiter_result *result)
{
    sp_error error;
    sp_binding binding;
    sp_arbiter_trial trial = self->trial;
    trial.binding = &binding;
    trial.cycles = confirm ? CONFIRMING_CYCLES : TRIAL_CYCLES;
    trial.length = confirm ? SP_RUN_FIXED : SP_RUN_SHORT;
    *result = (sp_arbiter_result){0};
    if (++self->trials > MOST_TRIALS ||
        !sp_bind(&binding, dut, self->trial.binding->pins, &error) ||
        !sp_arbiter_try(&trial, result, &error))
        return false;
    self->trials += result->sim.finding.fatal ? MOST_TRIALS : 0;
    return !result->sim.failed;
}

/* A design that follows another reference than its file names, or is a fixed priority. */
static void vary_reference(search *self, variants *list, const sp_dut *dut)
{
    sp_arbiter_result result;
    sp_dut unknown = *dut;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    unknown.reference.algorithm = SP_NO_REFERENCE;
    unknown.properties.fair = false;
    unknown.properties.fair_is_stated = true;
    unknown.pointers.grant = unknown.pointers.accept = NULL;
    if ((dut->encoding == SP_INDEX && !dut->valid) || !passes(self, &unknown, false, &result))
        return;
    const sp_reference_config *seen = &result.resembles;
    if (seen->algorithm == SP_NO_REFERENCE ||
        (!has_reference && seen->algorithm != SP_REFERENCE_FIXED_PRIORITY))
        return;
    char text[SP_NAME_BYTES] = "";
    if (seen->iterations > 1)
        SP_APPEND(text, ", iterations: %u%s", seen->iterations,
                  seen->pointer_update ? ", pointer_update: every_iteration" : "");
    if (seen->first.known)
        SP_APPEND(text, ", first: %u", (uint32_t)seen->first.value);
    add(list, "`reference: {algorithm: %s%s%s}`", sp_reference_names[seen->algorithm], text,
        seen->descending ? ", descending: true" : "")
        ->reference = *seen;
}

static bool holds(search *self, variant *tried)
{
    sp_arbiter_result result;
    bool ok = passes(self, &tried->dut, false, &result) && passes(self, &tried->dut, true, &result);
    tried->steps = result.steps;
    tried->check = result.sim.finding.check;
    if (!ok)
        return false;
    tried->steps = 0;
    return !sp_bins_ungranted(&result.bins) &&
           (tried->dut.protocol.gap == self->original->protocol.gap ||
            result.ungranted * USUAL_SHARE > result.sim.compared);
}

static bool explore(search *self, const variant *parent,
                    uint32_t changes) // NOLINT(misc-no-recursion): three deep
{
    variants *list = calloc(1, sizeof *list);
    if (!list)
        return false;
    list->parent = parent;
    vary_binding(list, &parent->dut, self->original);
    vary_strobe(list, &parent->dut);
    vary_reference(self, list, &parent->dut);
    vary_protocol(list, &parent->dut);
    for (uint32_t v = 0; v < list->count && !self->found[0]; v++) {
        if (holds(self, &list->item[v]))
            SP_PRINT(self->found, "%s", list->item[v].keys);
    }
    /* A change that is right but not enough makes the design fail later, or in another way. */
    for (uint32_t n = 0;
         n < FOLLOWED && changes < MOST_CHANGES && !self->found[0] && self->trials < MOST_TRIALS;
         n++) {
        variant *best = NULL;
        for (variant *v = list->item; v < list->item + list->count; v++) {
            bool got_further = v->steps > parent->steps ||
                               (v->steps == parent->steps && v->check != parent->check);
            best = got_further && (!best || v->steps > best->steps) ? v : best;
        }
        if (best && !explore(self, best, changes + 1))
            best->steps = 0;
    }
    free(list);
    return self->found[0];
}

void sp_arbiter_diagnose(const sp_arbiter_trial *failing, const sp_arbiter_result *result,
                         char *text, size_t size)
{
    const sp_dut *dut = failing->binding->dut;
    search self = {.trial = *failing, .original = dut};
    variant start = {.dut = *dut};
    self.trial.sim.transcript = NULL;
    if (result->steps <= EARLY_STEPS && !failing->replay && !holds(&self, &start) && start.steps &&
        explore(&self, &start, 1))
        sp_append(text, size,
                  "hint: the DUT file may be wrong. The design passes a short run with %s. Write "
                  "that only if it is how the design is meant to work.\n",
                  self.found);
    else if (sp_bins_ungranted(&result->bins) == sp_low_bits(dut->inputs) &&
             !result->sim.finding.broke_assumption &&
             (result->sim.finding.check == SP_CHECK_GRANTS ||
              result->sim.finding.check == SP_CHECK_LOCKSTEP ||
              result->sim.finding.check == SP_CHECK_HANDSHAKE))
        sp_append(text, size,
                  "hint: no input was ever granted. Check that dut.reset.active and the values in "
                  "dut.tie let the design run.\n");
}
