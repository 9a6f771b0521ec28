#include "cosim/agents/stream_pins.h"

#include "base/units.h"
#include "cosim/dut.h"
#include "cosim/tools/module_header.h"
#include "cosim/tools/wrapper.h"
#include "formats/project/dut.h"

#include <stdlib.h>
#include <string.h>

enum { CLOCK = 2 * SP_STREAM_SIGNALS, RESET, POSITION_X, POSITION_Y, FIRST_TIE };
enum { SIGNALS = FIRST_TIE + SP_STREAM_LIFTED_TIES, MOST_TIE_DIGITS = 9 };

typedef struct {
    sp_wrapper_signal signals[SIGNALS];
    char names[SIGNALS][SP_NAME_BYTES], keys[SIGNALS][2 * SP_NAME_BYTES];
    size_t most_lifted; /* ties */
} signal_list;

static bool flows_backward(sp_stream_signal signal)
{
    return signal >= SP_SIGNAL_READY && signal <= SP_SIGNAL_CREDIT_CHANNEL;
}

static void list_side(signal_list *list, const sp_dut *dut, bool is_ingress)
{
    const sp_dut_side *side = is_ingress ? &dut->stream.ingress : &dut->stream.egress;
    const char *name = is_ingress ? "ingress" : "egress";
    size_t first = is_ingress ? 0 : SP_STREAM_SIGNALS;
    for (sp_stream_signal s = 0; s < SP_STREAM_SIGNALS; s++) {
        bool is_handshake = s <= SP_SIGNAL_CREDIT;
        SP_PRINT(list->names[first + s], "sp_%s_%s", name, sp_stream_signal_names[s]);
        SP_PRINT(list->keys[first + s], "dut.%s.%s", name, sp_stream_signal_names[s]);
        list->signals[first + s] = (sp_wrapper_signal){
            .name = list->names[first + s],
            .key = list->keys[first + s],
            .expression = side->signals[s],
            .is_input = is_ingress != flows_backward(s),
            .ports = is_ingress ? dut->inputs : dut->outputs,
            .channels = is_handshake ? dut->stream.channels : 1,
            .width = is_handshake || s == SP_SIGNAL_HEAD || s == SP_SIGNAL_LAST};
    }
}

/* A bare name that is no port of the top is taken for a parameter. */
static void place(signal_list *list, const sp_dut *dut, const char *text,
                  const sp_module_header *header, const uint32_t at[2], sp_design_spec *spec)
{
    const sp_wrapper_signal coordinates[] = {
        {.name = "sp_x", .key = "dut.position.x", .expression = dut->stream.position.x},
        {.name = "sp_y", .key = "dut.position.y", .expression = dut->stream.position.y}};
    for (size_t i = 0; i < SP_LENGTH(coordinates); i++) {
        sp_wrapper_signal signal = coordinates[i];
        const char *name = signal.expression;
        if (!name)
            continue;
        const sp_header_item *item = sp_module_header_find(header, name, strlen(name));
        signal.is_input = true;
        signal.ports = 1;
        if (sp_is_identifier(name) &&
            (item ? item->kind == SP_ITEM_PARAMETER : !!strstr(text, name)))
            sp_words_add(&spec->parameters, "%s=%u", name, at[i]);
        else
            list->signals[POSITION_X + i] = signal;
    }
}

/* A whole port that is tied to a small number stays an input of the wrapper, so that another number
 * needs no other build. The rest of the ties are left to the wrapper, in `kept`. */
static size_t lift_ties(signal_list *list, sp_stream_pins *pins, const sp_module_header *header,
                        sp_dut_pair *kept)
{
    size_t count = 0;
    for (size_t i = 0; i < pins->dut->tie.count; i++) {
        const sp_dut_pair *tie = &pins->dut->tie.items[i];
        const sp_header_item *port = sp_module_header_find(header, tie->name, strlen(tie->name));
        size_t digits = strspn(tie->value, "0123456789");
        size_t k = pins->tie_count;
        if (!port || port->kind != SP_ITEM_INPUT || port->dimensions[0] || !digits ||
            digits > MOST_TIE_DIGITS || tie->value[digits] || k == list->most_lifted) {
            kept[count++] = *tie;
            continue;
        }
        SP_PRINT(list->names[FIRST_TIE + k], "sp_tie_%zu", k);
        SP_PRINT(list->keys[FIRST_TIE + k], "dut.tie.%s", tie->name);
        list->signals[FIRST_TIE + k] =
            (sp_wrapper_signal){list->names[FIRST_TIE + k], list->keys[FIRST_TIE + k], tie->name,
                                .is_input = true, .ports = 1};
        pins->ties[pins->tie_count++].value = (uint32_t)strtoul(tie->value, NULL, 10);
    }
    return count;
}

