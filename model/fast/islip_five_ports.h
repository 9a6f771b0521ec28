/* One iteration of iSLIP among five ports, without a loop or a branch. The whole request matrix is
 * one word, so all outputs grant at once, and then all inputs accept at once. */
#ifndef SP_FAST_ISLIP_FIVE_PORTS_H
#define SP_FAST_ISLIP_FIVE_PORTS_H

#include "model/arbiter/bank.h"

/* The first row, the first column, every pair, and the spare bit that ends each row. */
enum {
    SP_SMALL_ROW = (1 << SP_SMALL_PORTS) - 1,
    SP_SMALL_COLUMN = ((1 << SP_SMALL_BITS) - 1) / ((1 << SP_SMALL_STRIDE) - 1),
    SP_SMALL_ALL = SP_SMALL_ROW * SP_SMALL_COLUMN,
    SP_SMALL_SPARES = SP_SMALL_COLUMN << SP_SMALL_PORTS
};

/* A pointer is kept as the set of pairs that come after its port's last partner. Start from {0}. */
typedef struct {
    uint32_t grant_first, accept_first;
} sp_small_arbiter;

/* Every pair of the rows that are not empty. */
SP_INLINE uint32_t sp_small_whole_rows(uint32_t pairs)
{
    uint32_t carries = (pairs + SP_SMALL_ALL) & SP_SMALL_SPARES;
    return carries - (carries >> SP_SMALL_PORTS);
}

/* Each output grants one input. The requests at or after the pointers are stacked in front of a
 * copy of all requests, and each column keeps only its first bit. */
SP_INLINE uint32_t sp_small_grant(uint32_t requests, uint32_t first)
{
    uint64_t stacked = (requests & first) | (uint64_t)requests << SP_SMALL_BITS;
    uint64_t later = stacked << SP_SMALL_STRIDE;
    later |= later << SP_SMALL_STRIDE;
    later |= later << 2 * SP_SMALL_STRIDE;
    later |= later << 4 * SP_SMALL_STRIDE;
    later |= later << SP_SMALL_STRIDE;
    stacked &= ~later;
    return (uint32_t)(stacked | stacked >> SP_SMALL_BITS) & SP_SMALL_ALL;
}

/* Each input accepts one grant. Subtracting 1 from every row at once finds the lowest bit of each.
 */
SP_INLINE uint32_t sp_small_accept(uint32_t grants, uint32_t first)
{
    uint32_t choices = grants & (first | ~sp_small_whole_rows(grants & first));
    return choices & ~((choices | SP_SMALL_SPARES) - SP_SMALL_COLUMN);
}

/* Returns the matched pairs. A column holds at most one, so a product copies it down the column. */
SP_INLINE uint32_t sp_small_match(sp_small_arbiter *arbiter, uint32_t requests)
{
    uint32_t pairs =
        sp_small_accept(sp_small_grant(requests, arbiter->grant_first), arbiter->accept_first);
    uint32_t from_pair = pairs * SP_SMALL_COLUMN;
    uint32_t outputs = from_pair >> (SP_SMALL_BITS - SP_SMALL_STRIDE) & SP_SMALL_ROW;
    arbiter->grant_first =
        (arbiter->grant_first & ~(outputs * SP_SMALL_COLUMN)) | from_pair << SP_SMALL_STRIDE;
    arbiter->accept_first =
        (arbiter->accept_first & ~sp_small_whole_rows(pairs)) | (SP_SMALL_SPARES - (pairs << 1));
    return pairs;
}

/* The fast path of sp_small_bank_match. */
void sp_small_bank_match_in_words(const sp_small_bank *bank, const uint32_t *listed,
                                  uint32_t count);

#endif
