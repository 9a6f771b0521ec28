/* The processes that share one job, as far as the library needs to know them. The program supplies
 * one over MPI; any other transport will do. */
#ifndef SWITCHPROOF_CLUSTER_H
#define SWITCHPROOF_CLUSTER_H

#include "switchproof/error.h"
#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct {
    const void *data;
    size_t size;
} sp_bytes;

/* Every process calls `exchange` the same number of times. It sends out[p] to process p, and sets
 * in[p] to what p sent here, which is aligned for any type and valid until the next call. A process
 * sends nothing to itself.
 *
 * A process on which a call into the library fails must stop the others, which may be waiting. */
typedef struct {
    uint32_t rank, size;
    bool (*exchange)(void *context, const sp_bytes *out, sp_bytes *in, sp_error *error);
    void *context;
} sp_cluster;

#ifdef __cplusplus
}
#endif

#endif
