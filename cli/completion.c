/* Shell completion, from the tables that the command line is parsed by. */
#include <ctype.h>
#include <string.h>

#include "cli/cli.h"

static bool takes(const cli_option *option, const char *what)
{
    return option->argument && strcmp(option->argument, what) == 0;
}

/* In a synopsis, a word in lower case is a literal operand, unless it is an option or the word
 * "or". */
static void print_literal_operands(const char *synopsis)
{
    while (*synopsis) {
        int length = (int)strcspn(synopsis, " []|");
        if (islower((unsigned char)*synopsis) && strncmp(synopsis, "or ", 3) != 0)
            printf(" %.*s", length, synopsis);
        synopsis += length ? length : 1;
    }
}

static void print_bash_options(const cli_option *options)
{
    for (; options && options->name; options++)
        printf(" [--%s]=%s", options->name,
               takes(options, "DIR")    ? "directory"
               : takes(options, "FILE") ? "file"
               : options->argument      ? "value"
                                        : "flag");
}

static void print_bash(void)
{
    printf("# Printed by `switchproof completion bash`.\n_switchproof() {\n"
           "    local word=$2 previous=${3:-none} words=\n    local -A options=()\n"
           "    case $COMP_CWORD:${COMP_WORDS[1]} in\n    1:*) words='--help --version");
    for (const cli_command *const *command = cli_commands; *command; command++)
        printf(" %s", (*command)->name);
    printf("' ;;\n");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("    *:%s)\n        options=(", (*command)->name);
        print_bash_options((*command)->options);
        print_bash_options(cli_common_options_of(*command, (cli_option[CLI_COMMON_SIZE]){0}));
        printf(" )\n        ((COMP_CWORD > 2)) || words='");
        print_literal_operands(cli_synopsis(*command, (char[CLI_SYNOPSIS_SIZE]){0}));
        printf("' ;;\n");
    }
    printf("    esac\n    COMPREPLY=()\n    case ${options[$previous]-} in\n"
           "    value) return ;;\n"
           "    directory) compopt -o dirnames 2>/dev/null; return ;;\n"
           "    file) words= ;;\n"
           "    *) [[ $word != -* || $COMP_CWORD == 1 ]] || words=${!options[*]} ;;\n    esac\n"
           "    [[ -n $words ]] || compopt -o default 2>/dev/null\n"
           "    mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
           "}\ncomplete -F _switchproof switchproof\n");
}

/* Escapes text for use within single quotes and within the brackets of an option's description. */
static void print_zsh_text(const char *text)
{
    for (; *text && *text != '\n'; text++)
        printf(*text == '\'' ? "'\\%c'" : strchr("[]\\", *text) ? "\\%c" : "%c", *text);
}

static void print_zsh_options(const cli_option *options)
{
    for (; options && options->name; options++) {
        printf(" \\\n    '*--%s[", options->name);
        print_zsh_text(options->help);
        if (options->argument)
            printf("]:%s:%s'", options->argument,
                   takes(options, "DIR")    ? "_files -/"
                   : takes(options, "FILE") ? "_files"
                                            : " ");
        else
            printf("]'");
    }
}

static void print_zsh(void)
{
    printf("#compdef switchproof\n# Printed by `switchproof completion zsh`.\n"
           "local -a names literals\nif ((CURRENT == 2)); then\n  names=(\n");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("    '%s:", (*command)->name);
        print_zsh_text((*command)->summary);
        printf("'\n");
    }
    printf("  )\n  _describe command names\n  return\nfi\nshift words\n((CURRENT--))\n"
           "case $words[1] in\n");
    for (const cli_command *const *command = cli_commands; *command; command++) {
        printf("%s)\n  literals=(", (*command)->name);
        print_literal_operands(cli_synopsis(*command, (char[CLI_SYNOPSIS_SIZE]){0}));
        printf(" )\n  _arguments ${literals:+\"1:what:($literals)\"} '*:file:_files'");
        print_zsh_options((*command)->options);
        print_zsh_options(cli_common_options_of(*command, (cli_option[CLI_COMMON_SIZE]){0}));
        printf(" ;;\n");
    }
    printf("esac\n");
}

static cli_status completion(cli_arguments *arguments)
{
    sp_error error;
    const char *shell = arguments->operands.items[0];
    if (strcmp(shell, "bash") == 0) {
        print_bash();
    } else if (strcmp(shell, "zsh") == 0) {
        print_zsh();
    } else {
        sp_error_set(&error, "completion %s: expected bash or zsh", shell);
        return cli_refuse(&error);
    }
    return CLI_PASSED;
}

const cli_command cli_completion = {.name = "completion",
                                    .operands = "bash | zsh",
                                    .summary = "Print a shell's completion script",
                                    .fewest_operands = 1,
                                    .most_operands = 1,
                                    .run = completion,
                                    .example = "bash",
                                    .unused_options = CLI_ALL_COMMON};
