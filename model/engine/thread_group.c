#include "model/engine/thread_group.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>

#include "switchproof/engine.h"

/* A window lasts microseconds, less than a sleep and a wake, so a member spins for a while first:
 * up to about a millisecond while that pays, and ever less when the cores are busy with other work.
 */
enum { FEWEST_SPINS = 1 << 10, MOST_SPINS = 1 << 21 };

struct sp_team {
    _Alignas(64) atomic_uint arrived;
    _Alignas(64) atomic_uint round;
    atomic_uint sleepers, spins;
    pthread_mutex_t lock;
    pthread_cond_t moved;
    uint32_t size;
    bool is_whole;
    sp_count first_core;
    cpu_set_t cores;
    sp_team_work *work;
    void *context;
};

typedef struct {
    sp_team *team;
    uint32_t index;
    pthread_t thread;
} member;

static bool spin_past(sp_team *team, unsigned round)
{
    unsigned spins = atomic_load_explicit(&team->spins, memory_order_relaxed);
    bool has_moved = false;
    for (unsigned spin = 0; spin < spins && !has_moved; spin++)
        has_moved = atomic_load_explicit(&team->round, memory_order_acquire) != round;
    if (has_moved ? spins < MOST_SPINS : spins > FEWEST_SPINS)
        atomic_store_explicit(&team->spins, has_moved ? 2 * spins : spins / 2,
                              memory_order_relaxed);
    return has_moved;
}

void sp_team_meet(sp_team *team)
{
    if (team->size == 1)
        return;
    unsigned round = atomic_load(&team->round);
    if (atomic_fetch_add(&team->arrived, 1) + 1 == team->size) {
        atomic_store(&team->arrived, 0);
        atomic_store(&team->round, round + 1);
        if (atomic_load(&team->sleepers)) {
            pthread_mutex_lock(&team->lock);
            pthread_cond_broadcast(&team->moved);
            pthread_mutex_unlock(&team->lock);
        }
    } else if (!spin_past(team, round)) {
        pthread_mutex_lock(&team->lock);
        atomic_fetch_add(&team->sleepers, 1);
        while (atomic_load(&team->round) == round)
            pthread_cond_wait(&team->moved, &team->lock);
        atomic_fetch_sub(&team->sleepers, 1);
        pthread_mutex_unlock(&team->lock);
    }
}

/* Pinning is a hint: where the system refuses it, the run is only slower. */
static void pin(const sp_team *team, uint32_t index)
{
    uint64_t skip = (team->first_core.value + index) % (uint64_t)CPU_COUNT(&team->cores);
    size_t core = 0;
    while (!CPU_ISSET(core, &team->cores) || skip--)
        core++;
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(core, &one);
    (void)sched_setaffinity(0, sizeof one, &one);
}

static void *serve(void *context)
{
    const member *self = context;
    sp_team *team = self->team;
    pthread_mutex_lock(&team->lock);
    bool is_whole = team->is_whole;
    pthread_mutex_unlock(&team->lock);
    if (is_whole && team->first_core.known)
        pin(team, self->index);
    if (is_whole)
        team->work(team->context, team, self->index);
    return NULL;
}

bool sp_team_run(uint32_t size, sp_count first_core, sp_team_work *work, void *context,
                 sp_error *error)
{
    sp_team team = {.lock = PTHREAD_MUTEX_INITIALIZER,
                    .moved = PTHREAD_COND_INITIALIZER,
                    .size = size,
                    .first_core = first_core,
                    .work = work,
                    .context = context};
    team.first_core.known &= sched_getaffinity(0, sizeof team.cores, &team.cores) == 0;
    team.spins = size <= (uint32_t)CPU_COUNT(&team.cores) ? MOST_SPINS : 0;

    member members[SP_MAX_THREADS] = {{.team = &team}};
    uint32_t started = 1;
    pthread_mutex_lock(&team.lock);
    for (; started < size && started < SP_MAX_THREADS; started++) {
        members[started] = (member){.team = &team, .index = started};
        if (pthread_create(&members[started].thread, NULL, serve, &members[started]) != 0)
            break;
    }
    team.is_whole = started == size;
    pthread_mutex_unlock(&team.lock);
    serve(&members[0]);
    for (uint32_t m = 1; m < started; m++)
        pthread_join(members[m].thread, NULL);
    if (team.first_core.known)
        (void)sched_setaffinity(0, sizeof team.cores, &team.cores);
    return team.is_whole || sp_fail(error, "could start only %u of %u threads", started, size);
}
