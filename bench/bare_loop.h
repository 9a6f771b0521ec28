/* The least that simulates 32 ports under two iterations of iSLIP: masks, real queues, a mean wait.
 */
#ifndef SP_BENCH_BARE_LOOP_H
#define SP_BENCH_BARE_LOOP_H

#include <stdint.h>

typedef struct {
    uint64_t cells;
    double mean_wait;
} bare_result;

/* No cells means that memory ran out or a queue overflowed. */
bare_result bare_loop(double load, uint32_t cycles);

/* The same, if sp_avx2_usable(); and if sp_avx512_usable(). */
bare_result bare_loop_in_avx2(double load, uint32_t cycles);
bare_result bare_loop_in_vectors(double load, uint32_t cycles);

#endif
