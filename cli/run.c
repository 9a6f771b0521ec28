#include <inttypes.h>

#include "base/file.h"
#include "cli/cli.h"
#include "switchproof/files.h"

static bool simulate(const cli_arguments *arguments, const sp_scenario *scenario,
                     sp_metrics *metrics, sp_error *error)
{
    const char *path = cli_value(arguments, "trace");
    uint64_t most_events = 1000000;
    if (!cli_number(arguments, "trace-events", 1, UINT64_MAX, &most_events, error))
        return false;
    if (!path)
        return sp_run(scenario, NULL, metrics, error);
    if (path[0] == '-' && !path[1])
        return sp_fail(error, "--trace: expected a file's path");
    sp_trace *trace = sp_trace_open(path, most_events, error);
    if (!trace)
        return false;
    sp_observer observer = sp_trace_observer(trace);
    bool ran = sp_run(scenario, &observer, metrics, error);
    if (sp_trace_left_out(trace))
        (void)fprintf(stderr,
                      "warning: the trace leaves out the last %" PRIu64
                      " events; see --trace-events\n",
                      sp_trace_left_out(trace));
    return sp_trace_finish(trace, ran, error);
}

static cli_status judge(const cli_arguments *arguments, const sp_metrics *metrics)
{
    sp_error error;
    char path[SP_PATH_SIZE];
    sp_verdicts verdicts = {0};
    sp_validate_metrics(metrics, &(sp_validation){.is_exact = true}, &verdicts);
    if (cli_prints(arguments))
        sp_print_metrics(stdout, metrics);
    cli_status status = cli_finish(
        arguments, (sp_report){arguments->operands.items[0], NULL, &verdicts, metrics}, true);
    sp_verdicts_free(&verdicts);
    if (arguments->out && status != CLI_BAD_INPUT &&
        !(sp_path_join(path, arguments->out, "metrics.json", &error) &&
          sp_json_write_results(path, metrics, NULL, &error)))
        return cli_refuse(&error);
    return status;
}

static cli_status run(cli_arguments *arguments)
{
    sp_error error;
    sp_scenario scenario;
    sp_metrics metrics = {0};
    if (!sp_scenario_load(arguments->operands.items[0], arguments->seeded, &scenario, &error))
        return cli_refuse(&error);
    cli_warn(&scenario);
    cli_status status = simulate(arguments, &scenario, &metrics, &error)
                            ? judge(arguments, &metrics)
                            : cli_refuse(&error);
    sp_metrics_free(&metrics);
    sp_scenario_free(&scenario);
    return status;
}

static const cli_option options[] = {
    {"trace", "FILE", "write the window's events, in a format that Perfetto opens"},
    {"trace-events", "N", "keep this many of them; by default 1000000"},
    {0}};

const cli_command cli_run = {
    "run", "SCENARIO", "Simulate a scenario, and apply layers 1 and 2", 1, 1, options, run};
