#include <math.h>

#include "tests/mesh/faults/faults.h"

#define LATENCY m->total.latency
#define THROUGHPUT m->total.throughput

BEFORE(load_in_packets,
       s->traffic.load.value = fmin(1,
                                    s->traffic.load.value *(double)s->traffic.packet_flits.value))
BEFORE(less_load, s->traffic.load.value *= 0.9)
BEFORE(zero_is_default,
       s->traffic.load.value = s->traffic.load.value > 0 ? s->traffic.load.value : 0.1)

AFTER(no_offer, THROUGHPUT.offered_ratio.known = false)
AFTER(in_percent, m->total.buffer.peak_utilization.value *= 100)
AFTER(in_bits, THROUGHPUT.bytes_per_cycle.value *= 8)
AFTER(cycles_as_ns, LATENCY.average_ns = LATENCY.average_cycles)
AFTER(over_whole_run, THROUGHPUT.bytes_per_cycle.value *=
                      (double)m->scenario.measure_cycles /
                      (double)(m->scenario.warmup_cycles + m->scenario.measure_cycles))
AFTER(sent_from_start, m->total.flits.sent.value += m->total.flits.in_flight_start.value)
AFTER(packets_as_flits, m->total.occupancy.average_flits = m->total.occupancy.average_packets)
AFTER(routers_as_hops, LATENCY.average_hops.value++)
AFTER(from_formula, LATENCY = (sp_latency_metrics){.average_cycles = sp_real_of(21)},
      m->total.occupancy.average_packets.known = m->total.occupancy.average_flits.known = false)
AFTER(median_for_tail, LATENCY.p99_ns = LATENCY.p95_ns = LATENCY.p50_ns)

const fault measurement_faults[] = {
    {"load is taken as packets a cycle", ON_MESH, "consistency.offered_load",
     .before = load_in_packets},
    {"a tenth of the load is never offered", ON_MESH, "trend.mesh_throughput_with_load",
     .before = less_load, .after = no_offer},
    {"load 0 is taken for the default", ON_MESH, "boundary.mesh_no_traffic",
     .before = zero_is_default, .after = no_offer},
    {"buffer use is in percent", ON_MESH, "theory.buffer", .after = in_percent, .only = true},
    {"throughput is in bits", ON_MESH, "theory.throughput", .after = in_bits},
    {"cycles are given as ns", ON_SWITCH, "consistency.units", .after = cycles_as_ns},
    {"the rate is divided by warm-up and window", ON_MESH, "consistency.units",
     .after = over_whole_run},
    {"flits of the warm-up count as sent", ON_MESH, "consistency.flit_conservation",
     .after = sent_from_start},
    {"occupancy counts packets as flits", ON_MESH, "consistency.littles_law",
     .after = packets_as_flits},
    {"hops count routers, not links", ON_MESH, "theory.hops", .after = routers_as_hops},
    {"latency comes from a formula without load", ON_MESH, "trend.mesh_latency_with_load",
     .after = from_formula},
    {"the tail percentiles repeat the median", ON_MESH, "regression.baseline",
     .after = median_for_tail, .only = true},
    {0}};
