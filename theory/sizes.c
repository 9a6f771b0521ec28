/* The sizes of a scenario's messages and packets. Every distribution is a blend of simple ones,
 * each of which is one size, a range of equally likely sizes, or an exponential. */
#include <math.h>

#include "base/units.h"
#include "theory/switch.h"
#include "theory/traffic.h"

enum { DEFAULT_PACKET_BYTES = 1500, DEFAULT_MTU_BYTES = 9000 };

uint32_t sp_theory_mtu_bytes(const sp_traffic_config *traffic)
{
    return (uint32_t)(traffic->mtu_bytes.known ? traffic->mtu_bytes.value : DEFAULT_MTU_BYTES);
}

uint64_t sp_theory_packets_of(const sp_traffic_config *traffic, uint64_t message_bytes)
{
    return message_bytes ? 1 + (message_bytes - 1) / sp_theory_mtu_bytes(traffic) : 0;
}

uint64_t sp_theory_wire_bytes(const sp_traffic_config *traffic, uint64_t message_bytes)
{
    return sp_theory_packets_of(traffic, message_bytes) * traffic->overhead_bytes + message_bytes;
}

/* Several distributions together. The means in `sum` are weighted sums until `blended` divides. */
typedef struct {
    sp_theory_size_facts sum;
    double weight;
} blend;

static const blend empty_blend = {.sum = {.stated = true, .smallest_bytes = UINT32_MAX}};

static void blend_in(blend *all, sp_theory_size_facts part, double weight)
{
    sp_theory_size_facts *sum = &all->sum;
    sum->stated &= part.stated;
    sum->smallest_bytes = (uint32_t)sp_min(sum->smallest_bytes, part.smallest_bytes);
    sum->largest_bytes = (uint32_t)sp_max(sum->largest_bytes, part.largest_bytes);
    sum->largest_message_bytes = fmax(sum->largest_message_bytes, part.largest_message_bytes);
    sum->mean_bytes += weight * part.mean_bytes;
    sum->mean_square_bytes += weight * part.mean_square_bytes;
    sum->mean_packets += weight * part.mean_packets;
    all->weight += weight;
}

static sp_theory_size_facts blended(blend all)
{
    all.sum.mean_bytes /= all.weight;
    all.sum.mean_square_bytes /= all.weight;
    all.sum.mean_packets /= all.weight;
    return all.sum;
}

static sp_theory_size_facts one_packet(const sp_traffic_config *traffic, uint64_t payload_bytes)
{
    uint32_t bytes = (uint32_t)payload_bytes + traffic->overhead_bytes;
    return (sp_theory_size_facts){true, bytes, bytes, bytes, (double)bytes * bytes, bytes, 1};
}

/* Messages of `first` to `last` bytes, all equally likely, and each cut at the MTU. The variance
 * leaves out that of the overhead. */
static sp_theory_size_facts messages_of(const sp_traffic_config *traffic, uint64_t first,
                                        uint64_t last)
{
    uint64_t mtu = sp_theory_mtu_bytes(traffic);
    uint64_t fewest = sp_theory_packets_of(traffic, first);
    uint64_t most = sp_theory_packets_of(traffic, last);
    double sizes = (double)(last - first + 1);
    /* The sizes above k MTUs each need one packet more, for every k from `fewest` to `most` - 1. */
    double above = (double)last - (double)mtu * (double)(fewest + most - 1) / 2;
    double packets = (double)fewest + (double)(most - fewest) * above / sizes;
    double mean = (double)(first + last) / 2 + packets * traffic->overhead_bytes;
    uint64_t shortest_tail = most > fewest ? 1 : first - (fewest - 1) * mtu;
    return (sp_theory_size_facts){
        .stated = true,
        .smallest_bytes = (uint32_t)shortest_tail + traffic->overhead_bytes,
        .largest_bytes = (uint32_t)sp_min(last, mtu) + traffic->overhead_bytes,
        .mean_bytes = mean,
        .mean_square_bytes = mean * mean + (sizes * sizes - 1) / 12,
        .largest_message_bytes = (double)sp_theory_wire_bytes(traffic, last),
        .mean_packets = packets};
}

