#include "model/noc/line.h"

#include <stdlib.h>
#include <string.h>

bool sp_line_init(sp_line *line, uint32_t cycles, uint32_t batches_a_cycle, sp_arena **arena)
{
    uint32_t places = 1;
    while (places <= batches_a_cycle * (cycles + 2))
        places *= 2;
    *line = (sp_line){.cycles = cycles,
                      .batches = sp_arena_take(arena, places, sizeof *line->batches),
                      .wraps = places - 1};
    return line->batches;
}

/* The items go back to the start well before the end is reached, so that a line with room for the
 * worst cycle still keeps to the cache. */
bool sp_line_reserve(sp_line *line, size_t more)
{
    size_t count = sp_line_count(line);
    size_t taken = (size_t)(line->front - line->items);
    if (taken + count + more <= line->capacity && taken <= 2 * count + 256)
        return true;
    if (2 * (count + more) > line->capacity) {
        sp_channel **items = reallocarray(line->items, 3 * (count + more), sizeof(sp_channel *));
        if (!items)
            return false;
        line->items = items;
        line->capacity = 3 * (count + more);
    }
    line->front = memmove(line->items, line->items + taken, count * sizeof(sp_channel *));
    line->back = line->front + count;
    return true;
}
