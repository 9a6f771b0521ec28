/* RTL against the model: ours, or a design that a DUT file describes.
 *
 * Each call appends verdicts and facts, and returns false only for bad input or a missing tool. A
 * design that misbehaves is a failed check. The work is done in forked processes, so make these
 * calls while no other thread is busy. */
#ifndef SWITCHPROOF_COSIM_H
#define SWITCHPROOF_COSIM_H

#include "switchproof/dut.h"
#include "switchproof/verdict.h"

/* Zeros are the defaults. */
typedef struct {
    const char *rtl_directory; /* another copy of rtl/ */
    const char *out_directory; /* for a failure's waveform and replay file; NULL for neither */
    sp_count seed;             /* absent: the DUT file's, or 1 */
    uint64_t cycles;           /* for each design; 0: the DUT file's, or SP_DUT_CYCLES */
    unsigned threads;          /* 0: one process for each core */
    sp_progress progress;
    /* PATH=VALUE texts. For our RTL they choose a case by design, ports, iterations,
     * pointer_update and cycles. For a DUT they are those it was loaded with. */
    sp_texts settings;
    const char *replay;   /* a file of an arbiter's steps, to run instead of random ones */
    bool skip_assertions; /* leave the scoreboard to find what is wrong */
} sp_cosim_options;

/* The sign-off's lockstep: the arbiter at 1, 2, 3, 5, 8, 16 and 32 ports with 1 to 4 iterations
 * and both pointer rules, and the switch at each of those sizes. That is 63 designs. It stops at
 * the first that fails. Facts: lockstep_cycles, first_mismatch.*, shrunk.*, tools.*, sources.*. */
bool sp_cosim_suite(const sp_cosim_options *options, sp_verdicts *verdicts, sp_error *error);

/* A few of those designs, or the case that the settings choose. */
bool sp_cosim_sample(const sp_cosim_options *options, sp_verdicts *verdicts, sp_error *error);

bool sp_cosim_dut(const sp_dut *dut, const sp_cosim_options *options, sp_verdicts *verdicts,
                  sp_error *error);

#endif
