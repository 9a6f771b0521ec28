#include "cli/cli.h"

static cli_status reference(cli_arguments *arguments)
{
    if (arguments->given.count || !sp_print_reference(stdout, arguments->operands.items[0]))
        return cli_refuse(
            &(sp_error){"reference: expected keys, dut-keys, metrics or checks, and no option"});
    return CLI_PASSED;
}

const cli_command cli_reference = {
    .name = "reference",
    .operands = "keys | dut-keys | metrics | checks",
    .summary = "List every key of a scenario or a DUT file, every metric or every check",
    .fewest_operands = 1,
    .most_operands = 1,
    .run = reference,
    .example = "keys",
    .unused_options = CLI_ALL_COMMON};
