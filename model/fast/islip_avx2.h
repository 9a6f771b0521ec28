/* An iteration of iSLIP in AVX2. A vector holds either a byte for each of 32 ports, such as its
 * partner, or a set for each of eight. */
#ifndef SP_FAST_ISLIP_AVX2_H
#define SP_FAST_ISLIP_AVX2_H

#include "model/fast/intrinsics.h"

#if SP_HAS_VECTOR_CODE
#include <stddef.h>
#include <stdint.h>

enum { SP_AVX2_PORTS = 32, SP_AVX2_GROUPS = 4 };

typedef union {
    __m256i group[SP_AVX2_GROUPS];
    uint32_t of[SP_AVX2_PORTS];
} sp_avx2_sets;

typedef struct {
    uint8_t *grant_pointer, *accept_pointer;
    sp_avx2_sets from_grant, from_accept; /* the ports at or after each pointer */
    __m256i matched;                      /* by output */
} sp_avx2_state;

SP_AVX2_STEP sp_avx2_sets sp_avx2_from(const uint8_t *pointers)
{
    sp_avx2_sets sets;
    for (size_t g = 0; g < SP_AVX2_GROUPS; g++)
        sets.group[g] = _mm256_sllv_epi32(
            _mm256_set1_epi32(-1),
            _mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)(pointers + 8 * g))));
    return sets;
}

/* A port that is matched chooses no more, so the first pointers will do for every iteration. */
SP_AVX2_STEP sp_avx2_state sp_avx2_begin(uint8_t *grant_pointer, uint8_t *accept_pointer)
{
    return (sp_avx2_state){grant_pointer, accept_pointer, sp_avx2_from(grant_pointer),
                           sp_avx2_from(accept_pointer), _mm256_setzero_si256()};
}

/* For each port, the first member of its set at or after its pointer, or a negative byte if the set
 * is empty. The place of a single bit is the exponent of the float that it converts to. */
SP_AVX2_STEP __m256i sp_avx2_choose(sp_avx2_sets sets, const sp_avx2_sets *from)
{
    const __m256i none = _mm256_setzero_si256();
    for (size_t g = 0; g < SP_AVX2_GROUPS; g++) {
        __m256i later = sets.group[g] & from->group[g];
        later |= sets.group[g] & _mm256_cmpeq_epi32(later, none);
        __m256i bit =
            _mm256_castps_si256(_mm256_cvtepi32_ps(later & _mm256_sub_epi32(none, later)));
        sets.group[g] = _mm256_srli_epi32(_mm256_add_epi32(bit, bit), 24);
    }
    __m256i exponents = _mm256_packus_epi16(_mm256_packus_epi32(sets.group[0], sets.group[1]),
                                            _mm256_packus_epi32(sets.group[2], sets.group[3]));
    exponents = _mm256_permutevar8x32_epi32(exponents, _mm256_setr_epi32(0, 4, 1, 5, 2, 6, 3, 7));
    return _mm256_sub_epi8(exponents, _mm256_set1_epi8(127));
}

/* The ports whose partner has that bit. */
#define SP_AVX2_WITH_BIT(partners, bit) _mm256_movemask_epi8(_mm256_slli_epi16(partners, 7 - (bit)))

/* For each input, the outputs that chose it: those whose partner has the same five bits. */
SP_AVX2_STEP sp_avx2_sets sp_avx2_chosen_by(__m256i partners)
{
    __m256i alike =
        (_mm256_set1_epi32(SP_AVX2_WITH_BIT(partners, 0)) ^ _mm256_set1_epi64x(0xffffffff)) &
        (_mm256_set1_epi32(SP_AVX2_WITH_BIT(partners, 1)) ^ _mm256_setr_epi64x(-1, 0, -1, 0)) &
        (_mm256_set1_epi32(SP_AVX2_WITH_BIT(partners, 2)) ^ _mm256_setr_epi64x(-1, -1, 0, 0));
    int any = ~_mm256_movemask_epi8(partners);
    int eights = SP_AVX2_WITH_BIT(partners, 3);
    int sixteens = SP_AVX2_WITH_BIT(partners, 4);
    sp_avx2_sets sets;
    for (size_t g = 0; g < SP_AVX2_GROUPS; g++)
        sets.group[g] = alike & _mm256_set1_epi32(any & (g & 1 ? eights : ~eights) &
                                                  (g & 2 ? sixteens : ~sixteens));
    return sets;
}

/* The byte of `table` at each place, or 0 where that is negative. */
SP_AVX2_STEP __m256i sp_avx2_look_up(__m256i table, __m256i places)
{
    return _mm256_blendv_epi8(
        _mm256_shuffle_epi8(_mm256_permute2x128_si256(table, table, 0), places),
        _mm256_shuffle_epi8(_mm256_permute2x128_si256(table, table, 0x11), places),
        _mm256_slli_epi16(places, 3));
}

/* Moves each pointer one past its partner. A port with a negative partner keeps its pointer. */
SP_AVX2_STEP void sp_avx2_move(uint8_t *pointers, __m256i partners, uint32_t ports)
{
    __m256i after = _mm256_add_epi8(partners, _mm256_set1_epi8(1));
    after = _mm256_andnot_si256(_mm256_cmpeq_epi8(after, _mm256_set1_epi8((char)ports)), after);
    _mm256_storeu_si256((void *)pointers,
                        _mm256_blendv_epi8(after, _mm256_loadu_si256((void *)pointers), partners));
}

/* Returns those of `inputs` that accept, with their outputs in `output_of`. The pointers wrap at
 * `ports`; if that is 0, they do not move. */
SP_AVX2_STEP uint32_t sp_avx2_iterate(sp_avx2_state *state, const sp_avx2_sets *requesters,
                                      uint32_t inputs, uint32_t ports, uint8_t *output_of)
{
    const __m256i every_port = _mm256_setr_epi64x(0x0706050403020100, 0x0f0e0d0c0b0a0908,
                                                  0x1716151413121110, 0x1f1e1d1c1b1a1918);
    sp_avx2_sets asking;
    for (size_t g = 0; g < SP_AVX2_GROUPS; g++)
        asking.group[g] = requesters->group[g] & _mm256_set1_epi32((int)inputs);
    __m256i grants = sp_avx2_choose(asking, &state->from_grant) | state->matched;
    __m256i accepts = sp_avx2_choose(sp_avx2_chosen_by(grants), &state->from_accept);
    __m256i accepted = _mm256_cmpeq_epi8(sp_avx2_look_up(accepts, grants), every_port) &
                       _mm256_cmpgt_epi8(grants, _mm256_set1_epi8(-1));
    state->matched |= accepted;
    if (ports) {
        sp_avx2_move(state->grant_pointer, grants | ~accepted, ports);
        sp_avx2_move(state->accept_pointer, accepts, ports);
    }
    _mm256_storeu_si256((void *)output_of, accepts);
    return ~(uint32_t)_mm256_movemask_epi8(accepts);
}
#endif

#endif
