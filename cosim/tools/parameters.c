#include "cosim/tools/parameters.h"

#include "cosim/tools/literal.h"
#include "cosim/tools/tokens.h"

#include <stdlib.h>
#include <string.h>

enum { INTEGER_BITS = 31 };

/* GHDL takes a vector or a string without its quotes. */
static void add_generic(sp_design_spec *spec, const char *name, const char *value)
{
    sp_literal literal;
    char bits[32 * SP_LITERAL_WORDS + 1] = "";
    size_t length = strlen(value);
    bool is_number = sp_literal_parse(value, &literal) && !literal.is_all_ones;
    size_t size = is_number && literal.is_verilog ? strtoul(value, NULL, 10) : 0;
    for (size_t i = 0; i < size && size < sizeof bits; i++)
        bits[size - 1 - i] = literal.words[i / 32] >> i % 32 & 1 ? '1' : '0';

    if (bits[0])
        sp_words_add(&spec->generics, "%s=%s", name, bits);
    else if (is_number && sp_starts_with(value, "0x") && literal.bits <= INTEGER_BITS)
        sp_words_add(&spec->generics, "%s=%u", name, literal.words[0]);
    else if (length >= 2 && value[0] == '"' && value[length - 1] == '"')
        sp_words_add(&spec->generics, "%s=%.*s", name, (int)length - 2, value + 1);
    else
        sp_words_add(&spec->generics, "%s=%s", name, value);
}

void sp_spec_add_parameter(sp_design_spec *spec, const char *name, const char *value)
{
    sp_literal literal;
    char sized[8 * SP_LITERAL_WORDS + 16];
    bool is_number = sp_literal_parse(value, &literal) && !literal.is_verilog;
    if (spec->entity[0])
        add_generic(spec, name, value);
    else if (is_number && literal.is_all_ones)
        sp_words_add(&spec->parameter_expressions, "%s='1", name);
    else if (is_number && literal.bits <= INTEGER_BITS)
        sp_words_add(&spec->parameters, "%s=%u", name, literal.words[0]);
    else if (is_number &&
             sp_literal_write(&literal, (literal.bits + 31) / 32 * 32, sized, sizeof sized))
        sp_words_add(&spec->parameter_expressions, "%s=%s", name, sized);
    else
        sp_words_add(&spec->parameter_expressions, "%s=%s", name, *value ? value : "\"\"");
}

/* Where a parameter is declared. */
typedef struct {
    sp_token name;
    sp_token end;    /* the comma, parenthesis or semicolon after its default */
    sp_token equals; /* or the same as `end`, if it has no default */
    bool is_string;
} declaration;

static sp_token skip_group(sp_token token)
{
    return sp_token_in(token, "( [ {") ? sp_token_closing(token, "( [ {", ") ] }") : token;
}

/* Searches the comma-separated declarations that start at `token`. */
static bool find_in_list(sp_token token, const char *name, declaration *found)
{
    bool is_local = false;
    while (token.length) {
        *found = (declaration){0};
        for (; token.length && !sp_token_in(token, "= , ) ;");
             token = sp_token_next(skip_group(token))) {
            if (sp_token_in(token, "parameter localparam"))
                is_local = sp_token_in(token, "localparam");
            found->is_string |= sp_token_in(token, "string");
            found->name = sp_token_is_name(token) ? token : found->name;
        }
        found->equals = token;
        found->is_string |= sp_token_in(token, "=") && *sp_token_next(token).text == '"';
        while (token.length && !sp_token_in(token, ", ) ;"))
            token = sp_token_next(skip_group(token));
        found->end = token;
        if (!is_local && found->name.length && sp_token_in(found->name, name))
            return true;
        if (!sp_token_in(token, ","))
            return false;
        token = sp_token_next(token);
    }
    return false;
}

static sp_token find_module(const char *text, const char *name)
{
    sp_token token = sp_token_first(text);
    for (bool after_keyword = false; token.length && !(after_keyword && sp_token_in(token, name));
         token = sp_token_next(token))
        after_keyword = sp_token_in(token, "module") ||
                        (after_keyword && sp_token_in(token, "automatic static"));
    return token;
}

/* A module's parameters are in its header, or else in its body. */
static bool find_declaration(sp_token module, const char *name, declaration *found)
{
    sp_token token = sp_token_next(module);
    while (sp_token_in(token, "import"))
        token = sp_token_next(sp_token_closing(token, "", ";"));
    if (sp_token_in(token, "#") && find_in_list(sp_token_next(sp_token_next(token)), name, found))
        return true;
    for (; token.length && !sp_token_in(token, "endmodule");
         token = sp_token_next(skip_group(token))) {
        if (sp_token_in(token, "parameter") && find_in_list(token, name, found))
            return true;
    }
    return false;
}

static char *apply(const char *text, const char *top, const char *setting, sp_error *error)
{
    char name[SP_NAME_BYTES];
    declaration found;
    const char *value = strchr(setting, '=') + 1;
    SP_PRINT(name, "%.*s", (int)(value - 1 - setting), setting);
    sp_token module = find_module(text, top);
    if (!module.length || !find_declaration(module, name, &found)) {
        sp_error_set(error, module.length ? "%s has no parameter %s" : "no module %s has %s", top,
                     name);
        return NULL;
    }

    /* YAML takes the quotes off a string, so they are put back where a string is expected. */
    sp_token first = sp_token_first(value);
    bool is_name_in_package = sp_token_in(sp_token_next(first), "::");
    const char *quote =
        found.is_string && !strpbrk(value, "\"{") && !is_name_in_package ? "\"" : "";
    /* The value gets a file name of its own, so that the compiler's errors name the parameter. */
    char *edited = NULL;
    if (asprintf(&edited,
                 "%.*s =\n`line 1 \"dut.parameters.%s\" 0\n%s%s%s\n`line %u \"%.*s\" 0\n%s",
                 (int)(found.equals.text - text), text, name, quote, value, quote, found.end.line,
                 (int)strcspn(found.end.file, "\""), found.end.file, found.end.text) >= 0)
        return edited;
    sp_error_set(error, "out of memory");
    return NULL;
}

char *sp_parameters_apply(const sp_design_spec *spec, char *text, sp_error *error)
{
    if (text && spec->parameter_expressions.overflowed) {
        sp_error_set(error, "the parameters are too long");
        free(text);
        return NULL;
    }
    for (size_t i = 0; text && i < spec->parameter_expressions.count; i++) {
        char *edited = apply(text, spec->top, sp_word(&spec->parameter_expressions, i), error);
        free(text);
        text = edited;
    }
    return text;
}
