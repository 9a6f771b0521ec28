#ifndef SP_JOBS_TARGETS_H
#define SP_JOBS_TARGETS_H

#include "switchproof/hash.h"
#include "switchproof/targets.h"

/* Whether the run dropped more than half of its packets, with no target on drops. */
bool sp_drops_most_unjudged(const sp_metrics *metrics);

/* Adds a scenario's targets and waivers, which its own hash leaves out, to the key of a case. */
void sp_hash_add_expectations(sp_hash *key, const sp_scenario *scenario);

#endif
