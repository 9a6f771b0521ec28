#ifndef SP_FORMATS_RESULTS_GOLDEN_H
#define SP_FORMATS_RESULTS_GOLDEN_H

#include "base/file.h"
#include "switchproof/golden.h"

/* Writes `directory`/baselines/NAME.json, whole or not at all. NULL is our own directory. */
bool sp_baseline_write(const sp_baseline *baseline, const char *directory, sp_error *error);

/* The name for the baseline of a file: the one that it has in `golden`, or else a free one. */
void sp_baseline_name(char name[SP_PATH_SIZE], const sp_golden *golden, const char *path,
                      const sp_scenario *scenario);

/* Whether a baseline was made from exactly this scenario. */
bool sp_golden_covers(const sp_golden *golden, const sp_scenario *scenario);

#endif
