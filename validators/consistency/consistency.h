/* Layer 2: a record has to agree with itself. table.c states each law. */
#ifndef SP_VALIDATORS_CONSISTENCY_H
#define SP_VALIDATORS_CONSISTENCY_H

#include "validators/check.h"

/* counts.c: exact, in 64 bits and more */
void sp_check_conservation(const sp_check_context *context, sp_verdict *verdict);
void sp_check_routers(const sp_check_context *context, sp_verdict *verdict);
void sp_check_identity(const sp_check_context *context, sp_verdict *verdict);
void sp_check_credits(const sp_check_context *context, sp_verdict *verdict);
void sp_check_lossless(const sp_check_context *context, sp_verdict *verdict);

/* counters.c */
void sp_check_counters(const sp_check_context *context, sp_verdict *verdict);

/* rates.c */
void sp_check_littles_law(const sp_check_context *context, sp_verdict *verdict);
void sp_check_bandwidth(const sp_check_context *context, sp_verdict *verdict);
void sp_check_offered_load(const sp_check_context *context, sp_verdict *verdict);

/* sums.c */

/* How far printing may have moved a figure: another simulator may give a ratio to two decimals. */
double sp_rounding_of(const sp_check_context *context, sp_real figure);

void sp_check_units(const sp_check_context *context, sp_verdict *verdict);
void sp_check_breakdowns(const sp_check_context *context, sp_verdict *verdict);
void sp_check_flows(const sp_check_context *context, sp_verdict *verdict);

#endif
