/* What the commands print, write and return. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "cli/cluster.h"
#include "switchproof/files.h"

/* The command that is running, and why it was refused. */
static struct {
    const cli_command *command;
    const cli_arguments *arguments;
    sp_error refusal;
} current;

cli_status cli_refuse(const sp_error *error)
{
    current.refusal = *error;
    if (current.command)
        cli_explain_wrong_file(current.command, current.arguments, &current.refusal);
    (void)cli_cluster_leave(false, (sp_error[]){current.refusal});
    cli_idle();
    (void)fprintf(stderr, "switchproof: %s\n", current.refusal.message);
    return CLI_BAD_INPUT;
}

cli_status cli_supervise(const cli_command *command, cli_arguments *arguments,
                         const sp_error *problem,
                         cli_status (*work)(const cli_command *, cli_arguments *))
{
    sp_error error;
    current.command = command;
    current.arguments = arguments;
    cli_status status = !cli_withdraw_results(command, arguments, &error) ? cli_refuse(&error)
                        : problem                                         ? cli_refuse(problem)
                                  : work(command, arguments);
    if (sp_memory_take_shortage() && status != CLI_BAD_INPUT)
        status = cli_refuse(&(sp_error){"out of memory"});
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != CLI_BAD_INPUT)
        status = cli_refuse(&(sp_error){"cannot write to standard output"});
    if (status == CLI_BAD_INPUT)
        cli_record_refusal(command, arguments, &current.refusal);
    current.command = NULL;
    current.arguments = NULL;
    return status;
}

cli_status cli_status_of(const sp_verdicts *verdicts)
{
    sp_outcome overall = sp_verdicts_overall(verdicts);
    return overall == SP_PASS ? CLI_PASSED : overall == SP_FAIL ? CLI_FAILED : CLI_INCONCLUSIVE;
}

void cli_warn(const sp_scenario *scenario)
{
    cli_idle();
    for (size_t i = 0; i < scenario->warnings.count; i++)
        (void)fprintf(stderr, "warning: %s\n", scenario->warnings.items[i]);
}

cli_status cli_with_scenario(cli_arguments *arguments,
                             cli_status (*use)(const cli_arguments *, const sp_scenario *))
{
    sp_error error;
    sp_scenario scenario;
    if (!sp_scenario_load(arguments->operands.items[0], arguments->seeded, &scenario, &error))
        return cli_refuse(&error);
    cli_warn(&scenario);
    cli_status status = use(arguments, &scenario);
    sp_scenario_free(&scenario);
    return status;
}

bool cli_prints(const cli_arguments *arguments)
{
    return !arguments->json || strcmp(arguments->json, "-") != 0;
}

static bool has_colour(void)
{
    const char *refused = getenv("NO_COLOR");
    const char *terminal = getenv("TERM");
    return isatty(STDOUT_FILENO) && !(refused && *refused) &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

void cli_print_verdicts(const cli_arguments *arguments, const sp_verdicts *verdicts, bool brief)
{
    cli_idle();
    if (cli_prints(arguments))
        sp_print_verdicts(stdout, verdicts, brief, has_colour());
}

cli_status cli_finish(const cli_arguments *arguments, sp_report report, bool brief)
{
    sp_error error;
    report.command = arguments->command_line;
    cli_print_verdicts(arguments, report.verdicts, brief);
    if (arguments->out && !sp_report_write(&report, arguments->out, &error))
        return cli_refuse(&error);
    if (arguments->out && cli_prints(arguments))
        printf("Report: %s/report.html\n", arguments->out);
    if (arguments->json &&
        !sp_json_write_results(arguments->json, report.metrics, report.verdicts, &error))
        return cli_refuse(&error);
    return cli_status_of(report.verdicts);
}

sp_verdicts cli_verdicts(const cli_arguments *arguments)
{
    sp_verdicts verdicts = {0};
    sp_record_invocation(&verdicts, SP_VERSION, arguments->command_line);
    return verdicts;
}

bool cli_prepare_exhibit(const cli_arguments *arguments, sp_exhibit *exhibit, sp_input_file *file,
                         const sp_validation *options, sp_verdicts *verdicts)
{
    /* Only the model's own subject gives the events that figures over time are drawn from. */
    sp_error error;
    sp_run_options drawing = {.no_fast_path = arguments->no_fast_path};
    sp_subject subject = file->program.command.count || sp_has_rtl(&file->scenario)
                             ? cli_subject_of(arguments, file)
                             : sp_model_subject_with(&drawing);
    cli_busy("figures");
    bool ok = sp_exhibit_prepare(exhibit, &subject, &file->scenario, options, &error);
    cli_idle();
    if (!ok && strstr(error.message, "out of memory"))
        sp_memory_note_shortage();
    if (!ok) {
        sp_error_prefix(&error, "the report lacks some figures: ");
        (void)fprintf(stderr, "warning: %s\n", error.message);
        sp_record_warning(verdicts, error.message);
    }
    return exhibit->metrics.scenario.system;
}
