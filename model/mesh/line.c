#include "model/mesh/line.h"

#include <stdlib.h>
#include <string.h>

/* The items go back to the start well before the end is reached, so that a line with room for the
 * worst cycle still keeps to the cache. */
bool sp_line_reserve(sp_line *line, size_t more)
{
    size_t count = sp_line_count(line);
    size_t taken = (size_t)(line->front - line->items);
    if (taken + count + more <= line->capacity && taken <= 2 * count + 256)
        return true;
    if (2 * (count + more) > line->capacity) {
        sp_transit *items = reallocarray(line->items, 3 * (count + more), sizeof *items);
        if (!items)
            return false;
        line->items = items;
        line->capacity = 3 * (count + more);
    }
    line->front = memmove(line->items, line->items + taken, count * sizeof *line->items);
    line->back = line->front + count;
    return true;
}
