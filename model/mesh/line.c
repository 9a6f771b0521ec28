#include "model/mesh/line.h"

#include <stdlib.h>

bool sp_line_reserve(sp_line *line, uint32_t more)
{
    uint32_t count = sp_line_count(line);
    if (count + more <= line->capacity)
        return true;
    uint32_t capacity = 64;
    while (capacity < count + more)
        capacity *= 2;
    sp_transit *items = malloc(capacity * sizeof *items);
    if (!items)
        return false;
    for (uint32_t i = 0; i < count; i++)
        items[i] = *sp_line_at(line, i);
    free(line->items);
    *line = (sp_line){items, capacity, 0, count};
    return true;
}
