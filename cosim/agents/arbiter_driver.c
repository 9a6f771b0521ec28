#include "cosim/agents/arbiter_driver.h"

#include "base/hash.h"
#include "base/units.h"
#include "model/engine/ports.h"

enum { CHUNK = 32, USUAL_HEAVIEST = 7, FIRST_HEAVIEST = 4 };

static void drive(const sp_driver *self, sp_role role, uint32_t row, uint64_t value)
{
    sp_binding_write(self->binding, self->sim, role, row, value);
}

int sp_forbidden_find(const sp_forbidden *forbidden, const sp_matrix *request, uint32_t inputs)
{
    for (uint32_t r = 0; forbidden && r < forbidden->count; r++) {
        const uint64_t *row = forbidden->rule[r].request.row;
        uint64_t differs = 0;
        for (uint32_t i = 0; i < inputs; i++)
            differs |= (request->row[i] ^ row[i]) &
                       (forbidden->rule[r].with_supersets ? row[i] : UINT64_MAX);
        if (!differs)
            return (int)r;
    }
    return -1;
}

/* Takes new requests away until no rule is broken. The standing ones were allowed a cycle ago. */
static void avoid_forbidden(const sp_driver *self, sp_matrix *request, uint64_t turn)
{
    uint32_t inputs = self->binding->dut->inputs;
    for (uint32_t n = 0; n < inputs && sp_forbidden_find(self->forbidden, request, inputs) >= 0;
         n++) {
        uint32_t i = (uint32_t)((sp_scramble(turn) >> CHUNK) + n) % inputs;
        request->row[i] &= self->standing.row[i];
    }
}

void sp_driver_reset(sp_driver *driver, uint32_t seed)
{
    const sp_dut *dut = driver->binding->dut;
    uint64_t most =
        dut->weights.port ? sp_low_bits(driver->binding->view[SP_ROLE_WEIGHTS].bits) : 1;
    most = sp_min(most, seed % 8 == 1 ? SP_HEAVIEST_DRAWN : seed ? USUAL_HEAVIEST : FIRST_HEAVIEST);
    driver->standing = (sp_matrix){0};
    driver->unchanged = 0;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        uint64_t drawn = seed ? sp_scramble((uint64_t)seed << CHUNK | i) : i;
        /* A third of the draws are the heaviest weight, at which a counter is likeliest to fail. */
        drawn = seed && (drawn >> CHUNK) % 3 == 0 ? most : 1 + drawn % most;
        driver->weight[i] =
            dut->weights.values.count ? dut->weights.values.items[i] : (uint32_t)drawn;
        drive(driver, SP_ROLE_WEIGHTS, i, driver->weight[i]);
    }
}

/* One word in sixteen is all zeros, and one all ones. */
static uint32_t chunk_of(uint32_t word, uint32_t offset)
{
    return word % 16 == 0   ? 0
           : word % 16 == 1 ? UINT32_MAX
                            : (uint32_t)sp_scramble((uint64_t)word << CHUNK | offset);
}

static void write_word(const sp_driver *self, uint32_t input, uint32_t word)
{
    const sp_view *view = &self->binding->view[SP_ROLE_DATA_IN];
    const sp_pin *pin = &self->binding->pins->pin[view->pin];
    uint32_t stride = view->in_order ? CHUNK : 1;
    for (uint32_t b = 0; b < view->bits; b += stride)
        sp_bits_put(self->sim->values[view->pin], sp_pin_position(pin, input * view->bits + b),
                    (uint32_t)sp_min(stride, view->bits - b),
                    chunk_of(word, b / CHUNK) >> b % CHUNK);
}

int sp_driver_compare_data(const sp_driver *driver, uint32_t word)
{
    const sp_view *view = &driver->binding->view[SP_ROLE_DATA_OUT];
    const sp_pin *pin = &driver->binding->pins->pin[view->pin];
    uint32_t stride = view->in_order ? CHUNK : 1;
    for (uint32_t b = 0; b < view->bits; b += stride) {
        uint32_t width = (uint32_t)sp_min(stride, view->bits - b);
        uint64_t wrong =
            sp_bits_get(driver->sim->values[view->pin], sp_pin_position(pin, b), width) ^
            (chunk_of(word, b / CHUNK) >> b % CHUNK & sp_low_bits(width));
        if (wrong)
            return (int)(b + sp_lowest_bit(wrong));
    }
    return -1;
}

static uint32_t cost_of(const sp_driver *self, uint32_t input, uint32_t word)
{
    uint64_t most = sp_low_bits(self->binding->view[SP_ROLE_COST].bits);
    return 1 + (uint32_t)(word % sp_min(most, self->weight[input]));
}

uint32_t sp_driver_cost(const sp_driver *driver, const sp_offer *offer, uint32_t input)
{
    return driver->binding->dut->weights.cost ? cost_of(driver, input, offer->word[input]) : 1;
}

