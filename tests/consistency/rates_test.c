#include "tests/support.h"

#define LITTLE "consistency.littles_law"
#define BANDWIDTH "consistency.bandwidth_conservation"
#define OFFERED "consistency.offered_load"

/* 3 flits a cycle for 5 cycles. */
Test(rates, in_a_mesh)
{
    static const judgement cases[] = {
        {LITTLE, SP_PASS, "occupancy.average_flits=16.4", NULL},
        {LITTLE, SP_FAIL, "occupancy.average_flits=16.6", NULL},
        {LITTLE, SP_FAIL, "occupancy.average_flits=13.4", NULL},
        {LITTLE, SP_PASS, "occupancy.average_flits=18;tolerances.littles_law=0.25", NULL},
        {LITTLE, SP_NOT_RUN, "", "occupancy"},
        {LITTLE, SP_PASS, "traffic.packet_flits=4;occupancy.average_packets=3.75", NULL},
        {LITTLE, SP_FAIL, "traffic.packet_flits=4;occupancy.average_packets=15", NULL},
        {LITTLE, SP_NOT_RUN, "traffic.packet_flits=4;occupancy.average_flits=6", "flit_cycles"},
        {LITTLE, SP_PASS, "traffic.packet_flits=4;occupancy.average_flits=6;latency.flit_cycles=2",
         NULL},
        {LITTLE, SP_PASS, "occupancy.average_flits=9;latency.network_cycles=3", NULL},
        {LITTLE, SP_INCONCLUSIVE,
         "occupancy.average_flits=99;flits={sent: 500, received: 300, in_flight_end: 200}",
         "steady"},
        {LITTLE, SP_PASS,
         "occupancy.average_flits=99;window.cycles=100;flits={received: 300, carried_cycles: 8400}",
         NULL},
        {BANDWIDTH, SP_PASS, "flits={sent: 1000, received: 951}", NULL},
        {BANDWIDTH, SP_FAIL, "flits={sent: 1000, received: 949}", NULL},
        {BANDWIDTH, SP_PASS, "flits={sent: 1000, received: 500, dropped: 500}", NULL},
        {BANDWIDTH, SP_INCONCLUSIVE, "flits={sent: 1000, received: 500, in_flight_end: 500}",
         "traffic.load"},
        {BANDWIDTH, SP_NOT_RUN, "flits={sent: 1000, received: 500, in_flight_end: 500};load=1",
         "saturated"},
        {OFFERED, SP_PASS, "load=0.2;throughput.offered_ratio=0.205", NULL},
        {OFFERED, SP_FAIL, "load=0.2;throughput.offered_ratio=0.05", NULL}};
    expect_judgements(
        "scenario: {mesh: {columns: 5, rows: 4, flit_bytes: 8}, traffic: {pattern: uniform}}\n"
        "throughput: {bytes_per_cycle: 24}\nlatency: {average_cycles: 5}\n",
        cases, SP_LENGTH(cases));
}

Test(rates, in_a_switch)
{
    static const judgement cases[] = {
        {BANDWIDTH, SP_FAIL, "packets={sent: 100000, received: 80000, in_flight_end: 20000}",
         "can carry"},
        {BANDWIDTH, SP_NOT_RUN,
         "packets={sent: 100000, received: 80000, in_flight_end: 20000};load=0.8;architecture=fifo",
         NULL},
        {BANDWIDTH, SP_NOT_RUN, "packets={sent: 20, received: 10, in_flight_end: 10}", "short"},
        {BANDWIDTH, SP_FAIL, "throughput={offered_ratio: 0.3, utilization_ratio: 0.2}", NULL},
        {BANDWIDTH, SP_FAIL,
         "throughput={offered_ratio: 0.3, utilization_ratio: 0.4};architecture=fifo", NULL},
        {OFFERED, SP_PASS, "throughput.offered_ratio=0.36;window.cycles=50", NULL},
        {OFFERED, SP_FAIL, "throughput.offered_ratio=0.36;window.cycles=50000", NULL},
        {OFFERED, SP_PASS, "throughput.offered_ratio=0.0375;pattern=incast;traffic.senders=2",
         NULL}};
    expect_judgements("scenario:\n  " CELLS "  traffic: {pattern: uniform, load: 0.3}\n", cases,
                      SP_LENGTH(cases));
}
