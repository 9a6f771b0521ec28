#include "model/run/events.h"

const char *const sp_event_names[] = {"switch_packet_arrive",
                                      "switch_packet_enqueue",
                                      "switch_schedule",
                                      "switch_xbar_transfer",
                                      "switch_packet_depart",
                                      "switch_packet_drop",
                                      "switch_pfc_pause",
                                      "switch_pfc_resume",
                                      "switch_ecn_mark",
                                      "compute_start",
                                      "compute_end",
                                      "comm_start",
                                      "comm_end",
                                      NULL};

static void tell(const sp_observer *observer, sp_event about, sp_event_kind kind, uint64_t from_ps,
                 uint64_t to_ps)
{
    about.kind = kind;
    about.time_ps = from_ps;
    about.duration_ps = to_ps - from_ps;
    observer->event(observer->context, &about);
}

static sp_event about_packet(const sp_packet *packet)
{
    return (sp_event){.input = packet->input,
                      .output = packet->output,
                      .priority = packet->priority,
                      .id = packet->id,
                      .bytes = packet->bytes};
}

static void tell_enqueueing(const sp_observer *observer, sp_event about, const sp_timeline *t)
{
    about.buffered_ps = t->released_ps - t->enqueued_ps;
    tell(observer, about, SP_EVENT_PACKET_ENQUEUE, t->enqueued_ps, t->matched_ps);
}

void sp_tell_delivery(const sp_observer *observer, const sp_packet *packet, const sp_timeline *t)
{
    sp_event about = about_packet(packet);
    tell(observer, about, SP_EVENT_PACKET_ARRIVE, t->first_bit_ps, t->received_ps);
    tell_enqueueing(observer, about, t);
    tell(observer, about, SP_EVENT_SCHEDULE, t->matched_ps, t->scheduled_ps);
    tell(observer, about, SP_EVENT_XBAR_TRANSFER, t->scheduled_ps, t->crossed_ps);
    if (packet->flags & SP_PACKET_MARKED)
        tell(observer, about, SP_EVENT_ECN_MARK, t->crossed_ps, t->crossed_ps);
    about.waited_ps = t->sending_ps - t->ready_ps;
    tell(observer, about, SP_EVENT_PACKET_DEPART, t->sending_ps, t->last_bit_ps);
}

typedef struct {
    const sp_observer *observer;
    const sp_switch *sw;
    uint64_t now_ps;
    bool is_matched;
} census;

static void tell_left(void *context, const sp_packet *packet, const sp_departure *departure)
{
    (void)departure;
    const census *at = context;
    sp_timeline t = sp_switch_timeline(at->sw, packet, &(sp_departure){0});
    t.matched_ps = at->is_matched ? t.matched_ps : at->now_ps;
    t.released_ps = at->is_matched ? sp_min(t.released_ps, at->now_ps) : at->now_ps;
    sp_event about = about_packet(packet);
    about.is_left_inside = true;
    if (t.enqueued_ps <= t.matched_ps && t.matched_ps <= t.released_ps)
        tell_enqueueing(at->observer, about, &t);
}

void sp_tell_left_inside(const sp_observer *observer, const sp_switch *sw, uint64_t now_ps)
{
    sp_visit_buffer(sw, tell_left, &(census){observer, sw, now_ps, false});
    sp_visit_outputs(sw, tell_left, &(census){observer, sw, now_ps, true});
}

void sp_tell_drop(const sp_observer *observer, const sp_packet *packet, uint64_t time_ps)
{
    sp_event about = about_packet(packet);
    tell(observer, about, SP_EVENT_PACKET_ARRIVE, packet->first_bit_ps, packet->first_bit_ps);
    tell(observer, about, SP_EVENT_PACKET_DROP, time_ps, time_ps);
}

void sp_tell_frame(const sp_observer *observer, uint32_t input, uint32_t priority, bool paused,
                   uint64_t time_ps)
{
    sp_event about = {.input = input, .output = input, .priority = priority};
    tell(observer, about, paused ? SP_EVENT_PFC_PAUSE : SP_EVENT_PFC_RESUME, time_ps, time_ps);
}

void sp_tell_flow(const sp_observer *observer, const sp_flow *flow, uint32_t index, uint64_t end_ps)
{
    sp_event about = {.input = flow->from,
                      .output = flow->to,
                      .priority = flow->priority,
                      .id = index,
                      .bytes = flow->bytes};
    uint64_t start_ps = sp_ps_of_ns(flow->start_ns);
    uint64_t ready_ps = sp_flow_ready_ps(flow);
    if (ready_ps > start_ps) {
        tell(observer, about, SP_EVENT_COMPUTE_START, start_ps, start_ps);
        tell(observer, about, SP_EVENT_COMPUTE_END, ready_ps, ready_ps);
    }
    tell(observer, about, SP_EVENT_COMM_START, ready_ps, ready_ps);
    tell(observer, about, SP_EVENT_COMM_END, end_ps, end_ps);
}
