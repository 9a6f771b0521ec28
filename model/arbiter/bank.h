/* Many five-port arbiters, each of which makes one iteration of iSLIP in a cycle. They are the
 * switch allocators of a mesh's routers. */
#ifndef SP_ARBITER_BANK_H
#define SP_ARBITER_BANK_H

#include "model/engine/ports.h"
#include "switchproof/value.h"

/* A set of pairs is one word, with a row of bits for each input. A spare bit ends each row, so that
 * no carry can run into the next. */
enum {
    SP_SMALL_PORTS = 5,
    SP_SMALL_STRIDE = SP_SMALL_PORTS + 1,
    SP_SMALL_BITS = SP_SMALL_PORTS * SP_SMALL_STRIDE
};

/* The place of a pair's bit. */
SP_INLINE uint32_t sp_small_pair(uint32_t input, uint32_t output)
{
    return input * SP_SMALL_STRIDE + output;
}

/* Each array has an item for each arbiter. */
typedef struct {
    uint32_t *requests;
    uint32_t *grant_first, *accept_first; /* the pointers, as the fast path keeps them */
    uint32_t *pairs, *sizes;              /* the last matching, and how many pairs it has */
    uint32_t count;                       /* rounded up to whole vectors */
    bool uses_vectors;
    sp_arbiter *arbiters; /* those of the plain code; NULL on the fast path */
} sp_small_bank;

/* `fast_paths` is a mask from model/fast/paths.h. Fails only for want of memory. */
bool sp_small_bank_init(sp_small_bank *bank, uint32_t count, unsigned fast_paths, sp_arena **arena);

/* Runs one cycle of the listed arbiters. No other may have a request. */
void sp_small_bank_match(const sp_small_bank *bank, const uint32_t *listed, uint32_t count);

#endif
