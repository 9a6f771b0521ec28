#include "cli/cli.h"

static cli_status schema(cli_arguments *arguments)
{
    sp_error error;
    const char *name = arguments->operands.count ? arguments->operands.items[0] : "scenario";
    return sp_schema_write(arguments->json ? arguments->json : "-", name, &error)
               ? CLI_PASSED
               : cli_refuse(&error);
}

const cli_command cli_schema = {.name = "schema",
                                .operands =
                                    "[scenario | subject | metrics | dut | plan | topology]",
                                .summary = "Print the JSON Schema of a kind of file, for an editor",
                                .most_operands = 1,
                                .run = schema,
                                .example = "scenario --json scenario.schema.json",
                                .unused_options = CLI_ALL_COMMON & ~CLI_JSON};
