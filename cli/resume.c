/* Where a sweep or a sign-off keeps its finished cases, and what it says of them. */
#include "base/file.h"
#include "base/text.h"
#include "cli/cluster.h"

sp_store *cli_store_open(const cli_arguments *arguments, sp_error *error)
{
    char path[SP_PATH_SIZE];
    char advice[SP_PATH_SIZE];
    bool fresh = cli_value(arguments, "fresh") && !cli_is_helper();
    if (!sp_path_join(path, arguments->out, "finished", error))
        return NULL;
    sp_format(advice, sizeof advice, "the same command%s resumes from the cases in %s",
              fresh ? " without --fresh" : "", path);
    cli_stop_advice(advice);
    return sp_store_open(path, fresh, error);
}

void cli_store_report(const sp_store *store, sp_verdicts *verdicts)
{
    sp_store_tally tally = sp_store_count(store);
    cli_idle();
    if (tally.trouble.message[0])
        (void)fprintf(stderr, "warning: not every finished case could be kept: %s\n",
                      tally.trouble.message);
    if (!tally.reused)
        return;
    (void)fprintf(stderr, "Resumed: reused %zu finished case%s of an interrupted run\n",
                  tally.reused, tally.reused == 1 ? "" : "s");
    sp_verdicts_add_fact(verdicts, (sp_fact){"reused_cases", .count = sp_count_of(tally.reused)});
}
