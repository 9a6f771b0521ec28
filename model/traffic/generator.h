/* The endless messages of one input and class. Each is made only when the one before has been
 * sent, so a source that is held back takes no memory. */
#ifndef SP_TRAFFIC_GENERATOR_H
#define SP_TRAFFIC_GENERATOR_H

#include "model/engine/clock.h"
#include "model/engine/ports.h"
#include "model/traffic/pattern.h"

typedef struct {
    uint64_t arrival_ps; /* SP_NEVER: there is none */
    uint64_t bytes;      /* payload */
    uint32_t output;
} sp_arrival;

/* Plain data: a copy makes the same messages. Gaps have their own stream, so that two runs at
 * different loads see the same sizes and outputs. */
typedef struct {
    uint64_t random, gap_random;
    sp_wire_time time; /* Poisson: the last arrival. Otherwise: the end of the last message */
    sp_wire_time slot; /* the time that a message of mean size takes */
    uint64_t kbps;
    uint64_t no_gap_below;           /* the chance that a burst follows at once, times 2^32 */
    uint64_t last_arrival_ps;        /* of the message made last */
    uint64_t made_bytes, last_bytes; /* on the wire: of all messages, and of that one */
    uint32_t input, payload_bytes, wire_bytes;
    bool takes_fast_path; /* SP_FAST_FIXED_SIZE */
    bool sizes_vary, in_burst, is_silent;
    uint32_t burst_output;
    double gap_scale; /* turns an exponential of mean 1 into a gap: slots, or ps for Poisson */
} sp_generator;

/* `class` may be NULL. `load` is this generator's share of the input's line rate. */
void sp_generator_init(sp_generator *generator, const sp_scenario *scenario, uint32_t input,
                       const sp_traffic_class *class, double load);

sp_arrival sp_generator_next(sp_generator *generator, const sp_destinations *destinations);

/* Where gaps are short, a trial for each slot is cheaper than a logarithm. */
static inline bool sp_generator_uses_trials(const sp_generator *generator)
{
    return generator->no_gap_below >= UINT64_C(3) << 30;
}

/* The rest are for the fast paths, which make some of the draws themselves. */

/* Moves the time past a gap of at least one slot. If the gap never ends, it sets `is_silent`. */
void sp_generator_skip_gap(sp_generator *generator);
/* Returns the arrival that means that there are no more. */
sp_arrival sp_generator_end(sp_generator *generator);
/* Draws the length of a gap that begins at `from_ps`. Returns 0 if it never ends. */
uint64_t sp_generator_idle_slots(sp_generator *generator, uint64_t from_ps);

#endif
