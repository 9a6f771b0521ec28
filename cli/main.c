/* Finds the command, and gives help. */
#include <string.h>

#include "base/text.h"
#include "cli/design.h"

static const cli_command *const commands[] = {
    &cli_run,    &cli_sweep,   &cli_estimate,  &cli_match,      &cli_validate,
    &cli_golden, &cli_signoff, &cli_reference, &cli_cosim,      &cli_draft,
    &cli_prove,  &cli_mutate,  &cli_import,    &cli_saturation,
};

static const char statuses[] =
    "Exit status: 0 passed; 1 a check failed; 2 bad input or a missing tool;\n"
    "3 nothing failed, but nothing could be concluded.\n";

static void print_overview(FILE *out)
{
    (void)fprintf(out, "switchproof: a sign-off harness for network switches\n\n"
                       "Usage: switchproof COMMAND [OPTIONS]\n\n");
    for (size_t i = 0; i < SP_LENGTH(commands); i++)
        (void)fprintf(out, "  %-10s %s\n", commands[i]->name, commands[i]->summary);
    (void)fprintf(
        out, "\nEach takes --help. Common options: --set, --seed, --threads, --out, --json.\n%s",
        statuses);
}

static void print_options(const cli_option *options)
{
    for (; options && options->name; options++) {
        char usage[64];
        sp_format(usage, sizeof usage, "--%s %s", options->name,
                  options->argument ? options->argument : "");
        printf("  %-22s %s\n", usage, options->help);
    }
}

static cli_status print_help(const cli_command *command)
{
    printf("Usage: switchproof %s %s [OPTIONS]\n\n%s.\n\n", command->name, command->operands,
           command->summary);
    print_options(command->options);
    print_options(cli_common_options);
    printf("\nShort names: ports, iterations, algorithm, pointer_update, architecture, speedup, "
           "load,\n"
           "pattern.\n%s",
           statuses);
    return CLI_PASSED;
}

static cli_status dispatch(int count, char **words)
{
    sp_error error;
    const cli_command *nearest = commands[0];
    for (size_t i = 1; i < SP_LENGTH(commands); i++)
        if (sp_edit_distance(words[0], commands[i]->name) <
            sp_edit_distance(words[0], nearest->name))
            nearest = commands[i];
    if (strcmp(words[0], nearest->name) != 0) {
        sp_error_set(&error, "%s: unknown command; did you mean '%s'?", words[0], nearest->name);
        return cli_refuse(&error);
    }
    cli_arguments arguments;
    cli_status status = !cli_parse(nearest, count, words, &arguments, &error) ? cli_refuse(&error)
                        : cli_value(&arguments, "help")                       ? print_help(nearest)
                                                        : nearest->run(&arguments);
    sp_arena_free(&arguments.storage);
    return status;
}

int main(int count, char **words)
{
    static const char *const help_words[] = {"--help", "-h", "help", NULL};
    cli_status status = count < 2 ? CLI_BAD_INPUT : CLI_PASSED;
    if (count < 2 || sp_name_index(help_words, words[1]) >= 0)
        print_overview(count < 2 ? stderr : stdout);
    else if (strcmp(words[1], "--version") == 0)
        printf("switchproof %s\n", SP_VERSION);
    else
        status = dispatch(count - 1, words + 1);
    if (fflush(stdout) != 0 || ferror(stdout))
        status = cli_refuse(&(sp_error){"cannot write to standard output"});
    return (int)status;
}
