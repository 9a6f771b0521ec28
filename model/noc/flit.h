/* A flit stays in one place in memory all the way, and is linked from queue to queue. So memory
 * follows the flits in flight, and not the size of the buffers. */
#ifndef SP_NOC_FLIT_H
#define SP_NOC_FLIT_H

#include "model/engine/ports.h"

typedef struct sp_flit sp_flit;
struct sp_flit {
    sp_flit *next;
    uint64_t entered_cycle;
    uint32_t packet; /* its entry in the packet monitor */
    uint32_t behind; /* how many flits of the packet follow it: 0 in a tail */
};

/* `end` is the link that the next flit will be put in: `first`, while the queue is empty. */
typedef struct {
    sp_flit *first, **end;
} sp_flit_queue;

SP_INLINE void sp_flits_push(sp_flit_queue *queue, sp_flit *flit)
{
    *queue->end = flit;
    queue->end = &flit->next;
}

SP_INLINE sp_flit *sp_flits_pop(sp_flit_queue *queue)
{
    sp_flit *flit = queue->first;
    sp_flit **end = queue->end;
    *queue = (sp_flit_queue){flit->next, end == &flit->next ? &queue->first : end};
    return flit;
}

#endif
