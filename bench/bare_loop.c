#include "bench/bare_loop.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "model/fast/islip_avx2.h"

enum { PORTS = 32, DEPTH = 128, ITERATIONS = 2 };

typedef struct {
    uint32_t born[PORTS * PORTS][DEPTH]; /* rings of arrival times */
    uint8_t head[PORTS * PORTS], tail[PORTS * PORTS];
    uint32_t requesters[PORTS], grant_pointer[PORTS], accept_pointer[PORTS];
    uint64_t random, cells, waited;
    uint32_t deepest;
} bare_switch;

static inline uint32_t first_from(uint32_t bits, uint32_t start)
{
    return ((uint32_t)__builtin_ctz(bits >> start | bits << (-start & 31)) + start) % PORTS;
}

/* Nothing here branches: a cell is always written, and only counted if it came. */
static inline void arrive(bare_switch *restrict sw, uint32_t threshold, uint32_t cycle)
{
    for (uint32_t input = 0; input < PORTS; input++) {
        sw->random += UINT64_C(0x9e3779b97f4a7c15);
        unsigned __int128 mixed =
            (unsigned __int128)sw->random * (sw->random ^ UINT64_C(0xbf58476d1ce4e5b9));
        uint64_t bits = (uint64_t)mixed ^ (uint64_t)(mixed >> 64);
        uint32_t came = (uint32_t)(bits >> 32) < threshold;
        uint32_t output = (uint32_t)bits % PORTS;
        uint32_t queue = input * PORTS + output;
        sw->born[queue][sw->tail[queue] % DEPTH] = cycle;
        sw->tail[queue] = (uint8_t)(sw->tail[queue] + came);
        sw->deepest |= (uint8_t)(sw->tail[queue] - sw->head[queue]);
        sw->requesters[output] |= came << input;
    }
}

static inline void depart(bare_switch *restrict sw, uint32_t input, uint32_t output, uint32_t cycle)
{
    uint32_t queue = input * PORTS + output;
    sw->waited += cycle - sw->born[queue][sw->head[queue]++ % DEPTH];
    sw->requesters[output] ^= (uint32_t)(sw->head[queue] == sw->tail[queue]) << input;
    sw->cells++;
}

static inline void match(bare_switch *restrict sw, uint32_t cycle)
{
    uint32_t inputs = UINT32_MAX;
    uint32_t outputs = UINT32_MAX;
    for (uint32_t iteration = 0; iteration < ITERATIONS; iteration++) {
        uint32_t grants[PORTS] = {0};
        uint32_t granted = 0;
        for (uint32_t left = outputs; left; left &= left - 1) {
            uint32_t output = (uint32_t)__builtin_ctz(left);
            uint32_t asking = sw->requesters[output] & inputs;
            uint32_t asked = asking != 0;
            uint32_t input = first_from(asking | !asked, sw->grant_pointer[output]);
            grants[input] |= asked << output;
            granted |= asked << input;
        }
        inputs &= ~granted;
        for (; granted; granted &= granted - 1) {
            uint32_t input = (uint32_t)__builtin_ctz(granted);
            uint32_t output = first_from(grants[input], sw->accept_pointer[input]);
            outputs ^= 1U << output;
            if (iteration == 0) {
                sw->grant_pointer[output] = (input + 1) % PORTS;
                sw->accept_pointer[input] = (output + 1) % PORTS;
            }
            depart(sw, input, output, cycle);
        }
    }
}

static bare_result finish(bare_switch *sw)
{
    bare_result result = {0};
    if (sw && sw->deepest < DEPTH)
        result = (bare_result){sw->cells, (double)sw->waited / (double)sw->cells};
    free(sw);
    return result;
}

__attribute__((flatten)) bare_result bare_loop(double load, uint32_t cycles)
{
    bare_switch *sw = calloc(1, sizeof *sw);
    for (uint32_t cycle = 0; sw && cycle < cycles; cycle++) {
        arrive(sw, (uint32_t)(load * 0x1p32), cycle);
        match(sw, cycle);
    }
    return finish(sw);
}

#if SP_HAS_VECTOR_CODE
SP_AVX2_CODE __attribute__((flatten)) bare_result bare_loop_in_avx2(double load, uint32_t cycles)
{
    bare_switch *sw = calloc(1, sizeof *sw);
    uint8_t pointers[2][PORTS] = {{0}};
    for (uint32_t cycle = 0; sw && cycle < cycles; cycle++) {
        arrive(sw, (uint32_t)(load * 0x1p32), cycle);
        sp_avx2_sets requesters;
        memcpy(&requesters, sw->requesters, sizeof requesters);
        sp_avx2_state state = sp_avx2_begin(pointers[0], pointers[1]);
        uint8_t output_of[ITERATIONS][PORTS];
        uint32_t first = sp_avx2_iterate(&state, &requesters, UINT32_MAX, PORTS, output_of[0]);
        uint32_t second = sp_avx2_iterate(&state, &requesters, ~first, 0, output_of[1]);
        for (uint32_t left = first | second; left; left &= left - 1) {
            uint32_t input = (uint32_t)__builtin_ctz(left);
            depart(sw, input, output_of[second >> input & 1][input], cycle);
        }
    }
    return finish(sw);
}
#else
bare_result bare_loop_in_avx2(double load, uint32_t cycles)
{
    return bare_loop(load, cycles);
}
#endif
