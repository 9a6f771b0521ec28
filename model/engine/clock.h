/* Clocks and wires in integer picoseconds. Periods and byte times are kept as exact fractions, so
 * a time is at most a picosecond early and the error never adds up. */
#ifndef SP_ENGINE_CLOCK_H
#define SP_ENGINE_CLOCK_H

#include "model/engine/divisor.h"

#define SP_NEVER UINT64_MAX
#define SP_PS_PER_MS UINT64_C(1000000000)

typedef struct {
    uint64_t khz;
    uint64_t period_ps; /* 0 if the period is not a whole number of picoseconds */
    uint64_t period_inverse;
} sp_clock;

static inline sp_clock sp_clock_of(double mhz)
{
    uint64_t khz = sp_khz_of_mhz(mhz);
    sp_divisor period = sp_divisor_of(SP_PS_PER_MS % khz ? 0 : SP_PS_PER_MS / khz);
    return (sp_clock){khz, period.value, period.inverse};
}

static inline double sp_clock_cycles(const sp_clock *clock, double ps)
{
    return ps * (double)clock->khz / (double)SP_PS_PER_MS;
}

static inline uint64_t sp_clock_edge_ps(const sp_clock *clock, uint64_t cycle)
{
    if (__builtin_expect(clock->period_ps != 0, 1))
        return cycle * clock->period_ps;
    return (uint64_t)((sp_wide)cycle * SP_PS_PER_MS / clock->khz);
}

/* The first cycle whose edge is at or after the time. */
static inline uint64_t sp_clock_cycle_from(const sp_clock *clock, uint64_t ps)
{
    if (__builtin_expect(clock->period_ps != 0, 1))
        return sp_divide(ps + clock->period_ps - 1,
                         (sp_divisor){clock->period_ps, clock->period_inverse});
    return (uint64_t)(((sp_wide)ps * clock->khz + SP_PS_PER_MS - 1) / SP_PS_PER_MS);
}

/* A time of ps + fraction / kbps picoseconds, where kbps is the rate of a wire. */
typedef struct {
    uint64_t ps, fraction;
} sp_wire_time;

typedef struct {
    sp_divisor kbps;
    sp_wire_time free; /* when the last bit of the last packet has gone */
} sp_wire;

static inline sp_wire sp_wire_of(uint64_t kbps)
{
    return (sp_wire){.kbps = sp_divisor_of(kbps)};
}

static inline sp_wire_time sp_wire_duration(const sp_wire *wire, uint32_t bytes)
{
    uint64_t scaled = 8 * SP_PS_PER_MS * bytes;
    uint64_t ps = sp_divide(scaled, wire->kbps);
    return (sp_wire_time){ps, scaled - ps * wire->kbps.value};
}

static inline void sp_wire_time_add(sp_wire_time *time, sp_wire_time more, uint64_t kbps)
{
    uint64_t fraction = time->fraction + more.fraction;
    uint64_t carry = fraction >= kbps;
    time->ps += more.ps + carry;
    time->fraction = fraction - (kbps & -carry);
}

/* Sends a packet as soon as it is ready and the wire is free; returns the time of its first bit. */
static inline uint64_t sp_wire_occupy(sp_wire *wire, uint64_t ready_ps, sp_wire_time duration)
{
    uint64_t start_ps = sp_max(ready_ps, wire->free.ps);
    wire->free.fraction &= -(uint64_t)(start_ps == wire->free.ps);
    wire->free.ps = start_ps;
    sp_wire_time_add(&wire->free, duration, wire->kbps.value);
    return start_ps;
}

static inline uint64_t sp_wire_send(sp_wire *wire, uint64_t ready_ps, uint32_t bytes)
{
    return sp_wire_occupy(wire, ready_ps, sp_wire_duration(wire, bytes));
}

#endif
