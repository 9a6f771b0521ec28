/* Knows each packet in flight by its identity, so that one lost and one sent twice do not cancel.
 * A packet carries a ticket, the index of its entry. Memory follows the packets in flight. */
#ifndef SP_STATS_PACKET_TRACKER_H
#define SP_STATS_PACKET_TRACKER_H

#include "model/engine/packet.h"

/* An entry holds an identity or, with a priority that no packet has, the next free ticket. */
#define SP_TRACKER_FREE (UINT64_C(0xff) << 56)

/* Start from {0}; free `entries`. */
typedef struct {
    uint64_t *entries;
    uint32_t capacity, first_free; /* first_free == capacity: none is free */
} sp_packet_tracker;

bool sp_packet_tracker_grow(sp_packet_tracker *tracker);

/* Gives the packet its ticket. Fails only for want of memory. */
SP_INLINE bool sp_packet_tracker_enter(sp_packet_tracker *tracker, sp_packet *packet)
{
    uint64_t identity = sp_identity(packet);
    uint32_t ticket = tracker->first_free;
    if (__builtin_expect(ticket == tracker->capacity, 0) && !sp_packet_tracker_grow(tracker))
        return false;
    tracker->first_free = (uint32_t)tracker->entries[ticket];
    tracker->entries[ticket] = identity;
    packet->ticket = ticket;
    return true;
}

SP_INLINE bool sp_packet_tracker_knows(const sp_packet_tracker *tracker, const sp_packet *packet)
{
    return packet->ticket < tracker->capacity &&
           tracker->entries[packet->ticket] == sp_identity(packet);
}

/* Returns false if the packet has left before, or never came. */
SP_INLINE bool sp_packet_tracker_leave(sp_packet_tracker *tracker, const sp_packet *packet)
{
    uint32_t ticket = packet->ticket;
    if (__builtin_expect(!sp_packet_tracker_knows(tracker, packet), 0))
        return false;
    tracker->entries[ticket] = SP_TRACKER_FREE | tracker->first_free;
    tracker->first_free = ticket;
    return true;
}

/* How many have entered and not left. */
uint64_t sp_packet_tracker_open_count(const sp_packet_tracker *tracker);

#endif
