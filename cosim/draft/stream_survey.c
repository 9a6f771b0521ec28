/* Sends lone packets through the design, each after a reset, and records what comes out. */
#include "base/units.h"
#include "cosim/agents/stream_pins.h"
#include "cosim/draft/stream.h"

#include <stdlib.h>

enum { RESET_CYCLES = 4, WAIT_CYCLES = 100, LEAST_PACKETS = 64, MOST_COUNTED_CREDITS = 1024 };
enum { DESTINATION_BITS = 10 };

typedef struct {
    sp_sim_result sim;
    sp_stream_survey survey;
} survey_result;

typedef struct {
    sp_sim *sim;
    const sp_stream_pins *pins;
    sp_stream_survey *survey;
    sp_stream_port in[SP_DUT_MOST_PORTS], out[SP_DUT_MOST_PORTS];
    uint64_t random;
    bool has_beat;
    sp_beat first_beat; /* that ever came out */
} surveyor;

static uint64_t get(const sp_pin_slice *slice, uint64_t if_absent)
{
    return slice->words ? sp_slice_get(slice) : if_absent;
}

static void put(const sp_pin_slice *slice, uint64_t value)
{
    if (slice->words)
        sp_slice_put(slice, value);
}

static uint64_t draw(surveyor *self)
{
    self->random = self->random * UINT64_C(6364136223846793005) + 1;
    return self->random >> 32 | self->random << 32;
}

static void reset(surveyor *self)
{
    for (uint32_t n = 0; n < self->pins->ingress.ports; n++)
        put(&self->in[n].valid, 0);
    for (uint32_t n = 0; n < self->pins->egress.ports; n++) {
        put(&self->out[n].ready, UINT64_MAX);
        put(&self->out[n].credit, 0);
    }
    for (uint32_t cycle = 0; cycle < 2 * RESET_CYCLES && !self->sim->result->failed; cycle++) {
        sp_stream_drive_reset(self->pins, self->sim->values, cycle < RESET_CYCLES);
        sp_sim_clock(self->sim);
        (void)sp_sim_advance(self->sim);
    }
}

static void offer(surveyor *self, uint32_t input, uint64_t destination, uint64_t id, uint32_t index,
                  uint32_t beats)
{
    sp_beat beat = {0};
    bool is_last = index + 1 == beats;
    uint64_t lanes = sp_mask_of(self->pins->format.in[SP_SIGNAL_KEEP]);
    beat.word[SP_SIGNAL_HEAD] = index == 0;
    beat.word[SP_SIGNAL_LAST] = is_last;
    beat.word[SP_SIGNAL_LENGTH] = beats - 1;
    beat.word[SP_SIGNAL_DESTINATION] = beat.word[SP_SIGNAL_X] = destination;
    beat.word[SP_SIGNAL_Y] = destination >> 32;
    beat.word[SP_SIGNAL_ID] = id;
    beat.word[SP_SIGNAL_KEEP] = is_last && draw(self) & 1 ? 1 : lanes;
    beat.word[SP_SLOT_USER] = draw(self);
    beat.word[SP_SLOT_DATA] = draw(self);
    sp_stream_port_write(&self->in[input], &beat);
}

static void observe(surveyor *self, uint32_t input, const sp_beat *beat, const sp_beat *previous)
{
    sp_stream_survey *survey = self->survey;
    uint32_t id_bits = survey->out[SP_SIGNAL_ID];
    uint32_t source_bits = sp_bits_for(self->pins->ingress.ports);
    if (!self->has_beat)
        self->first_beat = *beat;
    self->has_beat = true;
    for (sp_stream_signal s = SP_SIGNAL_HEAD; s < SP_STREAM_SIGNALS; s++)
        survey->varies[s] |= beat->word[sp_beat_slot(s)] != self->first_beat.word[sp_beat_slot(s)];
    survey->user_varies_in_packet |=
        previous && previous->word[SP_SLOT_USER] != beat->word[SP_SLOT_USER];
    survey->id_lacks_source |=
        id_bits < source_bits || beat->word[SP_SIGNAL_ID] >> (id_bits - source_bits) != input;
}

/* Sends a packet of two beats, or of one if the design knows no packets. Returns its output. */
static int16_t send(surveyor *self, uint32_t input, uint64_t destination)
{
    const uint32_t *widths = self->survey->in;
    const sp_stream_port *in = &self->in[input];
    uint32_t beats = widths[SP_SIGNAL_LAST] || widths[SP_SIGNAL_LENGTH] ? 2 : 1;
    uint64_t id = draw(self);
    uint32_t sent = 0;
    uint32_t bits_out = 0;
    int16_t output = -1;
    bool has_moved = true;
    sp_beat previous = {0};
    reset(self);
    for (uint32_t cycle = 0; cycle < WAIT_CYCLES && bits_out < beats * widths[SP_SIGNAL_DATA] &&
                             !self->sim->result->failed;
         cycle++) {
        if (has_moved && sent < beats)
            offer(self, input, destination, id, sent, beats);
        put(&in->valid, sent < beats);
        sp_sim_clock(self->sim);
        has_moved = sent < beats && get(&in->ready, 1) & 1;
        sent += has_moved;
        for (uint32_t n = 0; n < self->pins->egress.ports; n++) {
            sp_beat beat = {0};
            if (!get(&self->out[n].valid, 0))
                continue;
            sp_stream_port_read(&self->out[n], &beat);
            observe(self, input, &beat, output < 0 ? NULL : &previous);
            previous = beat;
            output = (int16_t)n;
            bits_out += self->survey->out[SP_SIGNAL_DATA];
        }
        (void)sp_sim_advance(self->sim);
    }
    return output;
}

