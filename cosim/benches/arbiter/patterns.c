/* The requests of each phase of the stimulus. */
#include "cosim/benches/arbiter/stimulus.h"

#include "base/units.h"
#include "model/engine/random.h"

#include <string.h>

uint32_t sp_stimulus_below(sp_stimulus *stimulus, uint64_t bound)
{
    return sp_random_below(&stimulus->random, (uint32_t)sp_min(bound, UINT32_MAX));
}

/* Each step of density away from HALF halves the share of set bits, or of clear ones. */
static uint64_t random_row(sp_stimulus *self, uint32_t density)
{
    uint64_t row = sp_random_next(&self->random);
    for (uint32_t d = density; d < SP_HALF; d++)
        row &= sp_random_next(&self->random);
    for (uint32_t d = density; d > SP_HALF; d--)
        row |= sp_random_next(&self->random);
    return row & sp_low_bits(self->config.dut->outputs);
}

static void clear(sp_stimulus *self)
{
    memset(self->request.row, 0, self->config.dut->inputs * sizeof *self->request.row);
}

static void fill(sp_stimulus *self, uint32_t density)
{
    for (uint32_t i = 0; i < self->config.dut->inputs; i++)
        self->request.row[i] = random_row(self, density);
}

static void flip_one(sp_stimulus *self)
{
    uint32_t input = sp_stimulus_below(self, self->config.dut->inputs);
    self->request.row[input] ^= sp_bit(sp_stimulus_below(self, self->config.dut->outputs));
}

static void permute(sp_stimulus *self, uint32_t pairs)
{
    uint8_t input[SP_DUT_MOST_PORTS];
    uint8_t output[SP_DUT_MOST_PORTS];
    for (uint32_t p = 0; p < SP_DUT_MOST_PORTS; p++)
        input[p] = output[p] = (uint8_t)p;
    sp_random_shuffle(&self->random, input, self->config.dut->inputs);
    sp_random_shuffle(&self->random, output, self->config.dut->outputs);
    clear(self);
    for (uint32_t p = 0; p < pairs; p++)
        self->request.row[input[p]] = sp_bit(output[p]);
}

/* Two steps reach any bin: a lone request moves a pointer into place, and the next request uses
 * it. */
static void aim(sp_stimulus *self)
{
    const sp_bins *bins = self->config.bins;
    uint32_t inputs = self->config.dut->inputs;
    uint32_t outputs = self->config.dut->outputs;
    uint64_t *row = self->request.row;
    bool placing = self->left % 2;
    uint32_t holes = placing ? sp_bins_unhit(bins) : 0;
    if (holes)
        self->aim = sp_bins_hole(bins, sp_stimulus_below(self, holes));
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
    } else if (self->aim.kind == SP_BIN_BLOCK) {
        for (uint32_t i = a; i <= b; i++)
            row[i] = 1;
    } else if (self->aim.kind == SP_BIN_OUTPUT_WRAP) {
        row[placing ? inputs - 2 : 0] = sp_bit(b);
    } else if (self->aim.kind == SP_BIN_PAIR) {
        row[a] = sp_bit(b);
    }
}

static void sweep(sp_stimulus *self)
{
    /* An odd multiplier visits every value once, with neighbours far apart. */
    uint64_t value = self->swept++ * UINT64_C(0x9e3779b1);
    for (uint32_t i = 0; i < self->config.dut->inputs; i++, value >>= self->config.dut->outputs)
        self->request.row[i] = value & sp_low_bits(self->config.dut->outputs);
}

/* Neighbours that may wrap round. In a matrix, they ask for neighbouring outputs. */
static void random_block(sp_stimulus *self)
{
    uint32_t inputs = self->config.dut->inputs;
    uint32_t outputs = self->config.dut->outputs;
    uint32_t first = sp_stimulus_below(self, inputs);
    uint64_t row = sp_low_bits(1 + sp_stimulus_below(self, outputs))
                       << sp_stimulus_below(self, outputs) &
                   sp_low_bits(outputs);
    clear(self);
    for (uint32_t n = 1 + sp_stimulus_below(self, inputs); n-- > 0;)
        self->request.row[(first + n) % inputs] = row;
}

