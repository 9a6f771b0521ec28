/* Tells an observer of a packet's or a flow's events. */
#ifndef SP_RUN_EVENTS_H
#define SP_RUN_EVENTS_H

#include "model/run/flows.h"
#include "switchproof/run.h"

void sp_tell_delivery(const sp_observer *observer, const sp_packet *packet,
                      const sp_timeline *timeline);
void sp_tell_left_inside(const sp_observer *observer, const sp_switch *sw, uint64_t now_ps);
void sp_tell_drop(const sp_observer *observer, const sp_packet *packet, uint64_t time_ps);
void sp_tell_frame(const sp_observer *observer, uint32_t input, uint32_t priority, bool paused,
                   uint64_t time_ps);
void sp_tell_flow(const sp_observer *observer, const sp_flow *flow, uint32_t index,
                  uint64_t end_ps);

#endif
