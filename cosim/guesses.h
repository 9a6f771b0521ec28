/* Reports what a DUT file leaves out of the checks: its ties, and its unconfirmed guesses. */
#ifndef SP_COSIM_GUESSES_H
#define SP_COSIM_GUESSES_H

#include "cosim/job.h"

/* `dut` is the file as it was loaded, before any wrapper took over its ties. */
void sp_report_ties(sp_job *job, const sp_dut *dut);

/* Adds an inconclusive verdict for each entry of `unconfirmed`, and returns how many there are. */
size_t sp_report_unconfirmed(sp_job *job, const sp_dut *dut);

#endif
