#include "tests/mesh/faults/faults.h"

#define CONFIG s->switch_config

BEFORE(stage_more, CONFIG.stage_cycles.parser++)
BEFORE(stage_less, CONFIG.stage_cycles.phy_rx--)
BEFORE(two_iterations, CONFIG.max_iterations = 2)
BEFORE(no_speedup, CONFIG.internal_speedup = 1)
BEFORE(only_voq, CONFIG.input_buffer.architecture = SP_VOQ)
BEFORE(no_weights, CONFIG.output_queue.weights.count = 0)
BEFORE(half_marks, CONFIG.ecn.pmax /= 2)
BEFORE(small_headroom, CONFIG.pfc.headroom_kb = sp_real_of(2.5))
BEFORE(no_cut_through, CONFIG.forwarding = SP_STORE_AND_FORWARD)
BEFORE(no_backplane, CONFIG.backplane_bandwidth_tbps.known = false)

const fault switch_faults[] = {
    {"the switch's pipeline is a cycle too long", ON_SWITCH, "boundary.one_packet",
     .before = stage_more},
    {"the switch's pipeline is a cycle too short", ON_SWITCH, "boundary.one_packet",
     .before = stage_less},
    {"max_iterations is ignored", ON_SWITCH, "theory.latency", .before = two_iterations},
    {"internal_speedup is ignored", ON_SWITCH, "trend.speedup", .before = no_speedup},
    {"the architecture is ignored", ON_SWITCH, "trend.architecture", .before = only_voq},
    {"class weights are ignored", ON_SWITCH, "trend.weights", .before = no_weights},
    {"ECN marks half as often", ON_SWITCH, "trend.ecn", .before = half_marks},
    {"PFC headroom ignores the packet size", ON_SWITCH, "consistency.lossless",
     .before = small_headroom},
    {"cut-through stores and forwards", ON_SWITCH, "boundary.cut_through",
     .before = no_cut_through},
    {"the backplane has no limit", ON_SWITCH, "theory.throughput", .before = no_backplane},
    {0}};
