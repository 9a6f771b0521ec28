#include "cosim/benches/arbiter/stimulus.h"

#include "base/text.h"
#include "base/units.h"
#include "model/engine/random.h"

#include <string.h>

typedef enum {
    EMPTY,
    SINGLE,
    SPARSE,
    DENSE,
    ALL_ONES,
    HELD,      /* each request stands until it is served */
    WITHDRAWN, /* as HELD, but some leave unserved */
    PERMUTATION,
    BURSTY,  /* one bit changes at a time */
    INCAST,  /* steady: some inputs want one output */
    FAN_OUT, /* steady: one input wants some outputs */
    STEADY,  /* steady: anything */
    AIMED,   /* requests that hit an empty bin */
    SWEEP,   /* every request matrix, if there are few */
    LONG_IDLE,
    LONG_BUSY,
} phase;

/* A run opens with each of these phases in turn. After that, short phases are drawn at random. */
static const phase short_phases[] = {EMPTY,     SINGLE,      SPARSE, DENSE,  ALL_ONES, HELD,
                                     WITHDRAWN, PERMUTATION, BURSTY, INCAST, FAN_OUT,  STEADY};
static const phase first_long_phases[] = {LONG_BUSY, LONG_IDLE, LONG_BUSY};
#define OPENING_PHASES (SP_LENGTH(short_phases) + SP_LENGTH(first_long_phases))

enum {
    HALF = 5, /* the density at which a bit is as often set as not */
    SWEEPABLE_BITS = 16,
    STRETCH_SHARE = 40, /* the first long stretches each take this part of a run */
    SHORT_LENGTH = 48,
};

void sp_stimulus_init(sp_stimulus *stimulus, const sp_stimulus_config *config)
{
    *stimulus = (sp_stimulus){.config = *config};
    stimulus->random = sp_random_stream(config->seed, SP_STREAM_STIMULUS, config->reset_every);
}

static uint32_t below(sp_stimulus *self, uint64_t bound)
{
    return sp_random_below(&self->random, (uint32_t)sp_min(bound, UINT32_MAX));
}

/* Each step of density away from HALF halves the share of set bits, or of clear ones. */
static uint64_t random_row(sp_stimulus *self, uint32_t density)
{
    uint64_t row = sp_random_next(&self->random);
    for (uint32_t d = density; d < HALF; d++)
        row &= sp_random_next(&self->random);
    for (uint32_t d = density; d > HALF; d--)
        row |= sp_random_next(&self->random);
    return row & sp_low_bits(self->config.outputs);
}

static void clear(sp_stimulus *self)
{
    memset(self->request.row, 0, self->config.inputs * sizeof *self->request.row);
}

static void fill(sp_stimulus *self, uint32_t density)
{
    for (uint32_t i = 0; i < self->config.inputs; i++)
        self->request.row[i] = random_row(self, density);
}

static void flip_one(sp_stimulus *self)
{
    uint32_t input = below(self, self->config.inputs);
    self->request.row[input] ^= sp_bit(below(self, self->config.outputs));
}

static void permute(sp_stimulus *self, uint32_t pairs)
{
    uint8_t input[SP_DUT_MOST_PORTS];
    uint8_t output[SP_DUT_MOST_PORTS];
    for (uint32_t p = 0; p < SP_DUT_MOST_PORTS; p++)
        input[p] = output[p] = (uint8_t)p;
    sp_random_shuffle(&self->random, input, self->config.inputs);
    sp_random_shuffle(&self->random, output, self->config.outputs);
    clear(self);
    for (uint32_t p = 0; p < pairs; p++)
        self->request.row[input[p]] = sp_bit(output[p]);
}

/* Two steps reach any bin: a lone request moves a pointer into place, and the next request uses
 * it. */
static void aim(sp_stimulus *self, const sp_bins *bins)
{
    uint32_t inputs = self->config.inputs;
    uint32_t outputs = self->config.outputs;
    uint64_t *row = self->request.row;
    bool placing = self->left % 2;
    uint32_t holes = placing ? sp_bins_unhit(bins) : 0;
    if (holes)
        self->aim = sp_bins_hole(bins, below(self, holes));
    uint32_t a = self->aim.a;
    uint32_t b = self->aim.b;

    clear(self);
    if (self->aim.kind == SP_BIN_OUTPUT_CONTENTION) {
        for (uint32_t i = 0; i < inputs; i++)
            row[i] = !placing || (i + 1) % inputs == a ? sp_bit(b) : 0;
    } else if (self->aim.kind == SP_BIN_INPUT_CONTENTION) {
        row[a] = placing ? sp_bit((b + outputs - 1) % outputs) : sp_low_bits(outputs);
    } else if (self->aim.kind == SP_BIN_INPUT_WRAP) {
        row[b] = 1;
    } else if (self->aim.kind == SP_BIN_SIZE) {
        permute(self, b + 1);
    } else if (self->aim.kind != SP_BIN_EVENT) {
        row[a] = sp_bit(b);
    }
}

static void sweep(sp_stimulus *self)
{
    /* An odd multiplier visits every value once, with neighbours far apart. */
    uint64_t value = self->swept++ * UINT64_C(0x9e3779b1);
    for (uint32_t i = 0; i < self->config.inputs; i++, value >>= self->config.outputs)
        self->request.row[i] = value & sp_low_bits(self->config.outputs);
}

