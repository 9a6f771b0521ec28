#include "model/stats/packet_tracker.h"

#include <stdlib.h>

SP_APART bool sp_ledger_grow(sp_ledger *ledger)
{
    uint32_t capacity = ledger->capacity ? 2 * ledger->capacity : 64;
    uint64_t *entries = capacity > SP_MOST_PACKETS
                            ? NULL
                            : reallocarray(ledger->entries, capacity, sizeof *entries);
    if (!entries)
        return false;
    for (uint32_t ticket = ledger->capacity; ticket < capacity; ticket++)
        entries[ticket] = SP_LEDGER_FREE | (ticket + 1);
    ledger->entries = entries;
    ledger->capacity = capacity;
    return true;
}

uint64_t sp_ledger_open_count(const sp_ledger *ledger)
{
    uint64_t count = 0;
    for (uint32_t ticket = 0; ticket < ledger->capacity; ticket++)
        count += ledger->entries[ticket] < SP_LEDGER_FREE;
    return count;
}
