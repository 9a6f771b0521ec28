/* The loop that each thread runs: sort the mail, wake the parts, agree on the next window. */
#include <stdlib.h>

#include "base/lines.h"
#include "base/parallel.h"
#include "model/engine/thread_group.h"
#include "model/engine/workers.h"

enum { LETTERS_AHEAD = 6, STATE_BYTES_AHEAD = 5 * SP_LINE_BYTES };

/* What another thread of this process, or with `thread` past them the other processes, sent. */
static const sp_mail *mail_from(const sp_worker *worker, uint32_t thread)
{
    const sp_coordinator *coordinator = worker->coordinator;
    uint32_t threads = coordinator->lanes.threads;
    return thread == threads ? &coordinator->imports[worker - coordinator->workers]
                             : &coordinator->workers[thread].mail[worker->turn ^ 1][worker->lane];
}

static bool make_room_for_letters(sp_worker *worker)
{
    size_t count = LETTERS_AHEAD;
    for (uint32_t t = 0; t <= worker->coordinator->lanes.threads; t++)
        count += mail_from(worker, t)->count;
    if (count <= worker->letter_capacity)
        return true;
    free(worker->letters);
    worker->letters = count >> 32 ? NULL : calloc(2 * count, sizeof *worker->letters);
    worker->letter_capacity = worker->letters ? 2 * count : 0;
    return worker->letters;
}

static uint64_t set_room_aside(void *context, uint32_t place, uint64_t due_ps)
{
    sp_worker *worker = context;
    uint32_t count = worker->letters_end[place];
    worker->letters_end[place] = worker->letter;
    worker->letter += count;
    return due_ps;
}

/* A counting sort. A part takes all its mail just before it runs, and the letters say what will
 * soon be needed in the cache. */
static void sort_mail(sp_worker *worker)
{
    const sp_coordinator *coordinator = worker->coordinator;
    for (uint32_t t = 0; t <= coordinator->lanes.threads; t++) {
        sp_mail mail = *mail_from(worker, t);
        for (uint32_t k = 0; k < mail.count; k++) {
            uint32_t place = coordinator->place_of[mail.items[k].part];
            worker->letters_end[place]++;
            sp_event_queue_schedule(&worker->event_queue, place);
        }
    }
    worker->letter = 0;
    sp_event_queue_visit(&worker->event_queue, 1, set_room_aside, worker);
    worker->letter = 0;
    for (uint32_t t = 0; t <= coordinator->lanes.threads; t++) {
        sp_mail mail = *mail_from(worker, t);
        for (uint32_t k = 0; k < mail.count; k++) {
            uint32_t part = mail.items[k].part;
            worker->letters[worker->letters_end[coordinator->place_of[part]]++] =
                (sp_letter){&mail.items[k], coordinator->list.parts[part].self};
        }
    }
}

static uint64_t wake(void *context, uint32_t place, uint64_t due_ps)
{
    sp_worker *worker = context;
    const sp_part_list *list = &worker->coordinator->list;
    uint32_t number = worker->out.part = worker->parts[place];
    bool rests = list->side_of && list->side_of[number] != worker->side;
    uint64_t until_ps = rests ? worker->resting_until_ps : worker->until_ps;
    if (due_ps && due_ps >= until_ps)
        return due_ps;
    sp_part part = list->parts[number];
    for (; worker->letter < worker->letters_end[place]; worker->letter++) {
        const sp_letter *letter = &worker->letters[worker->letter];
        __builtin_prefetch(letter[LETTERS_AHEAD].envelope);
        sp_prefetch(letter[LETTERS_AHEAD].self, STATE_BYTES_AHEAD);
        part.kind->receive(part.self, letter->envelope, &worker->out);
    }
    worker->letters_end[place] = 0;
    uint64_t next_ps = part.kind->advance(part.self, until_ps, &worker->out);
    if (next_ps < until_ps)
        sp_outbox_fail(&worker->out, next_ps, "a part asked to be woken in the past");
    return next_ps;
}

