/* A list of cases over several processes. */
#ifndef SP_JOBS_SPREAD_H
#define SP_JOBS_SPREAD_H

#include "switchproof/cases.h"

bool sp_cases_spread(const sp_cases *cases, sp_case_result *results, sp_error *error);

#endif
