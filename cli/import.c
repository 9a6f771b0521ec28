#include <string.h>

#include "base/file.h"
#include "cli/cli.h"
#include "switchproof/files.h"

static bool write_out(const cli_arguments *arguments, const sp_metrics *metrics, bool has_results,
                      sp_error *error)
{
    char path[SP_PATH_SIZE];
    const char *target = arguments->json ? arguments->json : "-";
    if (arguments->out && !arguments->json) {
        if (!sp_directory_make(arguments->out, error) ||
            !sp_path_join(path, arguments->out, has_results ? "metrics.json" : "scenario.json",
                          error))
            return false;
        target = path;
    }
    return has_results ? sp_json_write_results(target, metrics, NULL, error)
                       : sp_scenario_write(target, &metrics->scenario, error);
}

static cli_status import(cli_arguments *arguments)
{
    sp_error error;
    sp_metrics metrics;
    bool has_results;
    const char *peer = arguments->operands.items[0];
    sp_texts inputs = {arguments->operands.items + 1, arguments->operands.count - 1};
    if (strcmp(peer, "booksim") != 0) {
        sp_error_set(&error, "import %s: expected booksim; no other is built yet", peer);
        return cli_refuse(&error);
    }
    if (arguments->seeded.count)
        return cli_refuse(&(sp_error){"import: expected no --set or --seed; give BookSim's own "
                                      "KEY=VALUE after its files"});
    if (!sp_booksim_import(inputs, &metrics, &has_results, &error))
        return cli_refuse(&error);
    cli_warn(&metrics.scenario);
    bool ok = write_out(arguments, &metrics, has_results, &error);
    sp_metrics_free(&metrics);
    return ok ? CLI_PASSED : cli_refuse(&error);
}

const cli_command cli_import = {"import",
                                "booksim FILE... [KEY=VALUE...]",
                                "Print a peer's config as a scenario, or its log as a metrics file",
                                2,
                                SIZE_MAX,
                                NULL,
                                import};
