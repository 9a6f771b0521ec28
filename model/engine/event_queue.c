#include "model/engine/event_queue.h"

#include <stdlib.h>
#include <string.h>

bool sp_agenda_init(sp_agenda *agenda, uint32_t parts)
{
    *agenda = (sp_agenda){{NULL}, 0};
    for (size_t count = sp_max(parts, 1);; agenda->top++) {
        size_t groups = sp_divide_up(count, SP_AGENDA_FAN);
        size_t size = groups * SP_AGENDA_FAN * sizeof(uint64_t);
        agenda->level[agenda->top] = aligned_alloc(64, size);
        if (!agenda->level[agenda->top])
            return false;
        memset(agenda->level[agenda->top], 0xff, size);
        if (count == 1 && agenda->top)
            return true;
        count = groups;
    }
}

void sp_agenda_free(sp_agenda *agenda)
{
    for (uint32_t l = 0; l < SP_AGENDA_LEVELS; l++)
        free(agenda->level[l]);
}

/* Visits the children of one node, and returns the earliest of their new times. */
static uint64_t visit(sp_agenda *agenda, uint32_t level, uint32_t parent, uint64_t until_ps,
                      sp_agenda_visitor *wake, void *context)
{
    uint32_t first = parent * SP_AGENDA_FAN;
    uint64_t *times = agenda->level[level] + first;
    uint32_t due = 0;
    for (uint32_t k = 0; k < SP_AGENDA_FAN; k++)
        due |= (uint32_t)(times[k] < until_ps) << k;
    for (; due; due &= due - 1) {
        uint32_t k = (uint32_t)__builtin_ctz(due);
        times[k] = level ? visit(agenda, level - 1, first + k, until_ps, wake, context)
                         : wake(context, first + k, times[k]);
    }
    uint64_t earliest = SP_NEVER;
    for (uint32_t k = 0; k < SP_AGENDA_FAN; k++)
        earliest = sp_min(earliest, times[k]);
    return earliest;
}

void sp_agenda_visit(sp_agenda *agenda, uint64_t until_ps, sp_agenda_visitor *wake, void *context)
{
    agenda->level[agenda->top][0] = visit(agenda, agenda->top - 1, 0, until_ps, wake, context);
}
