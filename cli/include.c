/* signoff --include: the verdicts of work that takes too long to do in every sign-off. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"
#include "cli/include.h"
#include "switchproof/identity.h"

bool cli_load_included(cli_arguments *arguments, cli_included *included, sp_error *error)
{
    included->paths = cli_values(arguments, "include");
    included->reports = calloc(included->paths.count + 1, sizeof *included->reports);
    if (!included->paths.items || !included->reports)
        return sp_fail(error, "out of memory");
    for (size_t i = 0; i < included->paths.count; i++)
        if (!sp_verdicts_load(included->paths.items[i], &included->reports[i], error))
            return false;
    return true;
}

void cli_free_included(cli_included *included)
{
    for (size_t i = 0; included->reports && i < included->paths.count; i++)
        sp_verdicts_free(&included->reports[i]);
    free(included->reports);
    sp_verdicts_free(&included->planned);
}

static bool has_check(const sp_verdicts *verdicts, const char *id)
{
    for (size_t i = 0; i < verdicts->check_count; i++)
        if (strcmp(verdicts->checks[i].id, id) == 0)
            return true;
    return false;
}

void cli_add_included(const cli_included *included, bool has_rtl, sp_verdicts *verdicts)
{
    for (size_t i = 0; i < included->paths.count; i++) {
        char note[SP_MESSAGE_SIZE];
        const char *path = included->paths.items[i];
        sp_verdicts_include(verdicts, &included->planned, &included->reports[i], path);
        sp_format(note, sizeof note,
                  "The checks of %s are an earlier run's, and were not run again.", path);
        sp_verdicts_add_not_checked(verdicts, note);
    }
    if (has_rtl && !has_check(verdicts, "rtl.mutation"))
        sp_verdicts_add_not_checked(verdicts, "Mutation of the RTL: `switchproof mutate` runs it, "
                                              "and `--include` adds its report.json.");
}
