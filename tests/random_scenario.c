#include "tests/random_scenario.h"

#include "model/engine/random.h"
#include "theory/switch.h"
#include "theory/traffic.h"

typedef struct {
    uint64_t random;
    char text[4096];
} draft;

/* Sets the key to one of the values, which are parted by `|`. An empty one leaves it alone. */
static void choose(draft *out, const char *key, const char *values)
{
    uint32_t count = 1;
    for (const char *at = values; *at; at++)
        count += *at == '|';
    for (uint32_t skip = sp_random_below(&out->random, count); skip; skip--)
        values += strcspn(values, "|") + 1;
    int length = (int)strcspn(values, "|");
    if (length)
        sp_append(out->text, sizeof out->text, "%s=%.*s;", key, length, values);
}

static void choose_switch(draft *out)
{
    choose(out, "ports", "1|2|3|4|4|5|8|9|16|33|70");
    choose(out, "switch.port_bandwidth_gbps", "||100|25.78125|333|1600");
    choose(out, "switch.backplane_bandwidth_tbps", "null|null|null||0.9");
    choose(out, "switch.slow_ports", "|||||[{port: 0, bandwidth_gbps: 10}]");
    choose(out, "switch.forwarding", "||cut_through|cut_through|slotted");
    choose(out, "switch.link_latency_ns", "|0|7.5|900");
    choose(out, MICRO "clock_frequency_mhz", "||700|1333.333|125");
    choose(out, MICRO "extra_delay_ns", "|||0.7|251");
    choose(out, MICRO "stage_cycles",
           "||{parser: 9, xbar_traverse: 0}|{phy_rx: 0, parser: 0, ingress_match: 0, "
           "traffic_manager: 0, "
           "voq_enqueue: 0, arbiter_per_iteration: 0, xbar_traverse: 0, egress_process: 0, "
           "output_schedule: 0}");
    choose(out, "architecture", "||fifo|output_queued");
    choose(out, "algorithm", "||rrm|pim|wavefront|maximum");
    choose(out, "iterations", "1|2|3|4");
    choose(out, "pointer_update", "|every_iteration");
    choose(out, "speedup", "|||1.25|2|3");
    choose(out, BUFFER "total_buffer_mb", "|0.05|0.3|2");
    choose(out, BUFFER "reserved_per_voq_kb", "|0|3");
    choose(out, BUFFER "alpha", "|0.25|8");
    choose(out, BUFFER "sharing_mode", "|||static");
    choose(out, BUFFER "queue_limit_packets", "||||||3");
    choose(out, MICRO "output_queue.enabled", "||||false");
    choose(out, MICRO "output_queue.depth_packets", "|1|3|null");
    choose(out, MICRO "output_queue.scheduling_policy", "dwrr|wfq|strict_priority");
    choose(out, MICRO "output_queue.weights", "|[1, 7, 1000, 3]");
    choose(out, "switch.flow_control.credit_delay_cycles", "|0|90");
    choose(out, PFC "enabled", "|false");
    choose(out, PFC "priorities", "||[2]");
    choose(out, PFC "threshold_ratio", "|0.2|1");
    choose(out, PFC "watchdog_ms", "|0.002");
    choose(out, ECN "enabled", "|false");
}

static void choose_traffic(draft *out)
{
    choose(out, "pattern",
           "uniform|uniform|diagonal|unbalanced|hotspot|permutation|transpose|"
           "bit_complement|tornado|incast|incast");
    choose(out, "load", "0.02|0.3|0.7|0.95|1");
    choose(out, "traffic.arrivals", "||poisson|bursty");
    choose(out, "traffic.overhead_bytes", "||38");
    choose(out, "traffic.flow_bytes", "|||||1|70001");
    choose(out, "traffic.classes",
           "||[{priority: 2}, {priority: 0, share: 3}, {priority: 7, packet_bytes: 90}]");
    switch (sp_random_below(&out->random, 5)) {
    case 0:
        choose(out, "traffic.size_mix", "[{bytes: 20, weight: 5}, {bytes: 101}, {bytes: 4000}]");
        break;
    case 1:
        choose(out, "traffic.size_cdf",
               "[{bytes: 0, cumulative_percent: 0}, {bytes: 900, cumulative_percent: 80}, "
               "{bytes: 20000, cumulative_percent: 100}]");
        break;
    case 2:
        choose(out, "traffic.sizes", "exponential");
        choose(out, "traffic.packet_bytes", "1|300");
        break;
    default:
        choose(out, "traffic.packet_bytes", "|30|100|101|9000");
    }
    choose(out, "run",
           "{warmup_cycles: 0, measure_cycles: 1500}|{warmup_cycles: 777, measure_cycles: 2001}|"
           "{warmup_cycles: 300, measure_cycles: 1}");
    choose(out, "events",
           "||||[{at_ns: 901, action: reset}, {at_ns: 1700.5, action: reset}]|"
           "[{at_ns: 100, action: pause, port: 0}, {at_ns: 800, action: pause, priority: 2}, "
           "{at_ns: 1500, action: reset}, {at_ns: 2900, action: resume}]");
}

static bool is_quick(const sp_scenario *scenario)
{
    double ns = sp_period_ns(&scenario->switch_config) *
                (double)(scenario->warmup_cycles + scenario->measure_cycles);
    return sp_reach_of(scenario).offered_gbps * ns / 8 <
           30000 * sp_size_facts_of(scenario).mean_bytes;
}

sp_scenario *random_scenario(uint64_t seed, const char **settings)
{
    for (draft out = {sp_random_stream(seed, SP_STREAM_STIMULUS, 0), ""};; out.text[0] = '\0') {
        choose_switch(&out);
        choose_traffic(&out);
        sp_append(out.text, sizeof out.text, "seed=%u", (unsigned)seed);
        sp_scenario tried;
        bool is_fit = sp_scenario_parse(TOR, "test.yaml", settings_of(out.text), &tried, NULL) &&
                      is_quick(&tried);
        sp_scenario_free(&tried);
        if (is_fit) {
            *settings = text_of("%s", out.text);
            return scenario_of(TOR, out.text);
        }
    }
}
