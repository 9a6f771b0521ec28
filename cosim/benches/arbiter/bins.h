/* Functional coverage of an arbiter, from its requests and grants alone. A port's "pointer" here
 * is one past its last partner, whatever the design keeps inside. */
#ifndef SP_COSIM_BENCHES_ARBITER_BINS_H
#define SP_COSIM_BENCHES_ARBITER_BINS_H

#include "cosim/benches/arbiter/step.h"

typedef enum {
    SP_BIN_PAIR,              /* input a was granted output b */
    SP_BIN_OUTPUT_CONTENTION, /* output b had several requests, with its pointer at a */
    SP_BIN_INPUT_CONTENTION,  /* input a chose among outputs with its pointer at b */
    SP_BIN_OUTPUT_WRAP,       /* output b chose an input below its pointer */
    SP_BIN_INPUT_WRAP,        /* input b chose an output below its pointer */
    SP_BIN_SIZE,              /* a matching had b + 1 pairs */
    SP_BIN_EVENT,             /* b is an sp_bin_event */
    SP_BIN_KINDS
} sp_bin_kind;

typedef enum { SP_LONG_IDLE, SP_LONG_BUSY, SP_RESET_UNDER_LOAD, SP_BIN_EVENTS } sp_bin_event;

enum { SP_LONG_STRETCH = 260 }; /* longer than an 8-bit counter */

typedef struct {
    sp_bin_kind kind;
    uint32_t a, b;
} sp_bin;

typedef struct {
    uint32_t inputs, outputs;
    uint32_t total;
    sp_matrix unhit[SP_BIN_KINDS]; /* row a, bit b */
    uint8_t grant_pointer[SP_DUT_MOST_PORTS], accept_pointer[SP_DUT_MOST_PORTS];
    uint64_t idle, busy; /* the length of the current stretch */
} sp_bins;

void sp_bins_init(sp_bins *bins, uint32_t inputs, uint32_t outputs);
void sp_bins_reset(sp_bins *bins);

/* The grant must be a matching. */
void sp_bins_observe(sp_bins *bins, const sp_matrix *request, const sp_matrix *grant);

uint32_t sp_bins_unhit(const sp_bins *bins);

/* Returns the n-th bin that has not been hit. `rank` must be below sp_bins_unhit. */
sp_bin sp_bins_hole(const sp_bins *bins, uint32_t rank);
void sp_bin_describe(sp_bin bin, char *text, size_t size);

#endif
