/* Which phase comes next, and for how long. A run opens with each kind in turn and with its long
 * stretches. After that, phases are drawn at random. */
#include "cosim/benches/arbiter/stimulus.h"

#include "base/units.h"
#include "formats/project/dut.h"
#include "model/engine/ports.h"
#include "model/engine/random.h"

enum {
    SWEEPABLE_BITS = 16,
    STRETCH_SHARE = 40, /* the first long stretches each take this part of a run */
    SHORT_LENGTH = 48,
    OVERFLOW_LENGTH = SP_OVERFLOW + 64,
    MOST_OVERFLOWED_PORTS = 4,
    FIRST_SHORT_RESET = 40,
};

static uint32_t below(sp_stimulus *self, uint64_t bound)
{
    return sp_stimulus_below(self, bound);
}

static void plan(sp_stimulus *self, sp_phase phase, uint64_t subject, uint64_t length)
{
    self->opening[self->planned++] = (sp_planned_phase){phase, (uint32_t)subject, length};
}

/* A run of fixed length gives two fifths of itself to overflows. Contention follows each, because
 * the harm may show only then. */
static void plan_overflow(sp_stimulus *self, uint64_t *room, sp_phase phase, uint64_t subject)
{
    if (*room < OVERFLOW_LENGTH)
        return;
    *room -= OVERFLOW_LENGTH;
    plan(self, phase, subject, OVERFLOW_LENGTH);
    plan(self, SP_PHASE_ALL_ONES, 0, UINT64_C(3) * self->config.dut->inputs);
}

static void plan_overflows(sp_stimulus *self)
{
    const sp_dut *dut = self->config.dut;
    uint64_t room = self->config.length == SP_RUN_OPEN ? UINT64_MAX : self->config.cycles / 5 * 2;
    uint64_t ports = dut->outputs > 1 ? 1 : sp_min(dut->inputs, MOST_OVERFLOWED_PORTS);
    if (!dut->clock)
        return;
    plan_overflow(self, &room, SP_PHASE_ONE_PORT, 0);
    plan_overflow(self, &room, SP_PHASE_LONG_IDLE, 0);
    SP_FOR_EACH_BIT (kind, sp_stalls_of(dut))
        plan_overflow(self, &room, SP_PHASE_STALL, kind);
    plan_overflow(self, &room, SP_PHASE_ALL_ONES, 0);
    for (uint64_t n = 1; n < ports; n++)
        plan_overflow(self, &room, SP_PHASE_ONE_PORT, n * (dut->inputs - 1) / (ports - 1));
}

void sp_stimulus_init(sp_stimulus *stimulus, const sp_stimulus_config *config)
{
    const sp_dut *dut = config->dut;
    uint64_t stretch = sp_max(config->cycles / STRETCH_SHARE, SP_LONG_STRETCH + 2);
    *stimulus = (sp_stimulus){.config = *config};
    stimulus->random = sp_random_stream(config->seed, SP_STREAM_STIMULUS, config->reset_every);
    if (config->reset_every)
        return;
    plan(stimulus, SP_PHASE_PROBE, 0, 0);
    for (sp_phase phase = 0; phase < SP_SHORT_PHASES; phase++)
        plan(stimulus, phase, 0, 0);
    if (config->length == SP_RUN_SHORT)
        return;
    if (dut->outputs == 1)
        plan(stimulus, SP_PHASE_EVERY_BLOCK, 0, (uint64_t)dut->inputs * (dut->inputs + 1) / 2);
    SP_FOR_EACH_BIT (kind, sp_stalls_of(dut)) {
        plan(stimulus, SP_PHASE_STALL, kind, SP_LONG_STRETCH);
        plan(stimulus, SP_PHASE_DENSE, 0, SHORT_LENGTH);
        plan(stimulus, SP_PHASE_STALL, kind, SP_LONG_STALL);
        plan(stimulus, SP_PHASE_DENSE, 0, SHORT_LENGTH);
    }
    plan(stimulus, SP_PHASE_LONG_BUSY, 0, stretch);
    plan(stimulus, SP_PHASE_LONG_IDLE, 0, stretch);
    plan(stimulus, SP_PHASE_LONG_BUSY, 0, stretch);
    plan(stimulus, SP_PHASE_ALL_ONES, 0, stretch);
    plan_overflows(stimulus);
}

