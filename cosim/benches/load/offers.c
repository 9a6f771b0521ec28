/* Arrivals are those of the model's switch: bursts of packets back to back, with a geometric number
 * of idle packet times between them, or else a Poisson process. */
#include "cosim/benches/load/offers.h"

#include "base/units.h"
#include "cosim/dut.h"
#include "model/traffic/pattern.h"
#include "model/traffic/sizes.h"

#include <stdlib.h>

enum { REACH_TRIES = 4096 };
#define END_OF_TIME 0x1p62

static uint32_t beat_bits(const sp_offers_plan *plan)
{
    return plan->system->format.in[SP_SIGNAL_DATA];
}

/* Pads a payload to whole granules, and to the beats of the design's shortest packet. */
static uint64_t padded_bits(const sp_offers_plan *plan, uint64_t bits)
{
    const sp_stream_format *format = &plan->system->format;
    bits = sp_max(bits, (uint64_t)(format->least_beats - 1) * beat_bits(plan) + 1);
    return sp_divide_up(bits, format->granule_bits) * format->granule_bits;
}

uint64_t sp_offers_flow_cycle(const sp_offers_plan *plan, const sp_flow *flow)
{
    double mhz = plan->scenario->design.clock_frequency_mhz;
    return (uint64_t)ceil((flow->start_ns + flow->compute_ns) * mhz / 1e3 - 1e-9);
}

static uint32_t draw_any(const sp_offers_plan *plan, sp_offer *offer)
{
    uint32_t outputs = plan->system->outputs;
    uint32_t bits = (uint32_t)sp_random_next(&offer->random);
    return sp_pattern_draw(&plan->scenario->traffic, outputs, offer->favourite % outputs,
                           offer->input, bits, &offer->random);
}

static bool connects(const sp_offers_plan *plan, uint32_t input, uint32_t output)
{
    return plan->connects[input * plan->system->outputs + output];
}

static uint32_t draw_output(const sp_offers_plan *plan, sp_offer *offer)
{
    uint32_t output = draw_any(plan, offer);
    while (!connects(plan, offer->input, output))
        output = draw_any(plan, offer);
    return output;
}

static void advance_in_flows(sp_offer *offer, const sp_offers_plan *plan)
{
    if (!offer->bits_left) {
        if (offer->place == plan->flow_count ||
            plan->flows[plan->order[offer->place]].from != offer->input) {
            offer->cycle = SP_NO_OFFER;
            return;
        }
        offer->flow = plan->order[offer->place++];
        const sp_flow *flow = &plan->flows[offer->flow];
        offer->cycle = sp_offers_flow_cycle(plan, flow);
        offer->output = flow->to;
        offer->channel = flow->priority % plan->system->dut.stream.channels;
        offer->bits_left = 8 * flow->bytes;
    }
    uint64_t bits = sp_min(offer->bits_left, plan->fixed_bits);
    offer->bits_left -= bits;
    offer->bits = (uint32_t)padded_bits(plan, bits);
}

void sp_offer_advance(sp_offer *offer, const sp_offers_plan *plan)
{
    const sp_traffic_config *traffic = &plan->scenario->traffic;
    if (plan->flows) {
        advance_in_flows(offer, plan);
        return;
    }
    double burst = traffic->arrivals == SP_BURSTY ? traffic->burst_packets : 1;
    double no_gap = offer->load / (offer->load + burst * (1 - offer->load));
    double draw = sp_random_exponential(&offer->gap_random);
    if (no_gap < 1e-15)
        offer->time = END_OF_TIME;
    else if (traffic->arrivals == SP_POISSON)
        offer->time += draw * plan->mean_beats / offer->load;
    else if (!offer->in_burst && no_gap < 1)
        offer->time += plan->mean_beats * floor(-draw / sp_portable_log(1 - no_gap));
    if (offer->time >= END_OF_TIME) {
        offer->cycle = SP_NO_OFFER;
        return;
    }
    offer->cycle = (uint64_t)ceil(offer->time);
    if (!offer->in_burst)
        offer->output = draw_output(plan, offer);
    offer->in_burst = burst > 1 && sp_random_unit(&offer->random) * burst > 1;
    offer->channel = sp_random_below(&offer->random, plan->system->dut.stream.channels);
    offer->bits = plan->fixed_bits
                      ? plan->fixed_bits
                      : (uint32_t)padded_bits(plan, 8 * sp_size_draw(traffic, 0, &offer->random));
    if (traffic->arrivals != SP_POISSON)
        offer->time += (double)sp_divide_up(offer->bits, beat_bits(plan));
}

