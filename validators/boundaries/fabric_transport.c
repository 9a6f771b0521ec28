/* Layer 5 for a fabric's NICs and PFC: ACKs, loss, pauses and deadlock. */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "validators/support/fabric.h"
#include "validators/support/fabric_cases.h"

static void check_acks(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 2);
    plain.scenario.fabric.nic.ack_every_packets = 20;
    sp_case_add_flow(&plain, 0, 1, 10001);
    experiment->waived = "consistency.acks";
    const sp_metrics *metrics =
        sp_case_expect_time(experiment, verdict, &plain, sp_case_lone_ns(&plain, 1, 10001),
                            plain.slot_ns, "a flow of 10,001 packets");
    if (!metrics || verdict->outcome == SP_FAIL)
        return;
    double acks = SP_READ(experiment, metrics, nic.acks);
    verdict->outcome = SP_NOT_RUN;
    sp_compare(verdict, acks == 501, acks, 501,
               "10,001 packets with an ACK every 20 end, and draw %.0f ACKs of 501", acks);
}

/* A NAK tells of a loss within a round trip. Only the time-out can tell of the last packet's. */
static void check_lost_packet(sp_experiment *experiment, sp_verdict *verdict)
{
    enum { PACKETS = 100, TIMEOUT_SLOTS = 2000 };
    static const uint64_t packets[] = {PACKETS - 1, 0, PACKETS / 2};
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 2);
    sp_fabric_config *fabric = &plain.scenario.fabric;
    sp_case_add_flow(&plain, 0, 1, PACKETS);
    fabric->nic.timeout_us = sp_real_of(TIMEOUT_SLOTS * plain.slot_ns / 1e3);
    double sound_ns = sp_case_lone_ns(&plain, 1, PACKETS);
    double trip_ns = 2 * sp_case_lone_ns(&plain, 1, 2);
    for (size_t i = 0; i < SP_LENGTH(packets); i++) {
        sp_lost_packet lost = {0, packets[i]};
        fabric->lose_packets.items = &lost;
        fabric->lose_packets.count = 1;
        double ns = sp_case_time_ns(experiment, &plain);
        double least_ns = i ? sound_ns + 8 * plain.slot_ns : TIMEOUT_SLOTS * plain.slot_ns;
        double most_ns =
            sound_ns + trip_ns + (i ? 0 : 2 * TIMEOUT_SLOTS * plain.slot_ns + sound_ns);
        sp_compare(verdict, ns >= least_ns && ns <= most_ns, ns, least_ns,
                   "with packet %u of 100 lost, a flow ends at %.7g ns; going back makes that %.7g "
                   "to %.7g",
                   (unsigned)packets[i] + 1, ns, least_ns, most_ns);
    }
}

static void check_dead_link(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 0);
    sp_case_two_leaves(&plain, 2, 1);
    plain.scenario.fabric.topology.uplink.loss_rate = sp_real_of(1);
    plain.scenario.fabric.nic.max_retries = 3;
    sp_case_add_flow(&plain, 0, 1, 10);
    sp_case_add_flow(&plain, 1, 2, 10);
    experiment->waived = "consistency.flows";
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain.scenario);
    if (!metrics)
        return;
    double ended = 0;
    for (size_t i = 0; i < metrics->flows.count; i++)
        ended += metrics->flows.items[i].completion_ns.known;
    if (!metrics->flows.count)
        ended = 2 - SP_READ(experiment, metrics, unfinished_flows);
    sp_compare(verdict, ended == 1 && (metrics->stopped || !experiment->subject->is_exact), ended,
               1,
               "of two flows, one must cross a link that loses everything; the run ends with %.0f "
               "done: %s",
               ended, metrics->stopped ? metrics->stopped : "it gives no reason");
}

/* The pool is so small that it must pause, and the last link must still never be idle. */
static void expect_lossless(sp_experiment *experiment, sp_verdict *verdict,
                            const sp_fabric_case *plain, double ns, const char *what)
{
    experiment->waived = "consistency.lossless";
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain->scenario);
    if (!metrics)
        return;
    double dropped = SP_READ(experiment, metrics, total.packets.dropped);
    double took_ns = sp_experiment_completion_ns(experiment, metrics);
    sp_count pauses = metrics->total.congestion.pfc_pause_count;
    sp_compare(verdict, !dropped, dropped, 0, "%s drops %.0f packets under PFC", what, dropped);
    sp_compare(verdict, !pauses.known || pauses.value, (double)pauses.value, 1,
               "%s must pause its senders", what);
    sp_compare_near(verdict, took_ns, ns, 0.05 * ns, "%s takes %.7g ns; its last link needs %.7g",
                    what, took_ns, ns);
}

static void check_many_flows(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 0);
    sp_case_two_leaves(&plain, 4, 2);
    sp_case_pool(&plain, 512, true, 6);
    for (uint32_t i = 0; i < SP_CASE_FLOWS; i++)
        sp_case_add_flow(&plain, 1 + i % 7, 0, 12);
    expect_lossless(experiment, verdict, &plain, sp_case_lone_ns(&plain, 1, 12 * SP_CASE_FLOWS),
                    "an incast of 256 flows over two leaves");
}

