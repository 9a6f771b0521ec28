#include "cosim/benches/arbiter/stimulus.h"

#include "model/engine/ports.h"
#include "model/engine/random.h"

enum {
    OPEN_RUN_GROWTH =
        5, /* an open run gives up on its bins at this many times its planned length */
    SLOWEST_DESIGN = 12000, /* steps that a long phase waits to take effect; a hang is shorter */
    RESET_ODDS = 400,
    SHORT_RUN_RESET_ODDS = 60,
};

static bool chance(sp_stimulus *self, uint32_t eighths)
{
    return eighths && sp_stimulus_below(self, 8) < eighths;
}

/* Where requests or grants stand, the design sees a chosen pattern only if it is quiet before. */
static bool is_paced(const sp_stimulus *self)
{
    const sp_dut *dut = self->config.dut;
    sp_phase phase = self->phase;
    bool is_directed =
        phase == SP_PHASE_AIMED || phase == SP_PHASE_SWEEP || phase == SP_PHASE_EVERY_BLOCK;
    return phase == SP_PHASE_ROUNDS ||
           (is_directed && (dut->protocol.until_granted || dut->protocol.until_release ||
                            dut->protocol.gap || dut->last));
}

/* Whether the present pattern has been presented for long enough. */
static bool pattern_is_done(sp_stimulus *self, const sp_feedback *feedback)
{
    const sp_dut *dut = self->config.dut;
    if (self->phase == SP_PHASE_RESET)
        return true;
    if (!is_paced(self))
        return feedback->consumed || self->phase == SP_PHASE_STALL ||
               self->phase == SP_PHASE_LONG_IDLE;
    uint64_t patience = (uint64_t)dut->latency + dut->protocol.gap + 2;
    if (self->is_draining) {
        bool is_stuck =
            dut->last && !dut->protocol.until_granted && self->pattern_age > 4 * patience;
        return feedback->quiet || is_stuck || self->pattern_age > SLOWEST_DESIGN / 10;
    }
    bool waits = dut->protocol.gap && !feedback->granted && self->pattern_age < patience;
    self->is_draining = feedback->consumed && !waits;
    self->pattern_age = self->is_draining ? 0 : self->pattern_age;
    return false;
}

/* A long phase lasts until the bins have seen its length, however slowly the design answers. */
static bool phase_is_done(const sp_stimulus *self)
{
    const sp_bins *bins = self->config.bins;
    uint64_t seen = self->phase == SP_PHASE_STALL       ? bins->stall[self->subject]
                    : self->phase == SP_PHASE_LONG_IDLE ? bins->idle
                    : self->phase == SP_PHASE_ONE_PORT  ? bins->grants[self->subject]
                                                        : UINT64_MAX;
    if (seen == UINT64_MAX)
        return self->left == 0;
    uint64_t patience = self->config.dut->handshake.grant_valid ? SLOWEST_DESIGN : SP_LONG_STRETCH;
    return self->age &&
           (seen >= self->length ||
            self->age > (self->phase == SP_PHASE_ONE_PORT ? 6 : 1) * self->length + patience);
}

static void advance(sp_stimulus *self, const sp_feedback *feedback)
{
    uint32_t odds = self->config.length == SP_RUN_SHORT ? SHORT_RUN_RESET_ODDS : RESET_ODDS;
    bool is_stall = self->phase == SP_PHASE_STALL && self->length < SP_LONG_STRETCH;
    bool may_be_cut = self->phase <= SP_PHASE_SWEEP ? self->left < SP_LONG_STRETCH / 2 : is_stall;
    self->wants_reset = may_be_cut && sp_stimulus_may_reset(self) &&
                        sp_stimulus_below(self, is_stall ? odds / 4 : odds) == 0;
    if (self->step && !self->wants_reset && !pattern_is_done(self, feedback))
        return;
    if (!self->step || self->wants_reset || phase_is_done(self))
        sp_stimulus_begin_phase(self);
    self->left -= self->left > 0;
    self->pattern_age = 0;
    /* A paced phase also begins with a drain, for which its first pattern waits. */
    self->is_draining = is_paced(self) && !self->age && !feedback->quiet;
    self->left += self->is_draining;
    if (!self->is_draining)
        sp_stimulus_change_requests(self, &feedback->served);
}

