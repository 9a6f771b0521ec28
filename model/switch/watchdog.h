/* The PFC watchdog times every paused output. It expires after watchdog_ms, and again each time the
 * pause has doubled in length. A switch that stands alone then lifts the pause. A fabric first
 * looks for a cycle of pauses, which no single switch can see. */
#ifndef SP_SWITCH_WATCHDOG_H
#define SP_SWITCH_WATCHDOG_H

#include "model/switch/switch.h"

/* For a paused output: the cycle in which its pause began, and that in which it next expires. */
uint64_t sp_watchdog_paused_since(const sp_switch *sw, uint32_t output, uint32_t priority);
uint64_t sp_watchdog_due(const sp_switch *sw, uint32_t output, uint32_t priority);

/* `expiries` counts those of this pause, from 1. The handler may lift the pause. */
typedef void sp_watchdog_handler(void *context, uint32_t output, uint32_t priority,
                                 uint16_t expiries);

/* Calls `handle` for each pause that is due by the switch's present cycle. Returns the cycle in
 * which the next is due, or SP_NEVER. */
uint64_t sp_watchdog_expire(sp_switch *sw, sp_watchdog_handler *handle, void *context);

#endif
