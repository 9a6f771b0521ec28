/* Process 0 deals the cases to whoever has a free thread, and keeps the store. While the threads
 * work, each process's own thread trades a round of messages at short intervals: orders go out, and
 * reports come back. */
#include "jobs/spread.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/units.h"

/* A round costs each process a message to every other, so the pause grows with their number. */
enum { LEAST_PAUSE_US = 2000, PAUSE_US_FOR_EACH = 50, MOST_ORDERS = 2048 };
#define END SIZE_MAX

/* A helper's parcel is the size of its crew, and then these, each followed by `size` bytes: a
 * packed result, or the message of a failure. */
typedef struct {
    size_t index, size;
    bool has_failed;
    sp_hash key;
} report;

typedef struct {
    size_t threads, unfinished;
    size_t orders[MOST_ORDERS];
} account;

typedef struct {
    const sp_cases *cases;
    sp_case_result *results;
    sp_thread_pool pool;
    sp_bytes *out, *in;
    account *accounts; /* the rest is for process 0 */
    size_t next, done, unfinished, first_failed;
    sp_error *error;
} spreader;

static bool identify(const sp_cases *cases, size_t index, sp_hash *key)
{
    *key = (sp_hash){{0}};
    return cases->identify && cases->identify(cases->context, index, key);
}

static bool trade(spreader *self)
{
    const sp_cluster *cluster = self->cases->cluster;
    return cluster->exchange(cluster->context, self->out, self->in, self->error);
}

static void pause_between_rounds(const spreader *self)
{
    usleep((useconds_t)sp_max(LEAST_PAUSE_US, PAUSE_US_FOR_EACH * self->cases->cluster->size));
}

static bool write_report(spreader *self, const sp_finished_case *finished, FILE *parcel)
{
    report head;
    memset(&head, 0, sizeof head);
    head.index = finished->index;
    head.has_failed = finished->failure;
    identify(self->cases, head.index, &head.key);
    char *packed = head.has_failed ? NULL : sp_case_pack(&self->results[head.index], &head.size);
    const char *bytes = finished->failure ? finished->failure->message : packed;
    head.size = finished->failure ? strlen(finished->failure->message) + 1 : head.size;
    bool ok = bytes && fwrite(&head, sizeof head, 1, parcel) == 1 &&
              fwrite(bytes, head.size, 1, parcel) == 1;
    free(packed);
    sp_case_result_free(&self->results[head.index]);
    return ok;
}

static bool send_reports(spreader *self)
{
    char *bytes = NULL;
    size_t size = 0;
    FILE *parcel = open_memstream(&bytes, &size);
    bool ok = parcel && fwrite(&self->pool.size, sizeof(size_t), 1, parcel) == 1;
    for (const sp_finished_case *finished; ok && (finished = sp_thread_pool_collect(&self->pool));)
        ok = write_report(self, finished, parcel);
    ok = (parcel && fclose(parcel) == 0 && ok) || sp_fail(self->error, "out of memory");
    self->out[0] = (sp_bytes){bytes, size};
    ok = ok && trade(self);
    free(bytes);
    return ok;
}

static bool refuse_stranger(const spreader *self, uint32_t process)
{
    return sp_fail(self->error, "process %u has other %s; expected the same files in all", process,
                   self->cases->what);
}

