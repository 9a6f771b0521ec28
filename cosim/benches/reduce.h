/* Removes what a failure does not need from an array, in ever smaller blocks, as in Zeller and
 * Hildebrandt's delta debugging. */
#ifndef SP_COSIM_BENCHES_REDUCE_H
#define SP_COSIM_BENCHES_REDUCE_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    /* Runs the test with the array as it is at that moment. */
    bool (*still_fails)(void *context);
    /* Whether there is time for another test. */
    bool (*may_go_on)(void *context);
    void *context;
} sp_reducer;

/* Lowers *count. The items that are left keep their order, and those that were removed come after
 * them, so whatever they own can still be freed. Returns whether any was removed. */
bool sp_reduce(const sp_reducer *reducer, void *items, size_t *count, size_t size);

#endif
