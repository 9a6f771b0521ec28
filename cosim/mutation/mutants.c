#include "cosim/mutation/mutants.h"

#include "base/array.h"
#include "base/text.h"
#include "cosim/tools/tokens.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *from, *to;
} swap;

static const swap BINARY[] = {
    {"&", "|"},  {"|", "&"},   {"|", "^"},   {"^", "|"},         {"&&", "||"},      {"||", "&&"},
    {"+", "-"},  {"-", "+"},   {"*", "+"},   {"==", "!="},       {"!=", "=="},      {"<", "<="},
    {"<", ">="}, {"<=", "<"},  {"<=", ">"},  {">", ">="},        {">", "<="},       {">=", ">"},
    {">=", "<"}, {"<<", ">>"}, {">>", "<<"}, {"?", "&& 1'b0 ?"}, {"?", "|| 1'b1 ?"}};
static const swap UNARY[] = {{"!", ""}, {"~", ""}, {"-", ""}, {"-", "~"}, {"|", "&"}, {"&", "|"}};
static const swap CONSTANTS[] = {{"'0", "'1"}, {"'1", "'0"}, {"1'b0", "1'b1"}, {"1'b1", "1'b0"}};

typedef struct {
    const char *source;
    sp_mutants *mutants;
    bool short_of_memory;
} lister;

static void add(lister *self, sp_token first, sp_token last, const char *before, const char *after)
{
    sp_mutants *list = self->mutants;
    sp_mutant *items = sp_array_grow(list->items, list->count, sizeof *items);
    self->short_of_memory |= !items;
    if (!items)
        return;
    sp_mutant *mutant = &items[list->count++];
    list->items = items;
    *mutant = (sp_mutant){(size_t)(first.text - self->source),
                          (size_t)(last.text - self->source) + last.length,
                          before,
                          after,
                          "",
                          first.line};
    sp_format(mutant->file, sizeof mutant->file, "%.*s", (int)strcspn(first.file, "\""),
              first.file);
}

static bool add_swaps(lister *self, sp_token token, const swap *swaps, size_t count)
{
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        if (sp_token_in(token, swaps[i].from)) {
            add(self, token, token, swaps[i].to, NULL);
            any = true;
        }
    }
    return any;
}

static bool is_operand(sp_token token)
{
    return isalnum((unsigned char)*token.text) || strchr("_$'\\)]}", *token.text);
}

static void mutate_token(lister *self, sp_token token, bool follows_operand)
{
    if (add_swaps(self, token, CONSTANTS, SP_LENGTH(CONSTANTS)))
        return;
    if (isdigit((unsigned char)*token.text) && !sp_token_in(sp_token_next(token), "' {"))
        add(self, token, token, "(", " + 1'b1)");
    else if (follows_operand)
        add_swaps(self, token, BINARY, SP_LENGTH(BINARY));
    else
        add_swaps(self, token, UNARY, SP_LENGTH(UNARY));
}

/* Goes through one expression, up to the comma, semicolon or bracket that ends it, and returns its
 * last token. With `self` NULL it changes nothing. */
static sp_token walk_expression(lister *self, sp_token token)
{
    sp_token last = token;
    int depth = 0;
    int indices = 0;
    for (bool follows_operand = false; token.length; token = sp_token_next(token)) {
        if (depth == 0 && sp_token_in(token, ", ; ) ] }"))
            break;
        depth += sp_token_in(token, "( [ {") - sp_token_in(token, ") ] }");
        indices += sp_token_in(token, "[") - sp_token_in(token, "]");
        if (self && !indices)
            mutate_token(self, token, follows_operand);
        follows_operand = is_operand(token);
        last = token;
    }
    return last;
}

