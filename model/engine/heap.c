#include "model/engine/heap.h"

#include <assert.h>
#include <stdlib.h>

static bool is_before(sp_heap_entry a, sp_heap_entry b)
{
    return a.time_ps < b.time_ps || (a.time_ps == b.time_ps && a.number < b.number);
}

bool sp_heap_add(sp_heap *heap, uint64_t time_ps, uint32_t number)
{
    if (heap->count == heap->capacity) {
        uint32_t capacity = heap->capacity ? 2 * heap->capacity : 1;
        void *entries =
            capacity ? reallocarray(heap->entries, capacity, sizeof *heap->entries) : NULL;
        if (!entries)
            return false;
        *heap = (sp_heap){entries, heap->count, capacity};
    }
    sp_heap_entry entry = {time_ps, number};
    uint32_t place = heap->count++;
    for (; place && is_before(entry, heap->entries[(place - 1) / 2]); place = (place - 1) / 2)
        heap->entries[place] = heap->entries[(place - 1) / 2];
    heap->entries[place] = entry;
    return true;
}

static void sift_down(sp_heap *heap, sp_heap_entry entry)
{
    sp_heap_entry *entries = heap->entries;
    size_t place = 0;
    for (size_t child = 1; child < heap->count; place = child, child = 2 * child + 1) {
        child += child + 1 < heap->count && is_before(entries[child + 1], entries[child]);
        if (!is_before(entries[child], entry))
            break;
        entries[place] = entries[child];
    }
    entries[place] = entry;
}

void sp_heap_remove_first(sp_heap *heap)
{
    assert(heap->count > 0);
    heap->count--;
    sift_down(heap, heap->entries[heap->count]);
}

void sp_heap_delay_first(sp_heap *heap, uint64_t time_ps)
{
    assert(heap->count > 0);
    sift_down(heap, (sp_heap_entry){time_ps, heap->entries[0].number});
}
