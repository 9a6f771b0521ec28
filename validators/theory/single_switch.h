/* One switch's part of theory.completion and theory.throughput. */
#ifndef SP_VALIDATORS_THEORY_SINGLE_SWITCH_H
#define SP_VALIDATORS_THEORY_SINGLE_SWITCH_H

#include "validators/check.h"

/* A time is rounded down to a picosecond where a packet comes, is clocked and goes. */
#define SP_SWITCH_ROUNDING_NS 0.004

void sp_switch_check_completion(const sp_check_context *context, sp_verdict *verdict);
void sp_switch_check_blocking(const sp_check_context *context, sp_verdict *verdict);

#endif
