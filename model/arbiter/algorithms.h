/* The algorithms behind sp_arbiter_match. Each adds its pairs to an empty matching. */
#ifndef SP_ARBITER_ALGORITHMS_H
#define SP_ARBITER_ALGORITHMS_H

#include "model/engine/ports.h"

/* Request, grant, accept: islip, rrm and pim. */
void sp_match_iterative(sp_arbiter *arbiter, const sp_requests *requests, sp_matching *matching);
void sp_match_wavefront(sp_arbiter *arbiter, const sp_requests *requests, sp_matching *matching);

/* A matching of the largest size. Ties are drawn from the stream. */
void sp_match_maximum(uint32_t ports, uint64_t *random, const sp_requests *requests,
                      sp_matching *matching);

/* A member of the set, drawn evenly. The set must not be empty. */
uint32_t sp_draw_port(uint64_t *random, const sp_ports *set, uint32_t words);

static inline void sp_matching_add(sp_matching *matching, uint32_t input, uint32_t output)
{
    matching->input[matching->size] = (uint8_t)input;
    matching->output[matching->size++] = (uint8_t)output;
}

#endif
