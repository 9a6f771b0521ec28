#include "cosim/tools/assertions.h"

#include "base/words.h"
#include "cosim/bridge/systemc/bridge.h"
#include "cosim/tools/tokens.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DEEPEST_NESTING = 200 };

/* An assertion statement with its label and its action, or the declaration of a property, a
 * sequence, or a default clock or reset of assertions. */
typedef struct {
    sp_token first, keyword, last;
} construct;

/* The last token of the procedural statement that starts at `token`. */
static sp_token statement_end(sp_token token, int depth) // NOLINT(misc-no-recursion)
{
    if (sp_token_in(token, "begin"))
        return sp_token_with_label(sp_token_closing(token, "begin", "end"));
    if (sp_token_in(token, "case casez casex"))
        return sp_token_closing(token, "case casez casex", "endcase");
    if (depth < DEEPEST_NESTING && sp_token_in(token, "if for foreach while repeat")) {
        sp_token condition_end = sp_token_closing(sp_token_next(token), "(", ")");
        sp_token end = statement_end(sp_token_next(condition_end), depth + 1);
        sp_token next = sp_token_next(end);
        return sp_token_in(token, "if") && sp_token_in(next, "else")
                   ? statement_end(sp_token_next(next), depth + 1)
                   : end;
    }
    while (token.length && !sp_token_in(token, ";"))
        token = sp_token_next(token);
    return token;
}

/* The last token of an assertion, given the parenthesis that opens its condition. */
static sp_token assertion_end(sp_token open)
{
    sp_token action = sp_token_next(sp_token_closing(open, "(", ")"));
    if (sp_token_in(action, ";"))
        return action;
    if (!sp_token_in(action, "else")) {
        sp_token end = statement_end(action, 0);
        action = sp_token_next(end);
        if (!sp_token_in(action, "else"))
            return end;
    }
    return statement_end(sp_token_next(action), 0);
}

/* Finds the first construct after `found->last`. To find the first of all, start from `before`. */
static bool find_next(construct *found)
{
    sp_token previous = found->last;
    sp_token label = {0};
    for (sp_token token = sp_token_next(previous); token.length;
         previous = token, token = sp_token_next(token)) {
        sp_token open = sp_token_next(token);
        if (sp_token_in(token, ":"))
            label = previous;
        if (sp_token_in(token, "default") && sp_token_in(open, "disable clocking")) {
            bool is_block = sp_token_in(open, "clocking") &&
                            !sp_token_in(sp_token_next(sp_token_next(open)), ";");
            sp_token end = sp_token_closing(token, "", is_block ? "endclocking" : ";");
            *found = (construct){token, token, is_block ? sp_token_with_label(end) : end};
            return end.length;
        }
        if (sp_token_in(token, "property sequence") && sp_token_is_name(open)) {
            sp_token end = sp_token_closing(token, "", "endproperty endsequence");
            *found = (construct){token, token, sp_token_with_label(end)};
            return end.length;
        }
        if (!sp_token_in(token, "assert assume cover restrict"))
            continue;
        /* Before an immediate assertion, what looks like a label may be an item of a case. */
        bool has_label = sp_token_in(previous, ":") && !sp_token_in(open, "(");
        while (sp_token_in(open, "property sequence final # 0"))
            open = sp_token_next(open);
        if (sp_token_in(open, "(")) {
            *found = (construct){has_label ? label : token, token, assertion_end(open)};
            return found->last.length;
        }
    }
    return false;
}

static construct before(const char *text)
{
    return (construct){.last = {.text = text, .file = "", .line = 1}};
}

static int file_length(sp_token token)
{
    return token.file ? (int)strcspn(token.file, "\"") : 0;
}

static void write_mark(FILE *out, const char *prefix, sp_token at)
{
    (void)fprintf(out, "\n`line %u \"%s%.*s\" 0\n", at.line, prefix, file_length(at), at.file);
}

