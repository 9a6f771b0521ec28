/* Hashes of one and two words, the same on every machine. */
#ifndef SP_BASE_HASH_H
#define SP_BASE_HASH_H

#include <stdint.h>

#define SP_GOLDEN_GAMMA UINT64_C(0x9e3779b97f4a7c15)
#define SP_OTHER_GAMMA UINT64_C(0xbf58476d1ce4e5b9)
#define SP_THIRD_GAMMA UINT64_C(0x94d049bb133111eb)

/* Hashes two words with one multiplication, by XORing the two halves of their 128-bit product. */
static inline uint64_t sp_fold(uint64_t a, uint64_t b)
{
    unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)product ^ (uint64_t)(product >> 64);
}

/* Every bit of the result depends on every bit of z, and different values of z give different
 * results. */
static inline uint64_t sp_scramble(uint64_t z)
{
    z = (z ^ z >> 30) * SP_OTHER_GAMMA;
    z = (z ^ z >> 27) * SP_THIRD_GAMMA;
    return z ^ z >> 31;
}

#endif
