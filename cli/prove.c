#include "cli/design.h"

static cli_status prove(cli_arguments *arguments)
{
    return cli_judge_design(arguments, "Proofs", sp_cosim_prove);
}

static const cli_option options[] = {
    {"timeout", "SECONDS", "of processor time for each proof (default 120)"},
    {"quick", NULL, "of our own proofs, only those up to 3 ports"},
    {"rtl", "DIR", "another copy of our RTL"},
    {0}};

const cli_command cli_prove = {.name = "prove",
                               .operands = "[DUT]",
                               .summary =
                                   "Prove properties of a DUT, or of our RTL, and synthesize it",
                               .most_operands = 1,
                               .options = options,
                               .run = prove};
