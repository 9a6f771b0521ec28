#include "cli/design.h"

static cli_status prove(cli_arguments *arguments)
{
    return cli_judge_design(arguments, "Proofs", sp_cosim_prove);
}

static const cli_option options[] = {
    {"timeout", "SECONDS", "the CPU time allowed for each proof; by default 120"},
    {"quick", NULL, "with no DUT file, run only our proofs of up to 3 ports"},
    {"rtl", "DIR", "use the copy of our RTL in this folder"},
    {0}};

const cli_command cli_prove = {.name = "prove",
                               .operands = "[DUT]",
                               .summary =
                                   "Prove properties of a DUT, or of our RTL, and synthesize it",
                               .most_operands = 1,
                               .options = options,
                               .run = prove,
                               .example = "configs/duts/islip_arbiter.yaml --timeout 60",
                               .unused_options = CLI_SEED | CLI_NO_FAST_PATH};
