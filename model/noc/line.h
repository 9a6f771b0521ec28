/* The delay lines that carry flits and credits. All that enters one line takes the same time, so a
 * line is a queue of batches in the order of time, and its front is its only pending wake. */
#ifndef SP_NOC_LINE_H
#define SP_NOC_LINE_H

#include "model/engine/clock.h"
#include "model/engine/ports.h"
#include "switchproof/value.h"

typedef struct sp_channel sp_channel;

typedef struct {
    sp_channel **first, **end;
} sp_channels;

/* The items that entered in one cycle. */
typedef struct {
    uint64_t due;
    size_t count;
} sp_batch;

/* An item names the channel on which something is due. It is written at `back`, and then
 * dispatched. */
typedef struct {
    sp_channel **front, **back;
    uint64_t cycles;
    sp_batch *batches;            /* a ring */
    uint32_t oldest, next, wraps; /* indices into it, once masked by `wraps` */
    sp_channel **items;           /* for the owner to free */
    size_t capacity;
} sp_line;

/* Both fail only for want of memory. */
bool sp_line_init(sp_line *line, uint32_t cycles, uint32_t batches_a_cycle, sp_arena **arena);
bool sp_line_reserve(sp_line *line, size_t more);

SP_INLINE size_t sp_line_count(const sp_line *line)
{
    return (size_t)(line->back - line->front);
}

/* The items from `back` to `end` set out in `cycle`. */
SP_INLINE void sp_line_dispatch(sp_line *line, sp_channel **end, uint64_t cycle)
{
    line->batches[line->next & line->wraps] =
        (sp_batch){cycle + line->cycles, (size_t)(end - line->back)};
    line->next += end != line->back;
    line->back = end;
}

SP_INLINE uint64_t sp_line_next(const sp_line *line)
{
    return line->oldest != line->next ? line->batches[line->oldest & line->wraps].due : SP_NEVER;
}

/* Takes all that is due. It stays in place until the line is next reserved. */
SP_INLINE sp_channels sp_line_take(sp_line *line, uint64_t now)
{
    sp_channel **first = line->front;
    while (sp_line_next(line) <= now)
        line->front += line->batches[line->oldest++ & line->wraps].count;
    return (sp_channels){first, line->front};
}

/* A large mesh does not fit the cache, so a loop prefetches for the item that is so many ahead. */
SP_INLINE sp_channel *sp_ahead(sp_channel *const *at, sp_channels channels, ptrdiff_t items)
{
    return *(at + items < channels.end ? at + items : at);
}

#define SP_FOR_EACH_CHANNEL(channel, channels)                   \
    for (sp_channel **channel##_at = (channels).first, *channel; \
         channel##_at != (channels).end && (channel = *channel##_at, true); channel##_at++)

#endif