static phase choose_phase(sp_stimulus *self, const sp_bins *bins)
{
    uint32_t bits = self->config.inputs * self->config.outputs;
    uint32_t number = self->phases_begun++;
    if (self->config.reset_every)
        return short_phases[below(self, SP_LENGTH(short_phases))];
    if (number < SP_LENGTH(short_phases))
        return short_phases[number];
    if (number < OPENING_PHASES)
        return first_long_phases[number - SP_LENGTH(short_phases)];
    if (below(self, 3) == 0 && sp_bins_unhit(bins))
        return AIMED;
    if (below(self, 2) == 0 && bits <= SWEEPABLE_BITS && self->swept < sp_bit(bits))
        return SWEEP;
    if (below(self, 300) == 0)
        return below(self, 2) ? LONG_IDLE : LONG_BUSY;
    return short_phases[below(self, SP_LENGTH(short_phases))];
}

static uint64_t choose_length(sp_stimulus *self)
{
    const sp_stimulus_config *config = &self->config;
    uint64_t stretch = sp_max(config->cycles / STRETCH_SHARE, SP_LONG_STRETCH + 2);
    uint64_t contenders = sp_max(config->inputs, config->outputs);

    if (config->reset_every)
        return 1 + below(self, config->reset_every);
    if (self->phase == LONG_IDLE || self->phase == LONG_BUSY)
        return self->phases_begun <= OPENING_PHASES ? stretch : 1 + below(self, stretch / 4);
    if (self->phase == AIMED || self->phase == SWEEP)
        return 2 * (uint64_t)SHORT_LENGTH;
    if (self->phase != INCAST && self->phase != FAN_OUT && self->phase != STEADY)
        return 1 + below(self, SHORT_LENGTH);
    /* The longer the wait limit, the rarer the phases that outlast it. */
    if (config->longest_wait && below(self, 2 + config->longest_wait / SHORT_LENGTH) == 0)
        return config->longest_wait + 2;
    return 1 + below(self, 3 * contenders + 2);
}

static void begin_phase(sp_stimulus *self, const sp_bins *bins)
{
    self->phase = choose_phase(self, bins);
    self->left = choose_length(self);
    self->hold_odds = self->config.can_hold && below(self, 2) ? 1 + below(self, 6) : 0;
    self->density = self->phase == DENSE ? HALF + below(self, 4) : below(self, HALF + 1);

    if (self->phase == STEADY) {
        fill(self, HALF - 2 + below(self, 4));
    } else if (self->phase == FAN_OUT) {
        clear(self);
        self->request.row[below(self, self->config.inputs)] =
            random_row(self, HALF + below(self, 3));
    } else if (self->phase == INCAST) {
        uint64_t column = sp_bit(below(self, self->config.outputs));
        fill(self, HALF + below(self, 3));
        for (uint32_t i = 0; i < self->config.inputs; i++)
            self->request.row[i] &= column;
    } else if (self->phase == AIMED || self->phase == SWEEP || self->phase == LONG_IDLE ||
               self->phase == LONG_BUSY) {
        self->hold_odds = 0;
    }
}

static void hold_until_served(sp_stimulus *self, const sp_matrix *served)
{
    for (uint32_t i = 0; i < self->config.inputs; i++) {
        uint64_t leaving = self->phase == WITHDRAWN ? random_row(self, HALF - 2) : 0;
        self->request.row[i] &= ~(served->row[i] | leaving);
        self->request.row[i] |= random_row(self, self->density);
    }
}

static void change_requests(sp_stimulus *self, const sp_bins *bins, const sp_matrix *served)
{
    switch (self->phase) {
    case EMPTY:
    case LONG_IDLE:
        clear(self);
        break;
    case SINGLE:
        clear(self);
        flip_one(self);
        break;
    case SPARSE:
    case DENSE:
        fill(self, self->density);
        break;
    case ALL_ONES:
        for (uint32_t i = 0; i < self->config.inputs; i++)
            self->request.row[i] = sp_low_bits(self->config.outputs);
        break;
    case LONG_BUSY:
        fill(self, HALF + 1);
        self->request.row[below(self, self->config.inputs)] |= 1;
        break;
    case HELD:
    case WITHDRAWN:
        hold_until_served(self, served);
        break;
    case PERMUTATION:
        permute(self, (uint32_t)sp_min(self->config.inputs, self->config.outputs));
        break;
    case BURSTY:
        flip_one(self);
        break;
    case AIMED:
        aim(self, bins);
        break;
    case SWEEP:
        sweep(self);
        break;
    default: /* steady */
        break;
    }
}

/* The first two fifths of a run have no reset, so that a wide counter has time to overflow. */
static bool time_for_reset(sp_stimulus *self)
{
    const sp_stimulus_config *config = &self->config;
    if (config->reset_every)
        return self->step % (config->reset_every + 1) == config->reset_every;
    return self->step > config->cycles / 5 * 2 && below(self, 400) == 0 &&
           self->left < 2 * (uint64_t)SHORT_LENGTH;
}

void sp_stimulus_next(sp_stimulus *stimulus, const sp_bins *bins, const sp_matrix *served,
                      sp_step *step)
{
    if (stimulus->left == 0)
        begin_phase(stimulus, bins);
    stimulus->left--;
    change_requests(stimulus, bins, served);

    step->reset = time_for_reset(stimulus);
    step->hold = stimulus->hold_odds && below(stimulus, 8) < stimulus->hold_odds;
    memcpy(step->request.row, stimulus->request.row,
           stimulus->config.inputs * sizeof *step->request.row);
    stimulus->step++;
}
