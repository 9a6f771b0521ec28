/* Arrays that grow by doubling. No capacity is stored, because it follows from the count. */
#ifndef SP_BASE_ARRAY_H
#define SP_BASE_ARRAY_H

#include <stdlib.h>

/* Makes room for one item after the first `count`, and returns the array. On failure it returns
 * NULL, and the old array stays valid. */
static inline void *sp_array_grow(void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    return reallocarray(items, count ? 2 * count : 1, size);
}

#endif
