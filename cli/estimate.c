#include "base/file.h"
#include "cli/cluster.h"
#include "switchproof/files.h"

static cli_status show(const cli_arguments *arguments, const sp_scenario *scenario,
                       const sp_metrics *metrics)
{
    sp_error error;
    sp_estimates estimates;
    sp_verdicts verdicts = cli_verdicts(arguments);
    sp_record_scenario(&verdicts, arguments->operands.items[0], scenario, NULL);
    cli_status status = CLI_PASSED;
    sp_estimate_scenario(scenario, &estimates);
    if (cli_prints(arguments))
        sp_print_estimates(stdout, &estimates, metrics);
    if (metrics) {
        sp_validate_metrics(metrics, &(sp_validation){.is_exact = true}, &verdicts);
        status = cli_status_of(&verdicts);
        if (status != CLI_PASSED)
            cli_print_verdicts(arguments, &verdicts, true);
    }
    char path[SP_PATH_SIZE];
    if ((arguments->json &&
         !sp_estimates_write_json(arguments->json, &estimates, metrics, &verdicts, &error)) ||
        (arguments->out &&
         !(sp_directory_make(arguments->out, &error) &&
           sp_path_join(path, arguments->out, "estimates.json", &error) &&
           sp_estimates_write_json(path, &estimates, metrics, &verdicts, &error))))
        status = cli_refuse(&error);
    sp_verdicts_free(&verdicts);
    return status;
}

static cli_status show_and_compare(const cli_arguments *arguments, const sp_scenario *scenario)
{
    sp_error error;
    if (scenario->system == SP_DESIGN) {
        sp_error_set(&error, "%s: RTL has no closed forms; `switchproof validate` measures it",
                     arguments->operands.items[0]);
        return cli_refuse(&error);
    }
    if (scenario->system == SP_GRAPH) {
        sp_error_set(&error,
                     "%s: graph: it has no closed forms; expected a switch, a mesh or a fabric",
                     arguments->operands.items[0]);
        return cli_refuse(&error);
    }
    if (!cli_value(arguments, "compare"))
        return show(arguments, scenario, NULL);
    sp_metrics metrics = {0};
    cli_busy("simulating");
    bool ran = cli_simulate(arguments, scenario, (sp_run_options){0}, &metrics, &error);
    cli_idle();
    cli_status status = ran ? show(arguments, scenario, &metrics) : cli_refuse(&error);
    sp_metrics_free(&metrics);
    return status;
}

static cli_status estimate(cli_arguments *arguments)
{
    return cli_with_scenario(arguments, show_and_compare);
}

static const cli_option options[] = {
    {"compare", NULL, "simulate too, and show each formula's error"}, {0}};

const cli_command cli_estimate = {
    .name = "estimate",
    .operands = "SCENARIO",
    .summary = "Work out a scenario's figures from formulas, and say what each assumes",
    .fewest_operands = 1,
    .most_operands = 1,
    .options = options,
    .run = estimate,
    .example = "configs/examples/tor_uniform.yaml --compare"};
