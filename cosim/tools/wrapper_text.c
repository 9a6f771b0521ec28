/* The text of a wrapper. It repeats the top's parameters and port declarations, so expressions are
 * compiled as they were written, with numbers in place of n and v. Each piece of the DUT file
 * stands under a `line mark that names its key. */
#include "cosim/tools/wrapper_text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool sp_expression_next_name(sp_token *token)
{
    for (; token->length; *token = sp_token_next(*token)) {
        if (sp_token_in(*token, ". ::"))
            *token = sp_token_next(*token);
        else if (isalpha((unsigned char)*token->text) || *token->text == '_')
            return true;
    }
    return false;
}

bool sp_expression_mentions(const char *expression, const char *name)
{
    for (sp_token t = sp_token_first(expression); sp_expression_next_name(&t);
         t = sp_token_next(t)) {
        if (sp_token_in(t, name))
            return true;
    }
    return false;
}

static bool is_port(const sp_header_item *item)
{
    return item->kind >= SP_ITEM_INPUT && item->kind <= SP_ITEM_INTERFACE;
}

const sp_header_item *sp_expression_port(const sp_module_header *header, const char *expression)
{
    for (sp_token t = sp_token_first(expression); sp_expression_next_name(&t);
         t = sp_token_next(t)) {
        const sp_header_item *item = sp_module_header_find(header, t.text, t.length);
        if (item && is_port(item))
            return item;
    }
    return NULL;
}

/* A file name keeps only letters, digits and dots, so the key is given by its place in the file. */
static void mark(FILE *out, const sp_wrapping *self, const char *key)
{
    const sp_dut *dut = self->request->dut;
    size_t place = 0;
    while (place < dut->lines.count && strcmp(dut->lines.items[place].key, key) != 0)
        place++;
    (void)fprintf(out, "\n`line 1 \"" SP_WRAPPER_NAME "_key_%zu\" 0\n", place);
}

static void write_field(FILE *out, const sp_wrapper_wire *wire, const char *expression, uint32_t n,
                        uint32_t v)
{
    const char *written = expression;
    sp_token t = sp_token_first(expression);
    if (wire->is_bare && expression == wire->expression)
        t = sp_token_next(t); /* the port itself may be called n or v */
    for (; sp_expression_next_name(&t); t = sp_token_next(t)) {
        if (!sp_token_in(t, "n v"))
            continue;
        (void)fprintf(out, "%.*s%u", (int)(t.text - written), written, *t.text == 'n' ? n : v);
        written = t.text + 1;
    }
    (void)fputs(written, out);
}

static const char *override_of(const sp_design_spec *spec, const char *name)
{
    const char *value = NULL;
    size_t length = strlen(name);
    for (size_t i = 0; i < spec->parameters.count; i++) {
        const char *setting = sp_word(&spec->parameters, i);
        if (strncmp(setting, name, length) == 0 && setting[length] == '=')
            value = setting + length + 1;
    }
    return value;
}

static void mark_parameter(FILE *out, const sp_wrapping *self, const char *name, size_t length)
{
    char key[SP_WRAPPER_KEY_BYTES];
    SP_PRINT(key, "dut.parameters.%.*s", (int)length, name);
    mark(out, self, key);
}

/* A parameter whose value is its own name, as in {flit_t: flit_t}, is declared by the user. */
static bool is_repeated(const sp_wrapping *self, const sp_header_item *item)
{
    const char *value = override_of(self->spec, item->name);
    return item->kind <= SP_ITEM_LOCALPARAM && !(value && strcmp(value, item->name) == 0);
}

static bool needs_header(const sp_wrapping *self, const char *line)
{
    for (sp_token t = sp_token_first(line); sp_expression_next_name(&t); t = sp_token_next(t)) {
        const sp_header_item *item = sp_module_header_find(&self->header, t.text, t.length);
        if (item && (is_repeated(self, item) || (is_port(item) && item->kind != SP_ITEM_INTERFACE)))
            return true;
    }
    return false;
}

static const char *implicit_type(const sp_header_item *item)
{
    sp_token first = sp_token_first(item->type);
    return !first.length || sp_token_in(first, "[ signed unsigned") ? "logic " : "";
}