static sp_token mutate_assignment(lister *self, sp_token target, sp_token operator)
{
    sp_token first = sp_token_next(operator);
    sp_token last = walk_expression(self, first);
    bool is_constant = first.text == last.text && strchr("0123456789'", *first.text);
    if (!is_constant) {
        add(self, first, last, "'0", NULL);
        add(self, first, last, "~(", ")");
    }
    if (sp_token_in(operator, "<="))
        add(self, target, last, "", NULL);
    return last;
}

static sp_token mutate_condition(lister *self, sp_token first)
{
    sp_token last = walk_expression(self, first);
    add(self, first, last, "1'b0", NULL);
    add(self, first, last, "1'b1", NULL);
    return last;
}

/* From an opening bracket to the one that closes it. */
static sp_token skip_group(sp_token token)
{
    do {
        token = sp_token_next(token);
        if (!sp_token_in(token, ", ; ) ] }"))
            token = sp_token_next(walk_expression(NULL, token));
    } while (sp_token_in(token, ", ;"));
    return token;
}

/* In an instance's list of ports, each is `.name(expression)`. */
static sp_token mutate_connections(lister *self, sp_token open)
{
    sp_token close = skip_group(open);
    for (sp_token token = sp_token_next(open); token.text < close.text;
         token = sp_token_next(token)) {
        if (sp_token_in(token, "(") && !sp_token_in(sp_token_next(token), ")"))
            token = walk_expression(self, sp_token_next(token));
    }
    return close;
}

bool sp_mutants_list(const char *text, sp_mutants *mutants)
{
    lister self = {text, mutants, false};
    sp_token previous = sp_token_first(text);
    sp_token statement = previous;
    *mutants = (sp_mutants){0};

    for (sp_token token = previous; token.length; previous = token, token = sp_token_next(token)) {
        bool opens = sp_token_in(token, "(");
        if (sp_token_in(token,
                        "parameter localparam defparam typedef import assert assume cover")) {
            while (token.length && !sp_token_in(token, ";"))
                token = sp_token_next(token);
        } else if (opens && sp_token_in(previous, "if")) {
            token = sp_token_next(mutate_condition(&self, sp_token_next(token)));
        } else if (opens && !sp_token_in(previous, "#") && sp_token_in(sp_token_next(token), ".")) {
            token = mutate_connections(&self, token);
        } else if (sp_token_in(token, "( [ {")) {
            token = skip_group(token);
        } else if (sp_token_in(token, "= <= += -= &= |= ^=")) {
            token = mutate_assignment(&self, statement, token);
        }
        if (sp_token_in(token, "; ) : begin end else endcase"))
            statement = sp_token_next(token);
    }
    return !self.short_of_memory;
}

char *sp_mutant_apply(const char *text, const sp_mutant *mutant)
{
    char *mutated = NULL;
    int kept = mutant->after ? (int)(mutant->end - mutant->start) : 0;
    return asprintf(&mutated, "%.*s %s%.*s%s %s", (int)mutant->start, text, mutant->before, kept,
                    text + mutant->start, mutant->after ? mutant->after : "",
                    text + mutant->end) < 0
               ? NULL
               : mutated;
}

void sp_mutant_describe(const char *text, const sp_mutant *mutant, char *out, size_t size)
{
    enum { LONGEST_QUOTE = 32 };
    const char *old = text + mutant->start;
    const char *line = old;
    while (line > text && line[-1] != '\n')
        line--;
    line += strspn(line, " \t");
    size_t length = mutant->end - mutant->start;
    size_t shown = strcspn(old, "\n");
    shown = shown < LONGEST_QUOTE ? shown : LONGEST_QUOTE;

    sp_format(out, size, "%s:%u: `%.*s%s` at column %zu becomes `%s%s%s` in: %.*s", mutant->file,
              mutant->line, (int)(length < shown ? length : shown), old,
              length > shown ? "..." : "", (size_t)(old - line) + 1, mutant->before,
              mutant->after ? "it" : "", mutant->after ? mutant->after : "",
              (int)strcspn(line, "\n"), line);
}
