#include "cosim/batch.h"

#include "cosim/host/child.h"

#include <stdlib.h>
#include <string.h>

enum { PARCEL_BYTES = 1 << 17 };

/* A job's verdicts without pointers: each record, followed by the texts that it points to. */
typedef struct {
    bool delivered, failed, overflowed;
    uint64_t compared;
    size_t checks, notes, facts;
    size_t used;
    char bytes[PARCEL_BYTES];
} parcel;

typedef struct {
    const sp_task *tasks;
    const sp_cosim_options *options;
    const char *what;
    sp_toolchain tools;
    parcel *parcels;
    size_t count, done;
} batch;

static void put(parcel *box, const void *data, size_t size)
{
    box->overflowed |= size > PARCEL_BYTES - box->used;
    if (box->overflowed)
        return;
    memcpy(box->bytes + box->used, data, size);
    box->used += size;
}

static void put_text(parcel *box, const char *text)
{
    if (text)
        put(box, text, strlen(text) + 1);
}

static void pack(const sp_verdicts *verdicts, parcel *box)
{
    for (; box->checks < verdicts->check_count; box->checks++) {
        const sp_verdict *verdict = &verdicts->checks[box->checks];
        put(box, verdict, sizeof *verdict);
        put_text(box, verdict->id);
        put_text(box, verdict->law);
        put_text(box, verdict->subject);
    }
    for (; box->notes < verdicts->not_checked_count; box->notes++)
        put_text(box, verdicts->not_checked[box->notes]);
    for (; box->facts < verdicts->fact_count; box->facts++) {
        const sp_fact *fact = &verdicts->facts[box->facts];
        put(box, fact, sizeof *fact);
        put_text(box, fact->key);
        put_text(box, fact->text);
    }
    box->overflowed |= verdicts->incomplete;
    box->failed = sp_verdicts_count(verdicts, SP_FAIL) > 0;
    box->delivered = true;
}

static void take(const char **cursor, void *record, size_t size)
{
    memcpy(record, *cursor, size);
    *cursor += size;
}

/* A pointer from the other process says only whether a text follows. */
static void take_text(const char **cursor, const char **text)
{
    if (!*text)
        return;
    *text = *cursor;
    *cursor += strlen(*cursor) + 1;
}

static void unpack(const parcel *box, sp_verdicts *verdicts, uint64_t *compiled)
{
    const char *cursor = box->bytes;
    for (size_t i = 0; i < box->checks; i++) {
        sp_verdict verdict;
        take(&cursor, &verdict, sizeof verdict);
        take_text(&cursor, &verdict.id);
        take_text(&cursor, &verdict.law);
        take_text(&cursor, &verdict.subject);
        sp_verdicts_add(verdicts, &verdict);
    }
    for (size_t i = 0; i < box->notes; i++) {
        const char *note = "";
        take_text(&cursor, &note);
        sp_verdicts_add_not_checked(verdicts, note);
    }
    for (size_t i = 0; i < box->facts; i++) {
        sp_fact fact;
        take(&cursor, &fact, sizeof fact);
        take_text(&cursor, &fact.key);
        take_text(&cursor, &fact.text);
        if (fact.key && strcmp(fact.key, "designs_compiled") == 0)
            *compiled += fact.count.value;
        else
            sp_verdicts_add_fact(verdicts, fact);
    }
}

static bool run_task(const void *context, size_t index, void *result, sp_error *error)
{
    const batch *self = context;
    parcel *box = result;
    sp_verdicts verdicts = {0};
    sp_job job;
    bool ok =
        sp_job_init(&job, self->tasks[index].dut, self->options, &self->tools, &verdicts, error) &&
        self->tasks[index].judge(&job, error);
    pack(&verdicts, box);
    box->compared = job.compared;
    sp_verdicts_free(&verdicts);
    return ok && (!box->overflowed || sp_fail(error, "%s: too many verdicts", job.subject));
}

static bool finished(void *context, size_t index)
{
    batch *self = context;
    const sp_progress *progress = &self->options->progress;
    self->done++;
    if (progress->report && self->count > 1)
        progress->report(progress->context, self->what, self->done, self->count);
    return !self->parcels[index].failed;
}

static void add_text(sp_verdicts *verdicts, const char *key, const char *text)
{
    sp_verdicts_add_fact(verdicts, (sp_fact){.key = key, .text = text});
}

void sp_verdicts_add_to(sp_verdicts *verdicts, const char *key, uint64_t count)
{
    for (size_t i = 0; i < verdicts->fact_count; i++) {
        if (strcmp(verdicts->facts[i].key, key) == 0)
            verdicts->facts[i].count.value += count;
    }
    sp_verdicts_add_fact(verdicts, (sp_fact){.key = key, .count = sp_count_of(count)});
}

/* Stopping at the first failure in the list, not in time, gives one report for any core count. */
static void gather(const batch *self, sp_verdicts *verdicts)
{
    uint64_t compared = 0;
    uint64_t compiled = 0;
    size_t taken = 0;
    for (bool failed = false; !failed && taken < self->count; taken++) {
        const parcel *box = &self->parcels[taken];
        unpack(box, verdicts, &compiled);
        compared += box->compared;
        failed = box->failed;
        verdicts->incomplete |= !box->delivered;
    }
    if (taken < self->count) {
        char note[SP_MESSAGE_SIZE];
        SP_PRINT(note, "%s: the last %zu of %zu cases, as an earlier one failed.", self->what,
                 self->count - taken, self->count);
        sp_verdicts_add_not_checked(verdicts, note);
    }
    sp_verdicts_add_to(verdicts, "lockstep_cycles", compared);
    sp_verdicts_add_to(verdicts, "designs_compiled", compiled);
    add_text(verdicts, "tools.verilator", self->tools.verilator_version);
    add_text(verdicts, "tools.systemc", self->tools.systemc_version);
    add_text(verdicts, "tools.compiler", self->tools.compiler_version);
}

bool sp_batch_run(const sp_task *tasks, size_t count, const char *what,
                  const sp_cosim_options *options, sp_verdicts *verdicts, sp_error *error)
{
    batch self = {.tasks = tasks, .options = options, .what = what, .count = count};
    if (!sp_toolchain_find(&self.tools, error))
        return false;
    self.parcels = calloc(count, sizeof *self.parcels);
    if (!self.parcels)
        return sp_fail(error, "out of memory");

    sp_fan_out work = {count, options->threads, self.parcels, sizeof *self.parcels,
                       &self, run_task,         finished};
    bool ok = sp_child_fan_out(&work, error);
    if (ok)
        gather(&self, verdicts);
    free(self.parcels);
    return ok;
}
