#include "cosim/benches/switch/stimulus.h"

#include "base/text.h"
#include "base/units.h"
#include "cosim/benches/arbiter/step.h"
#include "model/engine/random.h"

typedef enum {
    UNIFORM,     /* at any load, from sparse to dense */
    BURSTY,      /* trains of packets for one output */
    INCAST,      /* all to one output */
    SHIFTED,     /* a permutation at full load */
    FULL_BUFFER, /* full load into outputs that are all paused */
    DRAIN
} phase;

enum { FULL_LOAD = 256, STEADY_LOAD = 96, PAUSE_SCALE = 256 };

static uint32_t below(sp_switch_stimulus *self, uint32_t bound)
{
    return sp_random_below(&self->random, bound);
}

/* Draws from 0 to `most`, about evenly on a logarithmic scale, and often gives either end. */
static uint32_t any_scale(sp_switch_stimulus *self, uint32_t most)
{
    uint32_t bits = below(self, 34 - (uint32_t)__builtin_clz(most | 1));
    return (uint32_t)sp_min(most, below(self, 1U << bits));
}

static void draw_settings(sp_switch_stimulus *self)
{
    const sp_switch_shape *shape = &self->shape;
    sp_switch_settings *settings = &self->settings;
    uint32_t one = 1U << shape->fraction_w;
    uint32_t spare = shape->pool_cells - shape->max_cells;

    spare = below(self, 2) ? spare : any_scale(self, spare);
    settings->pool_cells = shape->max_cells + spare;
    settings->reserved_cells = below(self, 3) ? any_scale(self, shape->pool_cells) : 0;
    settings->alpha = below(self, 4) ? 1 + any_scale(self, one * one - 2) : one;
    settings->kmax_ratio = below(self, one + 1);
    settings->kmin_ratio = below(self, settings->kmax_ratio + 1);
    settings->pfc_enable = below(self, 2);
    settings->pfc_ratio = 1 + below(self, one);
    /* Setting everything to its maximum catches a product that has too few bits. */
    if (below(self, 16) == 0) {
        spare = shape->pool_cells - shape->max_cells;
        *settings = (sp_switch_settings){shape->pool_cells,
                                         shape->pool_cells,
                                         one * one - 1,
                                         one,
                                         one,
                                         settings->pfc_enable,
                                         one,
                                         0};
    }
    /* The shared part keeps room for the longest packet, as the model requires. */
    settings->headroom_cells = below(self, spare / shape->ports + 1);
    self->new_settings = true;
}

void sp_switch_stimulus_init(sp_switch_stimulus *stimulus, const sp_switch_shape *shape,
                             uint64_t seed)
{
    uint32_t one = 1U << shape->fraction_w;
    *stimulus = (sp_switch_stimulus){.shape = *shape,
                                     .random = sp_random_stream(seed, SP_STREAM_STIMULUS, 0),
                                     .settings = {.pool_cells = shape->pool_cells,
                                                  .alpha = one,
                                                  .kmin_ratio = one / 2,
                                                  .kmax_ratio = one,
                                                  .pfc_ratio = one},
                                     .phase_end = UINT64_MAX,
                                     .next_reset = UINT64_MAX,
                                     .load = STEADY_LOAD};
}

void sp_switch_stimulus_stop(sp_switch_stimulus *stimulus)
{
    stimulus->load = 0;
}

void sp_switch_stimulus_vary(sp_switch_stimulus *stimulus, uint64_t cycle)
{
    stimulus->phase_end = cycle;
    stimulus->next_reset = cycle + 1 + below(stimulus, 64);
}

/* Long enough for full load to fill the pool and the output queues behind it. */
static uint32_t filling_time(const sp_switch_shape *shape)
{
    return shape->pool_cells / shape->ports + shape->output_depth * shape->max_cells +
           shape->ingress_cycles + shape->egress_cycles + 16;
}

static void begin_phase(sp_switch_stimulus *self, uint64_t cycle)
{
    const sp_switch_shape *shape = &self->shape;
    static const phase choices[] = {UNIFORM, BURSTY, INCAST, SHIFTED, FULL_BUFFER, DRAIN, UNIFORM};
    self->phase = choices[below(self, SP_LENGTH(choices))];
    self->phase_end = cycle + 1 + below(self, 3 * filling_time(shape));
    self->load = self->phase == DRAIN ? 0
                 : self->phase == SHIFTED || self->phase == FULL_BUFFER || below(self, 2)
                     ? FULL_LOAD
                     : 1 + any_scale(self, FULL_LOAD - 1);
    self->cells = below(self, 2) ? 0 : below(self, 2) ? 1 : shape->max_cells;
    self->target = below(self, shape->ports);
    self->obeys_pfc = below(self, 2);
    self->pause_odds = self->phase == FULL_BUFFER || below(self, 2) ? 0 : any_scale(self, 128);
    self->paused_outputs = self->phase == FULL_BUFFER ? sp_low_bits(shape->ports) : 0;
}

static uint32_t choose_output(sp_switch_stimulus *self, uint32_t input)
{
    if (self->phase == INCAST)
        return self->target;
    if (self->phase == SHIFTED)
        return (input + self->target) % self->shape.ports;
    if (self->phase == BURSTY && below(self, 16))
        return self->arrival[input].output;
    return below(self, self->shape.ports);
}

/* The next packet may begin in the very cycle c in which the last one ends, so this is decided at
 * the start of cycle c + 1. */
static void begin_packet(sp_switch_stimulus *self, uint32_t input, uint64_t cycle, bool paused)
{
    sp_arrival *arrival = &self->arrival[input];
    arrival->cells = 0;
    if ((paused && self->obeys_pfc) || below(self, FULL_LOAD) >= self->load)
        return;
    arrival->cells = self->cells ? self->cells : 1 + below(self, self->shape.max_cells);
    arrival->output = choose_output(self, input);
    arrival->done_cycle = cycle - 1 + arrival->cells;
    arrival->id++;
}

void sp_switch_stimulus_next(sp_switch_stimulus *stimulus, uint64_t cycle, uint64_t paused_inputs)
{
    const sp_switch_shape *shape = &stimulus->shape;
    if (cycle >= stimulus->phase_end)
        begin_phase(stimulus, cycle);

    stimulus->reset = cycle == stimulus->next_reset;
    stimulus->new_settings = false;
    if (stimulus->reset) {
        uint32_t phases = below(stimulus, 8) ? 8 : 64;
        stimulus->next_reset += 1 + below(stimulus, phases * filling_time(shape));
        if (below(stimulus, 4))
            draw_settings(stimulus);
    }
    for (uint32_t port = 0; port < shape->ports && cycle > 0; port++) {
        if (stimulus->arrival[port].done_cycle < cycle)
            begin_packet(stimulus, port, cycle, paused_inputs >> port & 1);
        if (stimulus->pause_odds && below(stimulus, PAUSE_SCALE) < stimulus->pause_odds)
            stimulus->paused_outputs ^= sp_bit(port);
    }
}
