/* Finds every place where an operator, a constant or a condition can be changed. It relies on
 * clang-format: a binary operator has a blank on each side, and a function's body begins with a
 * brace in the first column. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "base/text.h"
#include "tests/mutants/mutants.h"

static const char *const swaps[][2] = {
    {"+", "-"},           {"-", "+"},           {"*", "/"},        {"/", "*"},
    {"%", "/"},           {"<", "<="},          {"<=", "<"},       {">", ">="},
    {">=", ">"},          {"==", "!="},         {"!=", "=="},      {"&&", "||"},
    {"||", "&&"},         {"&", "|"},           {"|", "&"},        {"^", "|"},
    {"<<", ">>"},         {">>", "<<"},         {"+=", "-="},      {"-=", "+="},
    {"|=", "&="},         {"&=", "|="},         {"fmin", "fmax"},  {"fmax", "fmin"},
    {"sp_min", "sp_max"}, {"sp_max", "sp_min"}, {"ceil", "floor"}, {"floor", "ceil"},
    {"true", "false"},    {"false", "true"},    {"if", "IF_NOT"}};

static bool is_word(char letter)
{
    return isalnum((unsigned char)letter) || letter == '_';
}

/* The length of the comment, literal, number, word or run of operator signs at `at`. */
static size_t token_length(const char *at)
{
    size_t length = 1;
    if (sp_starts_with(at, "/*"))
        return (size_t)(strstr(at, "*/") - at) + 2;
    if (*at == '"' || *at == '\'') {
        while (at[length] != *at)
            length += at[length] == '\\' ? 2 : 1;
        return length + 1;
    }
    if (isdigit((unsigned char)*at)) {
        char *end;
        (void)strtod(at, &end);
        return (size_t)(end - at) + strspn(end, "uUlL");
    }
    while (is_word(*at) && is_word(at[length]))
        length++;
    size_t signs = strspn(at, "+-*/%<>=!&|^");
    return signs ? signs : length;
}

/* Writes what a token becomes, and returns false if it has no mutant. A whole number grows by one,
 * and any other is doubled. */
static bool replace(const char *at, size_t length, mutant *change)
{
    if (isdigit((unsigned char)*at)) {
        bool is_whole = sp_starts_with(at, "0x") || strcspn(at, ".e") >= length;
        return sp_format(change->replacement, sizeof change->replacement, "(%.*s %s)", (int)length,
                         at, is_whole ? "+ 1" : "* 2");
    }
    if (!is_word(*at) && (at[-1] != ' ' || !isspace((unsigned char)at[length])))
        return false;
    for (size_t i = 0; i < SP_LENGTH(swaps); i++)
        if (strlen(swaps[i][0]) == length && strncmp(at, swaps[i][0], length) == 0)
            return sp_format(change->replacement, sizeof change->replacement, "%s", swaps[i][1]);
    return false;
}

static const char *line_of(const char *text, const char *at)
{
    while (at > text && at[-1] != '\n')
        at--;
    return at;
}

/* It depends on the line's text and not its number, so an edit elsewhere keeps the sample. */
static uint64_t order_of(const source_file *file, const char *at, uint64_t seed)
{
    const char *line = line_of(file->text, at);
    uint64_t hash = sp_scramble(seed + SP_GOLDEN_GAMMA * (uint64_t)(at - line));
    for (const char *letter = file->path; *letter; letter++)
        hash = sp_scramble(hash + (unsigned char)*letter);
    for (; *line != '\n'; line++)
        hash = sp_scramble(hash + (unsigned char)*line);
    return hash;
}

bool mutants_generate(const source_file *file, uint64_t seed, mutant_list *list)
{
    bool is_in_body = false;
    for (const char *at = file->text; *at;) {
        if (at > file->text && at[-1] == '\n' && (*at == '{' || *at == '}'))
            is_in_body = *at == '{';
        /* The release build has no assertions, and a directive is no code. */
        bool is_skipped = *at == '#' || sp_starts_with(at, "assert(");
        size_t length = is_skipped ? strcspn(at, *at == '#' ? "\n" : ";") : token_length(at);
        mutant change = {file, (size_t)(at - file->text), .length = length};
        if (is_in_body && !is_skipped && replace(at, length, &change)) {
            mutant *items = realloc(list->items, (list->count + 1) * sizeof change);
            if (!items)
                return false;
            change.order = order_of(file, at, seed);
            list->items = items;
            list->items[list->count++] = change;
        }
        at += length;
    }
    return true;
}

void mutant_describe(const mutant *change, char *out, size_t size)
{
    const char *text = change->file->text;
    const char *line = line_of(text, text + change->start);
    size_t column = (size_t)(text + change->start - line) + 1;
    line += strspn(line, " ");
    sp_format(out, size, "%s:%zu:%zu: `%.*s` becomes `%s` in: %.*s", change->file->path,
              sp_count_letter(text, change->start, '\n') + 1, column, (int)change->length,
              text + change->start, change->replacement, (int)strcspn(line, "\n"), line);
}
