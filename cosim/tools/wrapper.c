/* Binds a DUT file's signals in two passes. A probe module tells the shapes of the top's ports and
 * the widths of the expressions, and the wrapper is then written with plain numbers. */
#include "cosim/dut.h"
#include "cosim/tools/literal.h"
#include "cosim/tools/wrapper_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool sp_wrapper_blame(const sp_dut *dut, sp_error *error)
{
    static const char MARK[] = SP_WRAPPER_NAME "_key_";
    sp_error cause = *error;
    char *at = strstr(cause.message, MARK);
    if (!at)
        return sp_dut_fail(dut, "dut.sources", error, "%s", cause.message);
    size_t place = strtoul(at + strlen(MARK), &at, 10);
    return sp_dut_fail(dut, place < dut->lines.count ? dut->lines.items[place].key : "dut.top",
                       error, "Verilator refuses it: %s", at + strspn(at, ":0123456789 "));
}

static bool refuse_name(const sp_wrapping *self, const sp_wrapper_wire *wire, sp_token name,
                        sp_error *error)
{
    char known[SP_MESSAGE_SIZE / 2] = "";
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (item->kind == (wire->signal.is_input ? SP_ITEM_INPUT : SP_ITEM_OUTPUT) ||
            item->kind == SP_ITEM_INTERFACE)
            SP_APPEND(known, "%s%s", known[0] ? ", " : "", item->name);
    }
    return sp_dut_fail(self->request->dut, wire->key, error, "%s has no port %.*s; its %ss are: %s",
                       self->spec->top, (int)name.length, name.text,
                       wire->signal.is_input ? "input" : "output", known);
}

static bool add_wire(sp_wrapping *self, sp_wrapper_signal signal, const char *value,
                     sp_error *error)
{
    const sp_texts *declare = &self->request->declare;
    sp_wrapper_wire *wire = &self->wires[self->wire_count++];
    const char *text = signal.expression + strspn(signal.expression, " ");
    wire->signal = signal;
    wire->is_inverted = (*text == '~' || *text == '!') &&
                        (signal.is_input || !sp_token_next(sp_token_first(text + 1)).length);
    text += wire->is_inverted;
    SP_PRINT(wire->key, "%s", signal.key);
    sp_token first = sp_token_first(text);
    if (!first.length || !SP_PRINT(wire->expression, "%s", first.text) ||
        !SP_PRINT(wire->value, "%s", value) || strchr(text, ';'))
        return sp_dut_fail(self->request->dut, wire->key, error,
                           "expected one expression of 1 to %d characters",
                           SP_EXPRESSION_BYTES - 1);

    const sp_header_item *port = sp_expression_port(&self->header, text);
    wire->is_bare = port && port->kind != SP_ITEM_INTERFACE && !sp_token_next(first).length;
    sp_token name = first;
    char word[SP_NAME_BYTES];
    if (port || !sp_expression_next_name(&name) || sp_token_in(name, "n v"))
        return true;
    SP_PRINT(word, "%.*s", (int)name.length, name.text);
    for (size_t i = 0; i < declare->count; i++) {
        if (sp_expression_mentions(declare->items[i], word))
            return true;
    }
    return refuse_name(self, wire, name, error);
}

static bool list_wires(sp_wrapping *self, sp_error *error)
{
    const sp_wrapper *request = self->request;
    const sp_dut_pairs *ties = &request->dut->tie;
    self->wires = calloc(request->signal_count + ties->count + 1, sizeof *self->wires);
    bool ok = self->wires || sp_fail(error, "out of memory");
    for (size_t i = 0; ok && i < request->signal_count; i++)
        ok = !request->signals[i].expression || add_wire(self, request->signals[i], "", error);
    for (size_t i = 0; ok && i < ties->count; i++) {
        char key[SP_WRAPPER_KEY_BYTES];
        SP_PRINT(key, "dut.tie.%s", ties->items[i].name);
        sp_wrapper_signal tie = {NULL, key, ties->items[i].name, true, 1, 1, 0, NULL};
        ok = add_wire(self, tie, ties->items[i].value, error);
    }
    for (size_t i = 0; ok && i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        bool has_value = item->kind != SP_ITEM_PARAMETER || item->value[0];
        for (size_t p = 0; !has_value && p < self->spec->parameters.count; p++)
            has_value =
                sp_token_in(sp_token_first(sp_word(&self->spec->parameters, p)), item->name);
        ok = has_value || sp_dut_fail(request->dut, "dut.parameters", error,
                                      "parameter %s has no default; expected a value", item->name);
    }
    return ok;
}

