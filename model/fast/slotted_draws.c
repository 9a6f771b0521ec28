#include "model/fast/slotted_draws.h"

#include "model/fast/intrinsics.h"

/* This and its vector form draw for the inputs that sent or were idling, and return those of them
 * that are idle in the next slot. */
static uint64_t draw_one_by_one(sp_cell_draws *draws, const sp_destinations *destinations)
{
    uint64_t idle = 0;
    SP_FOR_EACH_BIT (input, draws->next.inputs) {
        uint64_t bits = sp_random_quick(&draws->random[input]);
        draws->next.output[input] = sp_destination_draw(destinations, (uint32_t)input,
                                                        (uint32_t)bits, &draws->random[input]);
        draws->next.id[input]++;
        idle |= (uint64_t)(bits >> 32 >= draws->no_gap_below[input]) << input;
    }
    SP_FOR_EACH_BIT (input, draws->idling)
        idle |= (uint64_t)(sp_random_next(&draws->gap_random[input]) >> 32 >=
                           draws->no_gap_below[input])
                << input;
    return idle;
}

#if SP_HAS_VECTOR_CODE
/* Eight words, on which the operators work lane by lane. */
typedef uint64_t words __attribute__((vector_size(64), may_alias));

SP_AVX512_STEP words low_product(words a, words b)
{
    return (words)_mm512_mul_epu32((__m512i)a, (__m512i)b);
}

SP_AVX512_STEP words either(__mmask8 lanes, words chosen, words others)
{
    return (words)_mm512_mask_mov_epi64((__m512i)others, lanes, (__m512i)chosen);
}

/* sp_fold by long multiplication, since a vector's full products are of half words. */
SP_AVX512_STEP words fold(words a, words b)
{
    words second = low_product(a >> 32, b) + (low_product(a, b) >> 32);
    words third = low_product(a, b >> 32) + (second & UINT32_MAX);
    return (low_product(a >> 32, b >> 32) + (second >> 32) + (third >> 32)) ^ a * b;
}

/* sp_scramble. */
SP_AVX512_STEP words scramble(words z)
{
    z = (z ^ z >> 30) * SP_OTHER_GAMMA;
    z = (z ^ z >> 27) * SP_THIRD_GAMMA;
    return z ^ z >> 31;
}

SP_AVX512_STEP words advance(uint64_t *streams, __mmask8 lanes)
{
    words *each = (words *)streams;
    return *each = either(lanes, *each + SP_GOLDEN_GAMMA, *each);
}

/* For uniform traffic. */
static SP_AVX512_CODE uint64_t draw_in_vectors(sp_cell_draws *draws, uint32_t ports)
{
    uint64_t senders = draws->next.inputs;
    uint64_t idlers = draws->idling;
    uint64_t idle = 0;
    for (uint32_t first = 0; first < ports; first += 8) {
        __mmask8 sent = (__mmask8)(senders >> first);
        words random = advance(&draws->random[first], sent);
        words bits = fold(random, random ^ SP_OTHER_GAMMA);
        words *output = (words *)&draws->next.output[first];
        words *id = (words *)&draws->next.id[first];
        *output = either(sent, low_product(bits, (words){0} + ports) >> 32, *output);
        *id = either(sent, *id + 1, *id);
        words trial = scramble(advance(&draws->gap_random[first], (__mmask8)(idlers >> first)));
        idle |= (uint64_t)_mm512_cmpge_epu64_mask((__m512i)(either(sent, bits, trial) >> 32),
                                                  _mm512_load_si512(&draws->no_gap_below[first]))
                << first;
    }
    return idle & (senders | idlers);
}
#endif

static uint64_t draw(sp_cell_draws *draws, const sp_destinations *destinations)
{
#if SP_HAS_VECTOR_CODE
    if (draws->uses_vectors && destinations->is_uniform)
        return draw_in_vectors(draws, destinations->ports);
#endif
    return draw_one_by_one(draws, destinations);
}

uint64_t sp_cells_draw(sp_cell_draws *draws, const sp_destinations *destinations)
{
    uint64_t idle = draw(draws, destinations);
    draws->next.inputs = (draws->next.inputs | draws->idling) & ~idle;
    draws->idling = idle & draws->by_trials;
    return idle & ~draws->by_trials;
}
