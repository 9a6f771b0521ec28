/* Finds what each remaining input does, by taking it off its running level for a while. */
#include "cosim/draft/arbiter.h"

#include <string.h>

#define LAST_WORDS "last tlast tail eop eof"
#define ACKNOWLEDGE_WORDS "ack* done release*"
#define TAKEN_WORDS "yumi* take* accept* pop consume* " ACKNOWLEDGE_WORDS
#define CLOCK_ENABLE_WORDS "ce clken clkena clk clock"
#define POINTER_WORDS "update* advance* ready* tready rdy"
#define STROBE_WORDS LAST_WORDS " " TAKEN_WORDS " " POINTER_WORDS " en ena enable stall*"
/* These names explain why an input changes the grants, and say that it is no strobe. */
#define SETTING_WORDS                                                                          \
    "rst* reset* arst* areset* srst* clear* clr* sclr aclr flush* init mode* mask* cfg* prio " \
    "test* scan* dft"

typedef enum {
    NO_EFFECT,
    HIDES_GRANT,   /* there is no grant */
    FREEZES,       /* a registered grant stays as it is, be it empty or not */
    KEEPS_GRANT,   /* a grant stays after its request has fallen */
    BLOCKS_OTHERS, /* the grant falls with its request, but no other is given */
    STOPS_POINTER, /* the grant follows the requests, but the winner does not rotate */
    OTHER_EFFECT
} effect;

static const char *const effect_texts[] = {
    [NO_EFFECT] = "the grants were the same",
    [HIDES_GRANT] = "there was no grant",
    [FREEZES] = "the grant stayed as it was",
    [KEEPS_GRANT] = "a grant stood even after its request fell",
    [BLOCKS_OTHERS] = "no one but the first winner was granted",
    [STOPS_POINTER] = "the grant showed, but did not rotate",
    [OTHER_EFFECT] = "the grants were different"};

static effect effect_of(sp_arbiter_draft *self, int pin)
{
    enum { PHASE = SP_PHASE_CYCLES, HALF = PHASE / 2 };
    uint64_t first = sp_draft_sample(self, 0);
    uint64_t second = sp_draft_sample(self, 2);
    sp_pin_script script = {.flipped_pin = SP_NO_PIN};
    sp_pin_script_add(&script, 2, 0, false);
    uint32_t alone = sp_pin_script_add(&script, PHASE, first, true);
    uint32_t moved = sp_pin_script_add(&script, PHASE, second, true);
    sp_pin_script_add(&script, PHASE, second, false);
    uint32_t stopped = sp_pin_script_add(&script, PHASE, second, true);
    sp_pin_script_add(&script, PHASE, SP_ALL_REQUESTS, false);
    uint32_t loaded = sp_pin_script_add(&script, 2 * PHASE, SP_ALL_REQUESTS, true);

    uint64_t usual[SP_SCRIPT_CYCLES];
    sp_pin_script_run(self, &script);
    memcpy(usual, script.seen.grant, sizeof usual);
    bool rotates = sp_pin_script_changes(&script, loaded + HALF, PHASE + HALF) > 0;
    script.flipped_pin = pin;
    sp_pin_script_run(self, &script);
    const uint64_t *grant = script.seen.grant;
    if (memcmp(usual, grant, sizeof usual) == 0)
        return NO_EFFECT;

    bool is_transposed = self->dut.grant.order == SP_OUTPUT_MAJOR;
    if (sp_pin_script_delay(&script, alone, is_transposed ? UINT64_MAX : first) == PHASE)
        return grant[stopped + HALF] && self->dut.latency ? FREEZES
               : grant[stopped + HALF]                    ? OTHER_EFFECT
                                                          : HIDES_GRANT;
    if (sp_pin_script_delay(&script, moved, second) == PHASE)
        return grant[moved + HALF] ? KEEPS_GRANT : BLOCKS_OTHERS;
    return rotates && !sp_pin_script_changes(&script, loaded + HALF, PHASE + HALF) ? STOPS_POINTER
                                                                                   : OTHER_EFFECT;
}

