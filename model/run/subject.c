/* The model as a subject for the validators. */
#include "switchproof/run.h"

static bool run_model(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                      sp_error *error)
{
    (void)context;
    return sp_run(scenario, NULL, metrics, error);
}

sp_subject sp_model_subject(void)
{
    return (sp_subject){run_model, NULL, true};
}
