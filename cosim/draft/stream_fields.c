/* Lists the top's signals. Structs and interfaces are opened in the text, which has the names of
 * their members, and the compiler then gives the widths. */
#include "cosim/draft/stream.h"
#include "cosim/tools/wrapper_text.h"

#include <stdlib.h>
#include <string.h>

enum { DEEPEST_TYPE = 6 };

static const char *word_of(sp_stream_draft *self, sp_token token)
{
    return sp_stream_text(self, "%.*s", (int)token.length, token.text);
}

static sp_token after(sp_token token)
{
    if (sp_token_in(token, "( [ {"))
        token = sp_token_closing(token, "( [ {", ") ] }");
    return sp_token_next(token);
}

/* The last name outside brackets, from `*token` up to one of `ends`, where `*token` is left. */
static sp_token last_name(sp_token *token, const char *ends)
{
    sp_token name = {.text = ""};
    for (; token->length && !sp_token_in(*token, ends); *token = after(*token)) {
        if (sp_token_is_name(*token))
            name = *token;
    }
    return name;
}

static const char *value_of(const sp_stream_draft *self, const sp_header_item *parameter)
{
    const sp_dut_pairs *given = &self->draft->given->parameters;
    const char *value = parameter->value;
    for (size_t i = 0; i < given->count; i++) {
        if (strcmp(given->items[i].name, parameter->name) == 0)
            value = given->items[i].value;
    }
    return value;
}

static void add_parameter(sp_stream_draft *self, const char *name, const char *value)
{
    if (self->parameter_count < SP_MOST_FIELDS)
        self->parameters[self->parameter_count++] = (sp_dut_pair){name, value};
}

/* The brace that opens the struct which a type stands for. Its length is 0 for any other type. */
static sp_token find_struct(sp_stream_draft *self, sp_token type)
{
    for (int depth = 0; depth < DEEPEST_TYPE && sp_token_is_name(type); depth++) {
        if (sp_token_in(type, "struct")) {
            (void)last_name(&type, "{");
            return type;
        }
        if (sp_token_in(sp_token_next(type), "::"))
            type = sp_token_next(sp_token_next(type));
        if (sp_token_in(type, "logic bit reg wire signed unsigned enum union"))
            break;
        const sp_header_item *item = sp_module_header_find(&self->header, type.text, type.length);
        if (item && item->kind <= SP_ITEM_LOCALPARAM) {
            type = sp_token_first(value_of(self, item));
            continue;
        }
        const char *name = word_of(self, type);
        type = (sp_token){.text = ""};
        for (sp_token t = sp_token_first(self->text); t.length && !type.length;
             t = sp_token_next(t)) {
            if (!sp_token_in(t, "typedef"))
                continue;
            sp_token first = t = sp_token_next(t);
            if (sp_token_in(last_name(&t, ";"), name))
                type = first;
        }
    }
    return (sp_token){.text = ""};
}

static void add_field(sp_stream_draft *self, sp_field field)
{
    if (self->field_count == SP_MOST_FIELDS)
        self->is_too_large = true;
    else
        self->fields[self->field_count++] = field;
}

static sp_field member_of(sp_stream_draft *self, sp_field whole, sp_token name)
{
    whole.name = word_of(self, name);
    whole.expression = sp_stream_text(self, "%s.%s", whole.expression, whole.name);
    return whole;
}

/* Adds a field, or its members if it is a struct. Nested structs bound the depth. */
// NOLINTNEXTLINE(misc-no-recursion)
static void add_members(sp_stream_draft *self, sp_field whole, sp_token type, int depth)
{
    sp_token t = depth < DEEPEST_TYPE ? find_struct(self, type) : (sp_token){.text = ""};
    if (!t.length) {
        add_field(self, whole);
        return;
    }
    for (t = sp_token_next(t); t.length && !sp_token_in(t, "}"); t = sp_token_next(t)) {
        sp_token first = t;
        for (bool more = true; more; t = more ? sp_token_next(t) : t) {
            sp_field member = member_of(self, whole, last_name(&t, ", ;"));
            /* The role of dest.x is told by both of its words. */
            if (depth)
                member.name = sp_stream_text(self, "%s_%s", whole.name, member.name);
            bool is_array = sp_token_in(sp_token_next(first), "[");
            add_members(self, member, first, is_array ? DEEPEST_TYPE : depth + 1);
            more = sp_token_in(t, ",");
        }
    }
}

