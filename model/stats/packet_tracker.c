#include "model/stats/packet_tracker.h"

#include <stdlib.h>
#include <string.h>

SP_NOINLINE bool sp_packet_tracker_grow(sp_packet_tracker *tracker, size_t entry_size)
{
    uint32_t old = tracker->capacity;
    uint32_t capacity = old ? 2 * old : 64;
    char *entries =
        capacity > SP_MOST_PACKETS ? NULL : reallocarray(tracker->entries, capacity, entry_size);
    if (!entries)
        return false;
    memset(entries + old * entry_size, 0, (capacity - old) * entry_size);
    tracker->entries = entries;
    tracker->capacity = capacity;
    for (uint32_t ticket = old; ticket < capacity; ticket++)
        *sp_packet_tracker_identity(tracker, entry_size, ticket) = SP_TRACKER_FREE | (ticket + 1);
    return true;
}

uint64_t sp_packet_tracker_open_count(const sp_packet_tracker *tracker, size_t entry_size)
{
    uint64_t count = 0;
    for (uint32_t ticket = 0; ticket < tracker->capacity; ticket++)
        count += *sp_packet_tracker_identity(tracker, entry_size, ticket) < SP_TRACKER_FREE;
    return count;
}
