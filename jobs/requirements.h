#ifndef SP_JOBS_REQUIREMENTS_H
#define SP_JOBS_REQUIREMENTS_H

#include "switchproof/plan.h"

enum { SP_PATTERN_SIZE = 320 };

/* Gives each of a requirement's checks, proofs and targets as a pattern for the ids of verdicts,
 * such as "proof.legal" or "expect.latency.p99_ns". Returns false past the last. */
bool sp_requirement_pattern(const sp_requirement *requirement, size_t index,
                            char pattern[SP_PATTERN_SIZE]);

#endif
