#include "theory/fabric/outcome.h"

#include <stdlib.h>

/* Each byte of a reduced or a copied vector must enter or leave N - 1 ranks. In an all-reduce it
 * must do both: N - 1 messages until one rank has its sum, and N - 1 more to tell the others. */
sp_collective_needs sp_collective_needs_of(sp_collective_op op, uint32_t ranks, uint64_t bytes,
                                           uint32_t repeats)
{
    uint64_t least_chunk = bytes / ranks;
    double whole = (double)bytes * repeats;
    double chunk = (double)least_chunk * repeats;
    double other_chunks = (double)(bytes - least_chunk - (bytes % ranks > 0)) * repeats;
    double in_all = (ranks - 1) * whole;
    switch (op) {
    case SP_ALL_REDUCE:
        return (sp_collective_needs){whole, whole, whole, 2 * in_all};
    case SP_ALL_GATHER:
        return (sp_collective_needs){chunk, chunk, other_chunks, in_all};
    case SP_REDUCE_SCATTER:
        return (sp_collective_needs){chunk, other_chunks, chunk, in_all};
    case SP_ALL_TO_ALL:
        return (sp_collective_needs){chunk, other_chunks, (ranks - 1) * chunk, in_all};
    default:
        return (sp_collective_needs){whole, 0, whole, in_all};
    }
}

static uint64_t ps_of(double ns)
{
    return ns > 0 ? (ns < 0x1p51 ? (uint64_t)(ns * 1e3 + 0.5) : UINT64_C(1) << 61) : 0;
}

enum { DIGIT_BITS = 11, DIGITS = 1 << DIGIT_BITS };

/* A radix sort by `keys[event]`, since `run` sorts millions of events here. It works in both
 * arrays, and returns the one that ends up sorted. */
static uint32_t *sort_events(uint32_t *events, uint32_t *spare, const uint64_t *keys, size_t count)
{
    uint64_t used_bits = 0;
    for (size_t i = 0; i < count; i++) {
        events[i] = (uint32_t)i;
        used_bits |= keys[i];
    }
    for (uint32_t shift = 0; shift < 64 && used_bits >> shift; shift += DIGIT_BITS) {
        uint32_t places[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            places[(keys[i] >> shift) % DIGITS + 1]++;
        for (size_t digit = 0; digit < DIGITS; digit++)
            places[digit + 1] += places[digit];
        for (size_t i = 0; i < count; i++)
            spare[places[(keys[events[i]] >> shift) % DIGITS]++] = events[i];
        uint32_t *sorted = spare;
        spare = events;
        events = sorted;
    }
    return events;
}

/* At one instant ends come first, so a rank may pass on what has just arrived. */
static void set_keys(const sp_data_trace *trace, uint64_t *keys)
{
    for (size_t i = 0; i < trace->count; i++) {
        uint64_t end = 2 * ps_of(trace->transfers[i].end_ns) + 2;
        uint64_t start = 2 * ps_of(trace->transfers[i].start_ns) + 3;
        keys[2 * i] = end;
        keys[2 * i + 1] = start < end ? start : end - 1;
    }
}

bool sp_data_trace_build(sp_data_trace *trace, const sp_transfer *transfers, uint32_t count,
                         uint32_t endpoints)
{
    size_t events = 2 * (size_t)count;
    *trace = (sp_data_trace){transfers,
                             count,
                             endpoints,
                             .events = calloc(events + 1, sizeof *trace->events),
                             .carried = calloc((size_t)count + 1, sizeof *trace->carried),
                             .held = calloc(endpoints, sizeof *trace->held)};
    uint32_t *spare = calloc(events + 1, sizeof *spare);
    uint64_t *keys = calloc(events + 1, sizeof *keys);
    bool ok = trace->events && trace->carried && trace->held && spare && keys;
    if (ok) {
        set_keys(trace, keys);
        uint32_t *sorted = sort_events(trace->events, spare, keys, events);
        spare = sorted == spare ? trace->events : spare;
        trace->events = sorted;
    }
    free(spare);
    free(keys);
    return ok;
}

void sp_data_trace_free(sp_data_trace *trace)
{
    free(trace->events);
    free(trace->carried);
    free(trace->held);
}

static double lesser(double a, double b)
{
    return a < b ? a : b;
}

void sp_data_trace_follow(sp_data_trace *trace, uint32_t source, double bytes)
{
    double *held = trace->held;
    for (uint32_t endpoint = 0; endpoint < trace->endpoints; endpoint++)
        held[endpoint] = endpoint == source ? bytes : 0;
    for (size_t i = 0; i < 2 * (size_t)trace->count; i++) {
        uint32_t number = trace->events[i] / 2;
        const sp_transfer *transfer = &trace->transfers[number];
        if (trace->events[i] % 2)
            trace->carried[number] = lesser(transfer->bytes, held[transfer->from]);
        else
            held[transfer->to] = lesser(held[transfer->to] + trace->carried[number], bytes);
    }
}
