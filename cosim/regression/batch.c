#include "cosim/regression/batch.h"

#include "cosim/regression/resume.h"
#include "cosim/tools/child.h"
#include "switchproof/cases.h"

#include <stdlib.h>
#include <string.h>

enum { PARCEL_BYTES = 1 << 17 };

/* A job's packed result. */
typedef struct {
    bool failed, may_be_kept, is_reused;
    sp_hash key;
    size_t size;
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

static bool identify(const batch *self, size_t index, const sp_job *job, sp_hash *key)
{
    *key = (sp_hash){{0}};
    sp_hash_add(key, self->what);
    sp_hash_add_number(key, self->count);
    sp_hash_add_number(key, index);
    return self->options->store && sp_job_identify(job, key);
}

/* Only a pass is kept: a failure has files to write, and a time-out may not come again. Nor is a
 * design kept that was edited while it was judged. */
static bool find_or_judge(const batch *self, size_t index, sp_job *job, sp_case_result *result,
                          parcel *box, sp_error *error)
{
    box->may_be_kept = identify(self, index, job, &box->key);
    box->is_reused = box->may_be_kept && sp_store_find(self->options->store, &box->key, result);
    if (box->is_reused)
        return true;
    if (!self->tasks[index].judge(job, error))
        return false;
    sp_job_count(job, "lockstep_cycles", job->compared);
    sp_hash after;
    box->may_be_kept = box->may_be_kept && sp_verdicts_overall(job->verdicts) == SP_PASS &&
                       identify(self, index, job, &after) && strcmp(after.hex, box->key.hex) == 0;
    return true;
}

static bool run_task(const void *context, size_t index, void *delivery, sp_error *error)
{
    const batch *self = context;
    parcel *box = delivery;
    sp_case_result result = {0};
    sp_job job;
    bool ok = sp_job_init(&job, self->tasks[index].dut, self->options, &self->tools,
                          &result.verdicts, error) &&
              find_or_judge(self, index, &job, &result, box, error);
    char *bytes = sp_case_pack(&result, &box->size);
    bool fits = bytes && box->size <= PARCEL_BYTES;
    if (fits)
        memcpy(box->bytes, bytes, box->size);
    box->failed = sp_verdicts_count(&result.verdicts, SP_FAIL) > 0;
    free(bytes);
    sp_case_result_free(&result);
    return ok && (fits || sp_fail(error, "%s: too many verdicts", job.subject));
}

static bool finished(void *context, size_t index)
{
    batch *self = context;
    const sp_progress *progress = &self->options->progress;
    const parcel *box = &self->parcels[index];
    sp_case_result result;
    if (box->may_be_kept && sp_case_unpack(box->bytes, box->size, &result)) {
        result.is_reused = box->is_reused;
        sp_store_keep(self->options->store, &box->key, &result);
        sp_case_result_free(&result);
    }
    self->done++;
    if (progress->report && self->count > 1)
        progress->report(progress->context, self->what, self->done, self->count);
    return !box->failed;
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

static void unpack(const parcel *box, sp_verdicts *verdicts)
{
    sp_case_result result;
    verdicts->incomplete |= !sp_case_unpack(box->bytes, box->size, &result);
    bool has_mismatch = sp_verdicts_fact(verdicts, "first_mismatch.cycle");
    size_t kept = 0;
    for (size_t i = 0; i < result.verdicts.fact_count; i++) {
        sp_fact fact = result.verdicts.facts[i];
        if (strcmp(fact.key, "lockstep_cycles") == 0)
            sp_verdicts_add_to(verdicts, fact.key, fact.count.value);
        else if (strcmp(fact.key, "designs_compiled") == 0)
            sp_verdicts_add_to(verdicts, fact.key, box->is_reused ? 0 : fact.count.value);
        else if (!has_mismatch || !sp_starts_with(fact.key, "first_mismatch."))
            result.verdicts.facts[kept++] = fact;
    }
    result.verdicts.fact_count = kept;
    sp_verdicts_merge(verdicts, &result.verdicts);
    sp_case_result_free(&result);
}

/* Stopping at the first failure in the list, not in time, gives one report for any core count. */
static void gather(const batch *self, sp_verdicts *verdicts)
{
    size_t taken = 0;
    for (bool failed = false; !failed && taken < self->count; taken++) {
        unpack(&self->parcels[taken], verdicts);
        failed = self->parcels[taken].failed;
    }
    if (taken < self->count) {
        char note[SP_MESSAGE_SIZE];
        SP_PRINT(note, "%s: the last %zu of %zu cases, as an earlier one failed.", self->what,
                 self->count - taken, self->count);
        sp_verdicts_add_not_checked(verdicts, note);
    }
    sp_verdicts_add_to(verdicts, "designs_compiled", 0);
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
