#include "model/noc/calendar.h"

#include <stdlib.h>

bool sp_calendar_grow(sp_calendar *calendar)
{
    uint32_t used = calendar->capacity ? calendar->capacity : 1;
    uint32_t capacity = 2 * used + 62;
    sp_calendar_entry *entries =
        capacity > used ? reallocarray(calendar->entries, capacity, sizeof *entries) : NULL;
    if (!entries)
        return false;
    for (uint32_t i = used; i < capacity; i++)
        entries[i].next = i + 1 < capacity ? i + 1 : 0;
    calendar->entries = entries;
    calendar->capacity = capacity;
    calendar->spare = used;
    return true;
}

uint64_t sp_calendar_next(const sp_calendar *calendar, uint64_t now, uint64_t latest)
{
    uint64_t count = 0;
    for (uint32_t line = 0; line < SP_CALENDAR_LINES; line++)
        count += calendar->counts[line];
    for (uint64_t cycle = now; count && cycle < latest; cycle++)
        if (calendar->first[cycle % SP_CALENDAR_DAYS])
            return cycle;
    return latest;
}

void sp_calendar_release(sp_calendar *calendar, uint64_t now, sp_line *lines)
{
    sp_channel **ends[SP_CALENDAR_LINES];
    for (uint32_t line = 0; line < SP_CALENDAR_LINES; line++)
        ends[line] = lines[line].back;
    for (uint32_t *link = &calendar->first[now % SP_CALENDAR_DAYS]; *link;) {
        uint32_t index = *link;
        sp_calendar_entry *entry = &calendar->entries[index];
        if (entry->cycle > now) {
            link = &entry->next;
            continue;
        }
        *ends[entry->line]++ = entry->channel;
        *link = entry->next;
        entry->next = calendar->spare;
        calendar->spare = index;
    }
    for (uint32_t line = 0; line < SP_CALENDAR_LINES; line++) {
        calendar->counts[line] -= (uint64_t)(ends[line] - lines[line].back);
        sp_line_dispatch(&lines[line], ends[line], now);
    }
}

void sp_calendar_free(sp_calendar *calendar)
{
    free(calendar->entries);
}
