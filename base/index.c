#include "base/index.h"

static uint32_t key_at(const void *keys, size_t stride, uint32_t i)
{
    return *(const uint32_t *)((const char *)keys + i * stride);
}

bool sp_index_build(sp_index *index, const void *keys, size_t stride, uint32_t count,
                    uint32_t key_count, sp_arena **arena)
{
    uint32_t *first = sp_arena_take(arena, (size_t)key_count + 2, sizeof *first);
    if (!first)
        return false;
    for (uint32_t i = 0; i < count; i++)
        if (key_at(keys, stride, i) != SP_NO_KEY)
            first[key_at(keys, stride, i) + 2]++;
    for (size_t k = 0; k <= key_count; k++)
        first[k + 1] += first[k];
    *index = (sp_index){first, sp_arena_take(arena, first[key_count + 1], sizeof *index->items)};
    for (uint32_t i = 0; index->items && i < count; i++)
        if (key_at(keys, stride, i) != SP_NO_KEY)
            index->items[first[key_at(keys, stride, i) + 1]++] = i;
    return index->items;
}
