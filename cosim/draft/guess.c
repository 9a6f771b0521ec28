/* The first guess at an arbiter's ports, from their names and widths alone. */
#include "cosim/draft/arbiter.h"

#define GRANT_WORDS "grant* gnt*"
#define INDEX_WORDS GRANT_WORDS " idx index id sel* win*"
#define VALID_WORDS "valid* tvalid vld val v"
#define READY_WORDS "ready* tready rdy"
#define DATA_WORDS "data* tdata dat payload* din dout"

static void guess_clock_and_reset(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    for (const sp_pin *pin = self->pins->pin; pin < self->pins->pin + self->pins->count; pin++) {
        if (!dut->clock && pin->is_input && sp_pin_bits(pin) == 1 &&
            sp_name_has(pin->name, "clk* clock* aclk hclk pclk iclk sysclk ck") &&
            !sp_name_has(pin->name, "en ena enable clken clkena rst reset"))
            dut->clock = pin->name;
    }
    dut->reset.port =
        sp_draft_find(self, true, 1, "rst* reset* arst* areset* srst* hreset* preset* nrst nreset");
    if (!dut->reset.port)
        dut->reset.port = sp_draft_find(self, true, 1, "clear* clr* sclr aclr init");
}

static int request_rank(const sp_arbiter_draft *self, const sp_pin *pin)
{
    uint32_t bits = sp_pin_bits(pin);
    int rank = sp_name_has(pin->name, "req reqs request requests") ? 6
               : sp_name_has(pin->name, "req* " VALID_WORDS)       ? 4
                                                                   : 0;
    if (bits == 1)
        return rank ? 1 + rank / 6 : 0;
    if (sp_name_has(pin->name, DATA_WORDS " mask* weight* prio* ack* last tlast lock* en enable"))
        return 1;
    return 3 + rank + (sp_draft_find(self, false, bits, "*") ? 3 : 0);
}

/* Looks for a valid with one of the words, and beside it a number for each of its bits. */
static bool guess_numbers(sp_arbiter_draft *self, const char *valid_words)
{
    sp_dut *dut = &self->dut;
    uint32_t bits = self->request_bits;
    for (uint32_t numbers = 1; numbers < bits && !dut->grant.port; numbers++) {
        uint32_t width = numbers * sp_bits_for(bits / numbers);
        dut->valid = bits % numbers ? NULL : sp_draft_find(self, false, numbers, valid_words);
        if (dut->valid)
            dut->grant.port = sp_draft_find(self, false, width, INDEX_WORDS);
        if (dut->valid && !dut->grant.port)
            dut->grant.port = sp_draft_find(self, false, width, "*");
        dut->valid = dut->grant.port ? dut->valid : NULL;
    }
    return dut->grant.port;
}

/* Without an output as wide as the request, the grant is one number, or one for each input. */
static void guess_index(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    dut->encoding = SP_INDEX;
    if (guess_numbers(self, VALID_WORDS " any* match*") || guess_numbers(self, "*"))
        return;
    dut->valid = sp_draft_find(self, false, 1, VALID_WORDS " any*");
    dut->grant.port = sp_draft_find(self, false, 0, INDEX_WORDS);
}

static void guess_grant(sp_arbiter_draft *self)
{
    static const char *const words[] = {GRANT_WORDS, READY_WORDS " ack* yumi*", "*"};
    for (size_t i = 0; i < SP_LENGTH(words) && !self->dut.grant.port; i++)
        self->dut.grant.port = sp_draft_find(self, false, self->request_bits, words[i]);
    if (!self->dut.grant.port)
        guess_index(self);
}

/* A handshake is claimed from the names, because a design that ignores its valid is faulty. */
static void guess_handshake(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    const char *offered = sp_draft_find(self, true, 1, VALID_WORDS " start");
    const char *done = sp_draft_find(self, false, 1, VALID_WORDS " done");
    if (!offered || !done)
        return;
    dut->handshake.request_valid = offered;
    dut->handshake.grant_valid = done;
    dut->handshake.request_ready = sp_draft_find(self, false, 1, READY_WORDS);
    dut->handshake.grant_ready = sp_draft_find(self, true, 1, READY_WORDS);
    dut->protocol.overlap = dut->handshake.request_ready != NULL;
    sp_draft_note(self, "dut.handshake", "From the names: a valid goes in, and a valid comes out.");
}

static void guess_data(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    for (const sp_pin *pin = self->pins->pin; pin < self->pins->pin + self->pins->count; pin++) {
        if (!pin->is_input || !sp_draft_is_free(self, pin) || sp_pin_bits(pin) % self->request_bits)
            continue;
        uint32_t word = sp_pin_bits(pin) / self->request_bits;
        const char *out = sp_draft_find(self, false, word, DATA_WORDS);
        if (!dut->data.in && out && sp_name_has(pin->name, DATA_WORDS)) {
            dut->data.in = pin->name;
            dut->data.out = out;
            sp_draft_note(self, "dut.data", "From the names and widths: %u bits for each input.",
                          word);
        } else if (!dut->weights.port && word <= 32 && sp_name_has(pin->name, "weight*")) {
            dut->weights.port = pin->name;
            sp_draft_note(self, "dut.weights", "From the name: %u bits for each input.", word);
        }
    }
}

static bool runs_when_high(const char *name)
{
    bool stops = sp_name_has(name, "rst* reset* arst* areset* srst* hreset* preset* nrst nreset "
                                   "clear* clr* sclr aclr init flush* stall* busy full");
    if (stops)
        return sp_name_is_active_low(name);
    return !sp_name_has(name, "test* scan* dft lock* hold* prio force*") &&
           sp_name_has(name, VALID_WORDS
                       " " READY_WORDS " " GRANT_WORDS
                       " en ena enable* ce clken active start update* upd advance* yumi* take* "
                       "ack* accept* done last tlast tail eop mask* weight* chk check") &&
           !sp_name_is_active_low(name);
}

bool sp_draft_guess_from_names(sp_arbiter_draft *self)
{
    sp_dut *dut = &self->dut;
    const sp_pin *request = NULL;
    guess_clock_and_reset(self);
    for (uint32_t p = 0; p < self->pins->count; p++) {
        const sp_pin *pin = &self->pins->pin[p];
        self->is_high[p] = runs_when_high(pin->name);
        if (pin->is_input && sp_draft_is_free(self, pin) &&
            request_rank(self, pin) > (request ? request_rank(self, request) : 0))
            request = pin;
    }
    if (request) {
        dut->request.port = request->name;
        self->request_bits = sp_pin_bits(request);
        guess_handshake(self);
        guess_data(self);
        guess_grant(self);
    }
    if (!dut->grant.port)
        return sp_fail(self->error,
                       "%s: no port looks like a %s; docs/dut.md shows the file to write", dut->top,
                       request ? "grant" : "request");
    if (self->request_bits == 1 && sp_draft_find(self, true, 1, "req reqs request requests") &&
        sp_draft_find(self, false, 1, GRANT_WORDS))
        return sp_fail(
            self->error,
            "%s has a port for each requester. Write its file as docs/dut.md shows, with "
            "a request and a grant such as '{req1, req0}'",
            dut->top);
    return true;
}
