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

typedef struct sp_channel sp_channel;

/* Something that is due on one virtual channel. */
typedef struct {
    uint64_t due;
    sp_channel *channel;
} sp_transit;

/* Start from {0}, and set `cycles`. */
typedef struct {
    sp_transit *front, *back;
    uint64_t cycles;
    sp_transit *items;
    size_t capacity;
} sp_line;

/* Makes room for `more` pushes. Fails only for want of memory. */
bool sp_line_reserve(sp_line *line, size_t more);

SP_INLINE size_t sp_line_count(const sp_line *line)
{
    return (size_t)(line->back - line->front);
}

SP_INLINE void sp_line_push(sp_line *line, uint64_t cycle, sp_channel *channel)
{
    *line->back++ = (sp_transit){cycle + line->cycles, channel};
}

SP_INLINE uint64_t sp_line_next(const sp_line *line)
{
    return line->front != line->back ? line->front->due : SP_NEVER;
}

/* Takes the front item if it is due. */
SP_INLINE bool sp_line_take(sp_line *line, uint64_t now, sp_channel **channel)
{
    if (line->front == line->back || line->front->due > now)
        return false;
    *channel = line->front++->channel;
    return true;
}

#endif
