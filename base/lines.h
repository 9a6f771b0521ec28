/* Memory from an arena in whole cache lines, which no other thread's data shares. */
#ifndef SP_BASE_LINES_H
#define SP_BASE_LINES_H

#include "switchproof/value.h"

enum { SP_LINE_BYTES = 64 };

/* Returns zeroed memory, or NULL if memory has run out. */
void *sp_take_lines(sp_arena **arena, size_t count, size_t size);

/* The memory is not zeroed, and the caller frees it. `size` must be a whole number of lines. */
void *sp_allocate_lines(size_t size);

/* Starts to bring an object into the cache. The address need not be valid. */
static inline __attribute__((always_inline)) void sp_prefetch(const void *object, size_t size)
{
#pragma GCC unroll 16
    for (size_t offset = 0; offset < size; offset += SP_LINE_BYTES)
        __builtin_prefetch((const char *)object + offset);
}

#endif