static bool add_size(sp_offers_plan *plan, const char *key, uint64_t bits, double share,
                     sp_error *error)
{
    const sp_stream_format *format = &plan->system->format;
    uint64_t asked = sp_divide_up(bits, beat_bits(plan));
    uint64_t beats = sp_divide_up(padded_bits(plan, bits), beat_bits(plan));
    plan->mean_beats += share * (double)beats;
    plan->most_beats = fmax(plan->most_beats, (double)beats);
    return (asked >= format->least_beats && beats <= format->most_beats) ||
           sp_dut_fail(&plan->system->dut, key, error,
                       "such a packet has %llu beats of %u bits; expected %u to %u beats, as the "
                       "pins and dut.packet allow",
                       (unsigned long long)asked, beat_bits(plan), format->least_beats,
                       format->most_beats);
}

static bool set_sizes(sp_offers_plan *plan, sp_error *error)
{
    const sp_traffic_config *traffic = &plan->scenario->traffic;
    const sp_stream_format *format = &plan->system->format;
    uint64_t width = beat_bits(plan);
    uint64_t bits = format->least_beats * width;
    const char *key = "traffic";
    if (sp_traffic_is_finite(traffic)) {
        uint64_t mtu = traffic->mtu_bytes.known ? traffic->mtu_bytes.value : SP_DEFAULT_MTU_BYTES;
        bits = sp_max(sp_min(8 * mtu, format->most_beats * width), bits);
    } else if (traffic->size_mix.count) {
        double total = 0;
        for (size_t i = 0; i < traffic->size_mix.count; i++)
            total += traffic->size_mix.items[i].weight;
        for (size_t i = 0; i < traffic->size_mix.count; i++) {
            const sp_size_share *share = &traffic->size_mix.items[i];
            if (!add_size(plan, "traffic.size_mix", 8 * (uint64_t)share->bytes,
                          share->weight / total, error))
                return false;
        }
        return true;
    } else if (traffic->packet_flits.known) {
        key = "traffic.packet_flits";
        bits = traffic->packet_flits.value * width;
    } else if (traffic->packet_bytes.known) {
        key = "traffic.packet_bytes";
        bits = 8 * traffic->packet_bytes.value;
    }
    plan->fixed_bits = (uint32_t)padded_bits(plan, bits);
    return add_size(plan, key, bits, 1, error);
}

static void find_favourites(const sp_offers_plan *plan, uint32_t *favourites)
{
    const sp_scenario *scenario = plan->scenario;
    const sp_load_system *system = plan->system;
    sp_pattern_favourites(&scenario->traffic, (uint32_t)sp_max(system->inputs, system->outputs),
                          scenario->seed, favourites);
    /* In a mesh, a tornado goes almost half way round in each dimension. */
    uint32_t columns = scenario->design.columns;
    uint32_t rows = scenario->design.rows;
    for (uint32_t i = 0; scenario->traffic.pattern == SP_TORNADO && i < columns * rows; i++)
        favourites[i] = (i / columns + (rows - 1) / 2) % rows * columns +
                        (i % columns + (columns - 1) / 2) % columns;
}

/* An input is silent if the pattern sends it only to outputs that it is not connected to. */
static double load_of(const sp_offers_plan *plan, sp_offer offer)
{
    const sp_traffic_config *traffic = &plan->scenario->traffic;
    double load = traffic->load.known ? traffic->load.value : 1;
    if (traffic->pattern == SP_INCAST &&
        (!offer.input || (traffic->senders.known && offer.input > traffic->senders.value)))
        return 0;
    if (traffic->pattern == SP_MATRIX) {
        double sum = 0;
        for (uint32_t o = 0; o < plan->system->outputs; o++)
            sum += traffic->matrix.items[offer.input].items[o];
        return fmin(load * sum, 1);
    }
    for (uint32_t try = 0; try < REACH_TRIES; try++) {
        if (connects(plan, offer.input, draw_any(plan, &offer)))
            return load;
    }
    return 0;
}

