#include "model/fast/islip_five_ports.h"

#include "model/fast/vectors.h"

SP_INLINE void match_one(const uint32_t *restrict requests, uint32_t *restrict grant_first,
                         uint32_t *restrict accept_first, uint32_t *restrict pairs,
                         uint32_t *restrict size)
{
    sp_small_arbiter arbiter = {*grant_first, *accept_first};
    *pairs = sp_small_match(&arbiter, *requests);
    *grant_first = arbiter.grant_first;
    *accept_first = arbiter.accept_first;
    /* A product adds up a column, which has a bit for each row that is not empty. */
    uint32_t rows = sp_small_whole_rows(*pairs) & SP_SMALL_COLUMN;
    *size = rows * SP_SMALL_COLUMN >> (SP_SMALL_BITS - SP_SMALL_STRIDE) & SP_SMALL_ROW;
}

SP_INLINE void match_at(sp_small_bank bank, size_t k)
{
    match_one(&bank.requests[k], &bank.grant_first[k], &bank.accept_first[k], &bank.pairs[k],
              &bank.sizes[k]);
}

/* The compiler vectorises this loop, in the instructions of the function that it is inlined into.
 */
SP_INLINE void match_all(sp_small_bank bank)
{
    for (size_t k = 0; k < bank.count; k++)
        match_at(bank, k);
}

static SP_AVX512_CODE void match_all_widely(sp_small_bank bank)
{
    match_all(bank);
}

/* An arbiter without requests changes nothing. So when many are listed, it is quicker to match them
 * all. */
SP_NOINLINE void sp_small_bank_match_in_words(const sp_small_bank *bank, const uint32_t *listed,
                                              uint32_t count)
{
    if (bank->uses_vectors && 8 * count >= bank->count)
        match_all_widely(*bank);
    else if (2 * count >= bank->count)
        match_all(*bank);
    else
        for (uint32_t i = 0; i < count; i++)
            match_at(*bank, listed[i]);
}