char *sp_assumptions_mark(const char *text, uint32_t *count)
{
    char *marked = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&marked, &size);
    if (!out)
        return NULL;
    const char *copied = text;
    *count = 0;
    for (construct each = before(text); find_next(&each);) {
        if (!sp_token_in(each.keyword, "assume"))
            continue;
        ++*count;
        (void)fwrite(copied, 1, (size_t)(each.keyword.text - copied), out);
        copied = each.keyword.text;
        /* A macro's expansion has marks of its own, so every new line is marked again. */
        for (sp_token token = each.keyword; token.text <= each.last.text;
             token = sp_token_next(token)) {
            size_t gap = (size_t)(token.text - copied);
            (void)fwrite(copied, 1, gap, out);
            if (token.text == each.keyword.text || memchr(copied, '\n', gap))
                write_mark(out, SP_ASSUMPTION_PREFIX, token);
            (void)fwrite(token.text, 1, token.length, out);
            copied = token.text + token.length;
        }
        write_mark(out, "", each.last);
    }
    (void)fputs(copied, out);
    if (fclose(out) == 0)
        return marked;
    free(marked);
    return NULL;
}

static bool holds_line(const construct *each, const char *file, uint32_t line)
{
    for (sp_token token = each->first; token.text <= each->last.text;
         token = sp_token_next(token)) {
        if (token.line == line && (size_t)file_length(token) == strlen(file) &&
            sp_starts_with(token.file, file))
            return true;
    }
    return false;
}

static bool mentions(const construct *each, const char *name)
{
    for (sp_token token = each->first; token.text <= each->last.text;
         token = sp_token_next(token)) {
        if (sp_token_in(token, name))
            return true;
    }
    return false;
}

/* A statement may be the body of an `if`, so an empty statement takes its place. */
static void blank(const construct *each, char *text)
{
    bool is_declaration = sp_token_in(each->keyword, "property sequence default");
    for (sp_token token = each->first; token.text <= each->last.text;) {
        sp_token next = sp_token_next(token);
        memset(text + (token.text - text), ' ', token.length);
        token = next;
    }
    if (!is_declaration)
        text[each->keyword.text - text] = ';';
}

// NOLINTNEXTLINE(misc-no-recursion): each call has removed a declaration, so it ends.
static void remove_construct(const construct *each, char *text, char *places, size_t size)
{
    char name[128] = "";
    sp_token second = sp_token_next(each->keyword);
    if (sp_token_in(each->keyword, "property sequence"))
        SP_PRINT(name, "%.*s", (int)second.length, second.text);
    else if (sp_token_in(each->keyword, "default"))
        SP_PRINT(name, "property"); /* Any concurrent assertion may rely on a default. */
    else if (sp_token_in(each->keyword, "assert assume"))
        sp_append(places, size, "%.*s:%u\n", file_length(each->keyword), each->keyword.file,
                  each->keyword.line);
    blank(each, text);

    /* Another module may declare the same name, so the search keeps to this module, if any. */
    construct user = before(text);
    const char *end = text + strlen(text);
    for (sp_token token = user.last; name[0] && token.text < end; token = sp_token_next(token)) {
        if (!sp_token_in(token, "endmodule endinterface endpackage"))
            continue;
        if (token.text < each->first.text)
            user.last = token;
        else if (sp_token_in(token, "endpackage"))
            break;
        else
            end = token.text;
    }
    while (name[0] && find_next(&user) && user.first.text < end) {
        if (mentions(&user, name))
            remove_construct(&user, text, places, size);
    }
}

bool sp_assertions_remove_at(char *text, const char *file, uint32_t line, char *places, size_t size)
{
    bool removed = false;
    for (construct each = before(text); find_next(&each);) {
        if (holds_line(&each, file, line)) {
            remove_construct(&each, text, places, size);
            removed = true;
        }
    }
    return removed;
}
