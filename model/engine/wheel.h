/* A timing wheel of ports. Each port has at most one pending wake, and finding the next one costs
 * the same however far off it is, so idle time is free. Plain data: a copy is a working wheel. */
#ifndef SP_ENGINE_WHEEL_H
#define SP_ENGINE_WHEEL_H

#include <assert.h>

#include "model/engine/clock.h"
#include "model/engine/ports.h"

enum { SP_WHEEL_SLOTS = 64 };

typedef struct {
    uint64_t next;     /* no wake is earlier; SP_NEVER if there is none */
    uint64_t occupied; /* bit s: slot s holds a port */
    uint64_t far_next;
    uint32_t words;
    sp_ports far;                  /* wakes that were a full turn or more ahead when set */
    sp_ports slot[SP_WHEEL_SLOTS]; /* the others, by time modulo a turn */
    uint64_t far_due[SP_MAX_PORTS];
} sp_wheel;

void sp_wheel_init(sp_wheel *wheel, uint32_t ports);

/* The port must have no pending wake, and now <= due. */
SP_INLINE void sp_wheel_set(sp_wheel *wheel, uint32_t port, uint64_t due, uint64_t now)
{
    assert(now <= due);
    assert(!sp_ports_has(&wheel->far, port));
    wheel->next = sp_min(wheel->next, due);
    if (__builtin_expect(due - now < SP_WHEEL_SLOTS, 1)) {
        sp_ports_add(&wheel->slot[due % SP_WHEEL_SLOTS], port);
        wheel->occupied |= UINT64_C(1) << due % SP_WHEEL_SLOTS;
    } else {
        sp_ports_add(&wheel->far, port);
        wheel->far_due[port] = due;
        wheel->far_next = sp_min(wheel->far_next, due);
    }
}

/* The same for several ports of the first word, in the next cycle. */
SP_INLINE void sp_wheel_set_next(sp_wheel *wheel, uint64_t ports, uint64_t now)
{
    if (!ports)
        return;
    wheel->next = sp_min(wheel->next, now + 1);
    wheel->slot[(now + 1) % SP_WHEEL_SLOTS].word[0] |= ports;
    wheel->occupied |= UINT64_C(1) << (now + 1) % SP_WHEEL_SLOTS;
}

/* Withdraws the port's wake, which was set for `due`. */
void sp_wheel_cancel(sp_wheel *wheel, uint32_t port, uint64_t due, uint64_t now);

/* Returns and forgets the ports that wake at wheel->next. */
sp_ports sp_wheel_take(sp_wheel *wheel);

#endif
