/* Arrays that grow by doubling, with no capacity to keep: it follows from the count. */
#ifndef SP_BASE_ARRAY_H
#define SP_BASE_ARRAY_H

#include <stdlib.h>

/* Makes room for one item after the first `count`. Returns the array, or NULL and leaves it. */
static inline void *sp_array_grow(void *items, size_t count, size_t size)
{
    if (count & (count - 1))
        return items;
    return reallocarray(items, count ? 2 * count : 1, size);
}

#endif
