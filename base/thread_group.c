#include "base/thread_group.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "switchproof/engine.h"

/* A window lasts microseconds, less than a sleep and a wake, so a member spins for a while first:
 * up to about a millisecond while that pays, and ever less when the cores are busy with other work.
 */
enum { FEWEST_SPINS = 1 << 10, MOST_SPINS = 1 << 21 };

struct sp_thread_group {
    _Alignas(64) atomic_uint arrived;
    _Alignas(64) atomic_uint round;
    atomic_uint sleepers, spins;
    pthread_mutex_t lock;
    pthread_cond_t moved;
    uint32_t size;
    bool is_whole;
    sp_count first_core;
    cpu_set_t cores;
    sp_thread_group_work *work;
    void *context;
};

typedef struct {
    sp_thread_group *group;
    uint32_t index;
    pthread_t thread;
} member;

static bool spin_past(sp_thread_group *group, unsigned round)
{
    unsigned spins = atomic_load_explicit(&group->spins, memory_order_relaxed);
    bool has_moved = false;
    for (unsigned spin = 0; spin < spins && !has_moved; spin++)
        has_moved = atomic_load_explicit(&group->round, memory_order_acquire) != round;
    if (has_moved ? spins < MOST_SPINS : spins > FEWEST_SPINS)
        atomic_store_explicit(&group->spins, has_moved ? 2 * spins : spins / 2,
                              memory_order_relaxed);
    return has_moved;
}

void sp_barrier_wait(sp_thread_group *group)
{
    if (group->size == 1)
        return;
    unsigned round = atomic_load(&group->round);
    if (atomic_fetch_add(&group->arrived, 1) + 1 == group->size) {
        atomic_store(&group->arrived, 0);
        atomic_store(&group->round, round + 1);
        if (atomic_load(&group->sleepers)) {
            pthread_mutex_lock(&group->lock);
            pthread_cond_broadcast(&group->moved);
            pthread_mutex_unlock(&group->lock);
        }
    } else if (!spin_past(group, round)) {
        pthread_mutex_lock(&group->lock);
        atomic_fetch_add(&group->sleepers, 1);
        while (atomic_load(&group->round) == round)
            pthread_cond_wait(&group->moved, &group->lock);
        atomic_fetch_sub(&group->sleepers, 1);
        pthread_mutex_unlock(&group->lock);
    }
}

/* Pinning is a hint: where the system refuses it, the run is only slower. */
static void pin(const sp_thread_group *group, uint32_t index)
{
    uint64_t skip = (group->first_core.value + index) % (uint64_t)CPU_COUNT(&group->cores);
    size_t core = 0;
    while (!CPU_ISSET(core, &group->cores) || skip--)
        core++;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    (void)sched_setaffinity(0, sizeof one, &one);
}

static void *serve(void *context)
{
    const member *self = context;
    sp_thread_group *group = self->group;
    pthread_mutex_lock(&group->lock);
    bool is_whole = group->is_whole;
    pthread_mutex_unlock(&group->lock);
    if (is_whole && group->first_core.known)
        pin(group, self->index);
    if (is_whole)
        group->work(group->context, group, self->index);
    return NULL;
}

bool sp_thread_group_run(uint32_t size, sp_count first_core, sp_thread_group_work *work,
                         void *context, sp_error *error)
{
    sp_thread_group group = {.lock = PTHREAD_MUTEX_INITIALIZER,
                             .moved = PTHREAD_COND_INITIALIZER,
                             .size = size,
                             .first_core = first_core,
                             .work = work,
                             .context = context};
    group.first_core.known &= sched_getaffinity(0, sizeof group.cores, &group.cores) == 0;
    group.spins = size <= (uint32_t)CPU_COUNT(&group.cores) ? MOST_SPINS : 0;

    member members[SP_MAX_THREADS] = {{.group = &group}};
    uint32_t started = 1;
    pthread_mutex_lock(&group.lock);
    for (; started < size && started < SP_MAX_THREADS; started++) {
        members[started] = (member){.group = &group, .index = started};
        if (pthread_create(&members[started].thread, NULL, serve, &members[started]) != 0)
            break;
    }
    group.is_whole = started == size;
    pthread_mutex_unlock(&group.lock);
    serve(&members[0]);
    for (uint32_t m = 1; m < started; m++)
        pthread_join(members[m].thread, NULL);
    if (group.first_core.known)
        (void)sched_setaffinity(0, sizeof group.cores, &group.cores);
    return group.is_whole || sp_fail(error, "could start only %u of %u threads", started, size);
}
