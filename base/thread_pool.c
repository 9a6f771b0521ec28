#include "base/thread_pool.h"

#include <sched.h>
#include <stdlib.h>

size_t sp_thread_count(unsigned asked)
{
    cpu_set_t allowed;
    if (asked)
        return asked;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

static void *run_tasks(void *context)
{
    sp_thread_pool *pool = context;
    pthread_mutex_lock(&pool->lock);
    while (pool->begun < pool->submitted || !pool->is_stopping) {
        if (pool->begun == pool->submitted) {
            pthread_cond_wait(&pool->changed, &pool->lock);
            continue;
        }
        size_t number = pool->begun++;
        pthread_mutex_unlock(&pool->lock);
        pool->run(pool->context, number);
        pthread_mutex_lock(&pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

void sp_thread_pool_start(sp_thread_pool *pool, size_t threads, sp_task *run, void *context)
{
    *pool =
        (sp_thread_pool){run, context, threads ? calloc(threads, sizeof(pthread_t)) : NULL,
                         .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    while (pool->threads && pool->size < threads &&
           pthread_create(&pool->threads[pool->size], NULL, run_tasks, pool) == 0)
        pool->size++;
}

void sp_thread_pool_submit(sp_thread_pool *pool, size_t count)
{
    pthread_mutex_lock(&pool->lock);
    pool->submitted += count;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

void sp_thread_pool_cancel(sp_thread_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->submitted = pool->begun;
    pthread_mutex_unlock(&pool->lock);
}

void sp_thread_pool_stop(sp_thread_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->is_stopping = true;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
    run_tasks(pool);
    while (pool->size)
        pthread_join(pool->threads[--pool->size], NULL);
    free(pool->threads);
}