static bool find_ties(const signal_list *list, sp_stream_pins *pins, const sp_pins *ports,
                      sp_error *error)
{
    for (size_t k = 0; k < pins->tie_count; k++) {
        const sp_wrapper_signal *signal = &list->signals[FIRST_TIE + k];
        pins->ties[k].pin = sp_pins_find(ports, signal->name);
        if (pins->ties[k].value > sp_mask_of(signal->width))
            return sp_dut_fail(pins->dut, signal->key, error,
                               "expected a number of at most %u bits, or ones; got %u",
                               signal->width, pins->ties[k].value);
    }
    return true;
}

static bool apply_wrapper(signal_list *list, sp_stream_pins *pins, const sp_toolchain *tools,
                          const uint32_t at[2], sp_design_spec *spec, sp_error *error)
{
    char unread[sizeof pins->unread - SP_NAME_BYTES] = "";
    sp_dut dut = *pins->dut;
    sp_module_header header = {0};
    char *text = sp_design_preprocess(spec, false, error);
    sp_dut_pair *kept = calloc(dut.tie.count + 1, sizeof *kept);
    bool ok = (text || sp_wrapper_blame(&dut, error)) && (kept || sp_fail(error, "out of memory"));
    if (ok && text) {
        (void)sp_module_header_read(text, spec->top, &header,
                                    NULL); /* the wrapper reports a failure */
        if (dut.kind == SP_DUT_ROUTER)
            place(list, &dut, text, &header, at, spec);
        dut.tie = (sp_dut_pairs){kept, lift_ties(list, pins, &header, kept)};
        sp_wrapper wrapper = {&dut, dut.declare, list->signals, SIGNALS, unread, sizeof unread};
        ok = sp_wrapper_apply(tools, &wrapper, spec, error);
    }
    if (unread[0])
        SP_PRINT(pins->unread, "these outputs, which no key binds: %s", unread);
    sp_module_header_free(&header);
    free(kept);
    free(text);
    return ok;
}

static bool measure_side(const sp_dut *dut, const sp_wrapper_signal *signals, const sp_pins *ports,
                         sp_stream_side *side, uint32_t *widths, sp_error *error)
{
    uint32_t channels = dut->stream.channels;
    side->ports = signals->ports;
    for (sp_stream_signal s = 0; s < SP_STREAM_SIGNALS; s++) {
        bool exists = signals[s].expression;
        side->pin[s] = exists ? sp_pins_find(ports, signals[s].name) : -1;
        side->fields[s] = signals[s].channels;
        widths[s] = exists ? signals[s].width : 0;
        if (widths[s] > sp_signal_most_bits(s))
            return sp_dut_fail(dut, signals[s].key, error, "it has %u bits; expected at most %u",
                               widths[s], sp_signal_most_bits(s));
    }
    /* Valid and the credit each tell their channel either by a bit for each, or by a number. */
    static const sp_stream_signal pairs[][2] = {{SP_SIGNAL_VALID, SP_SIGNAL_CHANNEL},
                                                {SP_SIGNAL_CREDIT, SP_SIGNAL_CREDIT_CHANNEL}};
    for (size_t i = 0; i < SP_LENGTH(pairs); i++) {
        sp_stream_signal bit = pairs[i][0];
        sp_stream_signal number = pairs[i][1];
        if (widths[bit] && side->fields[bit] < channels && widths[number] < sp_bits_for(channels))
            return sp_dut_fail(dut, signals[bit].key, error,
                               "expected a bit for each of the %u channels, as in %s[n][v], or a "
                               "%s of at least %u bits",
                               channels, sp_stream_signal_names[bit],
                               sp_stream_signal_names[number], sp_bits_for(channels));
    }
    return true;
}

