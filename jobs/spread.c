/* Process 0 assigns cases to whichever process has a free thread, and keeps the store. While the
 * pools' threads run cases, the processes' main threads exchange messages at short intervals:
 * process 0 sends the indices of cases, and the others send back reports. */
#include "jobs/spread.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/thread_pool.h"
#include "base/units.h"

/* In each exchange every process sends to every other, so the pause grows with their number. */
enum { LEAST_PAUSE_US = 2000, PAUSE_US_PER_PROCESS = 50, MOST_ASSIGNED = 2048 };
#define END SIZE_MAX

/* A message to process 0 starts with the sender's number of threads. Reports follow, each with
 * `size` more bytes that hold a packed result or an error message. */
typedef struct {
    size_t index, size;
    bool has_failed;
    sp_hash key;
} report;

/* A case that this process was given. */
typedef struct {
    size_t index;
    const char *failure; /* NULL if it ran */
} local_case;

/* What process 0 knows of one process, and the indices that it will send there next. */
typedef struct {
    size_t threads, unfinished;
    size_t assigned[MOST_ASSIGNED];
} process_state;

typedef struct {
    const sp_cases *cases;
    sp_case_result *results;
    sp_thread_pool pool;
    local_case *submitted; /* by the pool's task number */
    size_t submitted_count, collected;
    pthread_mutex_t lock; /* guards the next three */
    const local_case **finished;
    size_t finished_count;
    sp_arena *storage;
    sp_bytes *out, *in;
    process_state *states; /* the rest is for process 0 */
    size_t next, done, unfinished, first_failed;
    sp_error *error;
} spreader;

static bool identify(const sp_cases *cases, size_t index, sp_hash *key)
{
    *key = (sp_hash){{0}};
    return cases->identify && cases->identify(cases->context, index, key);
}

static void run_case(void *context, size_t task)
{
    spreader *self = context;
    local_case *own = &self->submitted[task];
    sp_error error = {""};
    bool ok =
        self->cases->run(self->cases->context, own->index, &self->results[own->index], &error);
    pthread_mutex_lock(&self->lock);
    own->failure = ok ? NULL : sp_arena_text(&self->storage, error.message);
    if (!ok && !own->failure)
        own->failure = "out of memory";
    self->finished[self->finished_count++] = own;
    pthread_mutex_unlock(&self->lock);
}

/* A case is submitted at most once in each process. */
static void submit(spreader *self, size_t index)
{
    self->submitted[self->submitted_count++].index = index;
    sp_thread_pool_submit(&self->pool, 1);
}

/* Returns the next case that has finished here, or NULL. */
static const local_case *collect(spreader *self)
{
    pthread_mutex_lock(&self->lock);
    const local_case *found =
        self->collected < self->finished_count ? self->finished[self->collected++] : NULL;
    pthread_mutex_unlock(&self->lock);
    return found;
}

static bool exchange(spreader *self)
{
    const sp_cluster *cluster = self->cases->cluster;
    return cluster->exchange(cluster->context, self->out, self->in, self->error);
}

static void pause_between_rounds(const spreader *self)
{
    usleep((useconds_t)sp_max(LEAST_PAUSE_US, PAUSE_US_PER_PROCESS * self->cases->cluster->size));
}

static bool write_report(spreader *self, const local_case *finished, FILE *stream)
{
    report head;
    memset(&head, 0, sizeof head);
    head.index = finished->index;
    head.has_failed = finished->failure;
    identify(self->cases, head.index, &head.key);
    char *packed = head.has_failed ? NULL : sp_case_pack(&self->results[head.index], &head.size);
    const char *bytes = finished->failure ? finished->failure : packed;
    head.size = finished->failure ? strlen(finished->failure) + 1 : head.size;
    bool ok = bytes && fwrite(&head, sizeof head, 1, stream) == 1 &&
              fwrite(bytes, head.size, 1, stream) == 1;
    free(packed);
    sp_case_result_free(&self->results[head.index]);
    return ok;
}

static bool send_reports(spreader *self)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&bytes, &size);
    bool ok = stream && fwrite(&self->pool.size, sizeof(size_t), 1, stream) == 1;
    for (const local_case *finished; ok && (finished = collect(self));)
        ok = write_report(self, finished, stream);
    ok = (stream && fclose(stream) == 0 && ok) || sp_fail(self->error, "out of memory");
    self->out[0] = (sp_bytes){bytes, size};
    ok = ok && exchange(self);
    free(bytes);
    return ok;
}

static bool fail_as_different(const spreader *self, uint32_t process)
{
    return sp_fail(self->error, "process %u has other %s; expected the same files in all", process,
                   self->cases->what);
}

static bool follow(spreader *self)
{
    while (send_reports(self)) {
        const size_t *assigned = self->in[0].data;
        for (size_t i = 0; i < self->in[0].size / sizeof *assigned; i++) {
            if (assigned[i] == END)
                return true;
            if (assigned[i] >= self->cases->count)
                return fail_as_different(self, 0);
            submit(self, assigned[i]);
        }
        pause_between_rounds(self);
    }
    return false;
}

static void note_done(spreader *self, size_t index, const char *failure)
{
    const sp_cases *cases = self->cases;
    sp_hash key;
    if (failure && index < self->first_failed) {
        self->first_failed = index;
        sp_error_set(self->error, "%s", failure);
    }
    if (!failure && cases->store && identify(cases, index, &key))
        sp_store_keep(cases->store, &key, &self->results[index]);
    self->done++;
    if (cases->progress.report)
        cases->progress.report(cases->progress.context, cases->what, self->done, cases->count);
}

