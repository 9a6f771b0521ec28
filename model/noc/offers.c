#include "model/noc/offers.h"

#include <stdlib.h>

#include "model/engine/random.h"
#include "scenario/workload/traffic.h"

static uint64_t ready_ps(const sp_flow *flow)
{
    return sp_ps_of_ns(flow->start_ns + flow->compute_ns);
}

/* A source sends its flows one after another, each cut at the MTU. */
static void advance_in_flow(const sp_offers *offers, sp_mesh_source *source)
{
    if (source->first_flow == source->end_flow) {
        source->next.cycle = SP_NEVER;
        return;
    }
    uint32_t index = offers->order[source->first_flow];
    const sp_flow *flow = &offers->flows[index];
    uint64_t bytes =
        sp_min(flow->bytes - source->sent_bytes, sp_mtu_bytes(&offers->scenario->traffic));
    source->sent_bytes += bytes;
    source->next = (sp_offer){sp_clock_cycle_from(&offers->clock, ready_ps(flow)),
                              flow->to,
                              sp_mesh_flits_of(offers->scenario, bytes),
                              index,
                              (uint8_t)sp_random_next(&source->random),
                              source->sent_bytes == flow->bytes};
    if (source->next.ends_flow) {
        source->first_flow++;
        source->sent_bytes = 0;
    }
}

static void advance(const sp_offers *offers, sp_mesh_source *source)
{
    if (offers->flows)
        advance_in_flow(offers, source);
    else
        sp_arrivals_advance(offers, source);
}

static uint64_t cycle_at(const sp_offers *offers, uint32_t place)
{
    return offers->event_queue[place].cycle;
}

void sp_offers_resume(sp_offers *offers, uint32_t source)
{
    uint64_t cycle = offers->sources[source].next.cycle;
    if (cycle == SP_NEVER)
        return;
    uint32_t place = offers->event_queue_count++;
    for (; place && cycle_at(offers, (place - 1) / 2) > cycle; place = (place - 1) / 2)
        offers->event_queue[place] = offers->event_queue[(place - 1) / 2];
    offers->event_queue[place] = (sp_waiting_source){cycle, source};
}

sp_offer sp_offers_take(sp_offers *offers)
{
    sp_mesh_source *source = &offers->sources[sp_offers_first(offers)];
    uint32_t last = --offers->event_queue_count;
    uint32_t place = 0;
    for (uint32_t child; (child = 2 * place + 1) < last; place = child) {
        child += cycle_at(offers, child + 1) < cycle_at(offers, child);
        if (cycle_at(offers, child) >= cycle_at(offers, last))
            break;
        offers->event_queue[place] = offers->event_queue[child];
    }
    offers->event_queue[place] = offers->event_queue[last];

    sp_offer offer = source->next;
    source->taken_flits += offer.flits;
    advance(offers, source);
    return offer;
}

uint64_t sp_offers_backlog(const sp_offers *offers, uint32_t source, uint64_t cycle)
{
    uint64_t flits = 0;
    for (sp_mesh_source copy = offers->sources[source]; copy.next.cycle < cycle;
         advance(offers, &copy))
        flits += copy.next.flits;
    return flits;
}

/* Sattolo's shuffle makes one long cycle, so that no node sends to itself. */
static void permute(sp_offers *offers)
{
    uint64_t random = sp_random_stream(offers->scenario->seed, SP_STREAM_PATTERN, 0);
    for (uint32_t last = offers->source_count - 1; last > 0; last--) {
        sp_mesh_source *chosen = &offers->sources[sp_random_below(&random, last)];
        sp_mesh_targets targets = chosen->targets;
        chosen->targets = offers->sources[last].targets;
        offers->sources[last].targets = targets;
    }
}

static int by_source_and_time(const void *left, const void *right, void *flows)
{
    const sp_flow *a = (const sp_flow *)flows + *(const uint32_t *)left;
    const sp_flow *b = (const sp_flow *)flows + *(const uint32_t *)right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    if (ready_ps(a) != ready_ps(b))
        return ready_ps(a) < ready_ps(b) ? -1 : 1;
    return (a > b) - (a < b);
}

static bool list_flows(sp_offers *offers, sp_arena **arena)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    offers->flows = traffic->flows.items;
    offers->flow_count = traffic->flows.count;
    if (!offers->flow_count) {
        sp_flow *flows = sp_arena_take(arena, offers->source_count, sizeof *flows);
        for (uint32_t node = 0; flows && node < offers->source_count; node++)
            if (sp_mesh_source_weight(offers->scenario, node) > 0)
                flows[offers->flow_count++] =
                    (sp_flow){node, sp_arrivals_destination(offers, &offers->sources[node]),
                              .bytes = traffic->flow_bytes.value};
        offers->flows = flows;
    }
    offers->order = sp_arena_take(arena, offers->flow_count + 1, sizeof *offers->order);
    if (!offers->flows || !offers->order)
        return false;
    for (uint32_t i = 0; i < offers->flow_count; i++)
        offers->order[i] = i;
    qsort_r(offers->order, offers->flow_count, sizeof *offers->order, by_source_and_time,
            (void *)offers->flows);
    for (size_t i = 0; i < offers->flow_count; i++) {
        sp_mesh_source *source = &offers->sources[offers->flows[offers->order[i]].from];
        source->first_flow = source->end_flow ? source->first_flow : i;
        source->end_flow = i + 1;
    }
    return true;
}

bool sp_offers_init(sp_offers *offers, const sp_scenario *scenario, sp_arena **arena)
{
    bool is_finite = sp_traffic_is_finite(&scenario->traffic);
    bool has_host = scenario->mesh.entry == SP_ENTRY_EDGE && !is_finite;
    uint32_t count = has_host ? 1 : sp_mesh_nodes(&scenario->mesh);
    *offers = (sp_offers){scenario,
                          sp_clock_of(sp_mesh_mhz(&scenario->mesh)),
                          sp_mesh_sizes_of(scenario),
                          has_host,
                          sp_arena_take(arena, count, sizeof *offers->sources),
                          count,
                          .event_queue = sp_arena_take(arena, count, sizeof *offers->event_queue)};
    if (!offers->sources || !offers->event_queue)
        return false;
    for (uint32_t node = 0; node < count; node++)
        offers->sources[node] = (sp_mesh_source){
            .random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, 2 * node),
            .gap_random = sp_random_stream(scenario->seed, SP_STREAM_SOURCE, 2 * node + 1),
            .targets = sp_mesh_targets_of(scenario, node),
            .node = node};
    if (scenario->traffic.pattern == SP_PERMUTATION)
        permute(offers);
    if (is_finite && !list_flows(offers, arena))
        return false;
    for (uint32_t node = 0; node < count; node++) {
        if (is_finite)
            advance_in_flow(offers, &offers->sources[node]);
        else
            sp_arrivals_start(offers, &offers->sources[node]);
        sp_offers_resume(offers, node);
    }
    return true;
}
