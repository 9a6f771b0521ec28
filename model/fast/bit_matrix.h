/* A matrix of 32 by 32 bits in two vectors, a row to a lane. */
#ifndef SP_FAST_BIT_MATRIX_H
#define SP_FAST_BIT_MATRIX_H

#include "model/engine/ports.h"
#include "model/fast/intrinsics.h"

#if SP_HAS_VECTOR_CODE
enum { SP_SQUARE_PORTS = 32 };

typedef struct {
    __m512i half[2];
} sp_square;

/* Each row keeps only its first bit at or after the place in `starts`, wrapping round. */
SP_AVX512_STEP sp_square sp_square_first_from(sp_square rows, sp_square starts)
{
    for (int h = 0; h < 2; h++) {
        __m512i turned = _mm512_rorv_epi32(rows.half[h], starts.half[h]);
        __m512i lowest = turned & _mm512_sub_epi32(_mm512_setzero_si512(), turned);
        rows.half[h] = _mm512_rolv_epi32(lowest, starts.half[h]);
    }
    return rows;
}

/* Each block of 8 by 8 bits is gathered in a word, where an affine transform of the identity
 * transposes it, and its bytes are then dealt out to their rows. */
SP_AVX512_STEP sp_square sp_square_transposed(sp_square rows)
{
    const int64_t each_byte = 0x0101010101010101;
    const int64_t each_row = 0x0101010101010101 * 2;
    __m512i gather = _mm512_set1_epi64(0x0004080c1014181c) +
                     _mm512_setr_epi64(0, 1, 2, 3, 32, 33, 34, 35) * each_byte;
    __m512i deal = _mm512_set1_epi64(0x6141210160402000) +
                   _mm512_setr_epi64(0, 1, 2, 3, 4, 5, 6, 7) * each_row;
    __m512i identity = _mm512_set1_epi64((int64_t)UINT64_C(0x8040201008040201));
    __m512i blocks[2];
    for (int h = 0; h < 2; h++)
        blocks[h] = _mm512_gf2p8affine_epi64_epi8(identity,
                                                  _mm512_permutexvar_epi8(gather, rows.half[h]), 0);
    return (sp_square){{_mm512_permutex2var_epi8(blocks[0], deal, blocks[1]),
                        _mm512_permutex2var_epi8(blocks[0], deal + 16 * each_byte, blocks[1])}};
}

SP_AVX512_STEP uint32_t sp_square_filled_rows(sp_square rows)
{
    return _mm512_kunpackw(_mm512_test_epi32_mask(rows.half[1], rows.half[1]),
                           _mm512_test_epi32_mask(rows.half[0], rows.half[0]));
}

/* For rows of at most one bit: the place of each row's bit, or 32 for an empty row. */
SP_AVX512_STEP sp_square sp_square_places(sp_square rows)
{
    for (int h = 0; h < 2; h++)
        rows.half[h] = _mm512_popcnt_epi32(_mm512_sub_epi32(rows.half[h], _mm512_set1_epi32(1)));
    return rows;
}

/* Takes out the given columns, and the rows that are filled in `taken`. */
SP_AVX512_STEP sp_square sp_square_without(sp_square rows, sp_square taken, uint32_t columns)
{
    for (int h = 0; h < 2; h++)
        rows.half[h] =
            _mm512_maskz_andnot_epi32(_mm512_testn_epi32_mask(taken.half[h], taken.half[h]),
                                      _mm512_set1_epi32((int)columns), rows.half[h]);
    return rows;
}
#endif

#endif