static void write_port(FILE *out, const sp_header_item *item, sp_wrapper_form form)
{
    if (form == SP_WRAPPER_PROBE)
        (void)fputs(item->kind == SP_ITEM_INPUT ? "input " : "output ", out);
    (void)fprintf(out, "%s%s %s %s;\n", implicit_type(item), item->type, item->name,
                  item->dimensions);
}

/* The `declare` lines go before the top's parameters, which may need them, until one of the lines
 * itself needs a parameter or a port. */
static void write_declarations(FILE *out, const sp_wrapping *self, sp_wrapper_form form)
{
    const sp_texts *lines = &self->request->declare;
    const sp_module_header *header = &self->header;
    size_t line = 0;
    size_t i = 0;
    for (; i < header->count && sp_starts_with(header->items[i].value, "import "); i++)
        (void)fprintf(out, "%s\n", header->items[i].value);
    mark(out, self, "dut.declare");
    for (; line < lines->count && !needs_header(self, lines->items[line]); line++)
        (void)fprintf(out, "%s\n", lines->items[line]);

    for (; i < header->count; i++) {
        const sp_header_item *item = &header->items[i];
        const char *value = override_of(self->spec, item->name);
        if (value)
            mark_parameter(out, self, item->name, strlen(item->name));
        else
            mark(out, self, "dut.top");
        if (item->kind == SP_ITEM_OTHER)
            (void)fprintf(out, "%s\n", item->value);
        else if (is_repeated(self, item))
            (void)fprintf(out, "localparam %s %s %s = %s;\n", item->type, item->name,
                          item->dimensions, value ? value : item->value);
        else if (is_port(item) && item->kind != SP_ITEM_INTERFACE)
            write_port(out, item, form);
    }
    mark(out, self, "dut.declare");
    for (; line < lines->count; line++) {
        if (form == SP_WRAPPER_WHOLE || !sp_token_in(sp_token_first(lines->items[line]), "assign"))
            (void)fprintf(out, "%s\n", lines->items[line]);
    }
}

static void write_port_list(FILE *out, const sp_wrapping *self, sp_wrapper_form form)
{
    const char *comma = "";
    for (size_t i = 0; form == SP_WRAPPER_PROBE && i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (is_port(item) && item->kind != SP_ITEM_INTERFACE) {
            (void)fprintf(out, "%s%s", comma, item->name);
            comma = ", ";
        }
    }
    for (size_t i = 0; form == SP_WRAPPER_GAPS && i < self->header.count; i++) {
        if (self->header.items[i].kind == SP_ITEM_INPUT) {
            (void)fprintf(out, "%ssp_gap_%zu", comma, i);
            comma = ", ";
        }
    }
    for (size_t k = 0; k < self->wire_count; k++) {
        const sp_wrapper_wire *wire = &self->wires[k];
        const sp_wrapper_signal *signal = &wire->signal;
        if (form == SP_WRAPPER_PROBE && !wire->is_bare)
            (void)fprintf(out, "%ssp_width_%zu", comma, k);
        else if (form == SP_WRAPPER_WHOLE && signal->name)
            (void)fprintf(out, "%s\n    %s wire [%u:0] %s", comma,
                          signal->is_input ? "input" : "output",
                          signal->ports * signal->channels * signal->width - 1, signal->name);
        else
            continue;
        comma = ", ";
    }
}

/* Makes `slice` the AND of itself and the gate's field, or of any of the gate's channels. */
static void add_gate(const sp_wrapping *self, const sp_wrapper_signal *signal, uint32_t n,
                     uint32_t v, char *slice, size_t size)
{
    const sp_wrapper_wire *wire = self->wires;
    while (!wire->signal.name || strcmp(wire->signal.name, signal->gate->name) != 0)
        wire++;
    const sp_wrapper_signal *gate = &wire->signal;
    bool is_alike = gate->channels == signal->channels;
    sp_append(slice, size, " & (|%s[%u +: %u])", gate->name,
              n * gate->channels + (is_alike ? v : 0), is_alike ? 1 : gate->channels);
}

