/* Puts vertices in the order of their dependencies, or names a cycle among them. */
#ifndef SP_SCENARIO_NETWORK_GRAPH_ORDER_H
#define SP_SCENARIO_NETWORK_GRAPH_ORDER_H

#include "switchproof/error.h"
#include "switchproof/value.h"

/* An arc whose ends are both SP_NO_KEY is left out. */
typedef struct {
    uint32_t from, to;
} sp_arc;

typedef struct {
    uint32_t *rank;  /* of each vertex: lower at the start of each arc than at its end */
    uint32_t *cycle; /* if there is no such order, the arcs of one cycle in turn */
    uint32_t cycle_length;
} sp_order;

/* Fails only for want of memory. */
bool sp_order_of(const sp_arc *arcs, uint32_t arc_count, uint32_t count, sp_arena **arena,
                 sp_order *order);

/* Numbers the connected components in the order of their first vertices. NULL: out of memory. */
uint32_t *sp_groups_of(const sp_arc *arcs, uint32_t arc_count, uint32_t count, sp_arena **arena,
                       uint32_t *group_count);

#endif
