/* Functional coverage of an arbiter, from its requests and grants alone. A port's "pointer" here
 * is one past its last partner, whatever the design keeps inside. */
#ifndef SP_COSIM_BENCHES_ARBITER_BINS_H
#define SP_COSIM_BENCHES_ARBITER_BINS_H

#include "cosim/agents/arbiter_driver.h"

typedef enum {
    SP_BIN_PAIR,              /* input a was granted output b */
    SP_BIN_OUTPUT_CONTENTION, /* output b had several requests, with its pointer at a */
    SP_BIN_INPUT_CONTENTION,  /* input a chose among outputs with its pointer at b */
    SP_BIN_OUTPUT_WRAP,       /* output b chose an input below its pointer */
    SP_BIN_INPUT_WRAP,        /* input b chose an output below its pointer */
    SP_BIN_SIZE,              /* a matching had b + 1 pairs */
    SP_BIN_BLOCK,             /* just the inputs from a to b asked for the one output */
    SP_BIN_STALL, /* b / SP_STALL_LENGTHS is the kind of stall, and the rest its length */
    SP_BIN_EVENT, /* b is an sp_bin_event */
    SP_BIN_KINDS
} sp_bin_kind;

typedef enum {
    SP_LONG_IDLE,
    SP_LONG_BUSY,
    SP_RESET_UNDER_LOAD,
    SP_LONG_RESET,
    SP_RESET_IN_STALL,
    SP_ALL_AFTER_RESET,
    SP_WITHDRAWAL,
    SP_BACK_TO_BACK,
    SP_JUNK_IN_GAP,
    SP_REQUEST_WHILE_RESULT_WAITS,
    SP_BIN_EVENTS
} sp_bin_event;

/* What keeps a request waiting. */
typedef enum {
    SP_STALL_STROBE,       /* a step's `hold` */
    SP_STALL_ENABLE,       /* the enable, beside another strobe */
    SP_STALL_CLOCK,        /* the clock enable */
    SP_STALL_OWNER,        /* an owner that keeps the grant */
    SP_STALL_SILENT_OWNER, /* an owner that has no request in the middle of its packet */
    SP_STALL_KINDS
} sp_stall;

enum {
    SP_LONG_STRETCH = 260, /* longer than an 8-bit counter */
    SP_LONG_STALL = 1030,
    SP_STALL_LENGTHS = 3, /* up to 256 cycles, up to 1024, and more */
    SP_OVERFLOW = 65536,  /* the events that overflow a 16-bit counter */
};

/* The kinds of stall that the design can have, a bit for each. */
uint32_t sp_stalls_of(const sp_dut *dut);

typedef struct {
    sp_bin_kind kind;
    uint32_t a, b;
} sp_bin;

typedef struct {
    uint32_t inputs, outputs;
    uint32_t total;
    sp_matrix unhit[SP_BIN_KINDS]; /* row a, bit b */
    uint8_t grant_pointer[SP_DUT_MOST_PORTS], accept_pointer[SP_DUT_MOST_PORTS];
    sp_matrix losers; /* of the last arbitration */
    bool follows_reset, follows_grant, has_handshake;
    uint32_t stall_kinds;
    /* The lengths of the current stretches. Grants are counted since the last reset. */
    uint64_t idle, busy, stall[SP_STALL_KINDS], grants[SP_DUT_MOST_PORTS];
    uint64_t longest_idle, longest_stall[SP_STALL_KINDS], most_grants[SP_DUT_MOST_PORTS];
} sp_bins;

/* Only the bins that the design's protocol and assumptions allow are made. */
void sp_bins_init(sp_bins *bins, const sp_dut *dut, const sp_forbidden *forbidden);
void sp_bins_reset(sp_bins *bins, bool goes_on);
void sp_bins_hit(sp_bins *bins, sp_bin_event event, bool condition);

/* These note the requests of a step; a clock cycle, with a bit for each kind of stall in it; a
 * cycle with the clock enable low; and an arbitration, whose grant must be a matching. */
void sp_bins_requests(sp_bins *bins, const sp_matrix *request);
void sp_bins_cycle(sp_bins *bins, bool is_busy, uint32_t stalls);
void sp_bins_pause(sp_bins *bins);
void sp_bins_observe(sp_bins *bins, const sp_matrix *request, const sp_matrix *grant);

/* The inputs that were never granted. */
uint64_t sp_bins_ungranted(const sp_bins *bins);

const char *sp_stall_name(sp_stall kind);

uint32_t sp_bins_unhit(const sp_bins *bins);

/* Returns the n-th bin that has not been hit. `rank` must be below sp_bins_unhit. */
sp_bin sp_bins_hole(const sp_bins *bins, uint32_t rank);
void sp_bin_describe(sp_bin bin, char *text, size_t size);

#endif