static void run_window(sp_worker *worker)
{
    uint32_t lanes = sp_lane_count(worker->coordinator->lanes);
    sp_outbox *out = &worker->out;
    worker->turn ^= 1;
    out->mail = worker->mail[worker->turn];
    out->earliest_ps = SP_NEVER;
    for (uint32_t lane = 0; lane < lanes; lane++)
        out->mail[lane].count = 0;
    if (make_room_for_letters(worker)) {
        sort_mail(worker);
        sp_event_queue_visit(&worker->event_queue, sp_max(worker->until_ps, 1), wake, worker);
    } else {
        sp_outbox_fail(out, worker->until_ps, "out of memory");
    }
    if (out->earliest_ps < worker->resting_until_ps)
        sp_outbox_fail(out, out->earliest_ps, "a message took less than the engine's lookahead");
    for (uint32_t lane = 0; lane < lanes; lane++) {
        worker->messages += out->mail[lane].count;
        worker->crossings += lane == worker->lane ? 0 : out->mail[lane].count;
    }
    uint64_t next_ps = sp_min(sp_event_queue_earliest(&worker->event_queue), out->earliest_ps);
    worker->status[worker->turn] = (sp_window_status){
        {next_ps, 0, out->events, worker->messages, worker->crossings}, out->failed};
}

void sp_window_status_add(sp_window_status *sum, const sp_window_status *more)
{
    sum->progress.next_ps = sp_min(sum->progress.next_ps, more->progress.next_ps);
    sum->progress.events += more->progress.events;
    sum->progress.messages += more->progress.messages;
    sum->progress.crossings += more->progress.crossings;
    sum->failed |= more->failed;
}

static sp_window_status confer(sp_worker *worker, sp_thread_group *group)
{
    sp_coordinator *coordinator = worker->coordinator;
    sp_window_status all = {.progress.next_ps = SP_NEVER};
    sp_barrier_wait(group);
    for (uint32_t t = 0; t < coordinator->lanes.threads; t++)
        sp_window_status_add(&all, &coordinator->workers[t].status[worker->turn]);
    if (!coordinator->cluster || all.failed)
        return all;
    sp_error error;
    if (worker == coordinator->workers && !sp_exchange_mail(coordinator, &all, &error)) {
        sp_outbox_fail(&worker->out, worker->until_ps, error.message);
        coordinator->abroad.failed = true;
    }
    sp_barrier_wait(group);
    sp_window_status_add(&all, &coordinator->abroad);
    return all;
}

static void open_window(sp_worker *worker, uint64_t next_ps)
{
    const sp_coordinator *coordinator = worker->coordinator;
    uint64_t start_ps = sp_max(next_ps, worker->until_ps);
    worker->until_ps = start_ps + sp_min(coordinator->window_ps, coordinator->until_ps - start_ps);
    worker->resting_until_ps = coordinator->list.side_of ? start_ps : worker->until_ps;
    worker->side ^= 1;
}

/* The first and last windows have no length: they only ask for wakes and hand over mail. */
static void work(void *context, sp_thread_group *group, uint32_t member)
{
    sp_coordinator *coordinator = context;
    sp_worker *workers = coordinator->workers;
    uint32_t count = coordinator->lanes.threads;
    uint64_t windows = 0;
    bool is_last = false;
    for (;;) {
        for (uint32_t w = member; w < count; w += coordinator->group_size)
            run_window(&workers[w]);
        sp_window_status all = confer(&workers[member], group);
        uint64_t next_ps = all.progress.next_ps;
        if (all.failed || is_last) {
            all.progress.windows = member ? 0 : coordinator->progress.windows + windows;
            if (!member)
                coordinator->progress = all.progress;
            return;
        }
        is_last = next_ps >= coordinator->until_ps;
        windows += !is_last;
        for (uint32_t w = member; w < count && !is_last; w += coordinator->group_size)
            open_window(&workers[w], next_ps);
    }
}

bool sp_coordinator_run(sp_coordinator *coordinator, uint64_t until_ps, sp_error *error)
{
    sp_lanes lanes = coordinator->lanes;
    sp_count first_core = {coordinator->affinity, (uint64_t)lanes.rank * lanes.threads};
    coordinator->until_ps = until_ps;
    /* Threads beyond the cores would put each other to sleep in every window, so they double up. */
    coordinator->group_size = (uint32_t)sp_min(lanes.threads, sp_max(sp_thread_count(0), 2));
    if (!sp_thread_group_run(coordinator->group_size, first_core, work, coordinator, error))
        return false;
    sp_outbox *first = &coordinator->workers[0].out;
    for (uint32_t t = 1; t < lanes.threads; t++) {
        const sp_outbox *out = &coordinator->workers[t].out;
        first->part = out->failed_part;
        if (out->failed)
            sp_outbox_fail(first, out->failed_ps, out->failure.message);
    }
    return !first->failed || sp_fail(error, "%s", first->failure.message);
}
