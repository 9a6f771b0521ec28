/* Finite traffic that piles up: incasts, pauses and resets. */
#include <string.h>

#include "base/text.h"
#include "base/units.h"
#include "theory/buffer.h"
#include "theory/switch.h"
#include "validators/boundaries/boundaries.h"

static double idle_ns(const sp_scenario *plain, double start_ns)
{
    return sp_idle_latency_ns(&plain->switch_config, 1, 0, plain->traffic.packet_bytes.value,
                              start_ns);
}

static const sp_metrics *expect_no_gap(sp_experiment *experiment, sp_verdict *verdict,
                                       const sp_scenario *incast)
{
    const sp_metrics *metrics = sp_experiment_run(experiment, incast);
    if (!metrics)
        return NULL;
    const sp_traffic_config *traffic = &incast->traffic;
    uint64_t packets =
        traffic->senders.value * traffic->flow_bytes.value / traffic->packet_bytes.value;
    double expected = idle_ns(incast, 0) + (double)(packets - 1) * sp_slot_ns(incast);
    double ns = SP_READ(experiment, metrics, completion_ns);
    sp_compare_near(verdict, ns, expected,
                    experiment->subject->is_exact ? SP_EXACT_NS : 0.001 * expected,
                    "%llu packets end at %.9g ns; with no gap, at %.9g",
                    (unsigned long long)packets, ns, expected);
    return metrics;
}

void sp_check_incast(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_set_incast(&plain, plain.switch_config.num_ports - 1, 20);
    expect_no_gap(experiment, verdict, &plain);
}

/* Turns PFC on, with a pool of so many headrooms for each sender. Returns the pool in packets. */
static uint64_t make_lossless(sp_scenario *plain, uint32_t senders, uint32_t headrooms)
{
    sp_switch_config *config = &plain->switch_config;
    uint32_t bytes = (uint32_t)plain->traffic.packet_bytes.value;
    config->pfc.enabled = true;
    config->link_latency_ns = fmin(config->link_latency_ns, 100 * sp_slot_ns(plain));
    config->extra_delay_ns = fmin(config->extra_delay_ns, 100 * sp_slot_ns(plain));
    sp_set_pool(plain, 1);
    uint64_t needed =
        sp_theory_buffer_plan_of(config, &(sp_theory_traffic_profile){1, bytes, senders})
            .needed_headroom_bytes;
    uint64_t packets = sp_divide_up(needed * senders * headrooms, bytes);
    sp_set_pool(plain, (double)packets);
    return packets;
}

static void expect_some(sp_verdict *verdict, double count, const char *what)
{
    sp_compare(verdict, count > 0, count, 1, "there were %.0f %s; there must be some", count, what);
}

void sp_check_lossless_incast(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    uint32_t senders = (uint32_t)sp_min(plain.switch_config.num_ports - 1, 7);
    uint64_t pool_packets = make_lossless(&plain, senders, 8);
    plain.switch_config.ecn.enabled = true;
    sp_set_incast(&plain, senders, 5 * pool_packets / senders);
    const sp_metrics *metrics = expect_no_gap(experiment, verdict, &plain);
    if (!metrics)
        return;
    expect_some(verdict, SP_READ(experiment, metrics, total.congestion.pfc_pause_count), "pauses");
    expect_some(verdict, SP_READ(experiment, metrics, total.congestion.ecn_marked_packets),
                "marks");
}

static void set_flows(sp_scenario *plain, const sp_flow *flows, size_t count)
{
    plain->switch_config.internal_speedup = 1;
    plain->traffic.pattern = SP_NO_PATTERN;
    plain->traffic.flows.items = flows;
    plain->traffic.flows.count = count;
}

/* The worst case for headroom: the output stands still, and the pause comes only as the shared part
 * runs out. The pool then needs two packets, the round trip and little else. */
void sp_check_headroom(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    config->port_bandwidth_gbps = 100;
    config->clock_frequency_mhz = 500;
    config->link_latency_ns = 100;
    config->output_queue.depth_packets = sp_count_of(1);
    config->input_buffer.alpha = 1000;
    plain.traffic.packet_bytes = plain.traffic.mtu_bytes = sp_count_of(9000);
    make_lossless(&plain, 3, 2);
    config->pfc.threshold_ratio = 1;
    sp_set_incast(&plain, 3, 100);
    const sp_disturbance events[] = {{.action = SP_PAUSE}, {1e5, .action = SP_RESUME}};
    sp_set_events(&plain, events, SP_LENGTH(events));
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double dropped = SP_READ(experiment, metrics, total.packets.dropped);
    sp_compare(verdict, dropped == 0, dropped, 0,
               "%.0f packets were dropped, with %.0f bytes of headroom", dropped,
               metrics->total.congestion.pfc_headroom_kb.value * SP_KB);
    expect_some(verdict, SP_READ(experiment, metrics, total.congestion.pfc_pause_count), "pauses");
}

