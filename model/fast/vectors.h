/* Vector instructions, which are chosen at run time. All code that uses them has a plain form with
 * the same result, and tests/model/vector_test.c compares the two. */
#ifndef SP_FAST_VECTORS_H
#define SP_FAST_VECTORS_H

#include <stdbool.h>

/* A function that is marked SP_AVX512_CODE may be called only if sp_avx512_usable(), and one that
 * is marked SP_AVX2_CODE only if sp_avx2_usable(). */
#if defined SP_EMULATED_VECTORS /* names a header that defines the intrinsics in portable C */
#define SP_HAS_VECTOR_CODE 1
#define SP_AVX512_CODE
#define SP_AVX2_CODE
#elif defined __x86_64__
#define SP_HAS_VECTOR_CODE 1
#define SP_AVX512_CODE                                                                 \
    __attribute__((target("avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi,avx512vbmi2," \
                          "avx512vpopcntdq,gfni,bmi,bmi2,lzcnt,popcnt")))
#define SP_AVX2_CODE __attribute__((target("avx2,bmi,bmi2,popcnt")))
#else
#define SP_HAS_VECTOR_CODE 0
#define SP_AVX512_CODE
#define SP_AVX2_CODE
#endif

#define SP_AVX512_STEP static inline __attribute__((always_inline)) SP_AVX512_CODE
#define SP_AVX2_STEP static inline __attribute__((always_inline)) SP_AVX2_CODE

/* Whether the CPU has AVX-512 as Ice Lake and Zen 4 do, and $SWITCHPROOF_PORTABLE is not set. */
bool sp_avx512_usable(void);
/* The same for AVX2, which CPUs have had since Haswell and the first Zen. */
bool sp_avx2_usable(void);

#endif
