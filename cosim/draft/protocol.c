/* Finds the protocol keys: a grant that is held, locked, parked or a ready, and gaps. A key that
 * adds a check is claimed if the design mostly behaves so. One that allows something is claimed
 * only if the design always does it. */
#include "cosim/draft/arbiter.h"

enum { PHASE = SP_PHASE_CYCLES, LONGEST_GAP = 4 };

/* A fixed priority keeps its favourite too, so two different winners must keep the grant. */
static void find_hold(sp_arbiter_draft *self)
{
    sp_pin_script script = {.flipped_pin = SP_NO_PIN};
    uint32_t start[SP_SAMPLES];
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        sp_pin_script_add(&script, PHASE, 0, false);
        sp_pin_script_add(&script, self->dut.latency + 2, sp_draft_sample(self, s), false);
        start[s] =
            sp_pin_script_add(&script, 2 * PHASE, SP_ALL_REQUESTS, false) + self->dut.latency;
    }
    sp_pin_script_run(self, &script);
    uint64_t keepers = 0;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        uint32_t kept = 0;
        while (kept < PHASE && script.seen.grant[start[s] + kept] == sp_draft_sample(self, s))
            kept++;
        keepers |= kept >= PHASE / 2 ? sp_draft_sample(self, s) : 0;
    }
    if (!(keepers & (keepers - 1)))
        return;
    self->dut.protocol.until_release = true;
    sp_draft_note(self, "dut.grant.until_release",
                  "CONFIRM: a winner kept the grant while all others requested. That is a fault, "
                  "unless the design is meant to hold a grant until its request falls.");
}

/* In a stall, one input requests, and then all. The choice is locked if that input still wins. Each
 * trial begins at the reset, so a design that does not lock has the same winner in all of them. */
static void find_lock(sp_arbiter_draft *self, const char *strobe)
{
    uint64_t winners = 0;
    uint32_t count = 0;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        uint64_t first = sp_draft_sample(self, s);
        sp_pin_script script = {.flipped_pin = sp_draft_pin(self, strobe)};
        sp_pin_script_add(&script, 3, first, true);
        sp_pin_script_add(&script, 3, SP_ALL_REQUESTS, true);
        uint32_t end =
            sp_pin_script_add(&script, PHASE, SP_ALL_REQUESTS, false) + self->dut.latency;
        sp_pin_script_run(self, &script);
        winners |= script.seen.grant[end] == first ? first : 0;
        count += script.seen.grant[end] == first;
    }
    bool never_locks = !(winners & (winners - 1));
    if (never_locks && self->dut.valid && sp_name_has(self->dut.valid, "unstable")) {
        self->dut.protocol.locked_is_stated = true;
        sp_draft_note(self, "dut.grant.locked",
                      "No trial showed a lock, and the name %s says that an offer may change.",
                      self->dut.valid);
    }
    if (count < SP_SAMPLES - 1 || never_locks)
        return;
    self->dut.protocol.locked = self->dut.protocol.locked_is_stated = true;
    sp_draft_note(self, "dut.grant.locked",
                  "The input that was chosen as a stall began won as it ended.");
}

static void find_parking(sp_arbiter_draft *self, const sp_pin_script *survey)
{
    sp_dut *dut = &self->dut;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        if (!survey->seen.grant[sp_survey_all(s) - 1])
            return;
    }
    bool is_ready = sp_name_has(dut->grant.port, "ready* tready rdy") ||
                    (dut->enable && dut->valid && !dut->latency);
    dut->protocol.without_request = is_ready ? SP_UNREQUESTED_READY : SP_UNREQUESTED_PARKED;
    sp_draft_note(self, "dut.grant.without_request",
                  "CONFIRM: %s was high whenever no one requested. That is a fault, unless %s.",
                  dut->grant.port, is_ready ? "it is a ready" : "the design is meant to park");
}

static uint32_t longest_hole(const sp_pin_script *script, uint32_t start, uint32_t end)
{
    uint32_t longest = 0;
    for (uint32_t t = start, run = 0; t < end; t++) {
        run = script->seen.grant[t] ? 0 : run + 1;
        longest = run > longest ? run : longest;
    }
    return longest;
}

/* A gap by design comes at the same event each time: after every grant to a lone requester, between
 * any two winners, or whenever an owner hands the grant over. */
static void find_gap(sp_arbiter_draft *self, const sp_pin_script *survey)
{
    uint32_t latency = self->dut.latency;
    sp_pin_script handovers = {.flipped_pin = SP_NO_PIN};
    for (uint32_t s = 0; s <= SP_SAMPLES; s++)
        sp_pin_script_add(&handovers, PHASE + 1, sp_draft_sample(self, 2 * s), false);
    sp_pin_script_run(self, &handovers);

    uint32_t gap = LONGEST_GAP + 1;
    for (uint32_t s = 0; s < SP_SAMPLES; s++) {
        uint32_t lone = sp_survey_lone(s) + latency;
        uint32_t all = sp_survey_all(s) + latency;
        uint32_t handover = (s + 1) * (PHASE + 1) + latency;
        /* A hole must come back within both halves of a phase, so that a rare one is no gap. */
        const uint32_t holes[][2] = {{longest_hole(survey, lone, lone + PHASE / 2),
                                      longest_hole(survey, lone + PHASE / 2, lone + PHASE)},
                                     {longest_hole(survey, all, all + PHASE / 2),
                                      longest_hole(survey, all + PHASE / 2, all + PHASE)}};
        uint32_t seen = sp_pin_script_delay(&handovers, handover, UINT64_MAX);
        for (size_t i = 0; i < SP_LENGTH(holes); i++)
            seen = holes[i][1] && holes[i][0] > seen ? holes[i][0] : seen;
        gap = seen < gap ? seen : gap;
    }
    if (!gap || gap > LONGEST_GAP)
        return;
    self->dut.protocol.gap = gap;
    sp_draft_note(
        self, "dut.grant.gap",
        "CONFIRM: in every trial, a request stood for %u cycle(s) with no grant to anyone. "
        "That is a fault, unless the design is meant to pause between grants.",
        gap);
}

void sp_draft_find_protocol(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    if (!self->answers || dut->handshake.grant_valid || dut->period > 1)
        return;
    const char *pointer_strobe = dut->update ? dut->update : dut->taken;
    const char *stall = pointer_strobe ? pointer_strobe : dut->enable;
    bool is_single = dut->outputs == 1 && dut->clock && !dut->weights.port;
    if (is_single && !pointer_strobe && !dut->acknowledge && !dut->last)
        find_hold(self);
    if (is_single && stall && !dut->protocol.until_release && !dut->last)
        find_lock(self, stall);
    if (dut->encoding == SP_INDEX && !dut->valid)
        return;
    sp_pin_script survey = {0};
    sp_draft_survey(self, &survey);
    find_parking(self, &survey);
    find_gap(self, &survey);
}
