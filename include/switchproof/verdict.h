/* Verdicts: what each check concluded, and the list that a report is made from. */
#ifndef SWITCHPROOF_VERDICT_H
#define SWITCHPROOF_VERDICT_H

#include "switchproof/error.h"
#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Zeroed memory is not_run, so that nothing passes by default. */
typedef enum { SP_NOT_RUN, SP_PASS, SP_INCONCLUSIVE, SP_FAIL } sp_outcome;

extern const char *const sp_outcome_names[];

/* Where two outcomes are combined, the one of higher rank stands. From the lowest up, they are
 * not_run, pass, inconclusive and fail. */
int sp_outcome_rank(sp_outcome outcome);

/* True for inconclusive and fail. */
bool sp_outcome_is_problem(sp_outcome outcome);

/* Layers 1 to 5 belong to the validators. Checks of RTL against the model have a layer of their
 * own. */
enum { SP_LAYER_RTL = 0, SP_LAYERS = 5 };

/* So have the user's own targets, and the requirements of a plan. */
enum { SP_LAYER_TARGETS = 6, SP_LAYER_REQUIREMENTS = 7, SP_LAST_LAYER = SP_LAYER_REQUIREMENTS };

typedef struct {
    const char *id;      /* such as "theory.throughput" */
    int layer;           /* 1 to 5, or one of SP_LAYER_* */
    const char *law;     /* what must hold, in one line */
    const char *subject; /* the case that was judged; may be NULL */
    sp_outcome outcome;
    sp_real measured, expected;
    char message[SP_MESSAGE_SIZE];
    /* How far `measured` is inside the nearest limit, in its own unit; negative if outside. Absent
     * where a law allows nothing but equality, or has no figure. */
    sp_real margin;
    /* Either of these makes the outcome not_run. */
    bool does_not_apply;       /* the system lacks what the check is about, so it is no gap */
    const char *waiver;        /* the reason why it is waived, or NULL */
    sp_outcome waived_outcome; /* what the outcome was before it was waived */
} sp_verdict;

/* Whether the check applies, is not waived, and still did not run. */
static inline bool sp_verdict_is_gap(const sp_verdict *verdict)
{
    return verdict->outcome == SP_NOT_RUN && !verdict->does_not_apply && !verdict->waiver;
}

/* A named figure or text for the report. In JSON a dotted key makes nested objects, so
 * "first_mismatch.cycle" is the member `cycle` of `first_mismatch`. */
typedef struct {
    const char *key;
    const char *text; /* exactly one of these three is set */
    sp_count count;
    sp_real real;
} sp_fact;

/* An item of one of the record's lists, such as "waivers", as JSON. record.h makes them. */
typedef struct {
    const char *list, *json;
} sp_entry;

/* Start from {0}. Everything added is copied. Not safe to share between threads: give each its
 * own, and merge. If memory runs out the list is `incomplete`, and can no longer pass. */
typedef struct {
    sp_verdict *checks;
    size_t check_count;
    const char **not_checked; /* what the verdict does not cover */
    size_t not_checked_count;
    sp_fact *facts;
    size_t fact_count;
    bool incomplete;
    sp_arena *storage;
    sp_entry *entries;
    size_t entry_count;
} sp_verdicts;

/* Sets the outcome and the message of one verdict. */
void sp_verdict_set(sp_verdict *verdict, sp_outcome outcome, const char *format, ...) SP_PRINTF(3);

void sp_verdicts_add(sp_verdicts *verdicts, const sp_verdict *verdict);
/* A sentence, a key or an entry that is already there is not added again. */
void sp_verdicts_add_not_checked(sp_verdicts *verdicts, const char *sentence);
void sp_verdicts_add_fact(sp_verdicts *verdicts, sp_fact fact);
void sp_verdicts_add_entry(sp_verdicts *verdicts, sp_entry entry);
void sp_verdicts_merge(sp_verdicts *into, const sp_verdicts *from);
void sp_verdicts_free(sp_verdicts *verdicts);

/* NULL if there is none. */
const sp_fact *sp_verdicts_fact(const sp_verdicts *verdicts, const char *key);

size_t sp_verdicts_count(const sp_verdicts *verdicts, sp_outcome outcome);

/* fail if any check failed; else inconclusive if any was, or if none passed but for targets and
 * requirements; else pass. */
sp_outcome sp_verdicts_overall(const sp_verdicts *verdicts);

/* Called as long work advances, by one thread at a time. `report` may be NULL. */
typedef struct {
    void (*report)(void *context, const char *what, size_t done, size_t total);
    void *context;
} sp_progress;

#ifdef __cplusplus
}
#endif

#endif
