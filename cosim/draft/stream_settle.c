/* Turns what the trial showed into keys: the routes, and the side bands that pass through. */
#include "cosim/bridge/sim.h"
#include "cosim/draft/stream.h"
#include "cosim/tools/literal.h"

#include <string.h>

/* The output that most inputs reached with a destination, or -1. */
static int usual_output(const sp_dut *dut, const sp_stream_survey *survey, uint32_t i)
{
    uint32_t votes[SP_DUT_MOST_PORTS] = {0};
    int best = -1;
    for (uint32_t input = 0; input < dut->inputs; input++) {
        int output = survey->output[input][i];
        if (output >= 0 && ++votes[output] > (best < 0 || best == output ? 0 : votes[best]))
            best = output;
    }
    return best;
}

static void settle_router(sp_stream_draft *self, const sp_stream_survey *survey)
{
    sp_dut_stream *stream = &self->dut.stream;
    uint32_t ports[SP_DUT_ROUTER_PORTS];
    uint32_t used = 0;
    for (uint32_t port = 0; port < SP_DUT_ROUTER_PORTS; port++) {
        int output = usual_output(&self->dut, survey, port);
        if (output < 0 || used >> output & 1)
            return;
        used |= 1U << output;
        ports[port] = (uint32_t)output;
    }
    memcpy(stream->ports, ports, sizeof ports);
    if (survey->output[ports[SP_PORT_LOCAL]][SP_TRIED_DIAGONAL] == (int)ports[SP_PORT_NORTH])
        stream->routing = SP_DUT_ROUTING_YX;
    sp_stream_note(self, "ports",
                   "CONFIRM: the ports and the routing are what the router did at (1, 1) in a "
                   "trial, so they would hide two swapped ports. East is +x, and north +y.");
}

/* The share of the destinations that a shift gives an output, which went to that output. */
static double fit_of_shift(const sp_dut *dut, const sp_stream_survey *survey, uint32_t shift)
{
    uint32_t right[SP_DUT_MOST_PORTS] = {0};
    uint32_t tried[SP_DUT_MOST_PORTS] = {0};
    double sum = 0;
    for (uint32_t i = 0; i < survey->count; i++) {
        uint64_t output = survey->destination[i] >> shift;
        if (output < dut->outputs) {
            tried[output]++;
            right[output] += usual_output(dut, survey, i) == (int)output;
        }
    }
    for (uint32_t output = 0; output < dut->outputs; output++)
        sum += tried[output] ? (double)right[output] / tried[output] : 0;
    return sum / dut->outputs;
}

static bool is_given(const sp_stream_draft *self, const char *words)
{
    const sp_dut_pairs *given = &self->draft->given->parameters;
    for (size_t i = 0; i < given->count; i++) {
        if (sp_name_has(given->items[i].name, words) &&
            !sp_name_has(given->items[i].name, "w width bits"))
            return true;
    }
    return false;
}

static bool is_one_hot(const sp_dut *dut, const sp_stream_survey *survey)
{
    bool fits = survey->in[SP_SIGNAL_DESTINATION] == dut->outputs &&
                survey->count == (uint64_t)1 << (dut->outputs % 64);
    for (uint32_t output = 0; fits && output < dut->outputs; output++)
        fits = usual_output(dut, survey, 1U << output) == (int)output;
    return fits;
}

/* Writes down the ranges that were seen, and says whether a sound design could mean them: they
 * reach every output, and either each has one range in rising order, or a parameter sets them. */
static bool find_table(sp_stream_draft *self, const sp_stream_survey *survey, sp_dut_route *routes,
                       size_t *count)
{
    const sp_dut *dut = &self->dut;
    bool one_hot = is_one_hot(dut, survey);
    bool rises = true;
    uint64_t reached = 0;
    for (uint32_t i = 0; i < survey->count; i++) {
        int output = usual_output(dut, survey, i);
        uint64_t value = survey->destination[i];
        sp_dut_route *last = *count ? &routes[*count - 1] : NULL;
        if (output < 0 || (last && value <= last->last.value) ||
            (one_hot && __builtin_popcountll(value) != 1))
            continue;
        reached |= UINT64_C(1) << output;
        if (last && last->output == (uint32_t)output && last->last.value + 1 == value) {
            last->last.value = value;
            continue;
        }
        rises &= !last || last->output < (uint32_t)output;
        routes[(*count)++] = (sp_dut_route){(uint32_t)output, value, sp_count_of(value)};
    }
    return (uint32_t)__builtin_popcountll(reached) == dut->outputs &&
           (rises || is_given(self, "base top route* map* table") ||
            sp_stream_parameter(self, "route* map* table", NULL));
}

static void find_forbidden(sp_stream_draft *self, const sp_stream_survey *survey)
{
    sp_dut *dut = &self->dut;
    sp_dut_turn *pairs =
        sp_arena_take(&dut->storage, (size_t)dut->inputs * dut->outputs, sizeof *pairs);
    self->is_too_large |= !pairs;
    dut->stream.forbidden.items = pairs;
    for (uint32_t input = 0; pairs && input < dut->inputs; input++) {
        for (uint32_t output = 0; output < dut->outputs; output++) {
            bool is_reached = false;
            for (uint32_t i = 0; i < survey->count; i++)
                is_reached |= survey->output[input][i] == (int)output;
            if (!is_reached)
                pairs[dut->stream.forbidden.count++] = (sp_dut_turn){input, output};
        }
    }
    if (dut->stream.forbidden.count)
        sp_stream_note(self, "forbidden",
                       "CONFIRM: no packet passed between these in a trial. "
                       "Compare them with the parameter that you set.");
}

