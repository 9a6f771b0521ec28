#include "model/stats/packet_tracker.h"

#include <stdlib.h>

SP_NOINLINE bool sp_packet_tracker_grow(sp_packet_tracker *tracker)
{
    uint32_t capacity = tracker->capacity ? 2 * tracker->capacity : 64;
    uint64_t *entries = capacity > SP_MOST_PACKETS
                            ? NULL
                            : reallocarray(tracker->entries, capacity, sizeof *entries);
    if (!entries)
        return false;
    for (uint32_t ticket = tracker->capacity; ticket < capacity; ticket++)
        entries[ticket] = SP_TRACKER_FREE | (ticket + 1);
    tracker->entries = entries;
    tracker->capacity = capacity;
    return true;
}

uint64_t sp_packet_tracker_open_count(const sp_packet_tracker *tracker)
{
    uint64_t count = 0;
    for (uint32_t ticket = 0; ticket < tracker->capacity; ticket++)
        count += tracker->entries[ticket] < SP_TRACKER_FREE;
    return count;
}
