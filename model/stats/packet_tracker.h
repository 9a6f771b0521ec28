/* Knows each packet in flight by its identity, so that one lost and one sent twice do not cancel.
 * A packet carries a ticket, the index of its entry. Memory follows the packets in flight. */
#ifndef SP_STATS_PACKET_TRACKER_H
#define SP_STATS_PACKET_TRACKER_H

#include "model/engine/packet.h"

/* An entry holds an identity or, with a priority that no packet has, the next free ticket. */
#define SP_LEDGER_FREE (UINT64_C(0xff) << 56)

/* Start from {0}; free `entries`. */
typedef struct {
    uint64_t *entries;
    uint32_t capacity, first_free; /* first_free == capacity: none is free */
} sp_ledger;

bool sp_ledger_grow(sp_ledger *ledger);

/* Gives the packet its ticket. Fails only for want of memory. */
SP_INLINE bool sp_ledger_enter(sp_ledger *ledger, sp_packet *packet)
{
    uint64_t identity = sp_identity(packet);
    uint32_t ticket = ledger->first_free;
    if (__builtin_expect(ticket == ledger->capacity, 0) && !sp_ledger_grow(ledger))
        return false;
    ledger->first_free = (uint32_t)ledger->entries[ticket];
    ledger->entries[ticket] = identity;
    packet->ticket = ticket;
    return true;
}

SP_INLINE bool sp_ledger_knows(const sp_ledger *ledger, const sp_packet *packet)
{
    return packet->ticket < ledger->capacity &&
           ledger->entries[packet->ticket] == sp_identity(packet);
}

/* Returns false if the packet has left before, or never came. */
SP_INLINE bool sp_ledger_leave(sp_ledger *ledger, const sp_packet *packet)
{
    uint32_t ticket = packet->ticket;
    if (__builtin_expect(!sp_ledger_knows(ledger, packet), 0))
        return false;
    ledger->entries[ticket] = SP_LEDGER_FREE | ledger->first_free;
    ledger->first_free = ticket;
    return true;
}

/* How many have entered and not left. */
uint64_t sp_ledger_open_count(const sp_ledger *ledger);

#endif
