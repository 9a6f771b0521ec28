#include "cosim/regression/batch.h"

#include "cosim/formal/formal.h"
#include "cosim/guesses.h"
#include "cosim/own_checks.h"
#include "cosim/regression/own.h"
#include "cosim/regression/resume.h"
#include "cosim/tools/child.h"
#include "switchproof/cases.h"

#include <stdlib.h>
#include <string.h>

enum { PACKED_BYTES = 1 << 17, MOST_NAMED_CASES = 6 };

/* A job's packed result. */
typedef struct {
    bool failed, may_be_kept, is_reused;
    sp_hash key;
    size_t size;
    char bytes[PACKED_BYTES];
} packed_result;

typedef struct {
    const sp_task *tasks;
    const sp_cosim_options *options;
    const char *what;
    sp_toolchain tools;
    packed_result *packed;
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

/* Only a pass goes into the store, because a failure has files to write and a time-out may not
 * recur. A design that was edited while it was being judged is not stored either. */
static bool find_or_judge(const batch *self, size_t index, sp_job *job, sp_case_result *result,
                          packed_result *packed, sp_error *error)
{
    packed->may_be_kept = identify(self, index, job, &packed->key);
    packed->is_reused =
        packed->may_be_kept && sp_store_find(self->options->store, &packed->key, result);
    if (packed->is_reused)
        return true;
    sp_transcript transcript = {.harmless = job->dut->harmless_output};
    job->transcript = &transcript;
    bool ok = self->tasks[index].judge(job, error) && sp_report_transcript(job, &transcript, error);
    job->transcript = NULL;
    if (!ok)
        return false;
    if (index == 0 && job->dut->path)
        sp_report_ties(job, self->tasks[index].dut);
    sp_job_count(job, "lockstep_cycles", job->compared);
    sp_hash after;
    packed->may_be_kept = packed->may_be_kept && !transcript.text[0] &&
                          sp_verdicts_overall(job->verdicts) == SP_PASS &&
                          identify(self, index, job, &after) &&
                          strcmp(after.hex, packed->key.hex) == 0;
    return true;
}

static bool run_task(const void *context, size_t index, void *delivery, sp_error *error)
{
    const batch *self = context;
    packed_result *packed = delivery;
    sp_case_result result = {0};
    sp_job job;
    bool ok = sp_job_init(&job, self->tasks[index].dut, self->options, &self->tools,
                          &result.verdicts, error) &&
              find_or_judge(self, index, &job, &result, packed, error);
    /* The guesses are no part of a stored result's key, so they are reported after the look-up. */
    if (ok && index == 0 && sp_report_unconfirmed(&job, self->tasks[index].dut))
        packed->may_be_kept = false;
    char *bytes = sp_case_pack(&result, &packed->size);
    bool fits = bytes && packed->size <= PACKED_BYTES;
    if (fits)
        memcpy(packed->bytes, bytes, packed->size);
    packed->failed = sp_verdicts_count(&result.verdicts, SP_FAIL) > 0;
    free(bytes);
    sp_case_result_free(&result);
    return ok && (fits || sp_fail(error, "%s: too many verdicts", job.subject));
}

static bool finished(void *context, size_t index)
{
    batch *self = context;
    const sp_progress *progress = &self->options->progress;
    const packed_result *packed = &self->packed[index];
    sp_case_result result;
    if (packed->may_be_kept && sp_case_unpack(packed->bytes, packed->size, &result)) {
        result.is_reused = packed->is_reused;
        sp_store_keep(self->options->store, &packed->key, &result);
        sp_case_result_free(&result);
    }
    self->done++;
    if (progress->report && self->count > 1)
        progress->report(progress->context, self->what, self->done, self->count);
    return !packed->failed;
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

static void unpack(const packed_result *packed, sp_verdicts *verdicts)
{
    sp_case_result result;
    verdicts->incomplete |= !sp_case_unpack(packed->bytes, packed->size, &result);
    bool has_mismatch = sp_verdicts_fact(verdicts, "first_mismatch.cycle");
    size_t kept = 0;
    for (size_t i = 0; i < result.verdicts.fact_count; i++) {
        sp_fact fact = result.verdicts.facts[i];
        if (strcmp(fact.key, "lockstep_cycles") == 0)
            sp_verdicts_add_to(verdicts, fact.key, fact.count.value);
        else if (strcmp(fact.key, "designs_compiled") == 0)
            sp_verdicts_add_to(verdicts, fact.key, packed->is_reused ? 0 : fact.count.value);
        else if (!has_mismatch || !sp_starts_with(fact.key, "first_mismatch."))
            result.verdicts.facts[kept++] = fact;
    }
    result.verdicts.fact_count = kept;
    sp_verdicts_merge(verdicts, &result.verdicts);
    sp_case_result_free(&result);
}

static void report_left_out(const batch *self, size_t first, sp_verdicts *verdicts)
{
    char note[SP_MESSAGE_SIZE];
    SP_PRINT(note, "%s: after the failure, these were left out:", self->what);
    for (size_t i = first; i < self->count && i < first + MOST_NAMED_CASES; i++) {
        const sp_task *task = &self->tasks[i];
        char subject[SP_NAME_BYTES];
        char selection[SP_COMMAND_BYTES] = "";
        if (task->dut->path)
            SP_PRINT(subject, "%s", task->dut->top);
        else
            sp_own_describe(task->dut, subject, sizeof subject, selection, sizeof selection);
        SP_APPEND(note, "%s %s%s", i > first ? ";" : "",
                  task->judge == sp_judge_synthesis ? "the synthesis of " : "", subject);
    }
    if (self->count - first > MOST_NAMED_CASES)
        SP_APPEND(note, "; and %zu more", self->count - first - MOST_NAMED_CASES);
    SP_APPEND(note, ".");
    sp_verdicts_add_not_checked(verdicts, note);
}

/* Stops at the first failure in the list's order, so that the report is the same for any number of
 * cores. */
static void gather(const batch *self, sp_verdicts *verdicts)
{
    size_t taken = 0;
    for (bool failed = false; !failed && taken < self->count; taken++) {
        unpack(&self->packed[taken], verdicts);
        failed = self->packed[taken].failed;
    }
    if (taken < self->count)
        report_left_out(self, taken, verdicts);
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
    self.packed = calloc(count, sizeof *self.packed);
    if (!self.packed)
        return sp_fail(error, "out of memory");

    sp_fan_out work = {count, options->threads, self.packed, sizeof *self.packed,
                       &self, run_task,         finished};
    bool ok = sp_child_fan_out(&work, error);
    if (ok)
        gather(&self, verdicts);
    free(self.packed);
    return ok;
}
