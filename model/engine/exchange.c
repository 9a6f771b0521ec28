/* Mail between processes. A parcel is the sender's tidings, in the room of one envelope, and then
 * the envelopes for the receiver's threads. */
#include <stdlib.h>
#include <string.h>

#include "model/engine/workers.h"

_Static_assert(sizeof(sp_window_status) == sizeof(sp_envelope), "tidings head a parcel");

static bool append(sp_mail *mail, const void *items, uint32_t count)
{
    while (mail->capacity - mail->count < count)
        if (!sp_mail_grow(mail))
            return false;
    if (count)
        memcpy(mail->items + mail->count, items, count * sizeof *mail->items);
    mail->count += count;
    return true;
}

static bool pack(sp_coordinator *coordinator, uint32_t process, const sp_window_status *here)
{
    uint32_t threads = coordinator->lanes.threads;
    sp_mail *parcel = &coordinator->parcels[process];
    parcel->count = 0;
    bool ok = append(parcel, here, 1);
    for (uint32_t from = 0; from < threads; from++) {
        const sp_worker *worker = &coordinator->workers[from];
        for (uint32_t lane = process * threads; lane < (process + 1) * threads; lane++) {
            const sp_mail *mail = &worker->mail[worker->turn][lane];
            ok = ok && append(parcel, mail->items, mail->count);
        }
    }
    coordinator->outgoing[process] = (sp_bytes){parcel->items, parcel->count * sizeof(sp_envelope)};
    return ok;
}

static bool unpack(sp_coordinator *coordinator, sp_bytes parcel, sp_error *error)
{
    const sp_envelope *envelopes = parcel.data;
    sp_lanes lanes = coordinator->lanes;
    sp_window_status there;
    if (parcel.size < sizeof there)
        return sp_fail(error, "the processes are not running the same scenario");
    memcpy(&there, parcel.data, sizeof there);
    sp_window_status_add(&coordinator->abroad, &there);
    for (size_t k = 1; k < parcel.size / sizeof *envelopes; k++) {
        uint32_t part = envelopes[k].part;
        uint32_t thread = part < coordinator->list.count
                              ? coordinator->list.lane_of[part] - lanes.rank * lanes.threads
                              : lanes.threads;
        if (thread >= lanes.threads)
            return sp_fail(error, "the processes are not running the same scenario");
        if (!append(&coordinator->imports[thread], &envelopes[k], 1))
            return sp_fail(error, "out of memory");
    }
    return true;
}

bool sp_exchange_mail(sp_coordinator *coordinator, const sp_window_status *here, sp_error *error)
{
    const sp_cluster *cluster = coordinator->cluster;
    for (uint32_t p = 0; p < cluster->size; p++)
        if (p != cluster->rank && !pack(coordinator, p, here))
            return sp_fail(error, "out of memory");
    if (!cluster->exchange(cluster->context, coordinator->outgoing, coordinator->incoming, error))
        return false;
    coordinator->abroad = (sp_window_status){.progress.next_ps = SP_NEVER};
    for (uint32_t t = 0; t < coordinator->lanes.threads; t++)
        coordinator->imports[t].count = 0;
    for (uint32_t p = 0; p < cluster->size; p++)
        if (p != cluster->rank && !unpack(coordinator, coordinator->incoming[p], error))
            return false;
    return true;
}

bool sp_gather(const sp_cluster *cluster, sp_bytes own, sp_bytes *all, sp_error *error)
{
    if (cluster && cluster->size > 1) {
        sp_bytes *out = calloc(cluster->size, sizeof *out);
        if (!out)
            return sp_fail(error, "out of memory");
        if (cluster->rank)
            out[0] = own;
        bool ok = cluster->exchange(cluster->context, out, all, error);
        free(out);
        if (!ok)
            return false;
    }
    all[0] = own;
    return true;
}
