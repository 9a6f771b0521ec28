#include "cli/design.h"

static cli_status mutate(cli_arguments *arguments)
{
    return cli_judge_design(arguments, "Mutation", sp_cosim_mutate);
}

static const cli_option options[] = {
    {"sample", "N", "try only so many mutants of each design, evenly spread; --seed shifts them"},
    {"timeout", "SECONDS", "of processor time for each proof of equivalence (default 120)"},
    {"rtl", "DIR", "another copy of our RTL"},
    {0}};

const cli_command cli_mutate = {
    .name = "mutate",
    .operands = "[DUT]",
    .summary = "Run the checks on mutants of a DUT, or of our RTL, and list the survivors",
    .most_operands = 1,
    .options = options,
    .run = mutate};
