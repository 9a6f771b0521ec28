/* The one place where sweeps and sign-offs run their lists of cases. */
#include "switchproof/cases.h"

#include "base/parallel.h"
#include "jobs/spread.h"

typedef struct {
    const sp_cases *cases;
    sp_case_result *results;
} list;

static bool find_or_run(void *context, size_t index, sp_error *error)
{
    const list *all = context;
    const sp_cases *cases = all->cases;
    sp_case_result *result = &all->results[index];
    sp_hash key = {{0}};
    bool is_kept = cases->store && cases->identify(cases->context, index, &key);
    if (!(is_kept && sp_store_find(cases->store, &key, result)) &&
        !cases->run(cases->context, index, result, error))
        return false;
    if (is_kept)
        sp_store_keep(cases->store, &key, result);
    return true;
}

bool sp_cases_run(const sp_cases *cases, sp_case_result *results, sp_error *error)
{
    if (cases->cluster && cases->cluster->size > 1)
        return sp_cases_spread(cases, results, error);
    list all = {cases, results};
    sp_jobs jobs = {cases->count, find_or_run, &all, cases->threads, cases->progress, cases->what};
    return sp_jobs_run(&jobs, error);
}
