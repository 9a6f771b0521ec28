#include "model/noc/saturation.h"

enum {
    /* A mesh that is neither clearly stable nor clearly saturated is watched for this many cycles
     * divided by its nodes, so that the cost is much the same at any size. */
    WATCHED_NODE_CYCLES = 1 << 20,
    /* It is clearly stable if no packet has been delayed for more than one part in so many of the
     * run. A load x% over capacity delays some packet by about x% of the run, or more. */
    DELAY_PARTS = 32
};

/* The flits that arrive at once, on average. */
static double burst_flits(const sp_offers *offers)
{
    const sp_traffic_config *traffic = &offers->scenario->traffic;
    if (traffic->arrivals == SP_ON_OFF)
        return 2 * offers->sizes.mean * (1 + traffic->on_cycles);
    return offers->sizes.mean * (offers->sizes.smallest < offers->sizes.largest ? 2 : 1) *
           (traffic->arrivals == SP_BURSTY ? 2 * traffic->burst_packets : 1);
}

/* A queue that is only just stable wanders like a random walk, by about the square root of what was
 * offered to it times what arrives at once. One that is well beyond that is growing. */
static bool is_beyond_chance(const sp_offers *offers, double flits, uint64_t offered_flits)
{
    double burst = burst_flits(offers);
    return flits > 2 * sqrt(burst * (double)offered_flits) + 10 * burst;
}

sp_backlog sp_backlog_of(const sp_network *network, uint64_t cycle)
{
    const sp_offers *offers = &network->offers;
    const sp_mesh_tally *flits = &network->monitor.flits;
    sp_backlog backlog = {cycle, .flits = flits->level + flits->sent - flits->received};
    for (uint32_t source = 0; source < offers->source_count; source++) {
        uint64_t queued = sp_offers_backlog(offers, source, cycle);
        uint64_t offered = offers->sources[source].taken_flits + queued;
        backlog.has_long_queue |= is_beyond_chance(offers, (double)queued, offered);
        backlog.offered_flits += offered;
        backlog.flits += queued;
    }
    return backlog;
}

static uint64_t hop_cycles(const sp_network *network)
{
    const sp_mesh_timing *timing = &network->timing;
    uint64_t longer =
        network->has_calendar ? network->layout.longest_link_cycles - timing->link : 0;
    return timing->route + timing->vc_alloc + timing->flight + longer;
}

/* No head takes much longer than this to cross an idle mesh. */
static uint64_t crossing_cycles(const sp_network *network)
{
    return network->layout.route_routers * hop_cycles(network);
}

/* The longest that an undelivered packet has waited, apart from the stages that it has passed. A
 * packet at a source is behind one that is in the mesh or about to enter it. */
static uint64_t longest_delay(const sp_network *network, uint64_t cycle)
{
    uint64_t earliest = sp_min(cycle, sp_offers_next(&network->offers));
    for (uint32_t node = 0; node < network->nodes; node++)
        if (network->interfaces[node].offer.flits)
            earliest = sp_min(earliest, network->interfaces[node].offer.cycle);
    for (uint32_t entry = 0; entry < network->monitor.tracker.capacity; entry++) {
        const sp_mesh_packet *packet = sp_mesh_packet_at(&network->monitor, entry);
        if (packet->awaited)
            earliest =
                sp_min(earliest, packet->created_cycle + packet->routers * hop_cycles(network));
    }
    return cycle - earliest;
}

bool sp_network_is_saturated(sp_network *network, sp_backlog earlier, sp_backlog latest)
{
    uint64_t crossing = crossing_cycles(network);
    uint64_t watched = WATCHED_NODE_CYCLES / network->nodes;
    uint64_t shortest = sp_max(watched / 16, 2 * crossing);
    while (!latest.has_long_queue && !network->out_of_memory) {
        if (latest.cycle >= shortest &&
            longest_delay(network, latest.cycle) <= latest.cycle / DELAY_PARTS)
            return false;
        /* Large buffers can hide an overload from the sources, but not from the whole backlog. Its
         * growth counts only once the mesh has filled, and over at least half of the run. */
        if (latest.cycle >= watched && earlier.cycle >= 2 * crossing &&
            2 * earlier.cycle <= latest.cycle)
            return is_beyond_chance(&network->offers, (double)latest.flits - (double)earlier.flits,
                                    latest.offered_flits - earlier.offered_flits);
        earlier = latest;
        uint64_t next = sp_max(2 * latest.cycle, 1);
        sp_network_run(network, next);
        latest = sp_backlog_of(network, next);
    }
    return true;
}
