#include "model/graph/items.h"

#include <stdlib.h>

static bool is_before(const sp_item *a, const sp_item *b)
{
    if (a->time_ps != b->time_ps)
        return a->time_ps < b->time_ps;
    if (a->tie != b->tie)
        return a->tie < b->tie;
    return a->index != b->index ? a->index < b->index : a->serial < b->serial;
}

bool sp_items_push(sp_items *heap, const sp_item *item)
{
    if (heap->count == heap->capacity) {
        uint32_t capacity = heap->capacity ? 2 * heap->capacity : 2;
        sp_item *items =
            capacity > SP_MOST_ITEMS ? NULL : reallocarray(heap->items, capacity, sizeof *items);
        if (!items)
            return false;
        heap->items = items;
        heap->capacity = capacity;
    }
    uint32_t place = heap->count++;
    for (; place && is_before(item, &heap->items[(place - 1) / 2]); place = (place - 1) / 2)
        heap->items[place] = heap->items[(place - 1) / 2];
    heap->items[place] = *item;
    return true;
}

sp_item sp_items_pop(sp_items *heap)
{
    sp_item *items = heap->items;
    sp_item first = items[0];
    uint32_t last = --heap->count;
    uint32_t place = 0;
    for (uint32_t child; (child = 2 * place + 1) < last; place = child) {
        child += is_before(&items[child + 1], &items[child]);
        if (!is_before(&items[child], &items[last]))
            break;
        items[place] = items[child];
    }
    items[place] = items[last];
    return first;
}
