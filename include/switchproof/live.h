/* A switch for a host simulator to call: send it a message, and learn when the last packet leaves.
 *
 * The answer is exact for all messages sent so far. A later message can still delay an earlier one
 * that it overlaps, so an answer is the earliest time that is possible. */
#ifndef SWITCHPROOF_LIVE_H
#define SWITCHPROOF_LIVE_H

#include "switchproof/metrics.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct sp_live_switch sp_live_switch;

typedef struct {
    uint64_t bytes;
    uint32_t input, output, priority;
    uint64_t time_ps; /* never less than that of the message before */
} sp_message;

typedef struct {
    bool delivered;           /* false if some of it was dropped */
    uint64_t dropped_bytes;   /* of payload */
    uint64_t completion_ps;   /* when the last bit of the last packet that got through left */
    uint64_t source_wait_ps;  /* from the message's time to that packet's first bit */
    sp_breakdown last_packet; /* from there to completion_ps */
} sp_delivery;

/* Copies the scenario's switch, seed, traffic.mtu_bytes and traffic.overhead_bytes, so the scenario
 * may then be freed. `priorities` is a mask of the priorities that messages will use, for which PFC
 * headroom and static partitions are laid out. */
sp_live_switch *sp_live_switch_create(const sp_scenario *scenario, uint32_t priorities,
                                      sp_error *error);
void sp_live_switch_destroy(sp_live_switch *live);

/* Costs a copy of the switch and a run until the message has left. A message with a port or
 * priority that does not exist, no bytes, or a time in the past is refused and changes nothing. */
bool sp_live_switch_send(sp_live_switch *live, const sp_message *message, sp_delivery *delivery,
                         sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