static int32_t lowest(const sp_dimension *range)
{
    return range->left < range->right ? range->left : range->right;
}

/* Turns the bare name of a port into the expression for one of its fields. */
static bool split_port(const sp_wrapping *self, sp_wrapper_wire *wire, const sp_pin *pin,
                       sp_error *error)
{
    sp_wrapper_signal *signal = &wire->signal;
    uint32_t bits = pin->elements * pin->width;
    if (!signal->channels || bits != signal->ports * signal->channels * signal->width)
        signal->channels = 1;
    uint32_t fields = signal->ports * signal->channels;
    if (signal->width ? bits != fields * signal->width : bits % fields != 0)
        return sp_dut_fail(self->request->dut, wire->key, error,
                           "port %s has a width of %u bits; expected %s%u", pin->name, bits,
                           signal->width ? "" : "a multiple of ",
                           fields * (signal->width ? signal->width : 1));
    signal->width = bits / fields;

    /* Dimensions are used up from the outside, until what is left of the port is one field. */
    uint32_t left = fields;
    for (uint32_t d = 0; d < pin->rank && (left > 1 || pin->dimensions[d].unpacked); d++) {
        const sp_dimension *range = &pin->dimensions[d];
        uint32_t size = sp_dimension_size(range);
        if (left % size == 0) {
            SP_APPEND(wire->expression, "[%d + (n*%u + v) %% %u / %u]", lowest(range),
                      signal->channels, left, left / size);
            left /= size;
        } else if (!range->unpacked && size % left == 0) {
            SP_APPEND(wire->expression, "[%d + (n*%u + v) %% %u * %u +: %u]", lowest(range),
                      signal->channels, left, size / left, size / left);
            left = 1;
        } else if (signal->name) {
            return sp_dut_fail(self->request->dut, wire->key, error,
                               "port %s is no array of %u fields; expected an expression in n",
                               pin->name, fields);
        }
    }
    return true;
}

/* A tie in n or v counts as far as a signal on the same port does, or else over the port's own
 * outer dimensions. */
static void count_tie(const sp_wrapping *self, sp_wrapper_wire *tie)
{
    const sp_header_item *port = sp_expression_port(&self->header, tie->expression);
    int index = port ? sp_pins_find(&self->pins, port->name) : -1;
    const sp_pin *pin = index >= 0 ? &self->pins.pin[index] : NULL;
    sp_wrapper_signal *signal = &tie->signal;
    if (pin && tie->is_bare) {
        signal->ports = pin->elements;
        return;
    }
    if (pin && pin->rank > 0)
        signal->ports = sp_dimension_size(&pin->dimensions[0]);
    if (pin && pin->rank > 1)
        signal->channels = sp_dimension_size(&pin->dimensions[1]);
    for (const sp_wrapper_wire *other = self->wires; other->signal.name; other++) {
        if (sp_expression_port(&self->header, other->expression) == port &&
            sp_expression_mentions(other->expression, "n"))
            signal->ports = other->signal.ports;
    }
    if (!sp_expression_mentions(tie->expression, "n"))
        signal->ports = 1;
}

/* A plain number is given its width, since Verilog would cut it to 32 bits. */
static bool word_tie_value(const sp_wrapping *self, sp_wrapper_wire *tie, sp_error *error)
{
    uint32_t width = tie->signal.width;
    const char *text = tie->value;
    sp_literal literal;
    bool is_number = sp_literal_parse(text, &literal);
    if (!is_number && text[strspn(text, "-0123456789")])
        return true; /* an expression */
    if (!is_number || literal.bits > width)
        return sp_dut_fail(self->request->dut, tie->key, error,
                           "expected a number of at most %u bits, or ones; got %s", width, text);
    return (literal.is_verilog && !literal.is_all_ones) ||
           sp_literal_write(&literal, width, tie->value, sizeof tie->value) ||
           sp_dut_fail(self->request->dut, tie->key, error, "the number is too long");
}

