/* A list of cases over several processes. */
#ifndef SP_JOBS_SPREAD_H
#define SP_JOBS_SPREAD_H

#include <pthread.h>

#include "switchproof/cases.h"

/* crew.c: the threads of one process, which run the cases that they are handed. */
typedef struct {
    size_t index;
    const sp_error *failure; /* NULL if it ran */
} sp_finished_case;

typedef struct {
    const sp_cases *cases;
    sp_case_result *results;
    pthread_t *threads;
    size_t size;
    pthread_mutex_t lock; /* for the rest */
    pthread_cond_t handed_more;
    size_t *queue;
    sp_finished_case *finished;
    size_t handed, begun, ended, collected;
    bool is_dismissed;
    sp_arena *storage;
} sp_crew;

/* Dismiss it whether or not this succeeds. That waits for the cases that have begun. */
bool sp_crew_hire(sp_crew *crew, const sp_cases *cases, sp_case_result *results, sp_error *error);
void sp_crew_dismiss(sp_crew *crew);

/* Each case is handed at most once. */
void sp_crew_hand(sp_crew *crew, size_t index);

/* The next case that has finished, or NULL. */
const sp_finished_case *sp_crew_collect(sp_crew *crew);

/* spread.c */
bool sp_cases_spread(const sp_cases *cases, sp_case_result *results, sp_error *error);

#endif
