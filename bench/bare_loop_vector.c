/* The bare loop in AVX-512. Requests and pointers never leave the registers, and only the rings of
 * arrival times are touched one by one. */
#include <stdlib.h>

#include "bench/bare_loop.h"
#include "model/engine/random.h"
#include "model/fast/bit_matrix.h"

#if SP_HAS_VECTOR_CODE
enum { PORTS = SP_SQUARE_PORTS, DEPTH = 64, ITERATIONS = 2, NO_QUEUE = PORTS * PORTS };

/* A lane for each port, on which the operators work. */
typedef uint32_t lanes __attribute__((vector_size(64)));

typedef union {
    sp_square square;
    lanes half[2];
    uint32_t of[PORTS];
} by_port;

/* An input that has nothing to do uses a spare queue, so that no loop branches. */
typedef struct {
    uint16_t born[NO_QUEUE + PORTS][DEPTH];
    uint8_t head[NO_QUEUE + PORTS], tail[NO_QUEUE + PORTS];
} rings;

typedef struct {
    __m512i waits;
    uint64_t cells;
    uint32_t overflows;
} totals;

SP_AVX512_STEP by_port queues_of(sp_square pairs)
{
    by_port queues = {sp_square_places(pairs)};
    for (uint32_t h = 0; h < 2; h++)
        queues.half[h] = queues.half[h] * PORTS + 16 * h +
                         (lanes){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    __asm__("" : "+m"(queues)); /* loads are cheaper than taking lanes out of a register */
    return queues;
}

SP_AVX512_STEP sp_square either(sp_square a, sp_square b)
{
    return (sp_square){{a.half[0] | b.half[0], a.half[1] | b.half[1]}};
}

/* By input. The streams are Marsaglia's xorshift. */
SP_AVX512_STEP sp_square draw(by_port *random, uint32_t threshold)
{
    by_port came;
    for (int h = 0; h < 2; h++) {
        lanes bits = random->half[h];
        bits ^= bits << 13;
        bits ^= bits >> 17;
        random->half[h] = bits ^= bits << 5;
        came.half[h] = ((lanes)(bits < threshold) & 1) << bits % PORTS;
    }
    return came.square;
}

SP_AVX512_STEP void move_pointers(sp_square *pointers, sp_square pairs)
{
    sp_square places = sp_square_places(pairs);
    for (int h = 0; h < 2; h++)
        pointers->half[h] = _mm512_mask_add_epi32(
            pointers->half[h], _mm512_test_epi32_mask(pairs.half[h], pairs.half[h]), places.half[h],
            _mm512_set1_epi32(1));
}

/* Takes requests by output, and returns pairs by input. */
SP_AVX512_STEP sp_square match(sp_square open, sp_square *grant_pointers,
                               sp_square *accept_pointers)
{
    sp_square pairs = {0};
    for (uint32_t iteration = 0; iteration < ITERATIONS; iteration++) {
        sp_square grants = sp_square_transposed(sp_square_first_from(open, *grant_pointers));
        sp_square by_input = sp_square_first_from(grants, *accept_pointers);
        sp_square by_output = sp_square_transposed(by_input);
        if (iteration == 0) {
            move_pointers(grant_pointers, by_output);
            move_pointers(accept_pointers, by_input);
        }
        pairs = either(pairs, by_input);
        open = sp_square_without(open, by_output, sp_square_filled_rows(grants));
    }
    return pairs;
}

SP_AVX512_STEP void push(rings *restrict all, sp_square came, uint32_t cycle)
{
    by_port queues = queues_of(came);
#pragma GCC unroll 32
    for (uint32_t input = 0; input < PORTS; input++)
        all->born[queues.of[input]][all->tail[queues.of[input]]++ % DEPTH] = (uint16_t)cycle;
}

/* Adds to the totals, and returns the pairs whose queues are now empty. */
SP_AVX512_STEP sp_square pop(rings *restrict all, sp_square pairs, uint32_t cycle, totals *sums)
{
    by_port queues = queues_of(pairs);
    uint16_t born[PORTS];
    uint8_t left[PORTS];
#pragma GCC unroll 32
    for (uint32_t input = 0; input < PORTS; input++) {
        uint32_t queue = queues.of[input];
        born[input] = all->born[queue][all->head[queue]++ % DEPTH];
        left[input] = (uint8_t)(all->tail[queue] - all->head[queue]);
    }
    __asm__("" : "+m"(born), "+m"(left));
    uint32_t senders = sp_square_filled_rows(pairs);
    sums->cells += (uint64_t)__builtin_popcount(senders);
    sums->overflows |=
        _mm256_mask_cmpge_epu8_mask(senders, _mm256_loadu_epi8(left), _mm256_set1_epi8(DEPTH));
    __m512i waits =
        _mm512_maskz_sub_epi16(senders, _mm512_set1_epi16((short)cycle), _mm512_loadu_si512(born));
    sums->waits = _mm512_add_epi32(sums->waits, _mm512_madd_epi16(waits, _mm512_set1_epi16(1)));
    for (size_t h = 0; h < 2; h++)
        pairs.half[h] = _mm512_maskz_mov_epi32(
            _mm_cmpeq_epi8_mask(_mm_loadu_epi8(&left[16 * h]), _mm_setzero_si128()), pairs.half[h]);
    return pairs;
}

SP_AVX512_CODE bare_result bare_loop_in_vectors(double load, uint32_t cycles)
{
    rings *all = calloc(1, sizeof *all);
    if (!all)
        return (bare_result){0};
    by_port random;
    for (uint64_t input = 0, seed = 1; input < PORTS; input++)
        random.of[input] = (uint32_t)sp_random_next(&seed);
    sp_square requests = {0};
    sp_square grant_pointers = {0};
    sp_square accept_pointers = {0};
    totals sums = {0};
    sp_square came = draw(&random, (uint32_t)(load * 0x1p32));
    for (uint32_t cycle = 0; cycle < cycles; cycle++) {
        requests = either(requests, sp_square_transposed(came));
        sp_square pairs = match(requests, &grant_pointers, &accept_pointers);
        push(all, came, cycle);
        came = draw(&random, (uint32_t)(load * 0x1p32));
        sp_square emptied = sp_square_transposed(pop(all, pairs, cycle, &sums));
        requests =
            (sp_square){{requests.half[0] ^ emptied.half[0], requests.half[1] ^ emptied.half[1]}};
    }
    free(all);
    double sum = 0;
    for (uint32_t lane = 0; lane < PORTS / 2; lane++)
        sum += ((lanes)sums.waits)[lane];
    return (bare_result){sums.overflows ? 0 : sums.cells, sum / (double)sums.cells};
}
#else
bare_result bare_loop_in_vectors(double load, uint32_t cycles)
{
    return bare_loop(load, cycles);
}
#endif
