/* Joins the validators to the table of a record's keys. */
#include "validators/experiment.h"

bool sp_validate_scenario(const sp_subject *subject, const sp_scenario *scenario,
                          const sp_validation *options, sp_verdicts *verdicts, sp_error *error)
{
    return sp_judge_scenario(subject, scenario, sp_metrics_differ, options, verdicts, error);
}
