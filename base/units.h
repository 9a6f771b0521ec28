/* From the units of a file to the integers that the model and the theory count in. */
#ifndef SP_BASE_UNITS_H
#define SP_BASE_UNITS_H

#include <math.h>
#include <stdint.h>

enum { SP_KB = 1024, SP_MB = 1024 * 1024 };

typedef unsigned __int128 sp_wide;

static inline uint64_t sp_ps_of_ns(double ns)
{
    return (uint64_t)llround(ns * 1e3);
}

static inline double sp_ns_of_ps(uint64_t ps)
{
    return (double)ps / 1e3;
}

static inline uint64_t sp_kbps_of_gbps(double gbps)
{
    return (uint64_t)llround(gbps * 1e6);
}

static inline uint64_t sp_khz_of_mhz(double mhz)
{
    return (uint64_t)llround(mhz * 1e3);
}

static inline uint64_t sp_min(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t sp_max(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline uint64_t sp_divide_up(uint64_t a, uint64_t b)
{
    return a / b + (a % b != 0);
}

#endif