/* Sends one beat at a time and returns no credit, until no more comes out. */
static uint32_t count_credits(surveyor *self, uint32_t input, uint64_t destination)
{
    uint32_t count = 0;
    reset(self);
    for (uint32_t sent = 0; count == sent && sent < MOST_COUNTED_CREDITS; sent++) {
        offer(self, input, destination, 0, 0, 1);
        for (uint32_t cycle = 0; cycle < WAIT_CYCLES && !self->sim->result->failed; cycle++) {
            put(&self->in[input].valid, cycle == 0);
            sp_sim_clock(self->sim);
            for (uint32_t n = 0; n < self->pins->egress.ports; n++)
                count += get(&self->out[n].valid, 0) != 0;
            (void)sp_sim_advance(self->sim);
        }
    }
    return count < MOST_COUNTED_CREDITS ? count : 0;
}

/* Every value of a narrow destination is tried. Of a wide one, it is the lowest values and every
 * pattern of the top bits. */
static void list_destinations(sp_stream_survey *survey, bool is_router)
{
    static const uint64_t around[][2] = {{1, 1}, {2, 1}, {0, 1}, {1, 2}, {1, 0}, {2, 2}};
    enum { HALF = SP_TRIED_DESTINATIONS / 2 };
    uint32_t bits = survey->in[SP_SIGNAL_DESTINATION];
    survey->count = is_router ? (uint32_t)SP_LENGTH(around) : 1U << sp_min(bits, DESTINATION_BITS);
    for (uint64_t i = 0; i < survey->count; i++) {
        if (is_router)
            survey->destination[i] = around[i][0] | around[i][1] << 32;
        else if (bits <= DESTINATION_BITS || i < HALF)
            survey->destination[i] = i;
        else
            survey->destination[i] = (i - HALF) << (bits - DESTINATION_BITS + 1);
    }
}

static void run_bench(sp_sim *sim, const void *context)
{
    const sp_stream_pins *pins = context;
    sp_stream_survey *survey = &((survey_result *)sim->result)->survey;
    surveyor *self = calloc(1, sizeof *self);
    if (!self) {
        SP_PRINT(sim->result->trouble, "out of memory");
        return;
    }
    self->sim = sim;
    self->pins = pins;
    self->survey = survey;
    for (sp_stream_signal s = 0; s < SP_STREAM_SIGNALS; s++) {
        survey->in[s] = pins->format.in[s];
        survey->out[s] = pins->format.out[s];
    }
    for (uint32_t n = 0; n < pins->ingress.ports; n++)
        sp_stream_port_init(&self->in[n], pins, true, sim->values, n);
    for (uint32_t n = 0; n < pins->egress.ports; n++)
        sp_stream_port_init(&self->out[n], pins, false, sim->values, n);
    list_destinations(survey, pins->dut->kind == SP_DUT_ROUTER);
    sp_stream_drive_position(pins, sim->values, 1, 1);
    sp_stream_drive_reset(pins, sim->values, true);
    (void)sp_sim_power_on(sim, RESET_CYCLES);
    uint32_t pairs = pins->ingress.ports * survey->count;
    bool counts_credits = survey->out[SP_SIGNAL_CREDIT];
    for (uint32_t packet = 0; packet < sp_max(pairs, LEAST_PACKETS); packet++) {
        uint32_t input = packet % pairs / survey->count;
        uint32_t i = packet % survey->count;
        survey->output[input][i] = send(self, input, survey->destination[i]);
        if (survey->output[input][i] < 0)
            continue;
        survey->delivered++;
        if (counts_credits)
            survey->credits = count_credits(self, input, survey->destination[i]);
        counts_credits = false;
    }
    free(self);
}

bool sp_stream_run_survey(sp_stream_draft *self, sp_stream_survey *survey, sp_error *error)
{
    const sp_toolchain *tools = &self->draft->tools;
    sp_design_spec spec = self->draft->spec;
    sp_stream_pins pins;
    sp_design design;
    spec.initial_edges = spec.unoptimised = true;
    if (!sp_stream_wrap(&pins, &self->dut, tools, 1, 1, &spec, error) ||
        !sp_design_build(tools, &spec, SP_BUILD_FAST, &design, error))
        return false;
    sp_sim_plan plan = {.design = &design,
                        .clock = (uint32_t)pins.clock,
                        .seed = 1,
                        .timeout_s = self->dut.timeout_s,
                        .bench = run_bench,
                        .context = &pins};
    survey_result *result = malloc(sizeof *result);
    if (!result)
        return sp_fail(error, "out of memory");
    bool ok = sp_sim_run(&plan, result, sizeof *result, error) &&
              (!result->sim.failed || sp_fail(error, "%s", result->sim.finding.detail));
    if (ok)
        *survey = result->survey;
    free(result);
    return ok;
}