static bool help(spreader *self)
{
    while (send_reports(self)) {
        const size_t *orders = self->in[0].data;
        for (size_t i = 0; i < self->in[0].size / sizeof *orders; i++) {
            if (orders[i] == END)
                return true;
            if (orders[i] >= self->cases->count)
                return refuse_stranger(self, 0);
            sp_thread_pool_submit(&self->pool, orders[i]);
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

static void hand_to(spreader *self, uint32_t process, size_t index)
{
    account *theirs = &self->accounts[process];
    theirs->unfinished++;
    self->unfinished++;
    if (!process) {
        sp_thread_pool_submit(&self->pool, index);
        return;
    }
    theirs->orders[self->out[process].size / sizeof index] = index;
    self->out[process].size += sizeof index;
}

static void take_back(spreader *self, uint32_t process)
{
    self->accounts[process].unfinished--;
    self->unfinished--;
}

static bool read_reports(spreader *self, uint32_t process)
{
    const char *at = self->in[process].data;
    const char *end = at + self->in[process].size;
    if (self->in[process].size < sizeof(size_t))
        return refuse_stranger(self, process);
    memcpy(&self->accounts[process].threads, at, sizeof(size_t));
    report head;
    for (at += sizeof(size_t); at < end; at += head.size) {
        sp_hash key;
        if ((size_t)(end - at) < sizeof head)
            return refuse_stranger(self, process);
        memcpy(&head, at, sizeof head);
        at += sizeof head;
        if (head.index >= self->next || head.size > (size_t)(end - at))
            return refuse_stranger(self, process);
        identify(self->cases, head.index, &key);
        if (memcmp(&key, &head.key, sizeof key) != 0)
            return refuse_stranger(self, process);
        take_back(self, process);
        if (head.has_failed || sp_case_unpack(at, head.size, &self->results[head.index]))
            note_done(self, head.index, head.has_failed ? at : NULL);
        else /* it holds a NaN, which cannot travel */
            hand_to(self, 0, head.index);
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

/* One at a time, round the table. While many are left each thread also gets a case in reserve, so
 * that it does not wait for the next round. */
static void deal(spreader *self)
{
    uint32_t processes = self->cases->cluster->size;
    size_t threads = 0;
    for (uint32_t p = 0; p < processes; p++) {
        self->out[p] = (sp_bytes){self->accounts[p].orders, 0};
        threads += self->accounts[p].threads;
    }
    for (bool has_dealt = true; has_dealt;) {
        has_dealt = false;
        for (uint32_t p = 0; p < processes; p++) {
            const account *theirs = &self->accounts[p];
            size_t depth = self->cases->count - self->next > 4 * threads ? 2 : 1;
            if (theirs->unfinished >= sp_min(depth * theirs->threads, MOST_ORDERS) ||
                !has_next(self))
                continue;
            hand_to(self, p, self->next++);
            has_dealt = true;
        }
    }
}

static bool lead(spreader *self)
{
    uint32_t processes = self->cases->cluster->size;
    self->accounts->threads = self->pool.size;
    for (bool is_last = false; trade(self); pause_between_rounds(self)) {
        if (is_last)
            return self->first_failed == END;
        for (const sp_finished_case *own; (own = sp_thread_pool_collect(&self->pool));) {
            take_back(self, 0);
            note_done(self, own->index, own->failure ? own->failure->message : NULL);
        }
        for (uint32_t p = 1; p < processes; p++)
            if (!read_reports(self, p))
                return false;
        deal(self);
        is_last = !self->unfinished;
        for (uint32_t p = 1; is_last && p < processes; p++)
            self->out[p] = (sp_bytes){
                memcpy(self->accounts[p].orders, &(size_t){END}, sizeof(size_t)), sizeof(size_t)};
    }
    return false;
}

bool sp_cases_spread(const sp_cases *cases, sp_case_result *results, sp_error *error)
{
    const sp_cluster *cluster = cases->cluster;
    sp_arena *arena = NULL;
    spreader self = {cases,
                     results,
                     .out = sp_arena_take(&arena, cluster->size, sizeof(sp_bytes)),
                     .in = sp_arena_take(&arena, cluster->size, sizeof(sp_bytes)),
                     .accounts =
                         sp_arena_take(&arena, cluster->rank ? 0 : cluster->size, sizeof(account)),
                     .first_failed = END,
                     .error = error};
    bool ok = sp_thread_pool_start(&self.pool, cases, results, error) &&
              ((self.out && self.in && self.accounts) || sp_fail(error, "out of memory")) &&
              (cluster->rank ? help(&self) : lead(&self));
    sp_thread_pool_stop(&self.pool);
    sp_arena_free(&arena);
    return ok;
}
