/* The packets that a mesh's sources offer. A source makes its next packet only when the last has
 * been taken, so one that is held back takes no memory. */
#ifndef SP_NOC_OFFERS_H
#define SP_NOC_OFFERS_H

#include "model/engine/clock.h"
#include "scenario/network/mesh.h"

typedef struct {
    uint64_t cycle; /* when it began to wait; SP_NEVER if there is none */
    uint32_t to, flits;
    uint32_t flow;
    uint8_t coins; /* random bits, for ties on its route */
    bool ends_flow;
} sp_offer;

/* Plain data: a copy makes the same packets. Gaps have their own stream, so that two runs at
 * different loads see the same sizes and destinations. */
typedef struct {
    sp_offer next;
    uint64_t random, gap_random;
    uint64_t taken_flits;
    double slot; /* the time reached. A node has one slot a cycle, and a host one for each row */
    double gap_scale; /* turns an exponential of mean 1 into a gap; infinite if it never sends */
    double on_slots,
        off_slots; /* on_off: what is left of this on period, and the mean off period */
    sp_mesh_targets targets;
    bool in_burst;
    uint32_t node;
    size_t first_flow, end_flow; /* its part of `order` that is still to be sent */
    uint64_t sent_bytes;         /* of the first of those */
} sp_mesh_source;

typedef struct {
    uint64_t cycle; /* of its next packet */
    uint32_t source;
} sp_waiting_source;

typedef struct {
    const sp_scenario *scenario;
    sp_clock clock;
    sp_mesh_sizes sizes;
    bool has_host; /* then it is the one source */
    sp_mesh_source *sources;
    uint32_t source_count;
    sp_waiting_source *event_queue; /* a heap, by cycle */
    uint32_t event_queue_count;
    const sp_flow *flows; /* finite traffic: the scenario's, or one from each sender */
    size_t flow_count;
    uint32_t *order; /* the flows by source, and then by time */
} sp_offers;

/* Fails only for want of memory. */
bool sp_offers_init(sp_offers *offers, const sp_scenario *scenario, sp_arena **arena);

static inline uint32_t sp_offers_first(const sp_offers *offers)
{
    return offers->event_queue[0].source;
}

static inline uint64_t sp_offers_next(const sp_offers *offers)
{
    return offers->event_queue_count ? offers->event_queue[0].cycle : SP_NEVER;
}

/* Takes the earliest packet. Its source is out of the event queue until it is resumed. */
sp_offer sp_offers_take(sp_offers *offers);
void sp_offers_resume(sp_offers *offers, uint32_t source);

/* The flits that came to a source before `cycle`, and have not been taken. */
uint64_t sp_offers_backlog(const sp_offers *offers, uint32_t source, uint64_t cycle);

/* arrivals.c: endless traffic. A source's `node` and streams are set before it is started. */
void sp_arrivals_start(const sp_offers *offers, sp_mesh_source *source);
void sp_arrivals_advance(const sp_offers *offers, sp_mesh_source *source);
uint32_t sp_arrivals_destination(const sp_offers *offers, sp_mesh_source *source);

#endif
