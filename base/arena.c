#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#include "switchproof/metrics.h"
#include "switchproof/value.h"

enum { BLOCK_BYTES = 16384 };

struct sp_arena {
    sp_arena *older;
    size_t used, size;
    alignas(max_align_t) char bytes[];
};

void *sp_arena_take(sp_arena **arena, size_t count, size_t size)
{
    size_t wanted;
    if (__builtin_mul_overflow(count, size, &wanted) || wanted > SIZE_MAX / 2)
        return NULL;
    wanted += -wanted % alignof(max_align_t);
    sp_arena *block = *arena;
    if (!block || block->size - block->used < wanted) {
        size_t block_size = wanted > BLOCK_BYTES ? wanted : BLOCK_BYTES;
        block = calloc(1, sizeof *block + block_size);
        if (!block)
            return NULL;
        block->older = *arena;
        block->size = block_size;
        *arena = block;
    }
    block->used += wanted;
    return block->bytes + block->used - wanted;
}

char *sp_arena_text(sp_arena **arena, const char *text)
{
    size_t size = strlen(text) + 1;
    char *copy = sp_arena_take(arena, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

void sp_arena_free(sp_arena **arena)
{
    while (*arena) {
        sp_arena *older = (*arena)->older;
        free(*arena);
        *arena = older;
    }
}

void sp_scenario_free(sp_scenario *scenario)
{
    sp_arena_free(&scenario->storage);
}

void sp_metrics_free(sp_metrics *metrics)
{
    sp_arena_free(&metrics->storage);
}