static bool wrap(size_t most_lifted, sp_stream_pins *pins, const sp_dut *dut,
                 const sp_toolchain *tools, uint32_t x, uint32_t y, sp_design_spec *spec,
                 sp_error *error)
{
    signal_list list = {.most_lifted = most_lifted};
    sp_pins ports;
    sp_wrapper_signal *in = list.signals;
    sp_wrapper_signal *out = in + SP_STREAM_SIGNALS;
    list_side(&list, dut, true);
    list_side(&list, dut, false);
    list.signals[CLOCK] = (sp_wrapper_signal){"sp_clock",       "dut.clock", dut->clock,
                                              .is_input = true, .ports = 1,  .width = 1};
    list.signals[RESET] = (sp_wrapper_signal){"sp_reset",       "dut.reset.port", dut->reset.port,
                                              .is_input = true, .ports = 1,       .width = 1};
    out[SP_SIGNAL_YUMI].gate = &out[SP_SIGNAL_VALID];
    if (in[SP_SIGNAL_READY].expression && dut->stream.ingress.waits_for_ready)
        in[SP_SIGNAL_VALID].gate = &in[SP_SIGNAL_READY];

    *pins = (sp_stream_pins){.dut = dut};
    if (!apply_wrapper(&list, pins, tools, (const uint32_t[]){x, y}, spec, error) ||
        !sp_design_read_pins(tools, spec, &ports, error) || !find_ties(&list, pins, &ports, error))
        return false;
    pins->clock = sp_pins_find(&ports, "sp_clock");
    pins->reset = sp_pins_find(&ports, "sp_reset");
    pins->x.pin = sp_pins_find(&ports, "sp_x");
    pins->y.pin = sp_pins_find(&ports, "sp_y");
    pins->x.width = list.signals[POSITION_X].width;
    pins->y.width = list.signals[POSITION_Y].width;
    return measure_side(dut, in, &ports, &pins->ingress, pins->format.in, error) &&
           measure_side(dut, out, &ports, &pins->egress, pins->format.out, error) &&
           sp_stream_format_complete(&pins->format, dut, error);
}

bool sp_stream_wrap(sp_stream_pins *pins, const sp_dut *dut, const sp_toolchain *tools, uint32_t x,
                    uint32_t y, sp_design_spec *spec, sp_error *error)
{
    return wrap(SP_STREAM_LIFTED_TIES, pins, dut, tools, x, y, spec, error);
}

bool sp_stream_wrap_with_constants(sp_stream_pins *pins, const sp_dut *dut,
                                   const sp_toolchain *tools, uint32_t x, uint32_t y,
                                   sp_design_spec *spec, sp_error *error)
{
    return wrap(0, pins, dut, tools, x, y, spec, error);
}

void sp_stream_drive_reset(const sp_stream_pins *pins, uint32_t *const *values, bool in_reset)
{
    *values[pins->reset] = in_reset == (pins->dut->reset.active == SP_ACTIVE_HIGH);
    for (size_t k = 0; k < pins->tie_count; k++)
        *values[pins->ties[k].pin] = pins->ties[k].value;
}

void sp_stream_drive_position(const sp_stream_pins *pins, uint32_t *const *values, uint32_t x,
                              uint32_t y)
{
    if (pins->x.pin >= 0)
        *values[pins->x.pin] = x;
    if (pins->y.pin >= 0)
        *values[pins->y.pin] = y;
}

/* The bits of a port's signal from `offset` on. */
static sp_pin_slice slice_of(const sp_stream_pins *pins, bool is_ingress, uint32_t *const *values,
                             uint32_t port, sp_stream_signal signal, uint32_t offset)
{
    const sp_stream_side *side = is_ingress ? &pins->ingress : &pins->egress;
    uint32_t bits =
        (is_ingress ? pins->format.in : pins->format.out)[signal] * side->fields[signal];
    if (offset >= bits)
        return (sp_pin_slice){0};
    uint32_t at = port * bits + offset;
    uint32_t width = (uint32_t)sp_min(bits - offset, 64);
    return (sp_pin_slice){values[side->pin[signal]] + at / 32, at % 32, width,
                          sp_beat_slot(signal) + offset / 64, sp_mask_of(width)};
}

void sp_stream_port_init(sp_stream_port *port, const sp_stream_pins *pins, bool is_ingress,
                         uint32_t *const *values, uint32_t number)
{
    port->valid = slice_of(pins, is_ingress, values, number, SP_SIGNAL_VALID, 0);
    port->ready = slice_of(pins, is_ingress, values, number, SP_SIGNAL_READY, 0);
    if (!port->ready.words)
        port->ready = slice_of(pins, is_ingress, values, number, SP_SIGNAL_YUMI, 0);
    port->credit = slice_of(pins, is_ingress, values, number, SP_SIGNAL_CREDIT, 0);
    port->credit_channel = slice_of(pins, is_ingress, values, number, SP_SIGNAL_CREDIT_CHANNEL, 0);
    port->slice_count = 0;
    for (sp_stream_signal s = SP_SIGNAL_HEAD; s < SP_STREAM_SIGNALS; s++) {
        for (uint32_t offset = 0;; offset += 64) {
            sp_pin_slice slice = slice_of(pins, is_ingress, values, number, s, offset);
            if (!slice.words)
                break;
            port->slices[port->slice_count++] = slice;
        }
    }
}
