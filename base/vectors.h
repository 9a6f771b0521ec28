/* Vector instructions, chosen at run time. Whatever uses them has a portable form with the same
 * result, and tests/model/vector_test.c compares the two. */
#ifndef SP_BASE_VECTORS_H
#define SP_BASE_VECTORS_H

#include <stdbool.h>

#ifdef __x86_64__
#define SP_HAS_VECTOR_CODE 1
/* Marks a function that may be called only if sp_vectors_usable(). */
#define SP_VECTOR_CODE                                                                 \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,gfni,bmi,bmi2,lzcnt,popcnt")))
#define SP_VECTOR_STEP static inline __attribute__((always_inline)) SP_VECTOR_CODE
/* And one that may be called only if sp_avx2_usable(). */
#define SP_AVX2_CODE __attribute__((target("avx2,bmi,bmi2,popcnt")))
#define SP_AVX2_STEP static inline __attribute__((always_inline)) SP_AVX2_CODE
#else
#define SP_AVX2_CODE
#define SP_HAS_VECTOR_CODE 0
#define SP_VECTOR_CODE
#endif

/* Whether the CPU has AVX-512 as Ice Lake and Zen 4 do, and $SWITCHPROOF_PORTABLE is not set. */
bool sp_vectors_usable(void);
/* The same for AVX2, as from Haswell and the first Zen. */
bool sp_avx2_usable(void);

#endif
