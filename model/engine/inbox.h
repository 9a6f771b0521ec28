/* Messages that a part keeps until they are due, in a ring that is sorted by time and then by port.
 * Ties stay in the order of arrival. Most messages arrive in order, and cost one copy. */
#ifndef SP_ENGINE_INBOX_H
#define SP_ENGINE_INBOX_H

#include <assert.h>

#include "model/engine/part.h"

/* Start from {0}; free `items`. */
typedef struct {
    sp_part_message *items;
    uint32_t first, count, capacity; /* a power of two */
} sp_inbox;

bool sp_inbox_grow(sp_inbox *inbox);

/* The k-th earliest. */
static inline sp_part_message *sp_inbox_at(const sp_inbox *inbox, uint32_t k)
{
    return &inbox->items[(inbox->first + k) & (inbox->capacity - 1)];
}

static inline uint64_t sp_inbox_next(const sp_inbox *inbox)
{
    return inbox->count ? inbox->items[inbox->first].time_ps : SP_NEVER;
}

/* Returns the new message, for its body to be filled in, or NULL if memory has run out. */
static inline sp_part_message *sp_inbox_add(sp_inbox *inbox, uint64_t time_ps, uint32_t port)
{
    if (__builtin_expect(inbox->count == inbox->capacity, 0) && !sp_inbox_grow(inbox))
        return NULL;
    uint32_t place = inbox->count++;
    for (; place; place--) {
        const sp_part_message *before = sp_inbox_at(inbox, place - 1);
        if (before->time_ps < time_ps || (before->time_ps == time_ps && before->port <= port))
            break;
        *sp_inbox_at(inbox, place) = *before;
    }
    sp_part_message *message = sp_inbox_at(inbox, place);
    message->time_ps = time_ps;
    message->port = port;
    return message;
}

/* Removes the earliest, which stays valid until the next is added. */
static inline const sp_part_message *sp_inbox_take(sp_inbox *inbox)
{
    assert(inbox->count > 0);
    const sp_part_message *message = &inbox->items[inbox->first];
    inbox->count--;
    /* An empty ring starts again at its beginning, which keeps it in fewer cache lines. */
    inbox->first = (inbox->first + 1) & (inbox->capacity - 1) & -(uint32_t)(inbox->count != 0);
    return message;
}

#endif