static bool refuse_pair(const sp_offers_plan *plan, const char *key, uint32_t input,
                        uint32_t output, sp_error *error)
{
    return sp_dut_fail(&plan->system->dut, key, error,
                       "input %u is not connected to output %u; expected pairs that dut.routes, "
                       "dut.forbidden and dut.loopback allow",
                       input, output);
}

static int compare_flows(const void *a, const void *b, void *context)
{
    const sp_offers_plan *plan = context;
    size_t first = *(const size_t *)a;
    size_t second = *(const size_t *)b;
    const sp_flow *one = &plan->flows[first];
    const sp_flow *other = &plan->flows[second];
    if (one->from != other->from)
        return one->from < other->from ? -1 : 1;
    if (sp_offers_flow_cycle(plan, one) != sp_offers_flow_cycle(plan, other))
        return sp_offers_flow_cycle(plan, one) < sp_offers_flow_cycle(plan, other) ? -1 : 1;
    return (first > second) - (first < second);
}

static bool list_flows(sp_offers_plan *plan, sp_arena **arena, sp_error *error)
{
    const sp_traffic_config *traffic = &plan->scenario->traffic;
    size_t room = traffic->flows.count + plan->system->inputs;
    plan->flows = sp_arena_take(arena, room, sizeof *plan->flows);
    plan->order = sp_arena_take(arena, room, sizeof *plan->order);
    if (!plan->flows || !plan->order)
        return sp_fail(error, "out of memory");
    for (size_t f = 0; f < traffic->flows.count; f++) {
        const sp_flow *flow = &traffic->flows.items[f];
        if (!connects(plan, flow->from, flow->to))
            return refuse_pair(plan, "traffic.flows", flow->from, flow->to, error);
        plan->flows[plan->flow_count++] = *flow;
    }
    for (uint32_t i = 0; !traffic->flows.count && i < plan->system->inputs; i++) {
        if (plan->first[i].load > 0)
            plan->flows[plan->flow_count++] = (sp_flow){i, draw_output(plan, &plan->first[i]),
                                                        .bytes = traffic->flow_bytes.value};
    }
    for (size_t f = 0; f < plan->flow_count; f++)
        plan->order[f] = f;
    qsort_r(plan->order, plan->flow_count, sizeof *plan->order, compare_flows, plan);
    for (size_t place = plan->flow_count; place-- > 0;)
        plan->first[plan->flows[plan->order[place]].from].place = place;
    return true;
}

bool sp_offers_plan_init(sp_offers_plan *plan, const sp_load_system *system,
                         const sp_scenario *scenario, sp_arena **arena, sp_error *error)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t favourites[SP_DESIGN_MOST_NODES];
    *plan = (sp_offers_plan){
        system, scenario,
        .connects = sp_arena_take(arena, (size_t)system->inputs * system->outputs, sizeof(bool)),
        .first = sp_arena_take(arena, system->inputs, sizeof(sp_offer))};
    if (!plan->connects || !plan->first)
        return sp_fail(error, "out of memory");
    find_favourites(plan, favourites);
    bool has_sender = traffic->flows.count || (traffic->load.known && traffic->load.value == 0);
    for (uint32_t i = 0; i < system->inputs; i++) {
        for (uint32_t o = 0; o < system->outputs; o++) {
            plan->connects[i * system->outputs + o] = sp_load_system_connects(system, i, o);
            if (traffic->pattern == SP_MATRIX && traffic->matrix.items[i].items[o] > 0 &&
                !connects(plan, i, o))
                return refuse_pair(plan, "traffic.matrix", i, o, error);
        }
        sp_offer *offer = &plan->first[i];
        *offer = (sp_offer){
            .input = i,
            .favourite = favourites[i],
            .random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, 2 * (uint64_t)i),
            .gap_random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, 2 * (uint64_t)i + 1)};
        offer->load = traffic->flows.count ? 0 : load_of(plan, *offer);
        has_sender |= offer->load > 0;
    }
    if (!has_sender)
        return sp_dut_fail(&system->dut, "traffic.pattern", error,
                           "it sends nothing between the inputs and outputs that are connected");
    if (!set_sizes(plan, error) ||
        (sp_traffic_is_finite(traffic) && !list_flows(plan, arena, error)))
        return false;
    for (uint32_t i = 0; i < system->inputs; i++)
        sp_offer_advance(&plan->first[i], plan);
    return true;
}
