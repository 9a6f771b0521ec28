/* The command line. */
#include <getopt.h>
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "cli/cli.h"

enum { MOST_OPTIONS = 32, FIRST_CODE = 256 };

const cli_option cli_common_options[] = {
    {"set", "PATH=VALUE", "change one key of the input file, by its dotted path; repeatable"},
    {"seed", "N", "use this seed for the random numbers"},
    {"threads", "N", "use N threads; work that has several runs uses all cores by default"},
    {"no-fast-path", NULL, "run only the model's plain code, which the RTL is compared with"},
    {"out", "DIR", "write the report and other result files to this folder"},
    {"json", "FILE", "write the results as JSON; - is standard output, with nothing else on it"},
    {"help", NULL, "show this help"},
    {0}};
_Static_assert(SP_LENGTH(cli_common_options) == CLI_COMMON_SIZE, "CLI_COMMON_SIZE is out of date");

const cli_option *cli_common_options_of(const cli_command *command,
                                        cli_option options[CLI_COMMON_SIZE])
{
    size_t count = 0;
    for (size_t i = 0; i < CLI_COMMON_SIZE; i++)
        if (!(command->unused_options >> i & 1))
            options[count++] = cli_common_options[i];
    return options;
}

/* Such an option is not refused, since a script may give the same options to every command. */
void cli_warn_of_unused_options(const cli_command *command, const cli_arguments *arguments)
{
    for (size_t i = 0; cli_common_options[i].name; i++)
        if (command->unused_options >> i & 1 && cli_value(arguments, cli_common_options[i].name))
            (void)fprintf(stderr, "warning: --%s has no effect on `%s`\n",
                          cli_common_options[i].name, command->name);
}

const char *cli_value(const cli_arguments *arguments, const char *name)
{
    for (size_t i = arguments->given.count; i--;)
        if (strcmp(arguments->given.items[i].option->name, name) == 0)
            return arguments->given.items[i].value;
    return NULL;
}

/* The list has room for one more value. If memory ran out, its items are NULL. */
sp_texts cli_values(cli_arguments *arguments, const char *name)
{
    const char **items =
        sp_arena_take(&arguments->storage, arguments->given.count + 1, sizeof *items);
    size_t count = 0;
    for (size_t i = 0; items && i < arguments->given.count; i++)
        if (strcmp(arguments->given.items[i].option->name, name) == 0)
            items[count++] = arguments->given.items[i].value;
    return (sp_texts){items, count};
}

bool cli_number(const cli_arguments *arguments, const char *name, uint64_t least, uint64_t most,
                uint64_t *value, sp_error *error)
{
    const char *text = cli_value(arguments, name);
    return !text || (sp_parse_count(text, value) && *value >= least && *value <= most) ||
           sp_fail(error, "--%s: expected a whole number from %" PRIu64 " to %" PRIu64 ", got '%s'",
                   name, least, most, text);
}

bool cli_ratio(const cli_arguments *arguments, const char *name, double *value, sp_error *error)
{
    const char *text = cli_value(arguments, name);
    return !text || (sp_parse_real(text, value) && *value >= 1e-6 && *value <= 0.5) ||
           sp_fail(error, "--%s: expected a number from 0.000001 to 0.5, got '%s'", name, text);
}

bool cli_choice(const cli_arguments *arguments, const char *name, const char *const *choices,
                int *value, sp_error *error)
{
    const char *text = cli_value(arguments, name);
    if (text)
        *value = sp_name_index(choices, text);
    if (!text || *value >= 0)
        return true;
    char expected[256] = "";
    sp_append_names(expected, sizeof expected, choices);
    return sp_fail(error, "--%s: expected %s, got '%s'", name, expected, text);
}

void cli_append_word(char *line, size_t size, const char *word)
{
    bool is_plain = *word && !strpbrk(word, " \t\n'\"\\$`&|;<>()[]{}*?!#~");
    sp_append(line, size, is_plain ? " " : " '");
    for (; *word; word++)
        sp_append(line, size, *word == '\'' ? "'\\'%c" : "%c", *word);
    sp_append(line, size, "%s", is_plain ? "" : "'");
}

