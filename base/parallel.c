#include "base/parallel.h"

#include "base/units.h"

enum { MOST_THREADS = 1024 };

typedef struct {
    const sp_jobs *jobs;
    sp_thread_pool pool;
    pthread_mutex_t lock; /* guards the rest */
    size_t done, first_failed;
    sp_error *error;
} job_list;

static void report_progress(const job_list *list)
{
    const sp_jobs *jobs = list->jobs;
    if (jobs->progress.report && jobs->count)
        jobs->progress.report(jobs->progress.context, jobs->what, list->done, jobs->count);
}

static void run_job(void *context, size_t index)
{
    job_list *list = context;
    sp_error error = {{0}};
    bool ok = list->jobs->run(list->jobs->context, index, &error);
    pthread_mutex_lock(&list->lock);
    if (!ok && index < list->first_failed) {
        sp_thread_pool_cancel(&list->pool);
        list->first_failed = index;
        sp_error_set(list->error, "%s", error.message);
    }
    list->done++;
    report_progress(list);
    pthread_mutex_unlock(&list->lock);
}

bool sp_jobs_run(const sp_jobs *jobs, sp_error *error)
{
    job_list list = {jobs, .lock = PTHREAD_MUTEX_INITIALIZER, .first_failed = SIZE_MAX,
                     .error = error};
    size_t threads = sp_min(sp_min(sp_thread_count(jobs->threads), jobs->count), MOST_THREADS);
    report_progress(&list);
    /* The caller runs jobs too, so a thread that cannot start only costs time. */
    sp_thread_pool_start(&list.pool, threads ? threads - 1 : 0, run_job, &list);
    sp_thread_pool_submit(&list.pool, jobs->count);
    sp_thread_pool_stop(&list.pool);
    return list.first_failed == SIZE_MAX;
}
