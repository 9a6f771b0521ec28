/* The model's front door: hands a scenario to the code for its kind of system. */
#include "model/fabric/run.h"
#include "model/graph/run.h"
#include "model/noc/run.h"
#include "model/run/run.h"

bool sp_run_with(const sp_scenario *scenario, const sp_run_options *options, sp_metrics *metrics,
                 sp_error *error)
{
    *metrics = (sp_metrics){.scenario = *scenario};
    metrics->scenario.storage = NULL;
    if (!sp_scenario_check_runnable(scenario, error))
        return false;
    if (scenario->system == SP_DESIGN)
        return sp_fail(error, "design: the model cannot run RTL; expected sp_cosim_subject");
    sp_scenario plain;
    if (options->no_fast_path) {
        plain = *scenario;
        plain.disabled_fast_paths = SP_ALL_FAST_PATHS;
        scenario = &plain;
    }
    if (scenario->system == SP_FABRIC)
        return sp_fabric_run(scenario, options, metrics, error);
    if (options->arbiter)
        return sp_fail(error, "fabric: missing; only a fabric's switch takes an outside arbiter");
    if (scenario->system == SP_GRAPH)
        return sp_graph_run(scenario, options, metrics, error);
    if (options->cluster && options->cluster->rank) {
        metrics->declined = "process 0 has the result";
        return true;
    }
    if (scenario->system == SP_SWITCH)
        return sp_switch_run(scenario, options, metrics, error);
    return options->observer
               ? sp_fail(error, "mesh: only a switch has events to trace; see `paths`")
               : sp_mesh_run(scenario, metrics, error);
}

bool sp_run(const sp_scenario *scenario, const sp_observer *observer, sp_metrics *metrics,
            sp_error *error)
{
    return sp_run_with(scenario, &(sp_run_options){.observer = observer}, metrics, error);
}

static bool run_model(void *context, const sp_scenario *scenario, sp_metrics *metrics,
                      sp_error *error)
{
    return sp_run_with(scenario, context ? context : &(sp_run_options){0}, metrics, error);
}

sp_subject sp_model_subject(void)
{
    return (sp_subject){run_model, NULL, true};
}

sp_subject sp_model_subject_with(const sp_run_options *options)
{
    return (sp_subject){run_model, (void *)options, true};
}
