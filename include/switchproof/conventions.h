/* Where another simulator of a mesh defines things differently from our model. Members carry the
 * names of their keys, which docs/subjects.md explains. Zeroed memory states nothing, and each
 * choice then has the meaning of its first named value. */
#ifndef SWITCHPROOF_CONVENTIONS_H
#define SWITCHPROOF_CONVENTIONS_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SP_SELF_SENT = 1, SP_SELF_REDRAWN, SP_SELF_NEVER, SP_SELF_SKIPPED } sp_self_packets;
typedef enum { SP_TORNADO_BOTH = 1, SP_TORNADO_X_ONLY } sp_tornado_axes;
typedef enum { SP_SHIFT_ROUNDED_UP = 1, SP_SHIFT_ROUNDED_DOWN, SP_SHIFT_HALF } sp_tornado_shift;
typedef enum { SP_MAIN_DIAGONAL = 1, SP_ANTI_DIAGONAL } sp_transpose_axis;
typedef enum { SP_FROM_CREATION = 1, SP_FROM_INJECTION } sp_latency_start;
typedef enum { SP_TO_TAIL = 1, SP_TO_HEAD } sp_latency_end;
typedef enum { SP_ROUTES_AS_ROUTING = 1, SP_ROUTES_MINIMAL, SP_ROUTES_NON_MINIMAL } sp_routes_taken;
typedef enum { SP_ROUTER_OWN = 1, SP_ROUTER_SAME } sp_router_claim;

typedef struct {
    sp_self_packets self_packets;
    sp_tornado_axes tornado;
    sp_tornado_shift tornado_shift;
    sp_transpose_axis transpose;
    sp_latency_start latency_starts;
    sp_latency_end latency_ends;
    sp_routes_taken routes;
    sp_router_claim router;
    sp_count cycles_per_flit, smallest_packet_flits, fewest_vcs; /* absent: 1 */
} sp_conventions;

/* The value of one of the three counts. */
static inline uint32_t sp_convention_count(sp_count count)
{
    return count.known && count.value ? (uint32_t)count.value : 1;
}

#ifdef __cplusplus
}
#endif

#endif
