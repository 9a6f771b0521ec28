#include "cosim/tools/module_header.h"

#include "base/array.h"
#include "base/text.h"
#include "cosim/tools/tokens.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *text;
    sp_module_header *header;
    sp_token at;
    size_t undeclared; /* names in the port list whose direction is still to come */
    bool out_of_memory;
} parser;

static bool same(sp_token a, sp_token b)
{
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

static void advance(parser *self)
{
    self->at = sp_token_next(self->at);
}

/* The token after this one, or after the whole group if this one opens a bracket. */
static sp_token skip(sp_token token)
{
    int depth = 0;
    do {
        depth += sp_token_in(token, "( [ {") - sp_token_in(token, ") ] }");
        token = sp_token_next(token);
    } while (depth > 0 && token.length);
    return token;
}

static sp_token skip_to(sp_token token, const char *ends)
{
    while (token.length && !sp_token_in(token, ends))
        token = skip(token);
    return token;
}

/* The token that follows the name in the unit's declaration; its length is 0 if there is none. */
static sp_token find_unit(const char *text, const char *keywords, sp_token name)
{
    sp_token token = sp_token_first(text);
    while (token.length) {
        bool begins = sp_token_in(token, keywords);
        token = sp_token_next(token);
        if (begins && sp_token_in(token, "automatic static"))
            token = sp_token_next(token);
        if (begins && same(token, name))
            return sp_token_next(token);
    }
    return token;
}

/* The tokens from `first` up to `end`, on one line and without comments. */
static const char *copy(parser *self, sp_token first, sp_token end)
{
    char *text = sp_arena_take(&self->header->storage, (size_t)(end.text - first.text) + 1, 1);
    self->out_of_memory |= !text;
    char *to = text;
    for (sp_token token = first; text && token.text < end.text;) {
        sp_token next = sp_token_next(token);
        to = mempcpy(to, token.text, token.length);
        if (next.text > token.text + token.length && (next.text < end.text || *token.text == '\\'))
            *to++ = ' ';
        token = next;
    }
    return text ? text : "";
}

static void add(parser *self, sp_header_item item)
{
    sp_module_header *header = self->header;
    sp_header_item *items = sp_array_grow(header->items, header->count, sizeof *items);
    self->out_of_memory |= !items;
    if (items) {
        header->items = items;
        items[header->count++] = item;
    }
}

static void skip_attributes(parser *self)
{
    while (sp_token_in(self->at, "(") && self->at.text[1] == '*')
        self->at = skip(self->at);
}

static bool read_keyword(parser *self, sp_item_kind *kind)
{
    static const char *const keywords[] = {[SP_ITEM_PARAMETER] = "parameter",
                                           [SP_ITEM_LOCALPARAM] = "localparam",
                                           [SP_ITEM_INPUT] = "input",
                                           [SP_ITEM_OUTPUT] = "output",
                                           [SP_ITEM_INOUT] = "inout ref"};
    for (size_t k = 0; k < SP_LENGTH(keywords); k++) {
        if (sp_token_in(self->at, keywords[k])) {
            *kind = (sp_item_kind)k;
            advance(self);
            return true;
        }
    }
    return false;
}

static bool names_interface(const parser *self, sp_token type)
{
    return sp_token_in(type, "interface") || sp_token_in(sp_token_next(type), ".") ||
           find_unit(self->text, "interface", type).length;
}

/* Reads declarations that are separated by commas, up to a `)` or `;`. One with neither keyword nor
 * type repeats those of the one before it. `item` has the kind that holds until a keyword comes. */
static void read_list(parser *self, sp_header_item item)
{
    while (self->at.length && !sp_token_in(self->at, ") ;")) {
        skip_attributes(self);
        bool has_keyword = read_keyword(self, &item.kind);
        while (sp_token_in(self->at, "wire var tri uwire"))
            advance(self);

        sp_token type = self->at;
        sp_token name = type;
        for (; self->at.length && !sp_token_in(self->at, ", ) ; ="); self->at = skip(self->at)) {
            if (isalpha((unsigned char)*self->at.text) || strchr("_\\", *self->at.text))
                name = self->at;
        }
        bool has_type = name.text != type.text;
        if (has_type && !has_keyword && item.kind > SP_ITEM_LOCALPARAM &&
            names_interface(self, type))
            item.kind = SP_ITEM_INTERFACE;
        if (has_keyword || has_type)
            item.type = copy(self, type, name);
        item.name = copy(self, name, sp_token_next(name));
        item.dimensions = copy(self, sp_token_next(name), self->at);
        if (sp_token_in(self->at, "="))
            advance(self);
        sp_token value = self->at;
        self->at = skip_to(value, ", ) ;");
        item.value = copy(self, value, self->at);

        if (item.kind == SP_ITEM_OTHER)
            self->undeclared++;
        else
            add(self, item);
        if (item.kind >= SP_ITEM_INPUT && item.kind <= SP_ITEM_INOUT && self->undeclared)
            self->undeclared--;
        if (sp_token_in(self->at, ","))
            advance(self);
    }
    advance(self);
}

static void keep_statement(parser *self, const char *last_word)
{
    sp_token first = self->at;
    self->at = sp_token_next(skip_to(first, last_word));
    add(self, (sp_header_item){SP_ITEM_OTHER, "", "", "", copy(self, first, self->at)});
}

/* In the older style the body declares the ports, after the constants that they depend on. */
static void read_body(parser *self)
{
    int blocks = 0;
    while (self->undeclared && self->at.length && !sp_token_in(self->at, "endmodule")) {
        if (!blocks && sp_token_in(self->at, "parameter localparam input output inout")) {
            read_list(self, (sp_header_item){.type = ""});
        } else if (!blocks && sp_token_in(self->at, "import typedef")) {
            keep_statement(self, ";");
        } else if (!blocks && sp_token_in(self->at, "function")) {
            keep_statement(self, "endfunction");
        } else {
            blocks += sp_token_in(self->at, "begin task") - sp_token_in(self->at, "end endtask");
            self->at = skip(self->at);
        }
    }
}

bool sp_module_header_read(const char *text, const char *name, sp_module_header *header,
                           sp_error *error)
{
    *header = (sp_module_header){0};
    parser self = {text, header, find_unit(text, "module macromodule", sp_token_first(name)), 0,
                   false};
    if (!self.at.length)
        return sp_fail(error, "the sources have no module %s", name);
    while (sp_token_in(self.at, "import"))
        keep_statement(&self, ";");
    if (sp_token_in(self.at, "#")) {
        self.at = sp_token_next(sp_token_next(self.at));
        read_list(&self, (sp_header_item){.kind = SP_ITEM_PARAMETER, .type = ""});
    }
    if (sp_token_in(self.at, "(")) {
        advance(&self);
        read_list(&self, (sp_header_item){.kind = SP_ITEM_OTHER, .type = ""});
    }
    read_body(&self);
    if (self.undeclared)
        return sp_fail(error, "module %s lists a port that it does not declare", name);
    return !self.out_of_memory || sp_fail(error, "out of memory");
}

void sp_module_header_free(sp_module_header *header)
{
    free(header->items);
    sp_arena_free(&header->storage);
    *header = (sp_module_header){0};
}

const sp_header_item *sp_module_header_find(const sp_module_header *header, const char *name,
                                            size_t length)
{
    for (size_t i = 0; i < header->count; i++) {
        const sp_header_item *item = &header->items[i];
        if (strlen(item->name) == length && memcmp(item->name, name, length) == 0)
            return item;
    }
    return NULL;
}

void sp_modport_inputs(const char *text, const sp_header_item *port, char *names, size_t size)
{
    sp_token interface = sp_token_first(port->type);
    sp_token modport = sp_token_next(sp_token_next(interface));
    sp_token token = find_unit(text, "interface", interface);
    names[0] = '\0';
    for (bool found = false; !found; token = sp_token_next(token)) {
        if (!token.length || sp_token_in(token, "endinterface"))
            return;
        sp_token next = sp_token_next(token);
        found = sp_token_in(token, "modport ,") && same(next, modport) &&
                sp_token_in(sp_token_next(next), "(");
    }
    bool is_input = false;
    for (token = sp_token_next(sp_token_next(token)); token.length && !sp_token_in(token, ")");
         token = skip(token)) {
        if (sp_token_in(token, "input output inout ref import export clocking"))
            is_input = sp_token_in(token, "input");
        else if (is_input && isalpha((unsigned char)*token.text))
            sp_append(names, size, "%.*s ", (int)token.length, token.text);
    }
}
