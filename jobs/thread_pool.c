#include "base/parallel.h"
#include "base/units.h"
#include "jobs/spread.h"

static void *serve(void *context)
{
    static const sp_error no_memory = {"out of memory"};
    sp_thread_pool *pool = context;
    const sp_cases *cases = pool->cases;
    pthread_mutex_lock(&pool->lock);
    while (!pool->is_dismissed) {
        if (pool->begun == pool->handed) {
            pthread_cond_wait(&pool->handed_more, &pool->lock);
            continue;
        }
        size_t index = pool->queue[pool->begun++];
        pthread_mutex_unlock(&pool->lock);
        sp_error error = {""};
        bool ok = cases->run(cases->context, index, &pool->results[index], &error);
        pthread_mutex_lock(&pool->lock);
        sp_error *failure = ok ? NULL : sp_arena_take(&pool->storage, 1, sizeof error);
        if (failure)
            *failure = error;
        pool->finished[pool->ended++] =
            (sp_finished_case){index, ok || failure ? failure : &no_memory};
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

bool sp_thread_pool_start(sp_thread_pool *pool, const sp_cases *cases, sp_case_result *results,
                          sp_error *error)
{
    size_t wanted = sp_max(sp_min(sp_thread_count(cases->threads), cases->count), 1);
    *pool = (sp_thread_pool){cases, results, .lock = PTHREAD_MUTEX_INITIALIZER,
                             .handed_more = PTHREAD_COND_INITIALIZER};
    pool->threads = sp_arena_take(&pool->storage, wanted, sizeof *pool->threads);
    pool->queue = sp_arena_take(&pool->storage, cases->count, sizeof *pool->queue);
    pool->finished = sp_arena_take(&pool->storage, cases->count, sizeof *pool->finished);
    if (!pool->threads || !pool->queue || !pool->finished)
        return sp_fail(error, "out of memory");
    while (pool->size < wanted &&
           pthread_create(&pool->threads[pool->size], NULL, serve, pool) == 0)
        pool->size++;
    return pool->size || sp_fail(error, "cannot start a thread");
}

void sp_thread_pool_stop(sp_thread_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    pool->is_dismissed = true;
    pthread_cond_broadcast(&pool->handed_more);
    pthread_mutex_unlock(&pool->lock);
    while (pool->size)
        pthread_join(pool->threads[--pool->size], NULL);
    sp_arena_free(&pool->storage);
}

void sp_thread_pool_submit(sp_thread_pool *pool, size_t index)
{
    pthread_mutex_lock(&pool->lock);
    pool->queue[pool->handed++] = index;
    pthread_cond_signal(&pool->handed_more);
    pthread_mutex_unlock(&pool->lock);
}

const sp_finished_case *sp_thread_pool_collect(sp_thread_pool *pool)
{
    pthread_mutex_lock(&pool->lock);
    const sp_finished_case *found =
        pool->collected < pool->ended ? &pool->finished[pool->collected++] : NULL;
    pthread_mutex_unlock(&pool->lock);
    return found;
}