void sp_stream_settle_routes(sp_stream_draft *self, const sp_stream_survey *survey)
{
    sp_dut *dut = &self->dut;
    uint32_t bits = survey->in[SP_SIGNAL_DESTINATION];
    if (dut->kind == SP_DUT_ROUTER) {
        settle_router(self, survey);
        return;
    }
    if (is_given(self, "connect*"))
        find_forbidden(self, survey);
    if (!bits)
        return;
    double best = 0;
    uint32_t shift = 0;
    for (uint32_t s = 0; s < bits; s++) {
        double fit = fit_of_shift(dut, survey, s);
        if (fit > best) {
            best = fit;
            shift = s;
        }
    }
    size_t count = 0;
    sp_dut_route *routes = sp_arena_take(&dut->storage, survey->count, sizeof *routes);
    self->is_too_large |= !routes;
    if (best < 1 && routes && find_table(self, survey, routes, &count)) {
        dut->stream.routes.items = routes;
        dut->stream.routes.count = count;
        sp_stream_note(self, "routes",
                       "CONFIRM: these are the routes that a trial saw, so they "
                       "would hide a wrong one. Compare them with your map.");
        return;
    }
    dut->stream.destination_shift = shift;
    if (best < 1)
        sp_stream_note(self, "routes",
                       "CONFIRM: in a trial, some destinations did not lead to the output of their "
                       "number, so cosim will fail. If that is meant, write routes.");
    else if (shift)
        sp_stream_note(self, "routes",
                       "CONFIRM: in a trial, the bits above these chose the output.");
}

/* The parameter that may have switched a signal off, or NULL if there is none or it is on. */
static const sp_dut_pair *disabling_parameter(const sp_stream_draft *self, sp_stream_signal signal)
{
    const sp_dut_pair *found =
        sp_stream_parameter(self, sp_stream_words(signal), "en enable* has use");
    sp_literal literal;
    bool is_on =
        found && sp_literal_parse(found->value, &literal) && (literal.bits || literal.is_all_ones);
    return is_on ? NULL : found;
}

static void settle_constant(sp_stream_draft *self, sp_stream_signal signal)
{
    const sp_dut_pair *parameter = disabling_parameter(self, signal);
    const char *name = sp_stream_signal_names[signal];
    if (!parameter) {
        sp_stream_note(self, "egress",
                       sp_stream_text(self,
                                      "CONFIRM: %s never changed in a trial, so cosim will "
                                      "fail. Delete it here if it is not meant to pass.",
                                      name));
        return;
    }
    sp_stream_note(self, "egress",
                   sp_stream_text(self,
                                  "CONFIRM: %s is not checked. It never changed in a trial, "
                                  "and parameter %s can switch it off.",
                                  name, parameter->name));
    self->dut.stream.egress.signals[signal] = NULL;
    if ((signal == SP_SIGNAL_KEEP || signal == SP_SIGNAL_LAST) && self->bound[SP_INGRESS][signal]) {
        self->dut.stream.ingress.signals[signal] = NULL;
        sp_stream_tie(self, self->bound[SP_INGRESS][signal], "ones");
    }
}

/* Many switches put the input's number into the top bits of the id. */
static void settle_source(sp_stream_draft *self, const sp_stream_survey *survey)
{
    sp_dut *dut = &self->dut;
    const char **out = dut->stream.egress.signals;
    const sp_field *id = self->bound[SP_EGRESS][SP_SIGNAL_ID];
    uint32_t bits = sp_bits_for(dut->inputs);
    if (!out[SP_SIGNAL_ID] || out[SP_SIGNAL_SOURCE] || dut->inputs == 1)
        return;
    if (survey->id_lacks_source) {
        if (survey->out[SP_SIGNAL_ID] > survey->in[SP_SIGNAL_ID])
            sp_stream_note(self, "egress",
                           "CONFIRM: the top bits of id are not checked. In a trial they were not "
                           "the input's number; bind them as source if they should be.");
        return;
    }
    uint32_t rest = survey->out[SP_SIGNAL_ID] - bits;
    out[SP_SIGNAL_SOURCE] = sp_stream_slice(self, id, dut->outputs, rest, bits);
    out[SP_SIGNAL_ID] = rest ? sp_stream_slice(self, id, dut->outputs, 0, rest) : NULL;
    sp_stream_note(self, "egress",
                   "CONFIRM: in a trial, the top bits of id were the input's number.");
}

void sp_stream_settle_side_bands(sp_stream_draft *self, const sp_stream_survey *survey)
{
    static const sp_stream_signal optional[] = {SP_SIGNAL_ID, SP_SIGNAL_USER, SP_SIGNAL_KEEP,
                                                SP_SIGNAL_LAST};
    sp_dut_stream *stream = &self->dut.stream;
    bool same_width = survey->in[SP_SIGNAL_DATA] == survey->out[SP_SIGNAL_DATA];
    for (size_t i = 0; i < SP_LENGTH(optional); i++) {
        sp_stream_signal s = optional[i];
        /* A keep of one bit has nothing to show, and a wider beat may hold the whole packet. */
        bool must_vary = s == SP_SIGNAL_KEEP   ? same_width && survey->in[s] > 1
                         : s == SP_SIGNAL_LAST ? same_width
                                               : true;
        if (survey->in[s] && survey->out[s] && must_vary && !survey->varies[s])
            settle_constant(self, s);
    }
    settle_source(self, survey);
    if (same_width && stream->ingress.signals[SP_SIGNAL_LAST] && survey->varies[SP_SIGNAL_USER] &&
        !survey->user_varies_in_packet) {
        stream->packet.user = SP_USER_PER_PACKET;
        sp_stream_note(self, "packet",
                       "CONFIRM: in a trial, all beats of a packet left with one value of user. If "
                       "each beat should keep its own, delete the next line, and cosim fails it.");
    }
}
