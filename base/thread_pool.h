/* The thread pool. Its tasks are numbered from 0, and begin in that order. base/parallel.h runs a
 * list of jobs on it, and base/thread_group.h runs threads that wait for each other. */
#ifndef SP_BASE_THREAD_POOL_H
#define SP_BASE_THREAD_POOL_H

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

typedef void sp_task(void *context, size_t number);

typedef struct {
    sp_task *run;
    void *context;
    pthread_t *threads;
    size_t size;
    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t changed;
    size_t submitted, begun;
    bool is_stopping;
} sp_thread_pool;

/* Returns `asked` or, if that is 0, the number of cores that this process may use. */
size_t sp_thread_count(unsigned asked);

/* Starts up to `threads` threads, and sets `size` to the number that the system allowed. The pool
 * must not move until it has been stopped. */
void sp_thread_pool_start(sp_thread_pool *pool, size_t threads, sp_task *run, void *context);

/* Adds the next `count` tasks. */
void sp_thread_pool_submit(sp_thread_pool *pool, size_t count);

/* Drops the tasks that have not begun. A task may call this. */
void sp_thread_pool_cancel(sp_thread_pool *pool);

/* Helps to run the tasks that are left, waits for all of them, and frees the pool. */
void sp_thread_pool_stop(sp_thread_pool *pool);

#endif
