/* Threads that work in step. */
#ifndef SP_BASE_THREAD_GROUP_H
#define SP_BASE_THREAD_GROUP_H

#include "switchproof/error.h"
#include "switchproof/value.h"

typedef struct sp_thread_group sp_thread_group;
typedef void sp_thread_group_work(void *context, sp_thread_group *group, uint32_t member);

/* Runs `work` on `size` threads, the caller's being member 0, and waits for all. If a thread cannot
 * be started, none does any work. With `first_core` known, member m is pinned to core number
 * first_core + m of those that the caller may use, going round. */
bool sp_thread_group_run(uint32_t size, sp_count first_core, sp_thread_group_work *work,
                         void *context, sp_error *error);

/* Returns when every member has called it. */
void sp_barrier_wait(sp_thread_group *group);

#endif
