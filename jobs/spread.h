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
} sp_thread_pool;

/* Dismiss it whether or not this succeeds. That waits for the cases that have begun. */
bool sp_thread_pool_start(sp_thread_pool *pool, const sp_cases *cases, sp_case_result *results,
                          sp_error *error);
void sp_thread_pool_stop(sp_thread_pool *pool);

/* Each case is handed at most once. */
void sp_thread_pool_submit(sp_thread_pool *pool, size_t index);

/* The next case that has finished, or NULL. */
const sp_finished_case *sp_thread_pool_collect(sp_thread_pool *pool);

/* spread.c */
bool sp_cases_spread(const sp_cases *cases, sp_case_result *results, sp_error *error);

#endif
