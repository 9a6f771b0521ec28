/* A built design that stays alive in a process of its own, and answers one call after another. */
#ifndef SP_COSIM_BRIDGE_REMOTE_H
#define SP_COSIM_BRIDGE_REMOTE_H

#include "cosim/bridge/sim.h"

typedef struct sp_remote sp_remote;

/* Runs in the design's process, on the copy of the context that was made when the process started.
 * It replaces the message with the answer. After a finding it returns false, and the process
 * ends. */
typedef bool sp_remote_answer(sp_sim *sim, const void *context, void *message);

/* The plan's `bench` is not used. `power_on` answers the first call, and `answer` the others. The
 * design and the context are borrowed. */
sp_remote *sp_remote_open(const sp_sim_plan *plan, sp_remote_answer *power_on,
                          sp_remote_answer *answer, size_t size, sp_error *error);

/* Once the design has stopped, crashed or hung, this and every later call return false. */
bool sp_remote_call(sp_remote *remote, void *message, sp_error *error);

/* Accepts NULL. */
void sp_remote_close(sp_remote *remote);

#endif
