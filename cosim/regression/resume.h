/* What a job's verdicts depend on, so that an interrupted sign-off need not run it again. */
#ifndef SP_COSIM_REGRESSION_RESUME_H
#define SP_COSIM_REGRESSION_RESUME_H

#include "cosim/job.h"

/* Adds the job's options, its DUT, its preprocessed sources, our properties and the tools. False if
 * the job may depend on more than that, and so must always be run. */
bool sp_job_identify(const sp_job *job, sp_hash *key);

/* Adds the preprocessed sources. False if they cannot be read, or read other files as they run. */
bool sp_hash_add_sources(sp_hash *key, const sp_design_spec *spec);

#endif
