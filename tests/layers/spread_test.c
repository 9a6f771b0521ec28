/* Cases over processes, with threads in the place of the processes. */
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "switchproof/cases.h"
#include "tests/support.h"

enum { PROCESSES = 3, CASES = 40 };

typedef struct {
    pthread_barrier_t barrier;
    const sp_bytes *posted[PROCESSES];
    atomic_int runs[CASES];
    size_t first_failing, not_a_number;
} world;

typedef struct {
    world *shared;
    sp_cluster cluster;
    sp_store *store;
    sp_arena *messages;
    sp_case_result results[CASES];
    atomic_int runs;
    sp_error error;
    bool ok;
} process;

static bool exchange(void *context, const sp_bytes *out, sp_bytes *in, sp_error *error)
{
    (void)error;
    process *self = context;
    self->shared->posted[self->cluster.rank] = out;
    pthread_barrier_wait(&self->shared->barrier);
    for (int p = 0; p < PROCESSES; p++) {
        sp_bytes sent = self->shared->posted[p][self->cluster.rank];
        void *copy = sp_arena_take(&self->messages, sent.size, 1);
        in[p] = (sp_bytes){sent.size ? memcpy(copy, sent.data, sent.size) : copy, sent.size};
    }
    pthread_barrier_wait(&self->shared->barrier);
    return true;
}

static bool identify(void *context, size_t index, sp_hash *key)
{
    (void)context;
    sp_hash_add_number(key, index);
    return true;
}

static bool run(void *context, size_t index, sp_case_result *result, sp_error *error)
{
    process *self = context;
    self->runs++;
    self->shared->runs[index]++;
    usleep(index == self->shared->first_failing ? 30000 : 1000);
    result->metrics.completion_ns =
        sp_real_of(index == self->shared->not_a_number ? NAN : (double)index / 3);
    return index < self->shared->first_failing || sp_fail(error, "case %zu", index);
}

static void *serve(void *context)
{
    process *self = context;
    sp_cases cases = {CASES, identify, run, self, self->store, 2, .cluster = &self->cluster};
    self->ok = sp_cases_run(&cases, self->results, &self->error);
    sp_arena_free(&self->messages);
    return NULL;
}

static void spread(world *shared, process all[PROCESSES])
{
    pthread_t threads[PROCESSES];
    pthread_barrier_init(&shared->barrier, NULL, PROCESSES);
    for (uint32_t p = 0; p < PROCESSES; p++) {
        all[p] = (process){shared,
                           {p, PROCESSES, exchange, &all[p]},
                           .store = p ? NULL : sp_store_open(scratch("kept"), false, NULL)};
        cr_assert_eq(pthread_create(&threads[p], NULL, serve, &all[p]), 0);
    }
    for (int p = 0; p < PROCESSES; p++)
        pthread_join(threads[p], NULL);
    sp_store_close(all->store, all->ok);
}

Test(spread, all_take_part_and_process_0_gets_every_result_to_the_bit)
{
    static process all[PROCESSES];
    world shared = {.first_failing = CASES, .not_a_number = 1};
    spread(&shared, all);
    for (int p = 0; p < PROCESSES; p++)
        cr_expect(all[p].ok && all[p].runs > 0);
    cr_expect(isnan(all->results[1].metrics.completion_ns.value));
    for (int i = 2; i < CASES; i++)
        cr_expect(shared.runs[i] == 1 && all->results[i].metrics.completion_ns.value == i / 3.0);
}

Test(spread, the_first_case_that_fails_is_told_and_those_before_it_are_kept)
{
    static process all[PROCESSES];
    static process again[PROCESSES];
    world shared = {.first_failing = 7, .not_a_number = CASES};
    spread(&shared, all);
    cr_expect_not(all->ok);
    cr_expect_str_eq(all->error.message, "case 7");
    cr_expect_eq(shared.runs[CASES - 1], 0);
    shared.first_failing = CASES;
    spread(&shared, again);
    cr_expect(again->ok);
    for (int i = 0; i < CASES; i++)
        cr_expect_eq(again->results[i].is_reused, i < 7, "case %d", i);
    cr_expect_eq(shared.runs[6], 1);
}
