/* What a collective must achieve by any algorithm, and what a list of transfers can achieve. A
 * transfer does not say what it carries, so it is credited with the best that it could carry. A
 * shortfall is therefore certain. */
#ifndef SP_THEORY_FABRIC_OUTCOME_H
#define SP_THEORY_FABRIC_OUTCOME_H

#include "switchproof/scenario.h"

/* The least that the definition of an operation asks, in bytes, over all repeats. */
typedef struct {
    double of_each_source; /* what every other rank ends with, as it is or inside a sum */
    double sent, received; /* by each rank; in a broadcast, the root need receive nothing */
    double in_all;
} sp_collective_needs;

sp_collective_needs sp_collective_needs_of(sp_collective_op op, uint32_t ranks, uint64_t bytes,
                                           uint32_t repeats);

typedef struct {
    uint32_t from, to; /* endpoints */
    double bytes, start_ns, end_ns;
} sp_transfer;

/* Transfers, with their starts and ends in the order of time. */
typedef struct {
    const sp_transfer *transfers;
    uint32_t count, endpoints;
    uint32_t *events; /* twice a transfer's number, plus 1 for its start */
    double *carried;  /* for each transfer */
    double *held;     /* for each endpoint */
} sp_data_trace;

/* Returns false if memory runs out. Free it either way. */
bool sp_data_trace_build(sp_data_trace *trace, const sp_transfer *transfers, uint32_t count,
                         uint32_t endpoints);
void sp_data_trace_free(sp_data_trace *trace);

/* Sets `held` to the most that each endpoint can end with, of so many bytes that begin at `source`.
 * A transfer carries no more than its size, and only what its sender held when it started. */
void sp_data_trace_follow(sp_data_trace *trace, uint32_t source, double bytes);

#endif
