#ifndef SP_FORMATS_RESULTS_GOLDEN_H
#define SP_FORMATS_RESULTS_GOLDEN_H

#include "switchproof/golden.h"

/* Writes `directory`/baselines/NAME.json, whole or not at all. NULL is our own directory. */
bool sp_baseline_write(const sp_baseline *baseline, const char *directory, sp_error *error);

#endif
