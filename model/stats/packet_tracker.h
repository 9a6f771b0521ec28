/* Knows each packet in flight by its identity, so that one packet lost and another sent twice do
 * not cancel. A packet carries a ticket, which is the index of its entry. The monitors of a switch
 * and of a mesh both use it.
 *
 * An entry is a struct of the owner's choosing, whose first member is the identity. Every call
 * takes its size, so that a constant size costs nothing. */
#ifndef SP_STATS_PACKET_TRACKER_H
#define SP_STATS_PACKET_TRACKER_H

#include "model/engine/packet.h"

/* Every identity is below this. A free entry holds it instead, added to the next free ticket. */
#define SP_TRACKER_FREE (UINT64_C(0xff) << 56)

/* Start from {0}, and free `entries`. The rest of an entry is zero until its owner writes to it. */
typedef struct {
    void *entries;
    uint32_t capacity, first_free; /* if they are equal, no entry is free */
} sp_packet_tracker;

bool sp_packet_tracker_grow(sp_packet_tracker *tracker, size_t entry_size);

SP_INLINE uint64_t *sp_packet_tracker_identity(const sp_packet_tracker *tracker, size_t entry_size,
                                               uint32_t ticket)
{
    return (void *)((char *)tracker->entries + ticket * entry_size);
}

/* Gives a packet its entry and its ticket. Fails only for want of memory. */
SP_INLINE bool sp_packet_tracker_enter(sp_packet_tracker *tracker, size_t entry_size,
                                       uint64_t identity, uint32_t *ticket)
{
    uint32_t taken = tracker->first_free;
    if (__builtin_expect(taken == tracker->capacity, 0) &&
        !sp_packet_tracker_grow(tracker, entry_size))
        return false;
    uint64_t *entry = sp_packet_tracker_identity(tracker, entry_size, taken);
    tracker->first_free = (uint32_t)*entry;
    *entry = identity;
    *ticket = taken;
    return true;
}

/* False if the packet has left before, or never entered. */
SP_INLINE bool sp_packet_tracker_knows(const sp_packet_tracker *tracker, size_t entry_size,
                                       uint64_t identity, uint32_t ticket)
{
    return ticket < tracker->capacity &&
           *sp_packet_tracker_identity(tracker, entry_size, ticket) == identity;
}

/* Frees the entry of a packet that the tracker knows. */
SP_INLINE void sp_packet_tracker_leave(sp_packet_tracker *tracker, size_t entry_size,
                                       uint32_t ticket)
{
    *sp_packet_tracker_identity(tracker, entry_size, ticket) =
        SP_TRACKER_FREE | tracker->first_free;
    tracker->first_free = ticket;
}

/* How many packets have entered and not left. */
uint64_t sp_packet_tracker_open_count(const sp_packet_tracker *tracker, size_t entry_size);

#endif
