#ifndef SP_CLI_INCLUDE_H
#define SP_CLI_INCLUDE_H

#include "cli/cli.h"

/* Start from {0}. */
typedef struct {
    sp_texts paths;
    sp_verdicts *reports; /* one for each path */
    sp_verdicts planned;  /* lists the plan's subjects, those that are not run too */
} cli_included;

bool cli_load_included(cli_arguments *arguments, cli_included *included, sp_error *error);
void cli_add_included(const cli_included *included, bool has_rtl, sp_verdicts *verdicts);
void cli_free_included(cli_included *included);

#endif
