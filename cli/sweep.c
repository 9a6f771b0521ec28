#include "switchproof/sweep.h"

#include "cli/cli.h"

static bool sweep_and_write(cli_arguments *arguments, sp_sweep *sweep, sp_verdicts *verdicts,
                            sp_error *error)
{
    const char *path = arguments->operands.items[0];
    const char *out = arguments->out ? arguments->out : "switchproof-out";
    if (!sp_sweep_load(path, arguments->seeded, cli_values(arguments, "vary"), sweep, error))
        return false;
    cli_warn(&sweep->points->scenario);
    sp_subject model = sp_model_subject();
    sp_validation options = {.threads = arguments->threads, .progress = cli_progress()};
    if (!sp_sweep_run(&model, sweep, &options, verdicts, error))
        return false;
    if (cli_prints(arguments))
        sp_sweep_print(stdout, sweep);
    cli_print_verdicts(arguments, verdicts, true);
    if (!sp_sweep_write(sweep, out, error) ||
        !sp_report_write(&(sp_report){path, arguments->command_line, verdicts, NULL}, out, error))
        return false;
    if (cli_prints(arguments))
        printf("Table and plot: %s/sweep.csv, %s/sweep.svg\n", out, out);
    return !arguments->json || sp_sweep_write_json(arguments->json, sweep, verdicts, error);
}

static cli_status sweep(cli_arguments *arguments)
{
    sp_error error;
    sp_sweep grid;
    sp_verdicts verdicts = {0};
    cli_status status = sweep_and_write(arguments, &grid, &verdicts, &error)
                            ? cli_status_of(&verdicts)
                            : cli_refuse(&error);
    sp_verdicts_free(&verdicts);
    sp_sweep_free(&grid);
    return status;
}

static const cli_option options[] = {
    {"vary", "PATH=VALUES", "A,B,C or FIRST:LAST:STEP; repeatable. The first is the plot's x axis"},
    {0}};

const cli_command cli_sweep = {
    "sweep", "SCENARIO", "Run a grid of settings in parallel, into a table, a CSV file and a plot",
    1,       1,          options,
    sweep};
