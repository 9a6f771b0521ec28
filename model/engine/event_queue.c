#include "model/engine/event_queue.h"

#include <stdlib.h>
#include <string.h>

bool sp_event_queue_init(sp_event_queue *event_queue, uint32_t parts)
{
    *event_queue = (sp_event_queue){{NULL}, 0};
    for (size_t count = sp_max(parts, 1);; event_queue->top++) {
        size_t groups = sp_divide_up(count, SP_EVENT_QUEUE_FAN);
        size_t size = groups * SP_EVENT_QUEUE_FAN * sizeof(uint64_t);
        event_queue->level[event_queue->top] = aligned_alloc(64, size);
        if (!event_queue->level[event_queue->top])
            return false;
        memset(event_queue->level[event_queue->top], 0xff, size);
        if (count == 1 && event_queue->top)
            return true;
        count = groups;
    }
}

void sp_event_queue_free(sp_event_queue *event_queue)
{
    for (uint32_t l = 0; l < SP_EVENT_QUEUE_LEVELS; l++)
        free(event_queue->level[l]);
}

/* Visits the children of one node, and returns the earliest of their new times. */
static uint64_t visit(sp_event_queue *event_queue, uint32_t level, uint32_t parent,
                      uint64_t until_ps, sp_event_queue_visitor *wake, void *context)
{
    uint32_t first = parent * SP_EVENT_QUEUE_FAN;
    uint64_t *times = event_queue->level[level] + first;
    uint32_t due = 0;
    for (uint32_t k = 0; k < SP_EVENT_QUEUE_FAN; k++)
        due |= (uint32_t)(times[k] < until_ps) << k;
    for (; due; due &= due - 1) {
        uint32_t k = (uint32_t)__builtin_ctz(due);
        times[k] = level ? visit(event_queue, level - 1, first + k, until_ps, wake, context)
                         : wake(context, first + k, times[k]);
    }
    uint64_t earliest = SP_NEVER;
    for (uint32_t k = 0; k < SP_EVENT_QUEUE_FAN; k++)
        earliest = sp_min(earliest, times[k]);
    return earliest;
}

void sp_event_queue_visit(sp_event_queue *event_queue, uint64_t until_ps,
                          sp_event_queue_visitor *wake, void *context)
{
    event_queue->level[event_queue->top][0] =
        visit(event_queue, event_queue->top - 1, 0, until_ps, wake, context);
}
