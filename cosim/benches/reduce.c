#include "cosim/benches/reduce.h"

#include <stdlib.h>
#include <string.h>

/* Moves the first `front` of `total` bytes to their end. */
static void rotate(char *bytes, size_t total, size_t front, char *spare)
{
    memcpy(spare, bytes, front);
    memmove(bytes, bytes + front, total - front);
    memcpy(bytes + total - front, spare, front);
}

bool sp_reduce(const sp_reducer *reducer, void *items, size_t *count, size_t size)
{
    size_t before = *count;
    char *spare = malloc(before * size + 1);
    for (size_t block = before; spare && block; block = block > 1 ? (block + 1) / 2 : 0) {
        /* The end goes first, since much of it comes after the failure. */
        for (size_t end = *count; end && reducer->may_go_on(reducer->context);) {
            size_t length = block < end ? block : end;
            end -= length;
            char *at = (char *)items + end * size;
            size_t total = (*count - end) * size;
            rotate(at, total, length * size, spare);
            *count -= length;
            if (!reducer->still_fails(reducer->context)) {
                *count += length;
                rotate(at, total, total - length * size, spare);
            }
        }
    }
    free(spare);
    return *count < before;
}
