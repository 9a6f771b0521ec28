#include "model/engine/coordinator.h"

#include <stdlib.h>
#include <string.h>

#include "model/engine/thread_group.h"
#include "model/engine/workers.h"

sp_lanes sp_lanes_of(const sp_engine_config *config, const sp_run_options *options)
{
    uint32_t threads = options->threads ? options->threads : config->threads;
    const sp_cluster *cluster = options->cluster;
    uint32_t processes = cluster ? cluster->size : 1;
    uint64_t most = sp_min(SP_MAX_THREADS, UINT16_MAX / processes);
    return (sp_lanes){(uint32_t)sp_max(sp_min(threads, most), 1), processes,
                      cluster ? cluster->rank : 0};
}

/* Zeroed, and in cache lines that no other thread writes. */
static void *take_lines(size_t count, size_t size)
{
    size_t bytes = (count * size / 64 + 1) * 64;
    void *memory = aligned_alloc(64, bytes);
    return memory ? memset(memory, 0, bytes) : NULL;
}

static bool hire(sp_coordinator *coordinator, sp_worker *worker)
{
    uint32_t lanes = sp_lane_count(coordinator->lanes);
    worker->coordinator = coordinator;
    worker->mail[0] = take_lines(lanes, sizeof(sp_mail));
    worker->mail[1] = take_lines(lanes, sizeof(sp_mail));
    worker->parts = take_lines(worker->part_count, sizeof *worker->parts);
    worker->letters_end = take_lines(worker->part_count, sizeof *worker->letters_end);
    worker->out.lane_of = lanes > 1 ? coordinator->list.lane_of : NULL;
    return worker->mail[0] && worker->mail[1] && worker->parts && worker->letters_end &&
           sp_event_queue_init(&worker->event_queue, worker->part_count);
}

static sp_worker *worker_of(const sp_coordinator *coordinator, uint32_t part)
{
    uint32_t lane = coordinator->list.lane_of[part];
    return sp_lane_is_here(coordinator->lanes, lane)
               ? &coordinator->workers[lane % coordinator->lanes.threads]
               : NULL;
}

static bool share_out(sp_coordinator *coordinator)
{
    for (uint32_t part = 0; part < coordinator->list.count; part++)
        if (sp_lane_is_here(coordinator->lanes, coordinator->list.lane_of[part]))
            coordinator->place_of[part] = worker_of(coordinator, part)->part_count++;
    for (uint32_t t = 0; t < coordinator->lanes.threads; t++) {
        coordinator->workers[t].lane = coordinator->lanes.rank * coordinator->lanes.threads + t;
        if (!hire(coordinator, &coordinator->workers[t]))
            return false;
    }
    for (uint32_t part = 0; part < coordinator->list.count; part++) {
        sp_worker *worker = worker_of(coordinator, part);
        if (!worker)
            continue;
        worker->parts[coordinator->place_of[part]] = part;
        sp_event_queue_schedule(&worker->event_queue, coordinator->place_of[part]);
    }
    return true;
}

sp_coordinator *sp_coordinator_create(const sp_part_list *parts, const sp_engine_config *config,
                                      const sp_run_options *options, sp_error *error)
{
    sp_lanes lanes = sp_lanes_of(config, options);
    uint64_t step_ps =
        config->time_step_ns.known ? sp_ps_of_ns(config->time_step_ns.value) : SP_NEVER;
    sp_coordinator *made = take_lines(1, sizeof *made);
    if (made) {
        *made = (sp_coordinator){.abroad.progress.next_ps = SP_NEVER,
                                 .list = *parts,
                                 .lanes = lanes,
                                 .cluster = lanes.processes > 1 ? options->cluster : NULL,
                                 .affinity = config->affinity,
                                 .window_ps = sp_max(sp_min(step_ps, parts->lookahead_ps), 1),
                                 .place_of = take_lines(parts->count, sizeof(uint32_t)),
                                 .workers = take_lines(lanes.threads, sizeof(sp_worker)),
                                 .parcels = take_lines(lanes.processes, sizeof(sp_mail)),
                                 .imports = take_lines(lanes.threads, sizeof(sp_mail)),
                                 .outgoing = take_lines(lanes.processes, sizeof(sp_bytes)),
                                 .incoming = take_lines(lanes.processes, sizeof(sp_bytes))};
        if (made->place_of && made->workers && made->parcels && made->imports && made->outgoing &&
            made->incoming && share_out(made))
            return made;
    }
    sp_coordinator_destroy(made);
    sp_error_set(error, "out of memory");
    return NULL;
}

static void free_mail(sp_mail *mail, uint32_t count)
{
    for (uint32_t i = 0; mail && i < count; i++)
        free(mail[i].items);
    free(mail);
}

void sp_coordinator_destroy(sp_coordinator *coordinator)
{
    if (!coordinator)
        return;
    for (uint32_t t = 0; coordinator->workers && t < coordinator->lanes.threads; t++) {
        sp_worker *worker = &coordinator->workers[t];
        free_mail(worker->mail[0], sp_lane_count(coordinator->lanes));
        free_mail(worker->mail[1], sp_lane_count(coordinator->lanes));
        free(worker->parts);
        free(worker->letters_end);
        free(worker->letters);
        sp_event_queue_free(&worker->event_queue);
    }
    free_mail(coordinator->parcels, coordinator->lanes.processes);
    free_mail(coordinator->imports, coordinator->lanes.threads);
    free(coordinator->outgoing);
    free(coordinator->incoming);
    free(coordinator->place_of);
    free(coordinator->workers);
    free(coordinator);
}

sp_run_progress sp_coordinator_progress(const sp_coordinator *coordinator)
{
    return coordinator->progress;
}