/* A round trip holds 2.5 kB, so headroom that leaves out the packets' size is far too little. */
static void check_headroom(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 5);
    sp_fabric_config *fabric = &plain.scenario.fabric;
    fabric->switch_config.port_bandwidth_gbps = 100;
    fabric->switch_config.clock_frequency_mhz = 500;
    fabric->switch_config.extra_delay_ns = 0;
    fabric->link = (sp_link_config){sp_real_of(100), .latency_ns = sp_real_of(100)};
    plain.scenario.traffic.mtu_bytes.value = plain.packet_bytes = 9000;
    plain.slot_ns = 720;
    sp_case_pool(&plain, 10, true, 5);
    for (uint32_t host = 1; host < 5; host++)
        sp_case_add_flow(&plain, host, 0, 100);
    expect_lossless(experiment, verdict, &plain, sp_case_lone_ns(&plain, 1, 400),
                    "an incast of 9,000-byte packets at 100G");
}

/* Host 0 on switch a and three hosts on c overload host 3. Host 1 sends only from a to b, at half
 * the rate. When c pauses b and b pauses a, it is held to host 0's quarter. */
static void check_pause_spreading(sp_experiment *experiment, sp_verdict *verdict)
{
    enum { PACKETS = 1500 };
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 0);
    sp_case_chain(&plain, "aabcccc", false);
    sp_case_add_flow(&plain, 1, 2, PACKETS);
    for (uint32_t host = 0; host < 7; host += host ? 1 : 4)
        sp_case_add_flow(&plain, host, 3, 4 * PACKETS / 3);
    double free_ns =
        sp_experiment_flow_ns(experiment, sp_experiment_run(experiment, &plain.scenario), 0);
    sp_case_pool(&plain, 200, true, 5);
    double ns =
        sp_experiment_flow_ns(experiment, sp_experiment_run(experiment, &plain.scenario), 0);
    double held_ns = sp_case_lone_ns(&plain, 2, 4 * PACKETS);
    sp_compare_near(verdict, ns, held_ns, 0.25 * held_ns,
                    "a flow that ends a switch short of an incast takes %.7g ns with no limit, and "
                    "%.7g under PFC; "
                    "the spreading pause makes that about %.7g",
                    free_ns, ns, held_ns);
    sp_compare_near(verdict, free_ns, held_ns / 2, 0.05 * held_ns,
                    "with no pause, a flow that shares one link takes %.7g ns; theory gives %.7g",
                    free_ns, held_ns / 2);
}

/* Round a ring of five, each flow crosses two links. Two hosts of each switch crowd out what passes
 * through it, so every buffer fills with packets that wait for the next. */
static void check_deadlock(sp_experiment *experiment, sp_verdict *verdict)
{
    enum { PACKETS = 200, WATCHDOG_SLOTS = 2000 };
    sp_fabric_case plain;
    sp_fabric_case_make(&plain, experiment, 0);
    sp_case_chain(&plain, "aabbccddee", true);
    sp_case_pool(&plain, 32, true, 4);
    double watchdog_ns = WATCHDOG_SLOTS * plain.slot_ns;
    plain.scenario.fabric.switch_config.pfc.watchdog_ms = watchdog_ns / 1e6;
    for (uint32_t host = 0; host < 10; host++)
        sp_case_add_flow(&plain, host, (host + 4) % 10, PACKETS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain.scenario);
    if (!metrics)
        return;
    double ns = sp_experiment_completion_ns(experiment, metrics);
    double deadlocks = SP_READ(experiment, metrics, total.congestion.pfc_deadlocks);
    const char *named = metrics->total.congestion.deadlock;
    /* Another's switches may share their pools in a way that keeps this ring moving. */
    if (ns < watchdog_ns && !experiment->subject->is_exact)
        sp_compare(verdict, !deadlocks, deadlocks, 0,
                   "the ring ends before any watchdog is due, and %.0f deadlocks are counted",
                   deadlocks);
    else
        sp_compare(verdict, deadlocks > 0 && ns >= watchdog_ns && named && named[0], deadlocks, 1,
                   "the ring ends at %.7g ns, after %.0f deadlocks: %s", ns, deadlocks,
                   named ? named : "none is named");
}

const sp_check sp_fabric_transport_checks[] = {
    {"boundary.fabric_acks",
     "A flow of 10,001 packets with an ACK every 20 gets 501 ACKs, and ends",
     .experiment = check_acks},
    {"boundary.fabric_waits",
     "A sender waits for its last ACK, and a third host for one link's latency",
     .experiment = sp_check_waits},
    {"boundary.fabric_lost_packet", "A flow that loses a packet, even its last, ends later",
     .experiment = check_lost_packet},
    {"boundary.fabric_dead_link", "A run that cannot finish ends, and lists what is unfinished",
     .experiment = check_dead_link},
    {"boundary.fabric_many_flows", "A lossless fabric drops nothing, however many flows meet",
     .experiment = check_many_flows},
    {"boundary.fabric_headroom", "PFC's headroom allows for the packets' size",
     .experiment = check_headroom},
    {"boundary.fabric_pause_spreading",
     "A pause spreads over several hops, to a flow that did not cause it",
     .experiment = check_pause_spreading},
    {"boundary.fabric_deadlock", "The watchdog names a cycle of pauses, and breaks it",
     .experiment = check_deadlock},
    {0}};