/* Two flows of B packets have both come in when the reset strikes, and half of them are left. */
void sp_check_reset(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    double slot_ns = sp_slot_ns(&plain);
    uint64_t bytes = plain.traffic.packet_bytes.value;
    double burst = 50 + 2 * ceil(idle_ns(&plain, 0) / slot_ns);
    double period_ns = sp_theory_period_ns(&plain.switch_config);
    double reset_ns =
        floor((idle_ns(&plain, 0) + burst * slot_ns) / period_ns) * period_ns - period_ns / 2;
    double later_ns = ceil(reset_ns + 3 * slot_ns);
    const sp_flow flows[] = {{.from = 1, .bytes = (uint64_t)burst * bytes},
                             {.from = 2, .bytes = (uint64_t)burst * bytes},
                             {.from = 1, .bytes = bytes, .start_ns = later_ns}};
    const sp_disturbance reset = {reset_ns, .action = SP_RESET};
    set_flows(&plain, flows, SP_LENGTH(flows));
    sp_set_events(&plain, &reset, 1);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double dropped = SP_READ(experiment, metrics, total.packets.dropped);
    double ns = SP_READ(experiment, metrics, completion_ns) - later_ns;
    sp_compare_near(verdict, dropped, burst, 1,
                    "the reset dropped %.0f packets, of about %.0f held", dropped, burst);
    sp_compare_near(verdict, ns, idle_ns(&plain, later_ns), SP_EXACT_NS,
                    "a packet after the reset takes %.9g ns; an idle switch takes %.9g", ns,
                    idle_ns(&plain, later_ns));
}

void sp_check_pause_storm(sp_experiment *experiment, sp_verdict *verdict)
{
    enum { STORMS = 100 };
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    uint64_t spell = make_lossless(&plain, 2, 8) / 4 + 50; /* packets between two pauses */
    double spell_ns = (double)spell * sp_slot_ns(&plain);
    config->output_queue.depth_packets = sp_count_of(sp_theory_egress_cycles(config) + 16);
    config->credit_delay_cycles = 4;
    sp_disturbance events[2 * STORMS];
    for (size_t i = 0; i < SP_LENGTH(events); i++)
        events[i] = (sp_disturbance){idle_ns(&plain, 0) + (double)i * spell_ns,
                                     i % 2 ? SP_RESUME : SP_PAUSE, .port = sp_count_of(0)};
    sp_set_incast(&plain, 2, STORMS * spell / 2);
    sp_set_events(&plain, events, SP_LENGTH(events));
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double ns = SP_READ(experiment, metrics, completion_ns) - idle_ns(&plain, 0);
    double expected = 2 * STORMS * spell_ns;
    /* A pause lets the packet on the wire end, which may gain one packet in each spell. */
    sp_compare_near(verdict, ns, expected, expected / (double)spell + spell_ns,
                    "the storm makes the incast take %.6g ns; twice its time is %.6g", ns,
                    expected);
    expect_some(verdict, SP_READ(experiment, metrics, total.congestion.pfc_pause_count),
                "pauses passed upstream");
}

/* Ports 1 and 2 send to each other, and the devices on both have paused them for good. */
void sp_check_deadlock(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    sp_switch_config *config = &plain.switch_config;
    uint64_t packets = 2 * make_lossless(&plain, 2, 8);
    double sending_ns = (double)packets * sp_slot_ns(&plain);
    double watchdog_ns = ceil(2 * (sending_ns + idle_ns(&plain, 0)));
    config->pfc.watchdog_ms = watchdog_ns / 1e6;
    config->output_queue.depth_packets = sp_count_of(sp_theory_egress_cycles(config) + 16);
    config->credit_delay_cycles = 4;
    uint64_t bytes = packets * plain.traffic.packet_bytes.value;
    const sp_flow flows[] = {{.from = 1, .to = 2, .bytes = bytes},
                             {.from = 2, .to = 1, .bytes = bytes}};
    const sp_disturbance events[] = {{0, SP_PAUSE, .port = sp_count_of(1)},
                                     {0, SP_PAUSE, .port = sp_count_of(2)}};
    set_flows(&plain, flows, SP_LENGTH(flows));
    sp_set_events(&plain, events, SP_LENGTH(events));
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    const char *named = metrics->total.congestion.deadlock;
    double ns = SP_READ(experiment, metrics, completion_ns);
    sp_compare_near(verdict, ns, watchdog_ns + sending_ns, 0.01 * sending_ns + sp_slot_ns(&plain),
                    "the flows end at %.6g ns; the watchdog and their bytes need %.6g (%s)", ns,
                    watchdog_ns + sending_ns, named ? named : "no ports named");
    double found = SP_READ(experiment, metrics, total.congestion.pfc_deadlocks);
    sp_compare(verdict,
               found > 0 &&
                   (!experiment->subject->is_exact || (named && strstr(named, "1 -> 2 -> 1"))),
               found, 2, "the watchdog found %.0f stuck outputs, and named: %s", found,
               named ? named : "nothing");
}
