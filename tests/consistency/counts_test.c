#include "tests/support.h"

#define CONSERVATION "consistency.flit_conservation"

Test(counts, balance_exactly)
{
    static const judgement cases[] = {
        {CONSERVATION, SP_PASS,
         "flits={sent: 100, received: 90, dropped: 4, in_flight_start: 3, in_flight_end: 9}", NULL},
        {CONSERVATION, SP_FAIL, "flits={sent: 1000, received: 995}", "5 flits lost"},
        {CONSERVATION, SP_FAIL, "flits={sent: 5, received: 5};packets={sent: 1, received: 3}",
         "2 packets duplicated"},
        /* A double cannot tell the first two apart, and a 64-bit sum wraps in the next. */
        {CONSERVATION, SP_FAIL, "flits={sent: 9007199254740993, received: 9007199254740992}",
         "1 flits lost"},
        {CONSERVATION, SP_FAIL, "flits={sent: 0, received: 18446744073709551615, dropped: 1}",
         "duplicated"},
        {CONSERVATION, SP_FAIL, "switches=[{}, {flits: {sent: 2, received: 1}}]", "switches[1]"},
        {CONSERVATION, SP_NOT_RUN, "flits.sent=4", "flits.received"},
        {"consistency.router_logic", SP_PASS,
         "routers=[{received: 9, forwarded: 5, local: 3, held: 1}]", NULL},
        {"consistency.router_logic", SP_FAIL,
         "routers=[{received: 1, forwarded: 1, local: 0}, {received: 1}, {received: 9, forwarded: "
         "5, local: 3}]",
         "routers[2]"},
        {"consistency.router_logic", SP_NOT_RUN,
         "routers=[{received: 1}, {received: 1, forwarded: 1, local: 0}]", "routers[0]"},
        {"consistency.identity", SP_PASS, "packets={lost: 0, duplicated: 0, reordered: 0}", NULL},
        {"consistency.identity", SP_FAIL, "flits={sent: 9, received: 9, lost: 1, duplicated: 1}",
         "flits.lost"},
        {"consistency.identity", SP_FAIL, "packets.reordered=1", NULL},
        {"consistency.credits", SP_PASS,
         "credits={total: 8, available: 5, in_use: 2, returning: 1}", NULL},
        {"consistency.credits", SP_FAIL, "credits={total: 8, available: 5, in_use: 2}",
         "1 credits lost"},
        {"consistency.lossless", SP_FAIL, "packets.dropped=1", "although PFC is on"},
        {"consistency.lossless", SP_NOT_RUN, "packets.dropped=1;" PFC "priorities=[3]", NULL},
        {"consistency.lossless", SP_FAIL, "congestion.lossless_drops=2;" PFC "priorities=[3]",
         NULL}};
    expect_judgements("scenario:\n  " TOR, cases, SP_LENGTH(cases));
}

#define HOP(queue, total)                                                                     \
    "paths=[{total_latency_ns: " #total ", hops: [{latency_breakdown: {propagation_ns: 8}}, " \
    "{latency_breakdown: {serialization_ns: 60, switch_queue_ns: " #queue ", total_ns: 88}}]}]"

Test(counts, parts_add_up_and_units_agree)
{
    static const judgement cases[] = {
        {"consistency.breakdown", SP_PASS, HOP(28, 96), NULL},
        {"consistency.breakdown", SP_FAIL, HOP(27, 96), "hops[1]"},
        {"consistency.breakdown", SP_FAIL, HOP(28, 95), "total_latency_ns"},
        {"consistency.flows", SP_PASS,
         "completion_ns=9;flows=[{completion_ns: 9}, {completion_ns: 4}]", NULL},
        {"consistency.flows", SP_FAIL,
         "completion_ns=4;flows=[{completion_ns: 9}, {completion_ns: 4}]", "last flow"},
        {"consistency.flows", SP_FAIL, "flows=[{completion_ns: 9}, {bytes: 5}]", "flows[1]"},
        {"consistency.flows", SP_PASS, "flows=[{bytes: 5, dropped_bytes: 5}]", NULL},
        {"consistency.units", SP_PASS, "latency={average_ns: 100, average_cycles: 50}", NULL},
        {"consistency.units", SP_FAIL, "latency={average_ns: 100, average_cycles: 100}", NULL},
        {"consistency.units", SP_FAIL, "latency={p50_ns: 200, p99_ns: 100}", "p50_ns"},
        {"consistency.units", SP_FAIL, "throughput={total_gbps: 6400, utilization_ratio: 0.6}",
         NULL},
        {"consistency.units", SP_FAIL, "throughput={total_gbps: 6400, bytes_per_cycle: 800}", NULL},
        {"consistency.units", SP_FAIL,
         "traffic.packet_bytes=100;window.cycles=1000;packets.received=8000;throughput.utilization_"
         "ratio=0.5",
         "packets.received"},
        {"consistency.units", SP_FAIL, "window={cycles: 1000, ns: 1000}", NULL}};
    expect_judgements("scenario:\n  " TOR, cases, SP_LENGTH(cases));
}
