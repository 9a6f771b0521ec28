/* The inside of the coordinator, shared by the threads' loop and the exchange between processes. */
#ifndef SP_ENGINE_WORKERS_H
#define SP_ENGINE_WORKERS_H

#include "model/engine/coordinator.h"
#include "model/engine/event_queue.h"

/* What a lane, or a whole process, tells the others after a window. */
typedef struct {
    _Alignas(64) sp_run_progress progress;
    bool failed;
} sp_window_status;

/* A received envelope, and the state of the part that it is for. */
typedef struct {
    const sp_envelope *envelope;
    const void *self;
} sp_letter;

/* Mail and tidings are kept twice, for even and odd windows: a thread fills one while the others
 * still read the last, so they meet only once a window. */
typedef struct {
    sp_window_status status[2];
    sp_mail *mail[2];
    sp_coordinator *coordinator;
    uint32_t lane, turn;
    uint32_t *parts, part_count; /* its own, by their places in the agenda */
    uint32_t *letters_end;       /* for each of them; 0 if it has none */
    sp_letter *letters;          /* by place */
    uint32_t letter;             /* the next */
    size_t letter_capacity;
    uint64_t until_ps, messages, crossings;
    uint64_t resting_until_ps; /* how far the side has come that rests in this window */
    uint8_t side;              /* the one that runs */
    sp_event_queue event_queue;
    sp_outbox out;
} sp_worker;

struct sp_coordinator {
    sp_window_status abroad; /* of the other processes together */
    sp_part_list list;
    sp_lanes lanes;
    uint32_t group_size;
    const sp_cluster *cluster;
    bool affinity;
    uint64_t window_ps, until_ps;
    uint32_t *place_of; /* for each part, its place in its worker's agenda */
    sp_worker *workers;
    sp_run_progress progress;

    sp_mail *parcels; /* for each process, what goes there */
    sp_mail *imports; /* for each thread, what came for it */
    sp_bytes *outgoing, *incoming;
};

void sp_window_status_add(sp_window_status *sum, const sp_window_status *more);

/* Swaps this window's mail and tidings with the other processes, while the other threads wait. */
bool sp_exchange_mail(sp_coordinator *coordinator, const sp_window_status *here, sp_error *error);

#endif
