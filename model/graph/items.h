/* Messages and credits in the order of their times. The order is total, and does not depend on
 * the order in which they were added. */
#ifndef SP_GRAPH_ITEMS_H
#define SP_GRAPH_ITEMS_H

#include "model/engine/clock.h"
#include "switchproof/node.h"

/* At 96 bytes each, 384 MiB. Only an overloaded graph gets there. */
enum { SP_MOST_ITEMS = 1 << 22 };

/* `tie` orders the items of one instant. An arrival's is SP_ARRIVAL plus a hash, so that no channel
 * always goes first. */
enum { SP_CREDIT, SP_RELEASE, SP_ARRIVAL };

typedef struct {
    uint64_t time_ps;
    uint32_t tie;
    uint32_t index;  /* of the channel; for a release, of the node */
    uint64_t serial; /* rises from item to item of that channel or node */
    union {
        uint64_t sent_ps;
        uint64_t output; /* of a release */
    };
    sp_graph_message message;
} sp_item;

/* Start from {0}; free `items`. */
typedef struct {
    sp_item *items;
    uint32_t count, capacity;
} sp_items;

/* False at SP_MOST_ITEMS, or for want of memory. */
bool sp_items_push(sp_items *heap, const sp_item *item);
sp_item sp_items_pop(sp_items *heap);

static inline uint64_t sp_items_next_ps(const sp_items *heap)
{
    return heap->count ? heap->items->time_ps : SP_NEVER;
}

#endif
