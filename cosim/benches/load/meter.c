#include "cosim/benches/load/meter.h"

#include "base/hash.h"

static void add(sp_load_sum *sum, uint64_t flits, uint64_t each)
{
    sum->packets += each;
    sum->flits += flits * each;
}

static uint32_t flits_of(const sp_load_meter *meter, const sp_stream_packet *packet)
{
    return sp_packet_beats(&packet->plan, meter->plan->system->format.in[SP_SIGNAL_DATA]);
}

void sp_meter_entered(sp_load_meter *meter, uint32_t flits)
{
    add(&meter->level, flits, 1);
    add(&meter->result->sent, flits, meter->is_open);
}

void sp_meter_offered(sp_load_meter *meter, const sp_offer *offer)
{
    const sp_load_system *system = meter->plan->system;
    const sp_scenario *scenario = meter->plan->scenario;
    if (!meter->plan->flows && (offer->cycle < scenario->warmup_cycles ||
                                offer->cycle - scenario->warmup_cycles >= scenario->measure_cycles))
        return;
    meter->result->pairs[offer->input * system->outputs + offer->output].offered_flits +=
        sp_divide_up(offer->bits, system->format.in[SP_SIGNAL_DATA]);
    meter->result->offered_output_beats +=
        sp_divide_up(offer->bits, system->format.out[SP_SIGNAL_DATA]);
}

void sp_meter_finished(sp_load_meter *meter, const sp_stream_packet *packet)
{
    sp_load_result *result = meter->result;
    const sp_offers_plan *plan = meter->plan;
    uint32_t input = packet->plan.input % plan->system->inputs;
    uint32_t flits = flits_of(meter, packet);
    uint64_t end = result->sim.cycle + 1;
    uint64_t arrival = packet->context;
    add(&meter->leaving, flits, 1);
    result->checked_packets++;
    result->digest += sp_fold((packet->number << 8 | input) ^ SP_GOLDEN_GAMMA,
                              (end << 9 | (uint64_t)packet->plan.output << 1 | packet->is_dropped) ^
                                  SP_OTHER_GAMMA);
    if (plan->flows) {
        sp_load_flow *flow = &sp_load_flows(result, plan->system)[packet->context];
        flow->end_cycle = end;
        flow->dropped_bits += packet->is_dropped ? packet->plan.bits : 0;
        arrival = sp_offers_flow_cycle(plan, &plan->flows[packet->context]);
    }
    if (!meter->is_open)
        return;
    if (packet->is_dropped) {
        add(&result->dropped, flits, 1);
        add(&result->dropped_ages, flits, end - packet->entered);
        result->dropped_bits[input] += packet->plan.bits;
        return;
    }
    sp_load_pair *pair = &result->pairs[input * plan->system->outputs + packet->plan.output];
    add(&result->received, flits, 1);
    add(&result->network_cycles, flits, end - packet->entered);
    result->latency_cycles += end - arrival;
    result->received_bits[input] += packet->plan.bits;
    sp_histogram_add(&result->latencies, end - arrival);
    pair->received_flits += flits;
    pair->received_packets++;
    pair->latency_cycles += end - arrival;
}

void sp_meter_end_cycle(sp_load_meter *meter)
{
    sp_load_result *result = meter->result;
    if (meter->is_open) {
        result->window_cycles++;
        result->level_cycles.packets += meter->level.packets;
        result->level_cycles.flits += meter->level.flits;
    }
    meter->level.packets -= meter->leaving.packets;
    meter->level.flits -= meter->leaving.flits;
    meter->leaving = (sp_load_sum){0};
}

static void note_totals(sp_batches *batches, uint64_t sum, uint64_t weight)
{
    batches->sum[batches->count] = (double)sum;
    batches->weight[batches->count++] = (double)weight;
}

void sp_meter_end_batch(sp_load_meter *meter)
{
    sp_load_result *result = meter->result;
    note_totals(&result->latency_batches, result->latency_cycles, result->received.packets);
    note_totals(&result->beat_batches, result->output_beats, result->window_cycles);
}

static void count_packet(const sp_load_meter *meter, const sp_stream_packet *packet,
                         sp_load_sum *count, sp_load_sum *ages)
{
    if (!packet || !packet->beats_accepted)
        return;
    add(count, flits_of(meter, packet), 1);
    add(ages, flits_of(meter, packet), meter->result->sim.cycle - packet->entered);
}

void sp_meter_census(const sp_load_meter *meter, const sp_stream_scoreboard *board,
                     const sp_stream_source *sources, sp_load_sum *count, sp_load_sum *ages)
{
    for (size_t f = 0; f < sp_stream_flow_count(board); f++) {
        for (const sp_stream_packet *packet = board->flows[f].first; packet; packet = packet->next)
            count_packet(meter, packet, count, ages);
    }
    for (uint32_t e = 0; e < board->outputs * board->channels; e++)
        count_packet(meter, board->exits[e].current, count, ages);
    /* A packet may have left before the design takes its last beat from the source. */
    for (uint32_t i = 0; i < meter->plan->system->inputs; i++) {
        for (uint32_t rest = sources[i].busy; rest; rest &= rest - 1) {
            const sp_stream_packet *packet = sources[i].packets[__builtin_ctz(rest)];
            count_packet(meter, packet->is_expected ? NULL : packet, count, ages);
        }
    }
}