static void assign(spreader *self, uint32_t process, size_t index)
{
    process_state *theirs = &self->states[process];
    theirs->unfinished++;
    self->unfinished++;
    if (!process) {
        submit(self, index);
        return;
    }
    theirs->assigned[self->out[process].size / sizeof index] = index;
    self->out[process].size += sizeof index;
}

static void note_returned(spreader *self, uint32_t process)
{
    self->states[process].unfinished--;
    self->unfinished--;
}

static bool read_reports(spreader *self, uint32_t process)
{
    const char *at = self->in[process].data;
    const char *end = at + self->in[process].size;
    if (self->in[process].size < sizeof(size_t))
        return fail_as_different(self, process);
    memcpy(&self->states[process].threads, at, sizeof(size_t));
    report head;
    for (at += sizeof(size_t); at < end; at += head.size) {
        sp_hash key;
        if ((size_t)(end - at) < sizeof head)
            return fail_as_different(self, process);
        memcpy(&head, at, sizeof head);
        at += sizeof head;
        if (head.index >= self->next || head.size > (size_t)(end - at))
            return fail_as_different(self, process);
        identify(self->cases, head.index, &key);
        if (memcmp(&key, &head.key, sizeof key) != 0)
            return fail_as_different(self, process);
        note_returned(self, process);
        if (head.has_failed || sp_case_unpack(at, head.size, &self->results[head.index]))
            note_done(self, head.index, head.has_failed ? at : NULL);
        else /* The result holds a NaN, which cannot be packed, so the case is run again here. */
            assign(self, 0, head.index);
    }
    return true;
}

/* Skips the cases that the store has. */
static bool has_next(spreader *self)
{
    const sp_cases *cases = self->cases;
    sp_hash key;
    while (self->first_failed == END && self->next < cases->count && cases->store &&
           identify(cases, self->next, &key) &&
           sp_store_find(cases->store, &key, &self->results[self->next]))
        note_done(self, self->next++, NULL);
    return self->first_failed == END && self->next < cases->count;
}

/* Gives each process one case in turn. While many cases are left, each thread also gets a second,
 * so that it need not wait for the next exchange. */
static void assign_cases(spreader *self)
{
    uint32_t processes = self->cases->cluster->size;
    size_t threads = 0;
    for (uint32_t p = 0; p < processes; p++) {
        self->out[p] = (sp_bytes){self->states[p].assigned, 0};
        threads += self->states[p].threads;
    }
    for (bool has_assigned = true; has_assigned;) {
        has_assigned = false;
        for (uint32_t p = 0; p < processes; p++) {
            const process_state *theirs = &self->states[p];
            size_t depth = self->cases->count - self->next > 4 * threads ? 2 : 1;
            if (theirs->unfinished >= sp_min(depth * theirs->threads, MOST_ASSIGNED) ||
                !has_next(self))
                continue;
            assign(self, p, self->next++);
            has_assigned = true;
        }
    }
}

static bool lead(spreader *self)
{
    uint32_t processes = self->cases->cluster->size;
    self->states->threads = self->pool.size;
    for (bool is_last = false; exchange(self); pause_between_rounds(self)) {
        if (is_last)
            return self->first_failed == END;
        for (const local_case *own; (own = collect(self));) {
            note_returned(self, 0);
            note_done(self, own->index, own->failure);
        }
        for (uint32_t p = 1; p < processes; p++)
            if (!read_reports(self, p))
                return false;
        assign_cases(self);
        is_last = !self->unfinished;
        for (uint32_t p = 1; is_last && p < processes; p++)
            self->out[p] = (sp_bytes){
                memcpy(self->states[p].assigned, &(size_t){END}, sizeof(size_t)), sizeof(size_t)};
    }
    return false;
}

bool sp_cases_spread(const sp_cases *cases, sp_case_result *results, sp_error *error)
{
    const sp_cluster *cluster = cases->cluster;
    spreader self = {cases, results, .lock = PTHREAD_MUTEX_INITIALIZER, .first_failed = END,
                     .error = error};
    self.submitted = sp_arena_take(&self.storage, cases->count, sizeof(local_case));
    self.finished = sp_arena_take(&self.storage, cases->count, sizeof(local_case *));
    self.out = sp_arena_take(&self.storage, cluster->size, sizeof(sp_bytes));
    self.in = sp_arena_take(&self.storage, cluster->size, sizeof(sp_bytes));
    self.states =
        sp_arena_take(&self.storage, cluster->rank ? 0 : cluster->size, sizeof(process_state));
    size_t threads = sp_max(sp_min(sp_thread_count(cases->threads), cases->count), 1);
    sp_thread_pool_start(&self.pool, threads, run_case, &self);
    bool ok = ((self.submitted && self.finished && self.out && self.in && self.states) ||
               sp_fail(error, "out of memory")) &&
              (self.pool.size || sp_fail(error, "cannot start a thread")) &&
              (cluster->rank ? follow(&self) : lead(&self));
    sp_thread_pool_cancel(&self.pool);
    sp_thread_pool_stop(&self.pool);
    sp_arena_free(&self.storage);
    return ok;
}
