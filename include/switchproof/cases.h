/* Long work as a list of cases that do not depend on each other. A finished case can be kept on
 * disk, so that work that was interrupted resumes from there. */
#ifndef SWITCHPROOF_CASES_H
#define SWITCHPROOF_CASES_H

#include "switchproof/cluster.h"
#include "switchproof/hash.h"
#include "switchproof/subject.h"
#include "switchproof/verdict.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Start from {0}. */
typedef struct {
    sp_verdicts verdicts;
    sp_metrics metrics; /* may stay empty */
    bool is_reused;     /* it was found in a store */
} sp_case_result;

void sp_case_result_free(sp_case_result *result);

/* Packs a result into bytes, which the caller frees. Returns NULL if memory runs out. Numbers
 * unpack exactly, but only in the same build. The record's scenario is left out, because the caller
 * already has it. */
char *sp_case_pack(const sp_case_result *result, size_t *size);

/* False, with nothing to free, for bytes that are cut short or changed in any way, and for metrics
 * that hold a NaN or an infinity. */
bool sp_case_unpack(const char *bytes, size_t size, sp_case_result *result);

/* A directory of finished cases, one file each. A case is found by a key, which must cover all that
 * its result depends on; the store adds the program's own build. Any thread may use it. */
typedef struct sp_store sp_store;

typedef struct {
    size_t reused, saved;
    sp_error trouble; /* why some case could not be saved, or "" */
} sp_store_tally;

/* The directory is made when the first case is saved. With `fresh`, the cases there are removed. */
sp_store *sp_store_open(const char *directory, bool fresh, sp_error *error);

/* False if the case is not there, or is damaged. */
bool sp_store_find(const sp_store *store, const sp_hash *key, sp_case_result *result);

/* Saves a result, or counts it if it was reused. A failure to save is not an error, and shows in
 * the tally. */
void sp_store_keep(sp_store *store, const sp_hash *key, const sp_case_result *result);

sp_store_tally sp_store_count(const sp_store *store);

/* Once the work `is_done`, the cases that were kept for it are removed. It accepts NULL. */
void sp_store_close(sp_store *store, bool is_done);

/* Whether a subject's code is all part of this program, as our model's is. Only then can a key
 * cover it. */
static inline bool sp_subject_is_built_in(const sp_subject *subject)
{
    return subject->is_exact && !subject->context;
}

typedef struct {
    size_t count;
    /* Adds to `key` all that the case depends on. A case for which it returns false is not kept. */
    bool (*identify)(void *context, size_t index, sp_hash *key);
    /* Returns false to stop the cases that have not begun. */
    bool (*run)(void *context, size_t index, sp_case_result *result, sp_error *error);
    void *context;
    sp_store *store;  /* may be NULL */
    unsigned threads; /* 0: one for each core */
    sp_progress progress;
    const char *what; /* for the progress report */
    /* If set, every process of the cluster must make the same call. Only process 0 uses its store,
     * reports progress, and gets the results or a case's error. */
    const sp_cluster *cluster;
} sp_cases;

/* Fills the `count` zeroed results, each from the store or by running its case. The caller frees
 * them whatever this returns. On failure the error is that of the first case that failed. */
bool sp_cases_run(const sp_cases *cases, sp_case_result *results, sp_error *error);

#ifdef __cplusplus
}
#endif

#endif
