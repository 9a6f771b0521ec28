/* Names the right command for a file that was given to the wrong one. */
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"

#define RUNNERS " run sweep estimate saturation validate golden "

static const struct {
    const char *kind, *commands, *advice;
} kinds[] = {
    {"scenario", RUNNERS,
     "a scenario; `switchproof run` and `switchproof validate` take it, and a plan may list it "
     "under `scenarios`"},
    {"subject", " sweep saturation validate golden ",
     "a subject file; `switchproof validate` takes it"},
    {"dut", " cosim prove mutate ",
     "a DUT file; `switchproof cosim`, `switchproof prove` and `switchproof mutate` take it"},
    {"stream_dut", RUNNERS "cosim prove mutate ",
     "a DUT file; `switchproof cosim`, `run` and `validate` take it, and a plan may list it under "
     "`duts`"},
    {"plan", " signoff ", "a plan; `switchproof signoff` takes it"},
    {"metrics", " validate ", "a metrics file; `switchproof validate` takes it"},
    {"baseline", "",
     "a baseline; `switchproof golden check --golden DIR` takes the directory above its folder"},
    {"report", "", "a report; `switchproof signoff --include` takes it"},
    {"topology", "",
     "a topology; name it as fabric.topology.file in a scenario, for `switchproof run`"},
    {"preset", "",
     "a switch's settings; name it as switch.preset_id in a scenario, for `switchproof run`"},
    {"table", "",
     "a table; name it as traffic.trace or traffic.size_distribution in a scenario, for "
     "`switchproof run`. Metrics are "
     "YAML or JSON, as `switchproof schema metrics` describes"},
    {"rtl", "",
     "RTL; `switchproof draft` writes a DUT file for it, which `switchproof cosim` takes"},
    {"replay", "", "a replay file; `switchproof cosim --replay` takes it"},
    {"peer", "", "another simulator's file; `switchproof import` takes it"}};

/* These take files that are not told apart here. */
static const char *const others[] = {"import", "draft", "match", "calibrate", NULL};

void cli_explain_wrong_file(const cli_command *command, const cli_arguments *arguments,
                            sp_error *error)
{
    char word[64];
    sp_format(word, sizeof word, " %s ", command->name);
    for (size_t i = 0; i < arguments->operands.count && sp_name_index(others, command->name) < 0;
         i++) {
        const char *path = arguments->operands.items[i];
        const char *at = strstr(error->message, path);
        /* A command that knows the kind has a more exact complaint than these. */
        bool is_foreign = strstr(error->message, "unknown key") ||
                          strstr(error->message, "malformed") ||
                          strstr(error->message, "expected keys and values") ||
                          strstr(error->message, ": missing;");
        const char *kind = at && at[strlen(path)] == ':' && is_foreign ? sp_file_kind(path) : NULL;
        for (size_t k = 0; kind && k < SP_LENGTH(kinds); k++)
            if (strcmp(kind, kinds[k].kind) == 0 && !strstr(kinds[k].commands, word)) {
                sp_error_set(error, "%s: `%s` does not take this file, which looks like %s", path,
                             command->name, kinds[k].advice);
                return;
            }
    }
}
