/* Items listed by key: those of key k are items[first[k]] up to items[first[k + 1]]. */
#ifndef SP_BASE_INDEX_H
#define SP_BASE_INDEX_H

#include "switchproof/value.h"

typedef struct {
    uint32_t *first, *items;
} sp_index;

#define SP_NO_KEY UINT32_MAX

/* Groups the numbers below `count` by key, keeping their order. The key of number i is the uint32_t
 * at i x `stride` bytes from `keys`. A key is below `key_count`, or is SP_NO_KEY to leave the
 * number out. */
bool sp_index_build(sp_index *index, const void *keys, size_t stride, uint32_t count,
                    uint32_t key_count, sp_arena **arena);

#define SP_FOR_EACH_ITEM(item, index, key)                            \
    for (const uint32_t *item = (index)->items + (index)->first[key]; \
         item < (index)->items + (index)->first[(size_t)(key) + 1]; item++)

#endif