/* The first two fifths of a long run have no reset, so that a wide counter has time to overflow. */
bool sp_stimulus_may_reset(const sp_stimulus *stimulus)
{
    const sp_stimulus_config *config = &stimulus->config;
    /* A design that gives no result is not reset again, or its hang could never be seen. */
    if (!config->dut->reset.port || config->reset_every ||
        stimulus->results == stimulus->results_at_reset)
        return false;
    if (config->length == SP_RUN_SHORT)
        return stimulus->step >
               FIRST_SHORT_RESET + UINT64_C(2) * sp_max(config->dut->inputs, config->dut->outputs);
    return stimulus->phases_begun > stimulus->planned &&
           stimulus->results - stimulus->extra_results > config->cycles / 5 * 2;
}

/* Most stalls are short. The longer ones end near a power of two, where a counter wraps. */
static sp_planned_phase random_stall(sp_stimulus *self)
{
    uint32_t kinds = sp_stalls_of(self->config.dut);
    uint32_t kind = below(self, SP_STALL_KINDS);
    while (!(kinds >> kind & 1))
        kind = below(self, SP_STALL_KINDS);
    bool is_long =
        self->config.length != SP_RUN_SHORT && !self->config.reset_every && below(self, 4) == 0;
    return (sp_planned_phase){SP_PHASE_STALL, kind,
                              is_long ? sp_bit(4 + below(self, 6)) - 2 + below(self, 5)
                                      : 1 + below(self, 20)};
}

static sp_planned_phase aim_at_a_hole(sp_stimulus *self, uint32_t holes)
{
    static const uint64_t lengths[SP_STALL_LENGTHS] = {2, SP_LONG_STRETCH, SP_LONG_STALL};
    sp_bin hole = sp_bins_hole(self->config.bins, below(self, holes));
    if (hole.kind == SP_BIN_STALL)
        return (sp_planned_phase){SP_PHASE_STALL, hole.b / SP_STALL_LENGTHS,
                                  lengths[hole.b % SP_STALL_LENGTHS]};
    if (hole.kind != SP_BIN_EVENT)
        return (sp_planned_phase){.phase = SP_PHASE_AIMED};
    if (hole.b == SP_LONG_IDLE || hole.b == SP_LONG_BUSY)
        return (sp_planned_phase){hole.b == SP_LONG_IDLE ? SP_PHASE_LONG_IDLE : SP_PHASE_LONG_BUSY,
                                  0, SP_LONG_STRETCH + 2};
    return hole.b == SP_RESET_IN_STALL ? random_stall(self)
                                       : (sp_planned_phase){.phase = below(self, SP_SHORT_PHASES)};
}

