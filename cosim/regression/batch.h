/* Judges several designs at once, each in a process of its own, and gathers their verdicts in
 * order. After a design has failed no more are begun. */
#ifndef SP_COSIM_REGRESSION_BATCH_H
#define SP_COSIM_REGRESSION_BATCH_H

#include "cosim/job.h"

typedef bool sp_judge(sp_job *job, sp_error *error);

typedef struct {
    const sp_dut *dut;
    sp_judge *judge;
} sp_task;

/* Adds the facts tools.*, and adds to the totals lockstep_cycles and designs_compiled. */
bool sp_batch_run(const sp_task *tasks, size_t count, const char *what,
                  const sp_cosim_options *options, sp_verdicts *verdicts, sp_error *error);

/* Adds to the fact that counts `key`, which starts at 0. */
void sp_verdicts_add_to(sp_verdicts *verdicts, const char *key, uint64_t count);

#endif
