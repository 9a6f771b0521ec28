#include "model/fast/vectors.h"

#include <stdlib.h>

#if defined SP_EMULATED_VECTORS
#define HAS(feature) ((feature)[0] != '\0')
#elif SP_HAS_VECTOR_CODE
#define HAS(feature) __builtin_cpu_supports(feature)
#else
#define HAS(feature) false
#endif

bool sp_avx2_usable(void)
{
    const char *portable = getenv("SWITCHPROOF_PORTABLE");
    return !(portable && *portable) && HAS("avx2") && HAS("bmi") && HAS("bmi2") && HAS("popcnt");
}

bool sp_avx512_usable(void)
{
    return sp_avx2_usable() && HAS("avx512f") && HAS("avx512bw") && HAS("avx512dq") &&
           HAS("avx512vl") && HAS("avx512vbmi") && HAS("avx512vbmi2") && HAS("avx512vpopcntdq") &&
           HAS("gfni");
}