static void write_assignments(FILE *out, const sp_wrapping *self, const sp_wrapper_wire *wire)
{
    const sp_wrapper_signal *signal = &wire->signal;
    for (uint32_t field = 0; field < signal->ports * signal->channels; field++) {
        uint32_t n = field / signal->channels;
        uint32_t v = field % signal->channels;
        char slice[2 * SP_NAME_BYTES] = "";
        if (signal->name)
            SP_PRINT(slice, "%s[%u +: %u]", signal->name, field * signal->width, signal->width);
        if (signal->gate)
            add_gate(self, signal, n, v, slice, sizeof slice);
        if (signal->is_input)
            (void)fputs("assign ", out);
        else
            (void)fprintf(out, "assign %s = %s", slice, wire->is_inverted ? "~" : "");
        write_field(out, wire, wire->expression, n, v);
        if (signal->is_input) {
            (void)fprintf(out, " = %s(%s", wire->is_inverted ? "~" : "", slice);
            write_field(out, wire, wire->value, n, v);
            (void)fputc(')', out);
        }
        (void)fputs(";\n", out);
    }
}

static void write_instance(FILE *out, const sp_wrapping *self)
{
    const sp_words *parameters = &self->spec->parameters;
    const char *comma = "";
    mark(out, self, "dut.top");
    (void)fprintf(out, "%s %s", self->spec->top, parameters->count ? "#(" : "");
    for (size_t i = 0; i < parameters->count; i++) {
        char name[SP_WRAPPER_KEY_BYTES];
        const char *setting = sp_word(parameters, i);
        size_t length = strcspn(setting, "=");
        SP_PRINT(name, "%.*s", (int)length, setting);
        const char *value = override_of(self->spec, name);
        if (value != setting + length + 1)
            continue; /* a later setting replaces it */
        mark_parameter(out, self, name, length);
        (void)fprintf(out, "%s.%s(%s)", comma, name,
                      sp_module_header_find(&self->header, name, length) ? name : value);
        comma = ", ";
    }
    mark(out, self, "dut.top");
    (void)fprintf(out, "%ssp_dut (", parameters->count ? ") " : "");
    comma = "";
    for (size_t i = 0; i < self->header.count; i++) {
        const sp_header_item *item = &self->header.items[i];
        if (is_port(item)) {
            (void)fprintf(out, "%s.%s(%s)", comma, item->name, item->name);
            comma = ", ";
        }
    }
    (void)fputs(");\n", out);
}

/* Declares a variable with the name, members and indices of an input, as one packed vector. */
static void write_packed_copy(FILE *out, const sp_wrapping *self, size_t i)
{
    const sp_header_item *item = &self->header.items[i];
    const sp_pin *pin = &self->pins.pin[sp_pins_find(&self->pins, item->name)];
    (void)fprintf(out, "sp_type_%zu ", i);
    for (uint32_t d = 0; d < pin->rank && pin->dimensions[d].unpacked; d++) {
        const sp_dimension *range = &pin->dimensions[d];
        (void)fprintf(out, "[%d:%d]", range->left > range->right ? range->left : range->right,
                      range->left > range->right ? range->right : range->left);
    }
    (void)fprintf(out, " %s;\n", item->name);
}

/* Sets every bit of a field. A constant function cannot assign to a concatenation in Verilator, so
 * each of its parts is set by itself. */
static void write_set_field(FILE *out, const sp_wrapper_wire *wire, uint32_t n, uint32_t v)
{
    char *text = NULL;
    size_t size = 0;
    FILE *field = open_memstream(&text, &size);
    if (!field)
        return;
    write_field(field, wire, wire->expression, n, v);
    (void)fclose(field);
    int depth = 0;
    for (const char *c = text; c && *c; c++) {
        depth += (*c == '[' || *c == '(') - (*c == ']' || *c == ')');
        if (!depth && *c == ',')
            (void)fputs(" = '1; ", out);
        else if (depth || (*c != '{' && *c != '}'))
            (void)fputc(*c, out);
    }
    (void)fputs(" = '1; ", out);
    free(text);
}

