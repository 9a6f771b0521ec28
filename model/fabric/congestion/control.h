/* Congestion control: when a flow may send its next packet. Timers are never woken for; they are
 * caught up with when the flow next sends or hears something. docs/fabric.md gives the rules. */
#ifndef SP_FABRIC_CONGESTION_CONTROL_H
#define SP_FABRIC_CONGESTION_CONTROL_H

#include "switchproof/fabric.h"

typedef struct {
    double line_gbps, rate_gbps, target_gbps, alpha;
    uint64_t timer_ps, cut_ps; /* when the timer last ran, and the last CNP that counted */
    uint64_t bytes, timer_steps, byte_steps;
    bool was_cut;
} sp_dcqcn;

void sp_dcqcn_start(sp_dcqcn *flow, double line_gbps);
void sp_dcqcn_hear_cnp(sp_dcqcn *flow, const sp_dcqcn_config *config, uint64_t now_ps);
/* Counts a packet, and returns the least time from its first bit to the next one's. */
uint64_t sp_dcqcn_send(sp_dcqcn *flow, const sp_dcqcn_config *config, uint32_t bytes,
                       uint64_t now_ps);

/* A window in packets that follows the round trip, after Swift (Kumar and others, 2020). */
typedef struct {
    double packets, most_packets;
    uint64_t idle_ps, last_ps; /* round trips: on an idle path, and the last measured */
    uint64_t calm_until_ps;    /* it shrinks once in a round trip */
} sp_rtt_window;

void sp_rtt_start(sp_rtt_window *flow, const sp_rtt_config *config, uint64_t idle_ps,
                  double packet_ps);
void sp_rtt_hear_ack(sp_rtt_window *flow, const sp_rtt_config *config, uint64_t packets,
                     uint64_t round_trip_ps, uint64_t now_ps);
void sp_rtt_hear_loss(sp_rtt_window *flow, uint64_t now_ps);
/* Below one packet, the window becomes a gap between packets. */
uint64_t sp_rtt_gap_ps(const sp_rtt_window *flow);

#endif
