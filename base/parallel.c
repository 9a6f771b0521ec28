#include "base/parallel.h"

#include <pthread.h>
#include <sched.h>

enum { MOST_THREADS = 1024 };

typedef struct {
    const sp_jobs *jobs;
    pthread_mutex_t lock;
    size_t begun, done, first_failed;
    sp_error *error;
} pool;

static void report(const pool *shared)
{
    const sp_jobs *jobs = shared->jobs;
    if (jobs->progress.report && jobs->count)
        jobs->progress.report(jobs->progress.context, jobs->what, shared->done, jobs->count);
}

static void *work(void *argument)
{
    pool *shared = argument;
    const sp_jobs *jobs = shared->jobs;
    pthread_mutex_lock(&shared->lock);
    while (shared->begun < jobs->count && shared->first_failed == SIZE_MAX) {
        size_t index = shared->begun++;
        pthread_mutex_unlock(&shared->lock);
        sp_error error = {{0}};
        bool ok = jobs->run(jobs->context, index, &error);
        pthread_mutex_lock(&shared->lock);
        if (!ok && index < shared->first_failed) {
            shared->first_failed = index;
            sp_error_set(shared->error, "%s", error.message);
        }
        shared->done++;
        report(shared);
    }
    pthread_mutex_unlock(&shared->lock);
    return NULL;
}

size_t sp_thread_count(unsigned asked)
{
    cpu_set_t allowed;
    if (asked)
        return asked;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

bool sp_jobs_run(const sp_jobs *jobs, sp_error *error)
{
    pool shared = {jobs, PTHREAD_MUTEX_INITIALIZER, 0, 0, SIZE_MAX, error};
    size_t wanted = sp_thread_count(jobs->threads);
    report(&shared);

    /* The caller works too, so a thread that cannot start only costs time. */
    pthread_t threads[MOST_THREADS];
    size_t started = 0;
    while (started + 1 < wanted && started + 1 < jobs->count && started < MOST_THREADS &&
           pthread_create(&threads[started], NULL, work, &shared) == 0)
        started++;
    work(&shared);
    while (started)
        pthread_join(threads[--started], NULL);
    return shared.first_failed == SIZE_MAX;
}
