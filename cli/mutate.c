#include "cli/design.h"

static cli_status mutate(cli_arguments *arguments)
{
    return cli_judge_design(arguments, "Mutation", sp_cosim_mutate);
}

static const cli_option options[] = {
    {"sample", "N", "try only N mutants of each design, evenly spread; --seed picks others"},
    {"timeout", "SECONDS", "the CPU time allowed for each proof of equivalence; by default 120"},
    {"rtl", "DIR", "use the copy of our RTL in this folder"},
    {0}};

const cli_command cli_mutate = {
    .name = "mutate",
    .operands = "[DUT]",
    .summary = "Plant small faults in a DUT, or in our RTL, and list those that the checks miss",
    .most_operands = 1,
    .options = options,
    .run = mutate,
    .example = "configs/duts/islip_arbiter.yaml --sample 20",
    .unused_options = CLI_NO_FAST_PATH};
