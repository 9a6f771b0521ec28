/* Exact division by a number that is known in advance, as two multiplications. */
#ifndef SP_ENGINE_DIVISOR_H
#define SP_ENGINE_DIVISOR_H

#include "base/units.h"

typedef struct {
    uint64_t value, inverse;
} sp_divisor;

static inline sp_divisor sp_divisor_of(uint64_t value)
{
    return (sp_divisor){value, value ? UINT64_MAX / value : 0};
}

/* The inverse is rounded down, so the first guess is right or one too small. */
static inline uint64_t sp_divide(uint64_t dividend, sp_divisor by)
{
    uint64_t guess = (uint64_t)((sp_wide)dividend * by.inverse >> 64);
    return guess + (dividend - guess * by.value >= by.value);
}

#endif
