#include <stdlib.h>
#include <string.h>

#include "cli/design.h"

static bool read_pairs(cli_arguments *arguments, const char *option, sp_dut_pairs *pairs,
                       sp_error *error)
{
    sp_texts given = cli_values(arguments, option);
    sp_dut_pair *items = sp_arena_take(&arguments->storage, given.count, sizeof *items);
    *pairs = (sp_dut_pairs){items, given.count};
    for (size_t i = 0; i < given.count; i++) {
        char *name = sp_arena_text(&arguments->storage, given.items[i]);
        if (!items || !name)
            return sp_fail(error, "out of memory");
        char *equals = strchr(name, '=');
        items[i] = (sp_dut_pair){name, equals ? equals + 1 : ""};
        if (equals)
            *equals = '\0';
    }
    return true;
}

static cli_status draft(cli_arguments *arguments)
{
    sp_error error;
    sp_dut dut = {.sources = arguments->operands,
                  .include_dirs = cli_values(arguments, "include"),
                  .top = cli_value(arguments, "top")};
    if (!dut.top)
        return cli_refuse(&(sp_error){"draft: expected --top MODULE"});
    if (arguments->settings.count || arguments->json || arguments->out)
        return cli_refuse(&(sp_error){"draft: expected no --set, --json or --out; see --help"});
    char *text = read_pairs(arguments, "parameter", &dut.parameters, &error) &&
                         read_pairs(arguments, "define", &dut.defines, &error)
                     ? sp_cosim_draft(&dut, &error)
                     : NULL;
    if (!text)
        return cli_refuse(&error);
    printf("%s", text);
    if (strstr(text, "# CONFIRM"))
        (void)fputs("note: read the comments marked CONFIRM before you trust a verdict\n", stderr);
    free(text);
    return CLI_PASSED;
}

static const cli_option options[] = {
    {"top", "MODULE", "the name of the top module or VHDL entity; required"},
    {"parameter", "NAME=VALUE", "set a parameter or generic of the top; repeatable"},
    {"define", "NAME[=VALUE]", "define a macro; repeatable"},
    {"include", "DIR", "look here for included files, modules and packages; repeatable"},
    {0}};

const cli_command cli_draft = {.name = "draft",
                               .operands = "SOURCE...",
                               .summary = "Print a DUT file for an arbiter, a switch or a router",
                               .fewest_operands = 1,
                               .most_operands = 400,
                               .options = options,
                               .run = draft,
                               .example = "examples/my_arbiter.sv --top my_arbiter",
                               .unused_options = CLI_ALL_COMMON};
