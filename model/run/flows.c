#include "model/run/flows.h"

#include <stdlib.h>

uint64_t sp_flow_ready_ps(const sp_flow *flow)
{
    return sp_ps_of_ns(flow->start_ns) + sp_ps_of_ns(flow->compute_ns);
}

static bool sends(const sp_scenario *scenario, uint32_t input)
{
    for (uint32_t output = 0; output < scenario->switch_config.num_ports; output++)
        if (sp_pattern_share(scenario, input, output) > 0)
            return scenario->traffic.pattern != SP_INCAST ||
                   (input >= 1 && input <= sp_incast_senders(scenario));
    return false;
}

static bool list_pattern(sp_flows *flows, const sp_scenario *scenario, const sp_sources *sources,
                         sp_arena **arena)
{
    sp_flow *list = sp_arena_take(arena, sources->ports, sizeof *list);
    flows->flows = list;
    for (uint32_t input = 0; list && input < sources->ports; input++) {
        if (!sends(scenario, input))
            continue;
        uint64_t random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, input);
        uint32_t bits = (uint32_t)sp_random_next(&random);
        list[flows->count++] =
            (sp_flow){.from = input,
                      .to = sp_destination_draw(&sources->destinations, input, bits, &random),
                      .bytes = scenario->traffic.flow_bytes.value,
                      .priority = scenario->traffic.priority};
    }
    return list;
}

typedef struct {
    uint64_t ready_ps;
    uint32_t index;
} start;

static int earlier_first(const void *left, const void *right)
{
    const start *a = left;
    const start *b = right;
    if (a->ready_ps != b->ready_ps)
        return a->ready_ps < b->ready_ps ? -1 : 1;
    return a->index < b->index ? -1 : 1;
}

bool sp_flows_start(sp_flows *flows, const sp_scenario *scenario, sp_sources *sources,
                    sp_arena **arena)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    *flows = (sp_flows){.flows = traffic->flows.items,
                        .count = traffic->flows.count,
                        .overhead_bytes = traffic->overhead_bytes};
    if (!flows->count && !list_pattern(flows, scenario, sources, arena))
        return false;
    flows->states = sp_arena_take(arena, flows->count, sizeof *flows->states);
    start *starts = sp_arena_take(arena, flows->count, sizeof *starts);
    if (!flows->states || !starts)
        return false;
    for (uint32_t i = 0; i < flows->count; i++) {
        starts[i] = (start){sp_flow_ready_ps(&flows->flows[i]), i};
        flows->states[i].left_bytes = flows->flows[i].bytes;
        flows->wire_bytes += sp_wire_bytes(traffic, flows->flows[i].bytes);
    }
    flows->unfinished = flows->count;
    qsort(starts, flows->count, sizeof *starts, earlier_first);
    for (size_t i = 0; i < flows->count; i++)
        sp_sources_add(sources, &flows->flows[starts[i].index], starts[i].ready_ps, starts[i].index,
                       0);
    return !sources->out_of_memory;
}

bool sp_flows_note(sp_flows *flows, const sp_packet *packet, const sp_departure *departure)
{
    sp_flow_state *state = &flows->states[packet->flow];
    uint32_t payload_bytes = packet->bytes - flows->overhead_bytes;
    state->left_bytes -= payload_bytes;
    if (departure)
        state->last_bit_ps = departure->last_bit_ps;
    else
        state->dropped_bytes += payload_bytes;
    flows->unfinished -= !state->left_bytes;
    return !state->left_bytes;
}

bool sp_flows_report(const sp_flows *flows, sp_metrics *metrics)
{
    sp_flow_metrics *list = sp_arena_take(&metrics->storage, flows->count, sizeof *list);
    if (!list)
        return false;
    uint64_t last_bit_ps = 0;
    for (size_t i = 0; i < flows->count; i++) {
        const sp_flow *flow = &flows->flows[i];
        const sp_flow_state *state = &flows->states[i];
        bool arrived = !state->left_bytes && !state->dropped_bytes;
        list[i] = (sp_flow_metrics){.from = {SP_AT_INDEX, .index = flow->from},
                                    .to = {SP_AT_INDEX, .index = flow->to},
                                    .bytes = sp_count_of(flow->bytes),
                                    .dropped_bytes = sp_count_of(state->dropped_bytes),
                                    .start_ns = sp_real_of(sp_ns_of_ps(sp_flow_ready_ps(flow))),
                                    .completion_ns = {arrived, sp_ns_of_ps(state->last_bit_ps)}};
        last_bit_ps = sp_max(last_bit_ps, state->last_bit_ps);
    }
    metrics->flows.items = list;
    metrics->flows.count = flows->count;
    metrics->completion_ns = (sp_real){last_bit_ps && !flows->unfinished, sp_ns_of_ps(last_bit_ps)};
    return true;
}