/* Reads an interface's parameters, and returns the settings of an instance. One that the top has
 * too gets the top's value, and the destination is switched on. */
static const char *read_parameters(sp_stream_draft *self, sp_token t)
{
    const char *settings = "";
    while (t.length && !sp_token_in(t, ")")) {
        t = sp_token_next(t);
        const char *name = word_of(self, last_name(&t, "= , )"));
        const char *start = sp_token_next(t).text;
        (void)last_name(&t, ", )");
        const char *value =
            sp_stream_text(self, "%.*s", t.text > start ? (int)(t.text - start) : 0, start);
        const sp_header_item *shared = sp_module_header_find(&self->header, name, strlen(name));
        const char *setting = NULL;
        if (shared && shared->kind == SP_ITEM_PARAMETER)
            setting = name;
        else if (sp_name_has(name, sp_stream_words(SP_SIGNAL_DESTINATION)) &&
                 sp_name_has(name, "en enable* has use"))
            setting = value = "1";
        if (setting)
            settings =
                sp_stream_text(self, "%s%s.%s(%s)", settings, *settings ? ", " : "", name, setting);
        add_parameter(self, name, value);
    }
    return *settings ? sp_stream_text(self, " #(%s)", settings) : "";
}

static void add_interface(sp_stream_draft *self, const sp_header_item *port, sp_field whole)
{
    char inputs[SP_MESSAGE_SIZE];
    const char *type = word_of(self, sp_token_first(port->type));
    sp_token t = sp_token_first(self->text);
    while (t.length && !(sp_token_in(t, "interface") && sp_token_in(sp_token_next(t), type)))
        t = sp_token_next(t);
    (void)last_name(&t, "# ;");
    const char *settings = sp_token_in(t, "#") ? read_parameters(self, sp_token_next(t)) : "";
    sp_stream_declare(
        self, sp_stream_text(self, "%s%s %s%s ();", type, settings, port->name, port->dimensions));
    sp_modport_inputs(self->text, port, inputs, sizeof inputs);
    bool is_egress = sp_name_has(port->name, "m mst master out output* o tx egress");
    for ((void)last_name(&t, ";"); t.length; (void)last_name(&t, "; endinterface")) {
        sp_token first = sp_token_in(t, ";") ? sp_token_next(t) : t;
        t = first;
        if (sp_token_in(first, "endinterface function task clocking"))
            break;
        if (!sp_token_in(first, "logic bit reg wire") && !find_struct(self, first).length &&
            !sp_name_has(word_of(self, first), "t"))
            continue;
        for (bool more = true; more; t = more ? sp_token_next(t) : t) {
            sp_token name = last_name(&t, ", ; =");
            sp_field member = member_of(self, whole, name);
            bool is_backward = sp_name_has(member.name, "ready tready rdy yumi credit*");
            member.is_input = inputs[0] ? sp_token_in(name, inputs) : is_egress == is_backward;
            add_members(self, member, first, 1);
            more = sp_token_in(t, ",");
        }
    }
}

/* Sets the width of each field. The compiler counts an array of interfaces as the bits of a
 * variable with the same dimensions. */
