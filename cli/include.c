/* signoff --include: the verdicts of work that takes too long to do in every sign-off. */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"

bool cli_load_included(cli_arguments *arguments, sp_verdicts *included, sp_error *error)
{
    sp_texts paths = cli_values(arguments, "include");
    if (!paths.items)
        return sp_fail(error, "out of memory");
    for (size_t i = 0; i < paths.count; i++) {
        char note[SP_MESSAGE_SIZE];
        if (!sp_verdicts_load(paths.items[i], included, error))
            return false;
        sp_format(note, sizeof note,
                  "The checks of %s are an earlier run's, and were not run again.", paths.items[i]);
        sp_verdicts_add_not_checked(included, note);
    }
    return true;
}

/* A design's sources are the fact "sources.TOP_HASH". */
static bool is_stale(const char *key, const sp_verdicts *verdicts)
{
    const char *hash = strrchr(key, '_');
    if (!hash || !sp_starts_with(key, "sources.") || sp_verdicts_fact(verdicts, key))
        return false;
    for (size_t i = 0; i < verdicts->fact_count; i++)
        if (strlen(verdicts->facts[i].key) == strlen(key) &&
            strncmp(verdicts->facts[i].key, key, (size_t)(hash - key) + 1) == 0)
            return true;
    return false;
}

static bool has_check(const sp_verdicts *verdicts, const char *id)
{
    for (size_t i = 0; i < verdicts->check_count; i++)
        if (strcmp(verdicts->checks[i].id, id) == 0)
            return true;
    return false;
}

void cli_add_included(const sp_verdicts *included, bool has_rtl, sp_verdicts *verdicts)
{
    for (size_t i = 0; i < included->fact_count; i++) {
        sp_verdict stale = {"signoff.included", SP_LAYER_RTL,
                            .law = "An included report is of the sources that are signed off"};
        sp_verdict_set(&stale, SP_INCONCLUSIVE, "it has %s, and this sign-off has other sources",
                       included->facts[i].key);
        if (is_stale(included->facts[i].key, verdicts))
            sp_verdicts_add(verdicts, &stale);
    }
    sp_verdicts_merge(verdicts, included);
    if (has_rtl && !has_check(verdicts, "rtl.mutation"))
        sp_verdicts_add_not_checked(verdicts, "Mutation of the RTL: `switchproof mutate` runs it, "
                                              "and `--include` adds its report.json.");
}
