/* Bernoulli arrivals are bursts of one. A burst is a run of messages to one output, back to back,
 * and is followed by a geometric number of idle slots, drawn at once so that idle time is free. */
#include "model/traffic/generator.h"

#include "model/fast/fixed_size_arrivals.h"
#include "model/traffic/sizes.h"
#include "scenario/switch.h"
#include "scenario/workload/traffic.h"

#define END_OF_TIME_PS 0x1p62

static sp_wire_time time_of(double ps, uint64_t kbps)
{
    double whole = floor(ps);
    return (sp_wire_time){(uint64_t)whole, (uint64_t)((ps - whole) * (double)kbps)};
}

static sp_wire_time duration_of(uint64_t bytes, uint64_t kbps)
{
    sp_wide scaled = (sp_wide)bytes * 8 * SP_PS_PER_MS;
    return (sp_wire_time){(uint64_t)(scaled / kbps), (uint64_t)(scaled % kbps)};
}

void sp_generator_init(sp_generator *generator, const sp_scenario *scenario, uint32_t input,
                       const sp_traffic_class *class, double load)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    bool has_own_size = class && class->packet_bytes.known;
    uint64_t index = 2 * ((uint64_t)input * SP_PRIORITIES + (class ? class->priority : 0));
    sp_generator made = {.random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, index),
                         .gap_random =
                             sp_random_stream(scenario->seed, SP_STREAM_SOURCE, index + 1),
                         .kbps = sp_kbps_of_gbps(sp_port_gbps(&scenario->switch_config, input)),
                         .input = input,
                         .payload_bytes = has_own_size ? (uint32_t) class->packet_bytes.value
                                                       : sp_payload_bytes(scenario),
                         .sizes_vary = !has_own_size && sp_sizes_vary(traffic)};
    made.last_bytes = made.wire_bytes = made.payload_bytes + traffic->overhead_bytes;
    double slot_ps = sp_class_size_facts(scenario, class).mean_bytes * 8e9 / (double)made.kbps;
    made.slot =
        made.sizes_vary ? time_of(slot_ps, made.kbps) : duration_of(made.wire_bytes, made.kbps);

    double burst = traffic->arrivals == SP_BURSTY ? traffic->burst_packets : 1;
    double no_gap = fmin(1, load / (load + burst * (1 - load)));
    made.is_silent = no_gap < 1e-15;
    made.takes_fast_path = !(scenario->disabled_fast_paths & SP_FAST_FIXED_SIZE) &&
                           traffic->arrivals == SP_BERNOULLI && !made.sizes_vary && !made.is_silent;
    made.no_gap_below = (uint64_t)(no_gap * 0x1p32);
    if (traffic->arrivals == SP_POISSON && !made.is_silent)
        made.gap_scale = slot_ps / load;
    else if (no_gap < 1 && !made.is_silent)
        made.gap_scale = -1 / sp_portable_log(1 - no_gap);
    *generator = made;
}

static void fall_silent_if_beyond(sp_generator *generator, double gap_ps)
{
    if ((double)generator->time.ps + gap_ps >= END_OF_TIME_PS) {
        generator->is_silent = true;
        generator->takes_fast_path = false;
    }
}

/* Draws the length of a gap, which is at least one slot. */
static uint64_t draw_idle_slots(sp_generator *generator)
{
    uint64_t count = 1;
    if (sp_generator_uses_trials(generator)) {
        while (sp_random_next(&generator->gap_random) >> 32 >= generator->no_gap_below)
            count++;
        return count;
    }
    double slots = 1 + sp_random_exponential(&generator->gap_random) * generator->gap_scale;
    fall_silent_if_beyond(generator, slots * (double)(int64_t)(generator->slot.ps + 1));
    return generator->is_silent ? 0 : (uint64_t)(int64_t)slots;
}

uint64_t sp_generator_idle_slots(sp_generator *generator, uint64_t from_ps)
{
    generator->time.ps = from_ps;
    return draw_idle_slots(generator);
}

/* Slots are added exactly, so that cells stay on the clock's edges for ever. */
SP_NOINLINE void sp_generator_skip_gap(sp_generator *generator)
{
    uint64_t count = draw_idle_slots(generator);
    generator->time.ps += count * generator->slot.ps;
    if (generator->slot.fraction) {
        sp_wide fraction = (sp_wide)count * generator->slot.fraction + generator->time.fraction;
        generator->time.ps += (uint64_t)(fraction / generator->kbps);
        generator->time.fraction = (uint64_t)(fraction % generator->kbps);
    }
}

sp_arrival sp_generator_end(sp_generator *generator)
{
    generator->last_arrival_ps = SP_NEVER;
    generator->last_bytes = 0;
    return (sp_arrival){SP_NEVER, 0, 0};
}

static void wait_for_poisson(sp_generator *generator)
{
    double gap_ps = sp_random_exponential(&generator->gap_random) * generator->gap_scale;
    fall_silent_if_beyond(generator, gap_ps);
    if (!generator->is_silent)
        sp_wire_time_add(&generator->time, time_of(gap_ps, generator->kbps), generator->kbps);
}

static SP_NOINLINE sp_arrival next_of_any_kind(sp_generator *generator,
                                               const sp_destinations *destinations)
{
    const sp_traffic_config *traffic = destinations->traffic;
    /* One draw serves twice: its high half decides on a gap, and its low half on the output. */
    uint64_t bits = sp_random_quick(&generator->random);
    if (traffic->arrivals == SP_POISSON)
        wait_for_poisson(generator);
    else if (!generator->in_burst && bits >> 32 >= generator->no_gap_below)
        sp_generator_skip_gap(generator);
    if (generator->is_silent)
        return sp_generator_end(generator);

    if (!generator->in_burst)
        generator->burst_output =
            sp_destination_draw(destinations, generator->input, (uint32_t)bits, &generator->random);
    generator->in_burst = traffic->arrivals == SP_BURSTY &&
                          sp_random_unit(&generator->random) * traffic->burst_packets > 1;
    sp_arrival arrival = {generator->time.ps, generator->payload_bytes, generator->burst_output};
    uint64_t wire_bytes = generator->wire_bytes;
    if (generator->sizes_vary) {
        arrival.bytes = sp_size_draw(traffic, generator->payload_bytes, &generator->random);
        wire_bytes = traffic->size_cdf.count ? sp_wire_bytes(traffic, arrival.bytes)
                                             : arrival.bytes + traffic->overhead_bytes;
    }
    generator->last_arrival_ps = arrival.arrival_ps;
    generator->last_bytes = wire_bytes;
    generator->made_bytes += wire_bytes;
    if (traffic->arrivals != SP_POISSON)
        sp_wire_time_add(&generator->time, duration_of(wire_bytes, generator->kbps),
                         generator->kbps);
    return arrival;
}

sp_arrival sp_generator_next(sp_generator *generator, const sp_destinations *destinations)
{
    return generator->takes_fast_path ? sp_generator_next_of_fixed_size(generator, destinations)
                                      : next_of_any_kind(generator, destinations);
}
