#include "cosim/formal/aig.h"

#include "base/array.h"
#include "base/words.h"

#include <search.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    const char *name;
    sp_literal literal;
} definition;

static void leave_to_arena(void *entry)
{
    (void)entry;
}

void sp_aig_free(sp_aig *aig)
{
    tdestroy(aig->names, leave_to_arena);
    sp_arena_free(&aig->storage);
    free(aig->nodes);
    *aig = (sp_aig){0};
}

static sp_literal append(sp_aig *aig, sp_aig_node node)
{
    sp_aig_node *nodes = sp_array_grow(aig->nodes, aig->count, sizeof *nodes);
    aig->broken |= !nodes;
    if (!nodes)
        return SP_NEVER;
    aig->nodes = nodes;
    nodes[aig->count] = node;
    return 2 * aig->count++;
}

static sp_literal add(sp_aig *aig, sp_aig_kind kind, sp_literal left, sp_literal right)
{
    if (!aig->count)
        append(aig, (sp_aig_node){SP_AIG_CONSTANT, 0, 0});
    return append(aig, (sp_aig_node){kind, left, right});
}

sp_literal sp_aig_input(sp_aig *aig)
{
    return add(aig, SP_AIG_INPUT, aig->inputs++, 0);
}

sp_literal sp_aig_and(sp_aig *aig, sp_literal left, sp_literal right)
{
    if (left == SP_NEVER || right == SP_NEVER || left == sp_not(right))
        return SP_NEVER;
    if (left == SP_ALWAYS || left == right)
        return right;
    return right == SP_ALWAYS ? left : add(aig, SP_AIG_AND, left, right);
}

sp_literal sp_aig_or(sp_aig *aig, sp_literal left, sp_literal right)
{
    return sp_not(sp_aig_and(aig, sp_not(left), sp_not(right)));
}

sp_literal sp_aig_xor(sp_aig *aig, sp_literal left, sp_literal right)
{
    sp_literal both = sp_aig_and(aig, left, right);
    return sp_aig_and(aig, sp_aig_or(aig, left, right), sp_not(both));
}

sp_literal sp_aig_register(sp_aig *aig)
{
    return add(aig, SP_AIG_REGISTER, SP_NEVER, 0);
}

void sp_aig_set_next(sp_aig *aig, sp_literal reg, sp_literal next)
{
    if (!aig->broken)
        aig->nodes[reg / 2].left = next;
}

sp_literal sp_aig_past(sp_aig *aig, sp_literal literal, uint32_t cycles)
{
    for (; cycles > 0; cycles--)
        literal = add(aig, SP_AIG_REGISTER, literal, 0);
    return literal;
}

sp_literal sp_aig_so_far(sp_aig *aig, sp_literal literal)
{
    sp_literal failed = sp_aig_register(aig);
    sp_literal holds = sp_aig_and(aig, literal, sp_not(failed));
    sp_aig_set_next(aig, failed, sp_not(holds));
    return holds;
}

static int compare_names(const void *one, const void *other)
{
    return strcmp(((const definition *)one)->name, ((const definition *)other)->name);
}

#define FORMAT_NAME(name, format)                              \
    do {                                                       \
        va_list arguments;                                     \
        va_start(arguments, format);                           \
        (void)vsnprintf(name, sizeof name, format, arguments); \
        va_end(arguments);                                     \
    } while (0)

void sp_aig_define(sp_aig *aig, sp_literal literal, const char *format, ...)
{
    char name[SP_PATH_BYTES];
    FORMAT_NAME(name, format);
    definition *entry = sp_arena_take(&aig->storage, 1, sizeof *entry);
    if (entry)
        entry->name = sp_arena_text(&aig->storage, name);
    definition **found = entry && entry->name ? tsearch(entry, &aig->names, compare_names) : NULL;
    aig->broken |= !found;
    if (found)
        (*found)->literal = literal;
}

bool sp_aig_find(const sp_aig *aig, sp_literal *literal, const char *format, ...)
{
    char name[SP_PATH_BYTES];
    FORMAT_NAME(name, format);
    definition *const *found = tfind(&(definition){name, 0}, &aig->names, compare_names);
    if (found)
        *literal = (*found)->literal;
    return found;
}

sp_literal sp_aig_get(sp_aig *aig, const char *format, ...)
{
    char name[SP_PATH_BYTES];
    sp_literal literal = SP_NEVER;
    FORMAT_NAME(name, format);
    aig->broken |= !sp_aig_find(aig, &literal, "%s", name);
    return literal;
}