static const char *quote_words(int count, char **words, sp_arena **arena)
{
    char line[SP_COMMAND_SIZE] = "switchproof";
    for (int i = 0; i < count; i++)
        cli_append_word(line, sizeof line, words[i]);
    return sp_arena_text(arena, line);
}

static bool read_common(cli_arguments *arguments, sp_error *error)
{
    uint64_t threads = 0;
    if (!cli_number(arguments, "threads", 1, 1024, &threads, error) ||
        !cli_number(arguments, "seed", 0, INT64_MAX, &arguments->seed.value, error))
        return false;
    arguments->threads = (unsigned)threads;
    arguments->seed.known = cli_value(arguments, "seed");
    arguments->no_fast_path = cli_value(arguments, "no-fast-path");
    arguments->settings = arguments->seeded = cli_values(arguments, "set");

    char seed[32];
    sp_format(seed, sizeof seed, "seed=%" PRIu64, arguments->seed.value);
    const char *setting = sp_arena_text(&arguments->storage, seed);
    if (!setting || !arguments->seeded.items)
        return sp_fail(error, "out of memory");
    if (arguments->seed.known)
        arguments->seeded.items[arguments->seeded.count++] = setting;
    return true;
}

static size_t list_options(const cli_option *options, const cli_option **known,
                           struct option *table, size_t count)
{
    for (; options && options->name && count < MOST_OPTIONS; options++, count++) {
        known[count] = options;
        table[count] =
            (struct option){options->name, options->argument ? required_argument : no_argument,
                            NULL, FIRST_CODE + (int)count};
    }
    return count;
}

const char *cli_synopsis(const cli_command *command, char text[CLI_SYNOPSIS_SIZE])
{
    text[0] = '\0';
    for (size_t i = 0; command->choice && command->choice(i); i++)
        sp_append(text, CLI_SYNOPSIS_SIZE, "%s%s", command->choice(i)->name,
                  command->choice(i + 1) ? "|" : " ");
    sp_append(text, CLI_SYNOPSIS_SIZE, "%s", command->operands);
    return text;
}

bool cli_parse(const cli_command *command, int count, char **words, cli_arguments *arguments,
               sp_error *error)
{
    const cli_option *known[MOST_OPTIONS];
    struct option table[MOST_OPTIONS + 1] = {{0}};
    size_t common = list_options(cli_common_options, known, table, 0);
    size_t all = list_options(command->options, known, table, common);

    *arguments = (cli_arguments){0};
    arguments->command_line = quote_words(count, words, &arguments->storage);
    cli_given *given = sp_arena_take(&arguments->storage, (size_t)count, sizeof *given);
    if (!given)
        return sp_fail(error, "out of memory");
    arguments->given.items = given;
    /* The words after a bad option are still read, to learn where the results were to go. */
    bool ok = true;
    for (int code; (code = getopt_long(count, words, ":h", table, NULL)) != -1;) {
        size_t index = code == 'h' ? common - 1 : (size_t)(code - FIRST_CODE);
        if (index >= all)
            ok = ok && sp_fail(error, "%s: %s; see `switchproof %s --help`", words[optind - 1],
                               code == ':' ? "expected a value" : "unknown option", command->name);
        else if (arguments->given.count < (size_t)count)
            given[arguments->given.count++] =
                (cli_given){known[index], known[index]->argument ? optarg : ""};
    }
    arguments->operands = (sp_texts){(const char **)words + optind, (size_t)(count - optind)};
    arguments->out =
        cli_value(arguments, "out") ? cli_value(arguments, "out") : command->default_out;
    arguments->json = cli_value(arguments, "json");
    if (!ok || cli_value(arguments, "help"))
        return ok;
    if (arguments->operands.count < command->fewest_operands ||
        arguments->operands.count > command->most_operands)
        return sp_fail(error, "expected `switchproof %s %s`; see --help", command->name,
                       cli_synopsis(command, (char[CLI_SYNOPSIS_SIZE]){0}));
    return read_common(arguments, error);
}
