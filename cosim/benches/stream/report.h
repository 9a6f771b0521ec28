/* The verdicts on a stream switch or router. */
#ifndef SP_COSIM_BENCHES_STREAM_REPORT_H
#define SP_COSIM_BENCHES_STREAM_REPORT_H

#include "cosim/benches/stream/bench.h"
#include "cosim/job.h"

/* Shrinks the failure, and writes its replay file and waveform. The job's spec is the trial's. */
void sp_stream_report_failure(sp_job *job, const sp_stream_trial *trial,
                              const sp_stream_result *result);

/* Gives each check its evidence, from the sum of runs in which nothing failed. */
void sp_stream_report_success(sp_job *job, const sp_stream_pins *pins, const sp_stream_bins *wanted,
                              const sp_stream_result *total);

#endif
