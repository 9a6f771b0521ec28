#include "cli/cli.h"

static cli_status reference(cli_arguments *arguments)
{
    if (arguments->given.count || !sp_print_reference(stdout, arguments->operands.items[0]))
        return cli_refuse(
            &(sp_error){"reference: expected keys, dut-keys, metrics or checks, and no option"});
    return CLI_PASSED;
}

const cli_command cli_reference = {"reference",
                                   "keys | dut-keys | metrics | checks",
                                   "List every scenario key, metric or check",
                                   1,
                                   1,
                                   NULL,
                                   reference};
