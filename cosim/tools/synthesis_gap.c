#include "cosim/tools/synthesis_gap.h"

#include "base/text.h"
#include "cosim/tools/reserved_names.h"

#include <stdlib.h>
#include <string.h>

/* A set of 64-bit hashes, which is sorted once it is full. */
typedef struct {
    uint64_t *items;
    size_t count;
} hashes;

/* FNV-1a. */
static uint64_t mix(uint64_t hash, const char *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ (unsigned char)bytes[i]) * UINT64_C(0x100000001b3);
    return hash;
}

/* A token's text in its file, and with `line` on that line of the file. */
static uint64_t hash_of(sp_token token, uint32_t line)
{
    uint64_t hash = mix(UINT64_C(0xcbf29ce484222325), token.file, strcspn(token.file, "\""));
    return mix(mix(hash, (const char *)&line, sizeof line), token.text, token.length);
}

static int compare(const void *a, const void *b)
{
    uint64_t x = *(const uint64_t *)a;
    uint64_t y = *(const uint64_t *)b;
    return (x > y) - (x < y);
}

static bool has(const hashes *set, uint64_t hash)
{
    return bsearch(&hash, set->items, set->count, sizeof hash, compare);
}

/* Each token goes in twice: with its line, and with line 0 for "anywhere in its file". Tokens
 * between translate_off and translate_on are left out. */
static hashes hash_tokens(const char *text)
{
    hashes set = {calloc(2 * strlen(text) + 1, sizeof *set.items), 0};
    const char *gap = text;
    bool is_off = false;
    for (sp_token token = sp_token_first(text); set.items && token.length;
         token = sp_token_next(token)) {
        while (
            (gap = memmem(gap, (size_t)(token.text - gap), "translate_o", strlen("translate_o")))) {
            gap += strlen("translate_o");
            is_off = *gap == 'f';
        }
        gap = token.text + token.length;
        if (is_off)
            continue;
        set.items[set.count++] = hash_of(token, token.line);
        set.items[set.count++] = hash_of(token, 0);
    }
    if (set.items)
        qsort(set.items, set.count, sizeof *set.items, compare);
    return set;
}

/* Whether a statement that assigns `name`, or a part of it, begins there. */
static bool is_assigned(sp_token before, sp_token name)
{
    if (!sp_token_is_name(name) || sp_is_verilog_keyword(name) || sp_is_added_keyword(name) ||
        !sp_token_in(before,
                     "; ) : begin end else assign force always_comb always_latch initial *"))
        return false;
    sp_token after = sp_token_next(name);
    while (sp_token_in(after, "[ ."))
        after = sp_token_next(*after.text == '.' ? sp_token_next(after)
                                                 : sp_token_closing(after, "[", "]"));
    return sp_token_in(after, "= <= |= &= ^= += -= ++ --");
}

static bool say(sp_token token, const char *what, char *where, size_t size)
{
    sp_format(where, size, "%.*s:%u is only %s", (int)strcspn(token.file, "\""), token.file,
              token.line, what);
    return true;
}

static bool find_gap(const char *simulated, const char *synthesized, const hashes *in_simulation,
                     const hashes *in_synthesis, char *where, size_t size)
{
    for (sp_token token = sp_token_first(synthesized); token.length; token = sp_token_next(token)) {
        uint64_t hash = hash_of(token, token.line);
        if (!sp_token_in(token, ";") && has(in_synthesis, hash) && !has(in_simulation, hash))
            return say(token, "synthesized", where, size);
    }
    sp_token before = {.text = ""};
    size_t depth = 0;
    for (sp_token token = sp_token_first(simulated); token.length; token = sp_token_next(token)) {
        depth += sp_token_in(token, "(");
        depth -= depth && sp_token_in(token, ")");
        if (!depth && !has(in_synthesis, hash_of(token, token.line)) &&
            has(in_synthesis, hash_of(token, 0)) && is_assigned(before, token))
            return say(token, "simulated", where, size);
        before = token;
    }
    return false;
}

bool sp_synthesis_gap(const char *simulated, const char *synthesized, char *where, size_t size)
{
    hashes in_simulation = hash_tokens(simulated);
    hashes in_synthesis = hash_tokens(synthesized);
    bool differs = in_simulation.items && in_synthesis.items &&
                   find_gap(simulated, synthesized, &in_simulation, &in_synthesis, where, size);
    free(in_simulation.items);
    free(in_synthesis.items);
    return differs;
}
