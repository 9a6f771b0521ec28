#include "model/run/paths.h"

#include "scenario/switch.h"

bool sp_paths_report(const sp_journey *journeys, size_t count, sp_metrics *metrics)
{
    sp_path *paths = sp_arena_take(&metrics->storage, count, sizeof *paths);
    sp_hop *hops = sp_arena_take(&metrics->storage, count, sizeof *hops);
    sp_place *places = sp_arena_take(&metrics->storage, 2 * count, sizeof *places);
    if (!paths || !hops || !places)
        return false;
    size_t n = 0;
    for (const sp_journey *journey = journeys; journey < journeys + count; journey++) {
        if (!journey->bytes)
            continue;
        sp_place from = places[2 * n] = (sp_place){SP_AT_INDEX, .index = journey->input};
        sp_place to = places[2 * n + 1] = (sp_place){SP_AT_INDEX, .index = journey->output};
        hops[n] = (sp_hop){"switch", from, to, sp_timeline_breakdown(&journey->timeline)};
        sp_real total_ns = hops[n].latency_breakdown.total_ns;
        paths[n] = (sp_path){.from = from,
                             .to = to,
                             .path = {&places[2 * n], 2},
                             .bytes = sp_count_of(journey->bytes),
                             .latency_cycles = sp_real_of(
                                 total_ns.value / sp_period_ns(&metrics->scenario.switch_config)),
                             .total_latency_ns = total_ns,
                             .hops = {&hops[n], 1}};
        n++;
    }
    metrics->paths.items = paths;
    metrics->paths.count = n;
    return true;
}