/* Between two points, every whole size above the first and up to the second is as likely. */
static sp_theory_size_facts from_cdf(const sp_traffic_config *traffic)
{
    const sp_size_point *points = traffic->size_cdf.items;
    blend all = empty_blend;
    for (size_t i = 0; i < traffic->size_cdf.count; i++) {
        double percent = points[i].cumulative_percent - (i ? points[i - 1].cumulative_percent : 0);
        uint64_t last = sp_max(points[i].bytes, 1);
        uint64_t first = i ? sp_min(points[i - 1].bytes + 1, last) : last;
        if (percent > 0)
            blend_in(&all, messages_of(traffic, first, last), percent);
    }
    return blended(all);
}

/* The payload where one size is given, or none. Cells count the overhead too. */
static uint64_t single_payload_bytes(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->packet_bytes.known)
        return traffic->packet_bytes.value;
    uint64_t cells = traffic->packet_flits.known ? traffic->packet_flits.value
                                                 : scenario->switch_config.forwarding == SP_SLOTTED;
    if (!cells)
        return sp_min(sp_theory_mtu_bytes(traffic), DEFAULT_PACKET_BYTES);
    uint64_t room =
        (uint64_t)((double)cells * sp_theory_cell_bytes(&scenario->switch_config) + 1e-6);
    return room > traffic->overhead_bytes ? room - traffic->overhead_bytes : 1;
}

/* In whole bytes an exponential size is geometric on 1, 2, 3 ..., with variance mean^2 - mean. */
static sp_theory_size_facts exponential(const sp_traffic_config *traffic, uint64_t mean)
{
    sp_theory_size_facts facts = one_packet(traffic, mean);
    facts.mean_square_bytes += (double)mean * (double)mean - (double)mean;
    facts.smallest_bytes = one_packet(traffic, 1).smallest_bytes;
    facts.largest_bytes = one_packet(traffic, SP_THEORY_EXPONENTIAL_CAP * mean).largest_bytes;
    facts.largest_message_bytes = facts.largest_bytes;
    return facts;
}

sp_theory_size_facts sp_theory_class_size_facts(const sp_scenario *scenario,
                                                const sp_traffic_class *class)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (class && class->packet_bytes.known)
        return one_packet(traffic, class->packet_bytes.value);
    blend all = empty_blend;
    for (size_t i = 0; i < traffic->flows.count; i++) {
        uint64_t bytes = traffic->flows.items[i].bytes;
        blend_in(&all, messages_of(traffic, bytes, bytes), 1);
    }
    if (traffic->flows.count)
        return blended(all);
    if (traffic->flow_bytes.known)
        return messages_of(traffic, traffic->flow_bytes.value, traffic->flow_bytes.value);
    if (traffic->size_cdf.count)
        return from_cdf(traffic);
    for (size_t i = 0; i < traffic->size_mix.count; i++)
        blend_in(&all, one_packet(traffic, traffic->size_mix.items[i].bytes),
                 traffic->size_mix.items[i].weight);
    if (traffic->size_mix.count)
        return blended(all);
    if (traffic->sizes == SP_EXPONENTIAL_SIZE)
        return exponential(traffic, single_payload_bytes(scenario));
    sp_theory_size_facts facts = one_packet(traffic, single_payload_bytes(scenario));
    facts.stated = traffic->packet_bytes.known || traffic->packet_flits.known;
    return facts;
}

/* A class's share is of the bytes, so its messages are in proportion to share / mean size. */
sp_theory_size_facts sp_theory_size_facts_of(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    blend all = empty_blend;
    for (size_t i = 0; i < traffic->classes.count; i++) {
        const sp_traffic_class *class = &traffic->classes.items[i];
        sp_theory_size_facts part = sp_theory_class_size_facts(scenario, class);
        blend_in(&all, part, class->share / part.mean_bytes);
    }
    return traffic->classes.count ? blended(all) : sp_theory_class_size_facts(scenario, NULL);
}
