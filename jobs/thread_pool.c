#include "base/parallel.h"
#include "base/units.h"
#include "jobs/spread.h"

static void *serve(void *context)
{
    static const sp_error no_memory = {"out of memory"};
    sp_crew *crew = context;
    const sp_cases *cases = crew->cases;
    pthread_mutex_lock(&crew->lock);
    while (!crew->is_dismissed) {
        if (crew->begun == crew->handed) {
            pthread_cond_wait(&crew->handed_more, &crew->lock);
            continue;
        }
        size_t index = crew->queue[crew->begun++];
        pthread_mutex_unlock(&crew->lock);
        sp_error error = {""};
        bool ok = cases->run(cases->context, index, &crew->results[index], &error);
        pthread_mutex_lock(&crew->lock);
        sp_error *failure = ok ? NULL : sp_arena_take(&crew->storage, 1, sizeof error);
        if (failure)
            *failure = error;
        crew->finished[crew->ended++] =
            (sp_finished_case){index, ok || failure ? failure : &no_memory};
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

bool sp_crew_hire(sp_crew *crew, const sp_cases *cases, sp_case_result *results, sp_error *error)
{
    size_t wanted = sp_max(sp_min(sp_thread_count(cases->threads), cases->count), 1);
    *crew = (sp_crew){cases, results, .lock = PTHREAD_MUTEX_INITIALIZER,
                      .handed_more = PTHREAD_COND_INITIALIZER};
    crew->threads = sp_arena_take(&crew->storage, wanted, sizeof *crew->threads);
    crew->queue = sp_arena_take(&crew->storage, cases->count, sizeof *crew->queue);
    crew->finished = sp_arena_take(&crew->storage, cases->count, sizeof *crew->finished);
    if (!crew->threads || !crew->queue || !crew->finished)
        return sp_fail(error, "out of memory");
    while (crew->size < wanted &&
           pthread_create(&crew->threads[crew->size], NULL, serve, crew) == 0)
        crew->size++;
    return crew->size || sp_fail(error, "cannot start a thread");
}

void sp_crew_dismiss(sp_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    crew->is_dismissed = true;
    pthread_cond_broadcast(&crew->handed_more);
    pthread_mutex_unlock(&crew->lock);
    while (crew->size)
        pthread_join(crew->threads[--crew->size], NULL);
    sp_arena_free(&crew->storage);
}

void sp_crew_hand(sp_crew *crew, size_t index)
{
    pthread_mutex_lock(&crew->lock);
    crew->queue[crew->handed++] = index;
    pthread_cond_signal(&crew->handed_more);
    pthread_mutex_unlock(&crew->lock);
}

const sp_finished_case *sp_crew_collect(sp_crew *crew)
{
    pthread_mutex_lock(&crew->lock);
    const sp_finished_case *found =
        crew->collected < crew->ended ? &crew->finished[crew->collected++] : NULL;
    pthread_mutex_unlock(&crew->lock);
    return found;
}