static bool measure(sp_stream_draft *self, sp_error *error)
{
    sp_design_spec original = self->draft->spec;
    sp_design_spec spec;
    const char *lines[2 * SP_MOST_FIELDS];
    sp_wrapper request = {.dut = &self->dut, .declare = {lines, self->dut.declare.count}};
    sp_wrapping probe = {.tools = &self->draft->tools,
                         .request = &request,
                         .spec = &original,
                         .header = self->header};
    size_t width_wire[SP_MOST_FIELDS] = {0};
    size_t count_wire[SP_MOST_FIELDS] = {0};
    memcpy((void *)lines, (const void *)self->declare, sizeof self->declare);
    sp_words_extend(&original.parameters, "", &original.parameter_expressions);
    original.parameter_expressions = (sp_words){0};
    probe.wires = calloc(2 * self->field_count + 1, sizeof *probe.wires);
    if (!probe.wires)
        return sp_fail(error, "out of memory");
    for (size_t i = 0; i < self->field_count; i++) {
        const sp_field *field = &self->fields[i];
        if (!strchr(field->expression, '.'))
            continue;
        if (field->elements && field->port->kind == SP_ITEM_INTERFACE) {
            lines[request.declare.count++] =
                sp_stream_text(self, "logic sp_count_%zu %s;", i, field->port->dimensions);
            count_wire[i] = probe.wire_count;
            SP_PRINT(probe.wires[probe.wire_count].expression, "sp_count_%zu", i);
            probe.wire_count++;
        }
        width_wire[i] = probe.wire_count;
        SP_PRINT(probe.wires[probe.wire_count].expression, "%s", field->expression);
        probe.wire_count++;
    }
    self->pins = self->draft->pins;
    bool ok = (!probe.wire_count && !self->dut.declare.count) ||
              (sp_wrapper_write(&probe, SP_WRAPPER_PROBE, &spec, error) &&
               sp_design_read_pins(probe.tools, &spec, &self->pins, error));
    free(probe.wires);
    for (size_t i = 0; ok && i < self->field_count; i++) {
        sp_field *field = &self->fields[i];
        const sp_pin *pin = self->pins.pin;
        int whole = sp_pins_find(&self->pins, field->port->name);
        int width = sp_pins_find(&self->pins, sp_stream_text(self, "sp_width_%zu", width_wire[i]));
        int count = sp_pins_find(&self->pins, sp_stream_text(self, "sp_width_%zu", count_wire[i]));
        bool is_member = strchr(field->expression, '.');
        if ((is_member ? width : whole) < 0)
            return sp_fail(error, "Verilator gives %s no width", field->expression);
        if (field->elements)
            field->elements =
                whole < 0 ? pin[count].width : sp_dimension_size(pin[whole].dimensions);
        field->pin = is_member ? NULL : &pin[whole];
        field->bits = is_member ? pin[width].width * (field->elements ? field->elements : 1)
                                : sp_pin_bits(field->pin);
    }
    return ok;
}

bool sp_stream_list_fields(sp_stream_draft *self, sp_error *error)
{
    self->text = sp_design_preprocess(&self->draft->spec, false, error);
    if (!self->text || !sp_module_header_read(self->text, self->dut.top, &self->header, error))
        return false;
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        size_t rank = sp_count_letter(item->type, strlen(item->type), '[') +
                      sp_count_letter(item->dimensions, strlen(item->dimensions), '[');
        sp_field whole = {item->name, item->name, .port = item,
                          .is_input = item->kind == SP_ITEM_INPUT};
        sp_field element = whole;
        if (rank) {
            element.expression = sp_stream_text(self, "%s[n]", item->name);
            element.elements = 1;
        }
        if (item->kind <= SP_ITEM_LOCALPARAM)
            add_parameter(self, item->name, value_of(self, item));
        else if (item->kind == SP_ITEM_INTERFACE)
            add_interface(self, item, element);
        else if (item->kind > SP_ITEM_OUTPUT)
            continue;
        else if (rank <= 1 && find_struct(self, sp_token_first(item->type)).length)
            add_members(self, element, sp_token_first(item->type), 0);
        else
            add_field(self, whole);
    }
    if (self->dut.declare.count)
        sp_stream_note(self, "declare",
                       "CONFIRM: the interfaces have their default parameters, apart from those "
                       "shown. Set the widths and side bands that you use.");
    return measure(self, error);
}
