/* Flits, and the delay lines that carry them and their credits. All that enters one line takes the
 * same time, so a line is a queue in the order of time, and its front is its only pending wake. */
#ifndef SP_MESH_LINE_H
#define SP_MESH_LINE_H

#include <stddef.h>

#include "model/engine/clock.h"
#include "model/engine/ports.h"

typedef struct {
    uint64_t entered_cycle;
    uint32_t packet; /* its entry in the ledger */
    uint32_t behind; /* how many flits of the packet follow it: 0 in a tail */
} sp_flit;

/* Something on its way to one virtual channel of a node. Only a line of flits uses `flit`. */
typedef struct {
    uint64_t due;
    uint32_t node, channel;
    sp_flit flit;
} sp_transit;

/* A ring that the counters run round. The capacity is a power of two. Start from {0}. */
typedef struct {
    sp_transit *items;
    uint32_t capacity, taken, put;
} sp_line;

/* Makes room for `more` pushes. Fails only for want of memory. */
bool sp_line_reserve(sp_line *line, uint32_t more);

SP_INLINE uint32_t sp_line_count(const sp_line *line)
{
    return line->put - line->taken;
}

SP_INLINE sp_transit *sp_line_at(const sp_line *line, uint32_t index)
{
    return &line->items[(line->taken + index) & (line->capacity - 1)];
}

SP_INLINE sp_transit *sp_line_push(sp_line *line, uint64_t due, uint32_t node, uint32_t channel)
{
    sp_transit *item = &line->items[line->put++ & (line->capacity - 1)];
    item->due = due;
    item->node = node;
    item->channel = channel;
    return item;
}

SP_INLINE uint64_t sp_line_next(const sp_line *line)
{
    return sp_line_count(line) ? sp_line_at(line, 0)->due : SP_NEVER;
}

/* The front item if it is due, else NULL. It lasts until the next push. */
SP_INLINE const sp_transit *sp_line_take(sp_line *line, uint64_t now)
{
    if (sp_line_next(line) > now)
        return NULL;
    return &line->items[line->taken++ & (line->capacity - 1)];
}

#endif
