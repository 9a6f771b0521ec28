#include "model/engine/inbox.h"

#include <stdlib.h>

bool sp_inbox_grow(sp_inbox *inbox)
{
    uint32_t capacity = inbox->capacity ? 2 * inbox->capacity : 2;
    sp_part_message *items =
        capacity ? aligned_alloc(sizeof *items, capacity * sizeof *items) : NULL;
    if (!items)
        return false;
    for (uint32_t k = 0; k < inbox->count; k++)
        items[k] = *sp_inbox_at(inbox, k);
    free(inbox->items);
    *inbox = (sp_inbox){items, 0, inbox->count, capacity};
    return true;
}
