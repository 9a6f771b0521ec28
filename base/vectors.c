#include "base/vectors.h"

#include <stdlib.h>

bool sp_avx2_usable(void)
{
#if SP_HAS_VECTOR_CODE
    const char *portable = getenv("SWITCHPROOF_PORTABLE");
    return !(portable && *portable) && __builtin_cpu_supports("avx2") &&
           __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
           __builtin_cpu_supports("popcnt");
#else
    return false;
#endif
}

bool sp_vectors_usable(void)
{
#if SP_HAS_VECTOR_CODE
    return sp_avx2_usable() && __builtin_cpu_supports("avx512f") &&
           __builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512vbmi") &&
           __builtin_cpu_supports("avx512vbmi2") && __builtin_cpu_supports("avx512vpopcntdq") &&
           __builtin_cpu_supports("gfni");
#else
    return false;
#endif
}
