/* Reports on a design's own checks: those that were not simulated, and what it printed. */
#ifndef SP_COSIM_OWN_CHECKS_H
#define SP_COSIM_OWN_CHECKS_H

#include "cosim/job.h"

/* Names the assertions that the build left out, and logic that is simulated but not synthesized or
 * the other way round. */
void sp_report_omissions(sp_job *job, const sp_design *design);

/* Shows what the design printed, if anything, and saves it in the output directory. A line that
 * looks like an error makes the run inconclusive. */
bool sp_report_transcript(sp_job *job, const sp_transcript *transcript, sp_error *error);

#endif
