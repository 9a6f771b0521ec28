/* Checks that every input bit of a wrapped top has exactly one driver. The compiler finds the bits
 * that have none. Once there are no such bits, a bit has two drivers exactly if more bits are
 * driven than the inputs have. */
#include "cosim/dut.h"
#include "cosim/tools/wrapper_text.h"

#include <stdlib.h>
#include <string.h>

static bool names_kind(const sp_wrapping *self, const char *expression, sp_item_kind kind)
{
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (item->kind == kind && sp_expression_mentions(expression, item->name))
            return true;
    }
    return false;
}

static bool is_declared(const sp_wrapping *self, const char *name)
{
    for (size_t i = 0; i < self->request->declare.count; i++) {
        if (sp_expression_mentions(self->request->declare.items[i], name))
            return true;
    }
    return false;
}

bool sp_wrapper_check_directions(const sp_wrapping *self, sp_error *error)
{
    const sp_dut *dut = self->request->dut;
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (item->kind == SP_ITEM_INOUT)
            return sp_dut_fail(dut, "dut.top", error, "port %s is neither an input nor an output",
                               item->name);
        if (item->kind == SP_ITEM_INTERFACE && !is_declared(self, item->name))
            return sp_dut_fail(dut, "dut.declare", error,
                               "port %s is an interface; expected an instance of that name, as in "
                               "declare: ['%.*s %s%s ();']",
                               item->name, (int)sp_token_first(item->type).length, item->type,
                               item->name, item->dimensions);
    }
    for (size_t k = 0; k < self->wire_count; k++) {
        const sp_wrapper_wire *wire = &self->wires[k];
        const sp_header_item *port = sp_expression_port(&self->header, wire->expression);
        bool has_output = names_kind(self, wire->expression, SP_ITEM_OUTPUT);
        if (port && port->kind != SP_ITEM_INTERFACE && has_output == wire->signal.is_input)
            return sp_dut_fail(dut, wire->key, error, "expected port %s to be an %s", port->name,
                               wire->signal.is_input ? "input" : "output");
    }
    return true;
}

static bool drives_member(const char *expression, const char *port, sp_token member)
{
    char name[SP_NAME_BYTES];
    SP_PRINT(name, "%.*s", (int)member.length, member.text);
    for (sp_token t = sp_token_first(expression); t.length; t = sp_token_next(t)) {
        if (sp_token_in(t, ".") && sp_token_in(sp_token_next(t), name))
            return sp_expression_mentions(expression, port);
    }
    return false;
}

/* The compiler sees the instances of an interface as one, so its inputs are checked by name. */
static bool check_interface(const sp_wrapping *self, const sp_header_item *port, sp_error *error)
{
    char names[SP_MESSAGE_SIZE];
    const sp_texts *lines = &self->request->declare;
    sp_modport_inputs(self->text, port, names, sizeof names);
    for (sp_token member = sp_token_first(names); member.length; member = sp_token_next(member)) {
        bool driven = false;
        for (size_t k = 0; k < self->wire_count; k++)
            driven |= self->wires[k].signal.is_input &&
                      drives_member(self->wires[k].expression, port->name, member);
        for (size_t i = 0; i < lines->count; i++)
            driven |= drives_member(lines->items[i], port->name, member);
        if (!driven)
            return sp_dut_fail(
                self->request->dut, "dut.tie", error,
                "input %.*s of %s is neither bound nor tied; expected tie: {'%s%s.%.*s': VALUE}",
                (int)member.length, member.text, port->name, port->name,
                port->dimensions[0] ? "[n]" : "", (int)member.length, member.text);
    }
    return true;
}

static bool check_undriven(const sp_wrapping *self, sp_error *error)
{
    const sp_dut *dut = self->request->dut;
    sp_design_spec spec;
    sp_pins gaps;
    if (!sp_wrapper_write(self, SP_WRAPPER_GAPS, &spec, error))
        return false;
    if (!sp_design_read_pins(self->tools, &spec, &gaps, error))
        return sp_wrapper_blame(dut, error);
    for (uint32_t p = 0; p < gaps.count; p++) {
        const char *port =
            self->header.items[strtoul(gaps.pin[p].name + strlen("sp_gap_"), NULL, 10)].name;
        bool is_named = false;
        if (gaps.pin[p].width == 1 || is_declared(self, port))
            continue;
        for (size_t k = 0; k < self->wire_count; k++)
            is_named |= self->wires[k].signal.is_input &&
                        sp_expression_mentions(self->wires[k].expression, port);
        if (is_named)
            return sp_dut_fail(dut, "dut.tie", error,
                               "some bits of input %s are neither bound nor tied; the lowest is "
                               "bit %u, counted from the right",
                               port, gaps.pin[p].width - 2);
        return sp_dut_fail(dut, "dut.tie", error,
                           "input %s is neither bound nor tied; expected tie: {%s: VALUE}", port,
                           port);
    }
    return true;
}

/* Ports that one concatenation drives together are counted together. */
static bool check_overlap(const sp_wrapping *self, const sp_header_item *port, sp_error *error)
{
    bool counted[SP_MOST_PINS] = {0};
    char keys[SP_MESSAGE_SIZE / 2] = "";
    const char *last = NULL;
    uint64_t driven = 0;
    uint64_t bits = 0;
    for (size_t k = 0; k < self->wire_count; k++) {
        const sp_wrapper_wire *wire = &self->wires[k];
        if (!wire->signal.is_input || !sp_expression_mentions(wire->expression, port->name))
            continue;
        driven += (uint64_t)wire->signal.ports * wire->signal.channels * wire->signal.width;
        SP_APPEND(keys, "%s%s", last ? ", " : "", wire->key);
        last = wire->key;
        for (uint32_t p = 0; p < self->pins.count; p++) {
            const sp_pin *pin = &self->pins.pin[p];
            if (!counted[p] && sp_expression_mentions(wire->expression, pin->name)) {
                counted[p] = true;
                bits += (uint64_t)pin->elements * pin->width;
            }
        }
    }
    return driven <= bits || !last ||
           sp_dut_fail(self->request->dut, last, error,
                       "input %s has %zu bits, but %zu are driven, by %s; expected each bit to be "
                       "bound or tied once",
                       port->name, (size_t)bits, (size_t)driven, keys);
}

static bool check_repeats(const sp_wrapping *self, sp_error *error)
{
    for (size_t k = 0; k < self->wire_count; k++) {
        const sp_wrapper_wire *wire = &self->wires[k];
        for (size_t other = 0; wire->signal.is_input && other < k; other++) {
            if (self->wires[other].signal.is_input &&
                strcmp(self->wires[other].expression, wire->expression) == 0)
                return sp_dut_fail(self->request->dut, wire->key, error,
                                   "%s is already driven by %s; expected each bit to be bound or "
                                   "tied once",
                                   wire->signal.expression, self->wires[other].key);
        }
    }
    return true;
}

bool sp_wrapper_check_drivers(const sp_wrapping *self, sp_error *error)
{
    bool ok = check_repeats(self, error);
    for (size_t i = 0; ok && i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (item->kind == SP_ITEM_INTERFACE)
            ok = check_interface(self, item, error);
        else if (item->kind == SP_ITEM_INPUT)
            ok = check_overlap(self, item, error);
    }
    return ok && check_undriven(self, error);
}
