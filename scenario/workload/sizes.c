#include "base/units.h"
#include "scenario/switch.h"
#include "scenario/workload/traffic.h"

uint32_t sp_mtu_bytes(const sp_traffic_config *traffic)
{
    return traffic->mtu_bytes.known ? (uint32_t)traffic->mtu_bytes.value : SP_DEFAULT_MTU_BYTES;
}

uint64_t sp_wire_bytes(const sp_traffic_config *traffic, uint64_t message_bytes)
{
    return message_bytes +
           sp_divide_up(message_bytes, sp_mtu_bytes(traffic)) * traffic->overhead_bytes;
}

uint32_t sp_payload_bytes(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->packet_bytes.known)
        return (uint32_t)traffic->packet_bytes.value;
    if (!traffic->packet_flits.known && scenario->switch_config.forwarding != SP_SLOTTED)
        return (uint32_t)sp_min(SP_DEFAULT_PACKET_BYTES, sp_mtu_bytes(traffic));
    double cells = traffic->packet_flits.known ? (double)traffic->packet_flits.value : 1;
    double bytes = cells * sp_cell_bytes(&scenario->switch_config) + 1e-6 - traffic->overhead_bytes;
    return (uint32_t)fmin(fmax(bytes, 1), 2.0 * SP_MAX_PACKET_BYTES);
}

static void widen(sp_size_facts *facts, uint64_t smallest, uint64_t largest, double largest_message)
{
    if (!facts->smallest_bytes || smallest < facts->smallest_bytes)
        facts->smallest_bytes = (uint32_t)smallest;
    facts->largest_bytes = (uint32_t)sp_max(facts->largest_bytes, largest);
    facts->largest_message_bytes = fmax(facts->largest_message_bytes, largest_message);
}

static void add_size(sp_size_facts *facts, double bytes, double chance)
{
    facts->mean_bytes += chance * bytes;
    facts->mean_square_bytes += chance * bytes * bytes;
}

static void add_packet(sp_size_facts *facts, uint64_t bytes, double chance)
{
    widen(facts, bytes, bytes, (double)bytes);
    add_size(facts, (double)bytes, chance);
}

static void add_message(sp_size_facts *facts, const sp_traffic_config *traffic, uint64_t bytes,
                        double chance)
{
    uint64_t mtu = sp_mtu_bytes(traffic);
    double wire_bytes = (double)sp_wire_bytes(traffic, bytes);
    widen(facts, (bytes - 1) % mtu + 1 + traffic->overhead_bytes,
          sp_min(bytes, mtu) + traffic->overhead_bytes, wire_bytes);
    add_size(facts, wire_bytes, chance);
}

/* The packets of all messages of 1 to n bytes, together. */
static double packets_up_to(uint64_t n, uint64_t mtu)
{
    uint64_t full = n / mtu;
    return ((double)mtu * (double)full / 2 + (double)(n % mtu)) * (double)(full + 1);
}

/* Between two points, every whole size above the first and up to the second is as likely. */
static void add_distribution(sp_size_facts *facts, const sp_traffic_config *traffic)
{
    uint64_t mtu = sp_mtu_bytes(traffic);
    sp_size_point low = {traffic->size_cdf.items[0].bytes, 0};
    for (size_t i = 0; i < traffic->size_cdf.count; low = traffic->size_cdf.items[i++]) {
        sp_size_point high = traffic->size_cdf.items[i];
        double chance = (high.cumulative_percent - low.cumulative_percent) / 100;
        if (chance > 0 && high.bytes == low.bytes) {
            add_message(facts, traffic, sp_max(high.bytes, 1), chance);
        } else if (chance > 0) {
            double width = (double)(high.bytes - low.bytes);
            double packets =
                (packets_up_to(high.bytes, mtu) - packets_up_to(low.bytes, mtu)) / width;
            add_size(facts, (double)low.bytes + (width + 1) / 2 + packets * traffic->overhead_bytes,
                     chance);
            facts->mean_square_bytes += chance * width * width / 12;
            add_message(facts, traffic, high.bytes, 0);
            add_message(facts, traffic, low.bytes + 1, 0);
            if (low.bytes / mtu != (high.bytes - 1) / mtu)
                widen(facts, 1 + traffic->overhead_bytes, 0, 0);
        }
    }
}

/* Whole bytes make it geometric on 1, 2, 3 ..., with the mean that was asked for. */
static void add_exponential(sp_size_facts *facts, uint64_t mean, uint64_t overhead)
{
    uint64_t largest = SP_EXPONENTIAL_CAP * mean + overhead;
    widen(facts, 1 + overhead, largest, (double)largest);
    add_size(facts, (double)(mean + overhead), 1);
    facts->mean_square_bytes += (double)mean * (double)(mean - 1);
}

static void add_mix(sp_size_facts *facts, const sp_traffic_config *traffic)
{
    double total = 0;
    for (size_t i = 0; i < traffic->size_mix.count; i++)
        total += traffic->size_mix.items[i].weight;
    for (size_t i = 0; i < traffic->size_mix.count; i++)
        add_packet(facts, traffic->size_mix.items[i].bytes + traffic->overhead_bytes,
                   traffic->size_mix.items[i].weight / total);
}

sp_size_facts sp_class_size_facts(const sp_scenario *scenario, const sp_traffic_class *class)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    sp_size_facts facts = {.stated = true};
    if (class && class->packet_bytes.known) {
        add_packet(&facts, class->packet_bytes.value + traffic->overhead_bytes, 1);
    } else if (traffic->flows.count) {
        for (size_t i = 0; i < traffic->flows.count; i++)
            add_message(&facts, traffic, traffic->flows.items[i].bytes,
                        1 / (double)traffic->flows.count);
    } else if (traffic->flow_bytes.known) {
        add_message(&facts, traffic, traffic->flow_bytes.value, 1);
    } else if (traffic->size_cdf.count) {
        add_distribution(&facts, traffic);
    } else if (traffic->size_mix.count) {
        add_mix(&facts, traffic);
    } else if (traffic->sizes == SP_EXPONENTIAL_SIZE) {
        add_exponential(&facts, sp_payload_bytes(scenario), traffic->overhead_bytes);
    } else {
        add_packet(&facts, sp_payload_bytes(scenario) + traffic->overhead_bytes, 1);
        facts.stated = traffic->packet_bytes.known || traffic->packet_flits.known;
    }
    return facts;
}

/* A class with a share s of the bytes and a mean size m has a share of the messages in
 * proportion to s / m. */
sp_size_facts sp_size_facts_of(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (!traffic->classes.count)
        return sp_class_size_facts(scenario, NULL);
    sp_size_facts all = {.stated = true};
    double messages = 0;
    for (size_t i = 0; i < traffic->classes.count; i++) {
        sp_size_facts one = sp_class_size_facts(scenario, &traffic->classes.items[i]);
        double weight = traffic->classes.items[i].share / one.mean_bytes;
        widen(&all, one.smallest_bytes, one.largest_bytes, one.largest_message_bytes);
        all.stated &= one.stated;
        all.mean_bytes += weight * one.mean_bytes;
        all.mean_square_bytes += weight * one.mean_square_bytes;
        messages += weight;
    }
    all.mean_bytes /= messages;
    all.mean_square_bytes /= messages;
    return all;
}
