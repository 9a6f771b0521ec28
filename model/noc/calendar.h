/* A calendar queue for the flits and credits that take longer than their delay line: those on a
 * longer link, and those that wait for a link behind others. Each joins its line when it has only
 * the line's own time to go. */
#ifndef SP_NOC_CALENDAR_H
#define SP_NOC_CALENDAR_H

#include "model/noc/line.h"

enum { SP_CALENDAR_LINES = 6, SP_CALENDAR_DAYS = 1024 };

typedef struct {
    sp_channel *channel;
    uint64_t cycle;
    uint32_t line;
    uint32_t next; /* an index of `entries`; 0 ends a list */
} sp_calendar_entry;

/* A zeroed calendar is empty. */
typedef struct {
    sp_calendar_entry *entries;
    uint32_t capacity, spare;
    uint64_t counts[SP_CALENDAR_LINES];
    uint32_t first[SP_CALENDAR_DAYS]; /* by cycle, modulo their number */
} sp_calendar;

/* Both fail only for want of memory. */
bool sp_calendar_grow(sp_calendar *calendar);

SP_INLINE bool sp_calendar_add(sp_calendar *calendar, uint64_t cycle, uint32_t line,
                               sp_channel *channel)
{
    if (!calendar->spare && !sp_calendar_grow(calendar))
        return false;
    uint32_t index = calendar->spare;
    uint32_t *first = &calendar->first[cycle % SP_CALENDAR_DAYS];
    calendar->spare = calendar->entries[index].next;
    calendar->entries[index] = (sp_calendar_entry){channel, cycle, line, *first};
    calendar->counts[line]++;
    *first = index;
    return true;
}

/* The first cycle from `now` in which something may be due, or `latest` if that is earlier. */
uint64_t sp_calendar_next(const sp_calendar *calendar, uint64_t now, uint64_t latest);
/* Sends what is due down its line, which must have room. */
void sp_calendar_release(sp_calendar *calendar, uint64_t now, sp_line *lines);
void sp_calendar_free(sp_calendar *calendar);

#endif
