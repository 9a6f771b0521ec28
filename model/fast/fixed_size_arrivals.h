/* The fast path of sp_generator_next, for Bernoulli arrivals of one size. It makes the same draws,
 * but has no tests for bursts or sizes, and no division for a message's time on the wire. */
#ifndef SP_FAST_FIXED_SIZE_ARRIVALS_H
#define SP_FAST_FIXED_SIZE_ARRIVALS_H

#include "model/traffic/generator.h"

SP_INLINE sp_arrival sp_generator_next_of_fixed_size(sp_generator *generator,
                                                     const sp_destinations *destinations)
{
    uint64_t bits = sp_random_quick(&generator->random);
    if (bits >> 32 >= generator->no_gap_below) {
        sp_generator_skip_gap(generator);
        if (generator->is_silent)
            return sp_generator_end(generator);
    }
    sp_arrival arrival = {
        generator->time.ps, generator->payload_bytes,
        sp_destination_draw(destinations, generator->input, (uint32_t)bits, &generator->random)};
    generator->last_arrival_ps = arrival.arrival_ps;
    generator->made_bytes += generator->last_bytes;
    if (generator->slot.fraction)
        sp_wire_time_add(&generator->time, generator->slot, generator->kbps);
    else
        generator->time.ps += generator->slot.ps;
    return arrival;
}

#endif