/* An owner decides for itself when to give the grant up, whatever the pattern says. */
static void act_as_owner(sp_stimulus *self, uint32_t owner, sp_step *step)
{
    const sp_dut *dut = self->config.dut;
    bool is_stall = self->phase == SP_PHASE_STALL;
    uint64_t *request = &step->request.row[owner];
    if (is_stall && self->subject >= SP_STALL_OWNER) {
        *request = self->subject == SP_STALL_OWNER;
    } else if (dut->protocol.until_release) {
        *request = chance(self, self->odds.keep);
        self->release_shows = *request ? 0 : dut->latency + 1;
    } else if (dut->last && !is_stall && !(self->phase == SP_PHASE_LONG_IDLE && self->age > 8)) {
        *request |= !self->odds.more || chance(self, 6);
    }
}

static void draw_flags(sp_stimulus *self, sp_step *step)
{
    const sp_dut *dut = self->config.dut;
    uint32_t stall = self->phase == SP_PHASE_STALL ? self->subject : SP_STALL_KINDS;
    bool is_probe = self->phase == SP_PHASE_PROBE;
    bool shakes = dut->handshake.grant_valid;
    uint32_t every = self->config.reset_every;
    step->reset = every ? self->step % (every + 1) == every : self->phase == SP_PHASE_RESET;
    step->hold = stall == SP_STALL_STROBE || chance(self, self->odds.hold);
    step->disable = stall == SP_STALL_ENABLE || chance(self, self->odds.disable);
    step->pause = stall == SP_STALL_CLOCK || chance(self, self->odds.pause);
    step->more = dut->last && (stall == SP_STALL_OWNER || stall == SP_STALL_SILENT_OWNER ||
                               chance(self, self->odds.more));
    step->idle = shakes && (self->phase == SP_PHASE_LONG_IDLE || self->is_draining ||
                            chance(self, self->odds.idle));
    step->idle &= !(self->is_draining && dut->protocol.until_granted) &&
                  !(self->phase == SP_PHASE_LONG_IDLE && dut->protocol.until_granted &&
                    self->age < SP_LONG_STRETCH / 2);
    step->brief = step->reset ? dut->period > 1 && chance(self, 4) : shakes && !step->idle;
    if (step->reset) {
        step->hold = sp_stalls_of(dut) >> SP_STALL_STROBE & 1 && chance(self, 4);
        step->pause = step->idle = false;
    }

    bool has_data = dut->data.in || dut->weights.cost || dut->last ||
                    (step->reset && (dut->weights.port || step->brief));
    bool precedes_probe = step->reset && self->wants_probe;
    step->data = !has_data || precedes_probe ? 0
                 : is_probe                  ? (uint32_t)self->age
                                             : (uint32_t)sp_random_next(&self->random);
}

bool sp_stimulus_next(sp_stimulus *stimulus, const sp_feedback *feedback, uint64_t results,
                      sp_step *step)
{
    const sp_stimulus_config *config = &stimulus->config;
    uint32_t inputs = config->dut->inputs;
    bool is_open = config->length == SP_RUN_OPEN;
    if (is_open && stimulus->length >= SP_OVERFLOW)
        stimulus->extra_results += results - stimulus->results;
    stimulus->results = results;
    /* Regular resets may leave a slow design no time for a result, so such a run counts steps. */
    results = config->reset_every ? stimulus->step : results - stimulus->extra_results;
    /* Counting the holes is slow, so an open run looks at them only between phases. */
    if (results >= config->cycles &&
        (!is_open || results >= OPEN_RUN_GROWTH * config->cycles ||
         (stimulus->age == 1 && stimulus->phases_begun > stimulus->planned &&
          !sp_bins_unhit(config->bins))))
        return false;

    advance(stimulus, feedback);
    draw_flags(stimulus, step);
    sp_matrix_copy(&step->request, &stimulus->request, inputs);
    if (step->idle)
        sp_stimulus_junk(stimulus, &step->request);
    else if (stimulus->is_draining || (stimulus->phase == SP_PHASE_RESET && stimulus->density % 2))
        sp_matrix_clear(&step->request, inputs);
    stimulus->release_shows =
        step->reset ? 0 : stimulus->release_shows - (stimulus->release_shows && feedback->consumed);
    if (feedback->owners && !step->reset && !stimulus->release_shows && config->dut->outputs == 1)
        act_as_owner(stimulus, sp_lowest_bit(feedback->owners), step);
    stimulus->step++;
    stimulus->age++;
    stimulus->pattern_age++;
    return true;
}
