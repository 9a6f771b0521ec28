/* A record's counters of drops, marks and pauses, against its packets and its scenario. */
#include <inttypes.h>
#include <math.h>

#include "base/units.h"
#include "validators/consistency/consistency.h"
#include "validators/support/fabric.h"

static void compare_drop_rate(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_counts *packets = &context->groups->packets;
    sp_real given = context->groups->buffer.drop_rate;
    if (!given.known || !packets->sent.known || !packets->dropped.known)
        return;
    double dropped = (double)packets->dropped.value;
    double rate = dropped / fmax(fmax((double)packets->sent.value, dropped), 1);
    double allowance = context->tolerances.units * rate + sp_rounding_of(context, given);
    sp_compare_near(verdict, given.value, rate, allowance,
                    "buffer.drop_rate is %.9g; %.0f packets dropped of %" PRIu64 " make %.9g",
                    given.value, dropped, packets->sent.value, rate);
}

static void compare_count(sp_verdict *verdict, const char *key, sp_count count, double most,
                          const char *limit)
{
    if (count.known)
        sp_compare(verdict, (double)count.value <= most, (double)count.value, most,
                   "%s is %" PRIu64 ", and may not exceed %s, %.0f", key, count.value, limit, most);
}

/* A fabric's totals add up its switches, which see a packet once each, and ACKs too. So these
 * limits hold for one switch only. */
static void compare_one_switch(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_counts *packets = &groups->packets;
    if (packets->dropped.known) {
        compare_count(verdict, "buffer.overflow_count", groups->buffer.overflow_count,
                      (double)packets->dropped.value, "packets.dropped");
        compare_count(verdict, "congestion.lossless_drops", groups->congestion.lossless_drops,
                      (double)packets->dropped.value, "packets.dropped");
    }
    /* A record that does not count what was inside as its window opened may have marked those. */
    double seen = (double)packets->sent.value + (double)packets->in_flight_start.value;
    if (packets->sent.known)
        compare_count(verdict, "congestion.ecn_marked_packets",
                      groups->congestion.ecn_marked_packets,
                      packets->in_flight_start.known || !context->scenario->warmup_cycles
                          ? seen
                          : 2 * fmax(seen, (double)packets->received.value),
                      "the packets that were in the switch");
    sp_real paused_us = groups->congestion.pfc_total_pause_us;
    if (!paused_us.known || !groups->window.ns.known || context->scenario->system != SP_SWITCH)
        return;
    double most_us = groups->window.ns.value / 1e3 * context->design->num_ports * SP_PRIORITIES;
    sp_compare(verdict, paused_us.value >= 0 && paused_us.value <= most_us * (1 + 1e-9),
               paused_us.value, most_us,
               "congestion.pfc_total_pause_us is %.9g; every input and priority paused for the "
               "whole window would make %.9g",
               paused_us.value, most_us);
}

/* A file's scenario may simply have left the feature out, so there it is a doubt. */
static void expect_unused(const sp_check_context *context, sp_verdict *verdict, const char *key,
                          sp_count count, const char *feature)
{
    if (count.value && !context->is_exact)
        sp_doubt(verdict, (double)count.value, 0,
                 "congestion.%s is %" PRIu64 ", but the scenario does not turn on "
                 "congestion_control.%s; state it there if the switch has it",
                 key, count.value, feature);
    else
        sp_expect_none(verdict, "congestion", key, count);
}

static void compare_features(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_congestion_metrics *congestion = &context->groups->congestion;
    bool has_ecn = context->design->ecn.enabled;
    bool has_pfc = context->design->pfc.enabled;
    const sp_network *network = context->fabric ? &context->fabric->facts.network : NULL;
    for (uint32_t s = 0; network && s < network->switches; s++) {
        has_ecn |= network->designs[s]->ecn.enabled;
        has_pfc |= network->designs[s]->pfc.enabled;
    }
    if (!has_ecn)
        expect_unused(context, verdict, "ecn_marked_packets", congestion->ecn_marked_packets,
                      "ecn");
    if (!has_pfc)
        expect_unused(context, verdict, "pfc_pause_count", congestion->pfc_pause_count, "pfc");
}

/* Above its upper threshold, ECN marks every packet. If the buffer held twice that for every port
 * and priority on average, some queue was above it for long. */
static void compare_marking(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    const sp_switch_config *design = context->design;
    sp_count marks = groups->congestion.ecn_marked_packets;
    if (context->scenario->system != SP_SWITCH || context->is_part || !design->ecn.enabled ||
        !design->ecn.kmax_kb.known || !marks.known || groups->packets.received.value < 100 ||
        context->scenario->events.count)
        return;
    double held = groups->buffer.average_usage_mb.value * SP_MB;
    double classes = __builtin_popcount(sp_theory_priorities_of(&context->scenario->traffic));
    double largest = sp_theory_size_facts_of(context->scenario).largest_bytes;
    if (held > 2 * design->num_ports * classes * (design->ecn.kmax_kb.value * SP_KB + largest))
        sp_compare(verdict, marks.value > 0, (double)marks.value, 1,
                   "%" PRIu64 " packets were marked; the buffer held %.0f bytes on average, far "
                   "above ecn.kmax_kb",
                   marks.value, held);
}

/* A reset drops what the switch holds. If this many packets are due at a paused output on average,
 * it is sure to hold some. */
enum { SURELY_NOT_EMPTY = 50 };

static void compare_reset(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    double opens_ns = (double)scenario->warmup_cycles * context->period_ns.value;
    double paused_ns = INFINITY;
    for (size_t i = 0; scenario->traffic.load.known && i < scenario->events.count; i++) {
        const sp_disturbance *event = &scenario->events.items[i];
        /* What a paused output gathers at the scenario's load, while nothing else happens. */
        double gathered = (event->at_ns - paused_ns) * scenario->traffic.load.value *
                          context->design->port_bandwidth_gbps / 8 /
                          sp_theory_size_facts_of(scenario).largest_message_bytes;
        if (event->action == SP_RESET && scenario->traffic.pattern == SP_UNIFORM &&
            scenario->traffic.arrivals != SP_BURSTY && !context->design->slow_ports.count &&
            gathered > SURELY_NOT_EMPTY && event->at_ns > opens_ns + context->period_ns.value &&
            event->at_ns < opens_ns + groups->window.ns.value && groups->packets.dropped.known)
            sp_compare(verdict, groups->packets.dropped.value > 0,
                       (double)groups->packets.dropped.value, gathered,
                       "%" PRIu64 " packets were dropped; the reset at %g ns found a paused output "
                       "with a backlog",
                       groups->packets.dropped.value, event->at_ns);
        paused_ns = event->action == SP_PAUSE && !event->priority.known ? event->at_ns : INFINITY;
    }
}

void sp_check_counters(const sp_check_context *context, sp_verdict *verdict)
{
    compare_drop_rate(context, verdict);
    if (!context->fabric && !context->metrics->switches.count)
        compare_one_switch(context, verdict);
    if (context->design) {
        compare_features(context, verdict);
        compare_marking(context, verdict);
        compare_reset(context, verdict);
    }
    sp_otherwise_needs(verdict, "packets.sent with buffer.drop_rate, or the congestion counters");
}
