#include "tests/cluster.h"

#include <pthread.h>
#include <stdlib.h>

enum { MOST_PROCESSES = 8 };

typedef struct process {
    struct process *all;
    pthread_barrier_t *barrier;
    const sp_scenario *scenario;
    sp_cluster cluster;
    uint32_t threads;
    const sp_bytes *out;
    void *copies[MOST_PROCESSES];
    sp_metrics metrics;
    sp_error error;
    bool ran;
} process;

static bool exchange(void *context, const sp_bytes *out, sp_bytes *in, sp_error *error)
{
    (void)error;
    process *self = context;
    self->out = out;
    pthread_barrier_wait(self->barrier);
    for (uint32_t p = 0; p < self->cluster.size; p++) {
        sp_bytes sent = self->all[p].out[self->cluster.rank];
        free(self->copies[p]);
        self->copies[p] = aligned_alloc(64, (sent.size / 64 + 1) * 64);
        if (sent.size)
            memcpy(self->copies[p], sent.data, sent.size);
        in[p] = (sp_bytes){self->copies[p], sent.size};
    }
    pthread_barrier_wait(self->barrier);
    return true;
}

static void *play(void *context)
{
    process *self = context;
    sp_run_options options = {.threads = self->threads, .cluster = &self->cluster};
    self->ran = sp_run_with(self->scenario, &options, &self->metrics, &self->error);
    for (uint32_t p = 0; p < self->cluster.size; p++)
        free(self->copies[p]);
    return NULL;
}

sp_metrics *run_in_processes(const sp_scenario *scenario, uint32_t processes, uint32_t threads)
{
    process *all = keep(processes * sizeof *all);
    pthread_t players[MOST_PROCESSES];
    pthread_barrier_t barrier;
    pthread_barrier_init(&barrier, NULL, processes);
    for (uint32_t p = 0; p < processes; p++) {
        all[p] = (process){
            all, &barrier, scenario, {p, processes, exchange, &all[p]}, .threads = threads};
        cr_assert_eq(pthread_create(&players[p], NULL, play, &all[p]), 0);
    }
    for (uint32_t p = 0; p < processes; p++) {
        pthread_join(players[p], NULL);
        cr_assert(all[p].ran, "%s", all[p].error.message);
        cr_expect_eq(all[p].metrics.declined != NULL, p > 0);
    }
    pthread_barrier_destroy(&barrier);
    return &all[0].metrics;
}