static sp_planned_phase choose_phase(sp_stimulus *self)
{
    const sp_stimulus_config *config = &self->config;
    uint32_t bits = config->dut->inputs * config->dut->outputs;
    uint64_t longest = sp_max(config->cycles / STRETCH_SHARE, SP_LONG_STRETCH + 2) / 4;
    bool is_short = config->reset_every || config->length == SP_RUN_SHORT;
    if (self->wants_reset) {
        uint32_t draw = below(self, 8);
        self->wants_reset = false;
        self->results_at_reset = self->results;
        self->wants_probe = below(self, 2);
        return (sp_planned_phase){SP_PHASE_RESET, 0,
                                  draw < 4   ? 1
                                  : draw < 7 ? config->dut->latency + draw - 2
                                             : 1 + below(self, SHORT_LENGTH)};
    }
    if (self->wants_probe) {
        self->wants_probe = false;
        return (sp_planned_phase){.phase = SP_PHASE_PROBE};
    }
    if (self->phases_begun++ < self->planned)
        return self->opening[self->phases_begun - 1];
    uint32_t holes = !is_short && below(self, 3) == 0 ? sp_bins_unhit(config->bins) : 0;
    if (holes)
        return aim_at_a_hole(self, holes);
    if (sp_stalls_of(config->dut) && below(self, 6) == 0)
        return random_stall(self);
    if (!is_short && below(self, 2) == 0 && bits <= SWEEPABLE_BITS && self->swept < sp_bit(bits))
        return (sp_planned_phase){.phase = SP_PHASE_SWEEP};
    if (!is_short && below(self, 300) == 0)
        return (sp_planned_phase){below(self, 2) ? SP_PHASE_LONG_IDLE : SP_PHASE_LONG_BUSY, 0,
                                  1 + below(self, longest)};
    /* Unequal shares take many rounds to tell from equal ones. */
    if (!is_short && sp_dut_has_weights(config->dut) && below(self, 60) == 0)
        return (sp_planned_phase){SP_PHASE_STEADY, 0, longest};
    return (sp_planned_phase){.phase = below(self, SP_SHORT_PHASES)};
}

static uint64_t choose_length(sp_stimulus *self)
{
    const sp_stimulus_config *config = &self->config;
    uint64_t contenders = sp_max(config->dut->inputs, config->dut->outputs);
    sp_phase phase = self->phase;
    if (config->reset_every)
        return 1 + below(self, config->reset_every);
    if (phase == SP_PHASE_PROBE)
        return 2 * contenders + 4;
    if (phase == SP_PHASE_AIMED || phase == SP_PHASE_SWEEP)
        return 2 * (uint64_t)SHORT_LENGTH;
    if (phase != SP_PHASE_INCAST && phase != SP_PHASE_FAN_OUT && phase != SP_PHASE_STEADY &&
        phase != SP_PHASE_ROUNDS)
        return 1 + below(self, SHORT_LENGTH);
    /* The longer the wait limit, the rarer the phases that outlast it. */
    if (config->longest_wait && phase != SP_PHASE_ROUNDS &&
        below(self, 2 + config->longest_wait / SHORT_LENGTH) == 0)
        return config->longest_wait + 2;
    return 1 + below(self, 3 * contenders + 2);
}

static uint32_t draw_odds(sp_stimulus *self, bool applies)
{
    return applies && self->phase < SP_SHORT_PHASES && below(self, 2) ? 1 + below(self, 7) : 0;
}

void sp_stimulus_begin_phase(sp_stimulus *stimulus)
{
    const sp_dut *dut = stimulus->config.dut;
    uint32_t stalls = sp_stalls_of(dut);
    sp_planned_phase next = choose_phase(stimulus);
    stimulus->phase = next.phase;
    stimulus->subject = next.subject;
    stimulus->left = stimulus->length = next.length ? next.length : choose_length(stimulus);
    stimulus->age = 0;
    stimulus->density =
        next.phase == SP_PHASE_DENSE ? SP_HALF + below(stimulus, 4) : below(stimulus, SP_HALF + 1);

    bool is_random = stimulus->length < OVERFLOW_LENGTH;
    stimulus->odds.hold = draw_odds(stimulus, is_random && stalls >> SP_STALL_STROBE & 1);
    stimulus->odds.disable = draw_odds(stimulus, is_random && stalls >> SP_STALL_ENABLE & 1);
    stimulus->odds.pause = draw_odds(stimulus, is_random && dut->clock_enable);
    stimulus->odds.more = draw_odds(stimulus, is_random && dut->last);
    stimulus->odds.idle = draw_odds(stimulus, is_random && dut->handshake.grant_valid);
    stimulus->odds.keep = draw_odds(stimulus, is_random && dut->protocol.until_release);
    sp_stimulus_begin_requests(stimulus);
}
