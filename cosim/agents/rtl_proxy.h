/* Runs an arbiter's RTL in place of the model's arbiter, one matching for each call. */
#ifndef SP_COSIM_AGENTS_RTL_PROXY_H
#define SP_COSIM_AGENTS_RTL_PROXY_H

#include "cosim/agents/arbiter_binding.h"
#include "cosim/bridge/remote.h"

/* The binding and the plan's design are borrowed. NULL on failure. */
sp_remote *sp_rtl_proxy_open(const sp_binding *binding, sp_sim_plan plan, sp_error *error);

/* Replaces the requests with the design's grants. It does not check that they are legal. */
bool sp_rtl_proxy_match(sp_remote *remote, sp_matrix *matrix, sp_error *error);

#endif
