/* What the commands print, write and return. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/cli.h"
#include "switchproof/files.h"

cli_status cli_refuse(const sp_error *error)
{
    (void)fprintf(stderr, "switchproof: %s\n", error->message);
    return CLI_BAD_INPUT;
}

cli_status cli_status_of(const sp_verdicts *verdicts)
{
    sp_outcome overall = sp_verdicts_overall(verdicts);
    return overall == SP_PASS ? CLI_PASSED : overall == SP_FAIL ? CLI_FAILED : CLI_INCONCLUSIVE;
}

void cli_warn(const sp_scenario *scenario)
{
    for (size_t i = 0; i < scenario->warnings.count; i++)
        (void)fprintf(stderr, "warning: %s\n", scenario->warnings.items[i]);
}

bool cli_prints(const cli_arguments *arguments)
{
    return !arguments->json || strcmp(arguments->json, "-") != 0;
}

void cli_print_verdicts(const cli_arguments *arguments, const sp_verdicts *verdicts, bool brief)
{
    if (cli_prints(arguments))
        sp_print_verdicts(stdout, verdicts, brief, isatty(STDOUT_FILENO) && !getenv("NO_COLOR"));
}

static void show_progress(void *context, const char *what, size_t done, size_t total)
{
    (void)context;
    enum { WIDTH = 30 };
    static const char bar[WIDTH + 1] = "##############################";
    if (!total)
        return;
    if (isatty(STDERR_FILENO)) {
        (void)fprintf(stderr, "\r\033[K");
        if (done < total)
            (void)fprintf(stderr, "[%-*.*s] %zu/%zu %.40s", WIDTH, (int)(WIDTH * done / total), bar,
                          done, total, what);
    } else if (done && total > 1 &&
               (done == total || (total > 40 && 10 * done / total != 10 * (done - 1) / total))) {
        (void)fprintf(stderr, "%s: %zu of %zu\n", what, done, total);
    }
}

sp_progress cli_progress(void)
{
    return (sp_progress){show_progress, NULL};
}

sp_validation cli_validation(const cli_arguments *arguments)
{
    return (sp_validation){.threads = arguments->threads,
                           .progress = isatty(STDERR_FILENO) ? cli_progress() : (sp_progress){0}};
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
