/* The manual's reference pages, from the same tables that the program runs on. */
#include <string.h>

#include "formats/project/dut.h"
#include "formats/scenario/scenario.h"
#include "report/common.h"
#include "switchproof/validate.h"

static void print_keys(FILE *out, const char *title, const char *page, const sp_key *keys)
{
    sp_put(out,
           "# %s\n\nPrinted by `switchproof reference %s`. The [glossary](glossary.md) explains "
           "the terms.\n\n",
           title, page);
    sp_put(out, "| Key | Accepts | Default | Meaning |\n|---|---|---|---|\n");
    sp_keys_document(out, keys, "");
}

static void print_checks(FILE *out)
{
    sp_put(out,
           "# Checks\n\nPrinted by `switchproof reference checks`. [layers.md](layers.md) says "
           "how they are judged,\nand the [glossary](glossary.md) explains the terms.\n\n| Layer | "
           "Check | Law |\n|---|---|---|\n");
    sp_verdict check;
    for (size_t i = 0; sp_check_describe(i, &check); i++)
        sp_put(out, "| %d | `%s` | %s |\n", check.layer, check.id, check.law);
}

bool sp_print_reference(FILE *out, const char *page)
{
    if (strcmp(page, "keys") == 0)
        print_keys(out, "Scenario keys", page, sp_scenario_keys);
    else if (strcmp(page, "metrics") == 0)
        print_keys(out, "Metrics keys", page, sp_metrics_keys);
    else if (strcmp(page, "dut-keys") == 0)
        print_keys(out, "DUT keys", page, sp_dut_keys);
    else if (strcmp(page, "checks") == 0)
        print_checks(out);
    else
        return false;
    return true;
}
