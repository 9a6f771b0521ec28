/* Runs independent jobs on several threads. */
#ifndef SP_BASE_PARALLEL_H
#define SP_BASE_PARALLEL_H

#include "base/thread_pool.h"
#include "switchproof/verdict.h"

typedef struct {
    size_t count;
    /* Returns false to stop the jobs that have not begun. */
    bool (*run)(void *context, size_t index, sp_error *error);
    void *context;
    unsigned threads; /* 0: one for each core */
    sp_progress progress;
    const char *what; /* for the progress report */
} sp_jobs;

/* Jobs begin in the order of their index. If several fail, the lowest index gives the error. */
bool sp_jobs_run(const sp_jobs *jobs, sp_error *error);

#endif
