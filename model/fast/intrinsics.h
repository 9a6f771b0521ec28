/* The compiler's intrinsics, unless they are emulated. The header is slow to compile, so only the
 * files that hold vector code include it. */
#ifndef SP_FAST_INTRINSICS_H
#define SP_FAST_INTRINSICS_H

#include "model/fast/vectors.h"

#if defined SP_EMULATED_VECTORS
#include SP_EMULATED_VECTORS
#elif SP_HAS_VECTOR_CODE
#include <immintrin.h>
#endif

#endif