static uint32_t present_word(const sp_driver *self, uint32_t input, uint32_t seed, bool is_kept)
{
    const sp_dut *dut = self->binding->dut;
    uint32_t word =
        is_kept ? self->word[input] : (uint32_t)sp_scramble(((uint64_t)seed << CHUNK | input) + 1);
    if (dut->data.in)
        write_word(self, input, word);
    if (dut->weights.cost)
        drive(self, SP_ROLE_COST, input, cost_of(self, input, word));
    return word;
}

static void drive_strobe(const sp_driver *self, sp_role role, uint64_t inputs)
{
    const sp_view *view = &self->binding->view[role];
    for (uint32_t i = 0; view->pin >= 0 && i < view->rows; i++)
        drive(self, role, i, view->rows == 1 ? inputs != 0 : inputs >> i & 1);
}

void sp_driver_present(sp_driver *driver, sp_offer *offer)
{
    const sp_dut *dut = driver->binding->dut;
    sp_step *step = &offer->step;
    bool has_two_strobes = dut->update || dut->taken;
    for (uint32_t i = 0; i < dut->inputs; i++)
        step->request.row[i] |= driver->standing.row[i];
    if (driver->forbidden)
        avoid_forbidden(driver, &step->request, offer->cycle);
    for (uint32_t i = 0; i < dut->inputs; i++)
        drive(driver, SP_ROLE_REQUEST, i, step->request.row[i]);
    for (uint32_t i = 0; (dut->data.in || dut->weights.cost) && i < dut->inputs; i++)
        offer->word[i] = driver->word[i] =
            present_word(driver, i, step->data, driver->unchanged >> i & 1);

    offer->enabled = !dut->enable || !(step->disable || (step->hold && !has_two_strobes));
    offer->moves = !(step->hold && dut->update) && !dut->taken && !dut->acknowledge;
    offer->last = 0;
    drive(driver, SP_ROLE_RESET, 0, step->reset == (dut->reset.active == SP_ACTIVE_HIGH));
    drive(driver, SP_ROLE_CLOCK_ENABLE, 0, !step->pause);
    drive(driver, SP_ROLE_ENABLE, 0, offer->enabled);
    drive(driver, SP_ROLE_UPDATE, 0, offer->moves);
    drive_strobe(driver, SP_ROLE_TAKEN, 0);
    drive_strobe(driver, SP_ROLE_ACKNOWLEDGE, 0);
}

void sp_driver_present_junk(sp_driver *driver, const sp_step *step)
{
    const sp_dut *dut = driver->binding->dut;
    bool allowed = sp_forbidden_find(driver->forbidden, &step->request, dut->inputs) < 0;
    for (uint32_t i = 0; i < dut->inputs; i++) {
        drive(driver, SP_ROLE_REQUEST, i, allowed ? step->request.row[i] : 0);
        present_word(driver, i, step->data, false);
    }
}

/* The step decides the winner's `last`. The bits of the other requesters are arbitrary. */
static void drive_last(sp_driver *self, sp_offer *offer, uint64_t winner)
{
    const sp_step *step = &offer->step;
    offer->last = step->more ? 0 : winner;
    if (self->binding->view[SP_ROLE_LAST].rows > 1) {
        offer->last |= (step->data   ? sp_scramble(step->data)
                        : step->more ? 0
                                     : UINT64_MAX) &
                       ~winner;
        offer->last = self->last =
            (offer->last & ~self->unchanged) | (self->last & self->unchanged);
    }
    drive_strobe(self, SP_ROLE_LAST, offer->last);
}

void sp_driver_answer(sp_driver *driver, sp_offer *offer, uint64_t granted)
{
    const sp_dut *dut = driver->binding->dut;
    uint64_t winners = granted & sp_matrix_inputs(&offer->step.request, dut->inputs);
    if (dut->last)
        drive_last(driver, offer, winners);
    if (!dut->taken && !dut->acknowledge)
        return;
    uint64_t answered = offer->step.hold ? 0 : dut->taken ? winners : granted;
    drive_strobe(driver, dut->taken ? SP_ROLE_TAKEN : SP_ROLE_ACKNOWLEDGE, answered);
    offer->moves = answered;
    /* A replay file then shows the strobe as it was, however its port is bound. */
    offer->step.hold |= dut->taken && !answered;
}

void sp_driver_note(sp_driver *driver, const sp_offer *offer, const sp_matrix *served,
                    uint64_t transferred)
{
    const sp_dut *dut = driver->binding->dut;
    const sp_step *step = &offer->step;
    bool is_locked = dut->protocol.locked && (step->pause || !(offer->enabled && offer->moves));
    bool stays = is_locked || dut->protocol.until_granted;
    if (!stays && !dut->protocol.locked && !dut->acknowledge && !dut->weights.cost)
        return;
    for (uint32_t i = 0; i < dut->inputs; i++)
        driver->standing.row[i] =
            stays ? step->request.row[i] & (is_locked ? UINT64_MAX : ~served->row[i]) : 0;
    driver->unchanged = stays || dut->acknowledge || dut->weights.cost
                            ? sp_matrix_inputs(&step->request, dut->inputs) & ~transferred
                            : 0;
}