/* A constant function sets every driven bit in copies of the inputs, and finds the lowest zero. */
static void write_gaps(FILE *out, const sp_wrapping *self)
{
    const sp_header_item *items = self->header.items;
    size_t count = self->header.count;
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == SP_ITEM_INPUT)
            (void)fprintf(out, "typedef %s%s sp_type_%zu;\n", implicit_type(&items[i]),
                          items[i].type, i);
    }
    (void)fputs("function automatic integer sp_gap(input integer sp_item);\n", out);
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == SP_ITEM_INPUT)
            write_packed_copy(out, self, i);
    }
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == SP_ITEM_INPUT)
            (void)fprintf(out, "%s = '0;\n", items[i].name);
    }
    for (const sp_wrapper_wire *wire = self->wires; wire < self->wires + self->wire_count; wire++) {
        const sp_wrapper_signal *signal = &wire->signal;
        const sp_header_item *port = sp_expression_port(&self->header, wire->expression);
        if (!signal->is_input || !port || port->kind != SP_ITEM_INPUT)
            continue;
        mark(out, self, wire->key);
        for (uint32_t field = 0; field < signal->ports * signal->channels; field++)
            write_set_field(out, wire, field / signal->channels, field % signal->channels);
    }
    mark(out, self, "dut.tie");
    (void)fputs("sp_gap = 0;\n", out);
    for (size_t i = 0; i < count; i++) {
        const char *name = items[i].name;
        if (items[i].kind == SP_ITEM_INPUT)
            (void)fprintf(out,
                          "if (sp_item == %zu && !(&%s)) sp_gap = 1 + $clog2(~%s & (%s + 1'b1));\n",
                          i, name, name, name);
    }
    (void)fputs("endfunction\n", out);
    for (size_t i = 0; i < count; i++) {
        if (items[i].kind == SP_ITEM_INPUT)
            (void)fprintf(out, "output [sp_gap(%zu):0] sp_gap_%zu;\n", i, i);
    }
}

static void write_module(FILE *out, const sp_wrapping *self, sp_wrapper_form form)
{
    (void)fputs("/* verilator coverage_off */\nmodule " SP_WRAPPER_NAME " (", out);
    write_port_list(out, self, form);
    (void)fputs(");\n/* verilator lint_off ENUMVALUE */\n", out);
    write_declarations(out, self, form);
    for (size_t k = 0; k < self->wire_count; k++) {
        const sp_wrapper_wire *wire = &self->wires[k];
        mark(out, self, wire->key);
        if (form == SP_WRAPPER_PROBE && !wire->is_bare) {
            (void)fputs("output [$bits(", out);
            write_field(out, wire, wire->expression, 0, 0);
            (void)fprintf(out, ")-1:0] sp_width_%zu;\n", k);
        } else if (form == SP_WRAPPER_WHOLE) {
            write_assignments(out, self, wire);
        }
    }
    if (form == SP_WRAPPER_GAPS)
        write_gaps(out, self);
    if (form == SP_WRAPPER_WHOLE)
        write_instance(out, self);
    (void)fputs("/* verilator coverage_on */\nendmodule\n", out);
}

static bool store(const char *directory, void *text, sp_error *error)
{
    return sp_file_write_in(directory, SP_WRAPPER_NAME ".sv", text, error);
}

bool sp_wrapper_write(const sp_wrapping *self, sp_wrapper_form form, sp_design_spec *spec,
                      sp_error *error)
{
    char *text = NULL;
    size_t size = 0;
    char directory[SP_PATH_BYTES];
    sp_hash key = {0};
    FILE *out = open_memstream(&text, &size);
    if (out)
        write_module(out, self, form);
    bool ok = (out && fclose(out) == 0) || sp_fail(error, "out of memory");
    if (ok)
        sp_hash_add(&key, text);
    ok = ok && sp_cache_entry(self->tools, "wrapper", &key, store, text, directory, error);
    free(text);
    if (!ok)
        return false;
    *spec = *self->spec;
    spec->parameters = (sp_words){0};
    SP_PRINT(spec->top, SP_WRAPPER_NAME);
    sp_words_add(&spec->sources, "%s/" SP_WRAPPER_NAME ".sv", directory);
    return true;
}