/* The blocks are numbered by their first input, and then by their length. */
static void nth_block(sp_stimulus *self, uint64_t number)
{
    uint32_t first = 0;
    for (uint32_t count = self->config.dut->inputs; number >= count; number -= count--)
        first++;
    clear(self);
    for (uint32_t i = first; i <= first + number; i++)
        self->request.row[i] = 1;
}

static void hold_until_served(sp_stimulus *self, const sp_matrix *served)
{
    for (uint32_t i = 0; i < self->config.dut->inputs; i++) {
        uint64_t leaving = self->phase == SP_PHASE_WITHDRAWN ? random_row(self, SP_HALF - 2) : 0;
        self->request.row[i] &= ~(served->row[i] | leaving);
        self->request.row[i] |= random_row(self, self->density);
    }
}

void sp_stimulus_begin_requests(sp_stimulus *stimulus)
{
    uint32_t inputs = stimulus->config.dut->inputs;
    sp_phase phase = stimulus->phase;
    if (phase == SP_PHASE_STEADY || phase == SP_PHASE_STALL) {
        fill(stimulus, SP_HALF - 2 + sp_stimulus_below(stimulus, 4));
        stimulus->request.row[sp_stimulus_below(stimulus, inputs)] |= 1;
    } else if (phase == SP_PHASE_FAN_OUT) {
        clear(stimulus);
        stimulus->request.row[sp_stimulus_below(stimulus, inputs)] =
            random_row(stimulus, SP_HALF + sp_stimulus_below(stimulus, 3));
    } else if (phase == SP_PHASE_INCAST || phase == SP_PHASE_ROUNDS) {
        uint64_t column = sp_bit(sp_stimulus_below(stimulus, stimulus->config.dut->outputs));
        fill(stimulus, SP_HALF + sp_stimulus_below(stimulus, 3));
        for (uint32_t i = 0; i < inputs; i++)
            stimulus->request.row[i] &= column;
    } else if (phase == SP_PHASE_ONE_PORT) {
        clear(stimulus);
        stimulus->request.row[stimulus->subject] = 1;
    }
}

void sp_stimulus_change_requests(sp_stimulus *stimulus, const sp_matrix *served)
{
    const sp_dut *dut = stimulus->config.dut;
    sp_phase phase = stimulus->phase;
    if (phase == SP_PHASE_STALL && stimulus->density % 2)
        phase = SP_PHASE_LONG_BUSY;
    switch (phase) {
    case SP_PHASE_EMPTY:
    case SP_PHASE_LONG_IDLE:
        clear(stimulus);
        break;
    case SP_PHASE_SINGLE:
        clear(stimulus);
        flip_one(stimulus);
        break;
    case SP_PHASE_SPARSE:
    case SP_PHASE_DENSE:
    case SP_PHASE_RESET:
        fill(stimulus, stimulus->density);
        break;
    case SP_PHASE_ALL_ONES:
    case SP_PHASE_PROBE:
        for (uint32_t i = 0; i < dut->inputs; i++)
            stimulus->request.row[i] = sp_low_bits(dut->outputs);
        break;
    case SP_PHASE_LONG_BUSY:
        fill(stimulus, SP_HALF + 1);
        stimulus->request.row[sp_stimulus_below(stimulus, dut->inputs)] |= 1;
        break;
    case SP_PHASE_HELD:
    case SP_PHASE_WITHDRAWN:
        hold_until_served(stimulus, served);
        break;
    case SP_PHASE_PERMUTATION:
        permute(stimulus, (uint32_t)sp_min(dut->inputs, dut->outputs));
        break;
    case SP_PHASE_BURSTY:
        flip_one(stimulus);
        break;
    case SP_PHASE_BLOCK:
        random_block(stimulus);
        break;
    case SP_PHASE_EVERY_BLOCK:
        nth_block(stimulus, stimulus->left);
        break;
    case SP_PHASE_AIMED:
        aim(stimulus);
        break;
    case SP_PHASE_SWEEP:
        sweep(stimulus);
        break;
    default: /* steady */
        break;
    }
}

void sp_stimulus_junk(sp_stimulus *stimulus, sp_matrix *request)
{
    for (uint32_t i = 0; i < stimulus->config.dut->inputs; i++)
        request->row[i] = random_row(stimulus, SP_HALF);
}
