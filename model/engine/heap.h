/* A binary heap of numbers, ordered by time and then by number, so the order of insertion never
 * matters. */
#ifndef SP_ENGINE_HEAP_H
#define SP_ENGINE_HEAP_H

#include "model/engine/clock.h"
#include "switchproof/value.h"

typedef struct {
    uint64_t time_ps;
    uint32_t number;
} sp_heap_entry;

/* Start from {0}; free `entries`. The first is the earliest. */
typedef struct {
    sp_heap_entry *entries;
    uint32_t count, capacity;
} sp_heap;

static inline uint64_t sp_heap_next(const sp_heap *heap)
{
    return heap->count ? heap->entries[0].time_ps : SP_NEVER;
}

/* Fails only if memory runs out. */
bool sp_heap_add(sp_heap *heap, uint64_t time_ps, uint32_t number);

/* These two need a heap that is not empty. */
void sp_heap_remove_first(sp_heap *heap);
void sp_heap_delay_first(sp_heap *heap, uint64_t time_ps);

#endif