/* The key for a strobe that lets the pointer move. A name such as `yumi` promises that it rises
 * only with a grant. Any other is driven freely, which is the stricter test. */
static const char **pointer_role(sp_dut *dut, const sp_pin *pin)
{
    bool is_taken = sp_pin_bits(pin) > 1 || sp_name_has(pin->name, TAKEN_WORDS);
    if (dut->update || dut->taken || sp_name_has(pin->name, CLOCK_ENABLE_WORDS))
        return dut->latency || sp_pin_bits(pin) > 1 ? NULL : &dut->clock_enable;
    if (!is_taken)
        return &dut->update;
    return dut->latency ? sp_pin_bits(pin) == 1 ? &dut->update : NULL : &dut->taken;
}

/* An input such as `lock_en` belongs to a feature that the parameters may have left out. */
static bool is_plain_enable(const char *name)
{
    static const char *const names[] = {"en",       "en_i",     "i_en", "enable",
                                        "enable_i", "i_enable", NULL};
    return sp_name_index(names, name) >= 0;
}

static const char **role_of(sp_dut *dut, const sp_pin *pin, effect seen)
{
    bool is_bit = sp_pin_bits(pin) == 1;
    bool can_hold = dut->clock && dut->latency <= 1;
    if (can_hold && dut->outputs == 1 && sp_name_has(pin->name, LAST_WORDS))
        return &dut->last;
    switch (seen) {
    case HIDES_GRANT:
        return is_bit ? &dut->enable : NULL;
    case FREEZES:
        return is_bit ? &dut->clock_enable : NULL;
    case KEEPS_GRANT:
    case BLOCKS_OTHERS:
        if (dut->last || (seen == BLOCKS_OTHERS && !sp_name_has(pin->name, ACKNOWLEDGE_WORDS)))
            return pointer_role(dut, pin);
        return !can_hold                                    ? NULL
               : seen == BLOCKS_OTHERS && dut->outputs == 1 ? &dut->last
                                                            : &dut->acknowledge;
    case STOPS_POINTER:
        return pointer_role(dut, pin);
    case NO_EFFECT: /* a design that ignores a strobe with such a name is held to it all the same */
        if (sp_name_has(pin->name, ACKNOWLEDGE_WORDS))
            return can_hold ? &dut->acknowledge : NULL;
        if (sp_name_has(pin->name, is_bit ? TAKEN_WORDS " " POINTER_WORDS : TAKEN_WORDS))
            return pointer_role(dut, pin);
        return is_bit && is_plain_enable(pin->name) ? &dut->enable : NULL;
    default:
        return NULL;
    }
}

/* Whether the keys still go together; docs/dut.md has the rules. */
static bool strobes_agree(const sp_dut *dut)
{
    bool is_unseen = dut->encoding == SP_INDEX && !dut->valid;
    return !(dut->acknowledge && (dut->update || dut->taken || dut->enable || dut->last)) &&
           !(dut->last && dut->latency && dut->enable) && !(dut->clock_enable && !dut->clock) &&
           !(is_unseen && (dut->acknowledge || dut->last || dut->taken));
}

/* Whether a parameter has switched off the feature that an input without effect belongs to. */
static bool is_left_out(const sp_arbiter_draft *self, const char *name)
{
    const char *words = sp_name_has(name, LAST_WORDS)          ? LAST_WORDS " block* hold* lock*"
                        : sp_name_has(name, ACKNOWLEDGE_WORDS) ? ACKNOWLEDGE_WORDS
                            " block* hold* lock*"
                        : sp_name_has(name, "lock* hold*") ? "lock* hold*"
                                                           : NULL;
    return words && sp_draft_parameters(self, words).some_off;
}