static bool measure(sp_wrapping *self, size_t k, sp_error *error)
{
    char name[SP_NAME_BYTES];
    sp_wrapper_wire *wire = &self->wires[k];
    sp_wrapper_signal *signal = &wire->signal;
    if (wire->is_bare)
        SP_PRINT(name, "%s", sp_expression_port(&self->header, wire->expression)->name);
    else
        SP_PRINT(name, "sp_width_%zu", k);
    int index = sp_pins_find(&self->pins, name);
    if (index < 0)
        return sp_dut_fail(self->request->dut, wire->key, error, "Verilator gives it no width");
    const sp_pin *pin = &self->pins.pin[index];
    if (!signal->name)
        count_tie(self, wire);
    if (wire->is_bare)
        return split_port(self, wire, pin, error);

    if (!signal->channels || !sp_expression_mentions(wire->expression, "v"))
        signal->channels = 1;
    if (signal->width && pin->width != signal->width)
        return sp_dut_fail(self->request->dut, wire->key, error,
                           "%s has a width of %u bits; expected %u", signal->expression, pin->width,
                           signal->width);
    signal->width = pin->width;
    return signal->ports == 1 || sp_expression_mentions(wire->expression, "n") ||
           !sp_expression_port(&self->header, wire->expression) ||
           sp_dut_fail(self->request->dut, wire->key, error,
                       "%s is the same for all %u ports; expected a port's name, or an expression "
                       "in n",
                       signal->expression, signal->ports);
}

static bool wrap(sp_wrapping *self, sp_design_spec *spec, sp_error *error)
{
    const sp_dut *dut = self->request->dut;
    if (!self->text)
        return sp_wrapper_blame(dut, error);
    if (!sp_module_header_read(self->text, self->spec->top, &self->header, error)) {
        sp_error cause = *error;
        return sp_dut_fail(dut, "dut.top", error, "%s", cause.message);
    }
    if (!list_wires(self, error) || !sp_wrapper_check_directions(self, error) ||
        !sp_wrapper_write(self, SP_WRAPPER_PROBE, spec, error))
        return false;
    if (!sp_design_read_pins(self->tools, spec, &self->pins, error))
        return sp_wrapper_blame(dut, error);
    for (size_t k = 0; k < self->wire_count; k++) {
        sp_wrapper_wire *wire = &self->wires[k];
        if (!measure(self, k, error) || (!wire->signal.name && !word_tie_value(self, wire, error)))
            return false;
    }
    if (!sp_wrapper_check_drivers(self, error) ||
        !sp_wrapper_write(self, SP_WRAPPER_WHOLE, spec, error))
        return false;
    return sp_design_read_pins(self->tools, spec, &self->pins, error) ||
           sp_wrapper_blame(dut, error);
}

static void list_unread(const sp_wrapping *self, char *names, size_t size)
{
    const sp_texts *declare = &self->request->declare;
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        bool is_read = item->kind != SP_ITEM_OUTPUT;
        for (size_t k = 0; !is_read && k < self->wire_count; k++)
            is_read = sp_expression_mentions(self->wires[k].expression, item->name);
        for (size_t line = 0; !is_read && line < declare->count; line++)
            is_read = sp_expression_mentions(declare->items[line], item->name);
        if (!is_read)
            sp_append(names, size, "%s%s", names[0] ? ", " : "", item->name);
    }
}

bool sp_wrapper_apply(const sp_toolchain *tools, const sp_wrapper *wrapper, sp_design_spec *spec,
                      sp_error *error)
{
    sp_design_spec original = *spec;
    sp_wrapping self = {.tools = tools, .request = wrapper, .spec = &original};
    sp_words_extend(&original.parameters, "", &original.parameter_expressions);
    original.parameter_expressions = (sp_words){0};
    self.text = sp_design_preprocess(&original, false, error);
    bool ok = wrap(&self, spec, error);
    for (size_t i = 0, k = 0; ok && self.wires && i < wrapper->signal_count; i++) {
        if (wrapper->signals[i].expression)
            wrapper->signals[i] = self.wires[k++].signal;
    }
    if (ok && wrapper->unread)
        list_unread(&self, wrapper->unread, wrapper->unread_size);
    if (!ok)
        *spec = original;
    sp_module_header_free(&self.header);
    free(self.wires);
    free(self.text);
    return ok;
}
