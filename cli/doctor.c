#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "cli/cluster.h"
#include "switchproof/tools.h"

enum { MOST_TOOLS = 32 };

static bool has_word(const char *words, const char *word)
{
    char spaced[512];
    char wanted[128];
    sp_format(spaced, sizeof spaced, " %s ", words);
    sp_format(wanted, sizeof wanted, " %s ", word);
    return strstr(spaced, wanted);
}

static void print_tools(const sp_tool_state *tools, size_t count)
{
    char packages[512] = "";
    for (const sp_tool_state *tool = tools; tool < tools + count; tool++) {
        printf("%-15s %-8s %s\n", tool->name, tool->is_found ? "found" : "MISSING", tool->detail);
        if (tool->is_found)
            continue;
        printf("%24s needed for %s%s%s\n", "", tool->purpose, *tool->commands ? ", by: " : "",
               tool->commands);
        if (!has_word(packages, tool->package))
            sp_append(packages, sizeof packages, " %s", tool->package);
    }
    if (*packages)
        printf("\nThe model and the five layers need none of these. On Debian:\n"
               "  apt-get install%s\n",
               packages);
}

static bool find_own_files(bool prints, sp_error *error)
{
    static const char *const names[] = {"configs/signoff.yaml", "golden/baselines", "rtl/formal",
                                        "cosim/bridge/systemc", ""};
    char path[SP_PATH_SIZE];
    for (size_t i = 0; i < SP_LENGTH(names); i++)
        if (!sp_path_of_data(path, names[i], error))
            return false;
    if (prints)
        printf("%-15s %-8s %s\n", "Our own files", "found", path);
    return true;
}

static bool can_run(const char *name, const sp_tool_state *tools, size_t count, sp_error *error)
{
    if (!cli_command_named(name, error))
        return false;
    for (const sp_tool_state *tool = tools; tool < tools + count; tool++)
        if (!tool->is_found && has_word(tool->commands, name))
            return sp_fail(error, "%s needs %s: %s", name, tool->name, tool->detail);
    return true;
}

/* A trial is made if its tools are there, and no command was asked about or one that needs it. The
 * first of a trial's commands is the one that it stands for. */
static bool is_due(const sp_tool_state *trial, sp_texts commands, const sp_tool_state *tools,
                   size_t count)
{
    char own[32];
    sp_format(own, sizeof own, "%.*s", (int)strcspn(trial->commands, " "), trial->commands);
    bool is_wanted = !commands.count;
    for (size_t i = 0; i < commands.count; i++)
        is_wanted |= has_word(trial->commands, commands.items[i]);
    return is_wanted && can_run(own, tools, count, &(sp_error){0});
}

/* Appends the trials to the tools. False if one of them did not work. */
static bool make_trials(cli_arguments *arguments, sp_tool_state *tools, size_t *count,
                        sp_error *error)
{
    bool ok = true;
    size_t probed = *count;
    for (size_t i = 0; *count < MOST_TOOLS && sp_tool_trial(i, false, &tools[*count]); i++) {
        sp_tool_state *trial = &tools[*count];
        if (!is_due(trial, arguments->operands, tools, probed))
            continue;
        (void)fflush(stdout);
        sp_tool_trial(i, true, trial);
        ++*count;
        if (cli_prints(arguments))
            printf("%-15s %-8s %s\n", trial->name, trial->is_found ? "works" : "BROKEN",
                   trial->detail);
        if (ok && !trial->is_found)
            ok =
                sp_fail(error, "%s does not work with these tools: %s", trial->name, trial->detail);
    }
    return ok;
}

/* The tools are optional, so a missing one is an error only for a command that was asked about.
 * Tools that are there and do not work are always an error. */
static cli_status doctor(cli_arguments *arguments)
{
    sp_error error;
    sp_tool_state tools[MOST_TOOLS];
    size_t count = 0;
    while (count + 1 < MOST_TOOLS && sp_tool_probe(count, &tools[count]))
        count++;
    tools[count++] = cli_cluster_probe();
    bool ok = find_own_files(cli_prints(arguments), &error);
    if (cli_prints(arguments))
        print_tools(tools, count);
    ok = ok && make_trials(arguments, tools, &count, &error);
    if (arguments->json)
        ok = sp_tools_write_json(arguments->json, tools, count, &error) && ok;
    for (size_t i = 0; ok && i < arguments->operands.count; i++)
        ok = can_run(arguments->operands.items[i], tools, count, &error);
    (void)fflush(stdout);
    return ok ? CLI_PASSED : cli_refuse(&error);
}

const cli_command cli_doctor = {
    .name = "doctor",
    .operands = "[COMMAND...]",
    .summary = "Try the optional tools, and fail if one is broken or a COMMAND lacks one",
    .most_operands = SIZE_MAX,
    .run = doctor,
    .example = "cosim prove",
    .unused_options = CLI_ALL_COMMON & ~CLI_JSON};