static void describe_tie(sp_arbiter_draft *self, uint32_t index, effect seen, bool is_unused)
{
    const char *name = self->pins->pin[index].name;
    bool is_strobe = sp_name_has(name, STROBE_WORDS);
    /* In a matrix, a ready for each output masks that output's requests. */
    bool is_mask = seen != NO_EFFECT && self->dut.outputs > 1 &&
                   sp_pin_bits(&self->pins->pin[index]) > 1 &&
                   sp_name_has(name, "ready* tready rdy");
    if (!is_unused && !is_mask && !sp_name_has(name, SETTING_WORDS))
        self->tie_doubt[index] =
            seen != NO_EFFECT ? "it is tied, although it changes the grants"
            : is_strobe       ? "it is tied and has no effect, although it is named as a strobe"
                              : NULL;
    bool is_suspect = seen != NO_EFFECT || is_strobe || sp_name_has(name, "ce");
    sp_draft_note(self, name, "%sith it %s, %s.%s%s", is_suspect ? "CONFIRM: w" : "W",
                  self->is_high[index] ? "low" : "high", effect_texts[seen],
                  is_unused ? " A parameter seems to switch it off." : "",
                  is_suspect ? " It is tied, so what it does is not checked." : "");
}

static void classify(sp_arbiter_draft *self, uint32_t index)
{
    sp_dut *dut = &self->dut;
    const sp_pin *pin = &self->pins->pin[index];
    bool is_high = self->is_high[index];
    const char *other = is_high ? "low" : "high";
    effect seen = effect_of(self, (int)index);
    bool is_paced = dut->handshake.grant_valid || dut->period > 1;
    bool is_strobe = !is_paced && (sp_pin_bits(pin) == 1 || sp_pin_bits(pin) == dut->inputs) &&
                     !sp_name_has(pin->name, SETTING_WORDS);
    bool is_unused = seen == NO_EFFECT && is_left_out(self, pin->name);
    const char **role = is_strobe && !is_unused ? role_of(dut, pin, seen) : NULL;
    /* No trial can show the polarity of a strobe that is ignored, so its name decides. */
    if (role && seen == NO_EFFECT && !sp_name_is_active_low(pin->name))
        is_high = self->is_high[index] = true;
    /* An input that stops the design while it is high is bound through an inverter. */
    bool is_stall = (role == &dut->enable || role == &dut->update) &&
                    (sp_name_has(pin->name, "stall* busy full disable* pause* wait") ||
                     sp_name_is_active_low(pin->name));
    if (role && !*role && (is_high || is_stall)) {
        *role = pin->name;
        if (strobes_agree(dut)) {
            dut->protocol.until_release |= role == &dut->last && seen == STOPS_POINTER;
            if (role == &dut->last && seen == STOPS_POINTER)
                sp_draft_note(self, "dut.grant.until_release",
                              "CONFIRM: an owner that lowered its request lost the grant before "
                              "its last transfer.");
            if (seen == NO_EFFECT)
                sp_draft_note(
                    self, pin->name,
                    "CONFIRM: it had no effect on the grants. It is bound by its name, so "
                    "that a design that ignores it fails.");
            else
                sp_draft_note(self, pin->name, "While it was %s, %s.", other, effect_texts[seen]);
            return;
        }
        *role = NULL;
    }
    describe_tie(self, index, seen, is_unused);
}

void sp_draft_find_strobes(sp_arbiter_draft *self)
{
    /* Where two inputs act alike, the one with the more telling name gets the role. */
    static const char *const order[] = {LAST_WORDS, POINTER_WORDS " " TAKEN_WORDS, "*"};
    bool is_done[SP_MOST_PINS] = {0};
    for (size_t pass = 0; pass < SP_LENGTH(order); pass++) {
        for (uint32_t p = 0; p < self->pins->count; p++) {
            const sp_pin *pin = &self->pins->pin[p];
            if (!pin->is_input || is_done[p] || !sp_draft_is_free(self, pin) ||
                !sp_name_has(pin->name, order[pass]))
                continue;
            is_done[p] = true;
            classify(self, p);
        }
    }
}
