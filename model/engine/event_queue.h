/* The one wake of each part, in a tree whose every node holds the earliest of its 16 children. A
 * window visits the parts that are due in the order of their numbers, at a constant cost each when
 * many are, and never looks at a branch that is idle. */
#ifndef SP_ENGINE_EVENT_QUEUE_H
#define SP_ENGINE_EVENT_QUEUE_H

#include "model/engine/clock.h"
#include "switchproof/value.h"

enum { SP_AGENDA_FAN = 16, SP_AGENDA_LEVELS = 9 };

typedef struct {
    uint64_t *level[SP_AGENDA_LEVELS]; /* 0 holds the parts, and `top` one time */
    uint32_t top;
} sp_agenda;

/* No part has a wake. */
bool sp_agenda_init(sp_agenda *agenda, uint32_t parts);
void sp_agenda_free(sp_agenda *agenda);

static inline uint64_t sp_agenda_earliest(const sp_agenda *agenda)
{
    return agenda->level[agenda->top][0];
}

/* Moves the part's wake to time 0, so that the next visit finds it. */
static inline void sp_agenda_call(sp_agenda *agenda, uint32_t part)
{
    for (uint32_t l = 0; l <= agenda->top; l++, part /= SP_AGENDA_FAN)
        agenda->level[l][part] = 0;
}

/* Calls `wake` for each part that is due before `until_ps`; it returns the part's next wake. */
typedef uint64_t sp_agenda_visitor(void *context, uint32_t part, uint64_t due_ps);
void sp_agenda_visit(sp_agenda *agenda, uint64_t until_ps, sp_agenda_visitor *wake, void *context);

#endif
