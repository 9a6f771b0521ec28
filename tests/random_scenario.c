#include "tests/random_scenario.h"

#include "model/engine/random.h"
#include "scenario/network/network.h"
#include "scenario/switch.h"
#include "scenario/workload/fabric_traffic.h"
#include "scenario/workload/traffic.h"
#include "theory/switch.h"

typedef struct {
    uint64_t random;
    char text[4096];
    bool is_fabric;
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
    bool is_nested = out->is_fabric && strncmp(key, "switch.", strlen("switch.")) == 0;
    if (length)
        sp_append(out->text, sizeof out->text, "%s%s=%.*s;", is_nested ? "fabric." : "", key,
                  length, values);
}

static void choose_switch(draft *out)
{
    if (!out->is_fabric)
        choose(out, "ports", "1|2|3|4|4|5|8|9|16|33|70");
    choose(out, "switch.port_bandwidth_gbps", "||100|25.78125|333|1600");
    choose(out, "switch.backplane_bandwidth_tbps", "null|null|null||0.9");
    choose(out, "switch.slow_ports", out->is_fabric ? "" : "|||||[{port: 0, bandwidth_gbps: 10}]");
    choose(out, "switch.forwarding", "||cut_through|cut_through|slotted");
    choose(out, "switch.link_latency_ns", out->is_fabric ? "" : "|0|7.5|900");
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
    if (out->is_fabric)
        return;
    choose(out, "events",
           "||||[{at_ns: 901, action: reset}, {at_ns: 1700.5, action: reset}]|"
           "[{at_ns: 100, action: pause, port: 0}, {at_ns: 800, action: pause, priority: 2}, "
           "{at_ns: 1500, action: reset}, {at_ns: 2900, action: resume}]");
}

static bool is_quick(const sp_scenario *scenario)
{
    double ns = sp_period_ns(&scenario->switch_config) *
                (double)(scenario->warmup_cycles + scenario->measure_cycles);
    return sp_port_loads_of(scenario).offered_gbps * ns / 8 <
           30000 * sp_size_facts_of(scenario).mean_bytes;
}

sp_scenario *random_scenario(uint64_t seed, const char **settings)
{
    for (draft out = {sp_random_stream(seed, SP_STREAM_STIMULUS, 0), "", false};;
         out.text[0] = '\0') {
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

static void choose_fabric(draft *out)
{
    choose(
        out, "fabric.topology",
        "{type: star, hosts: 1}|{type: star, hosts: 4}|{type: star, hosts: 67}|"
        "{type: fat_tree, k: 2}|{type: fat_tree, k: 4}|"
        "{type: leaf_spine, leaves: 3, hosts_per_leaf: 3, spines: 1}|"
        "{type: leaf_spine, leaves: 2, hosts_per_leaf: 4, uplink: {bandwidth_gbps: 10}}|"
        "{type: rail, servers: 2, rails: 2, uplink: {latency_ns: 333}}|"
        "{racks_per_pod: 2, boards_per_rack: 2, chips_per_board: 2, switches: [{name: a, "
        "location: {pod: 0, rack: 0}}, {name: b, location: {pod: 0, rack: 1}}, {name: c, "
        "location: {pod: 0}}]}|"
        "{hosts: 4, switches: [a, b, c, d], links: [{from: 0, to: a}, {from: 1, to: b}, "
        "{from: 2, to: c}, {from: 3, to: d}, {from: 3, to: a}, {from: 0, to: 1}, "
        "{from: a, to: b}, {from: b, to: c}, {from: c, to: d}, {from: d, to: a}]}|"
        "{hosts: 2, switches: [a, b, c, d, e, f, g], links: [{from: 0, to: a}, {from: a, to: b}, "
        "{from: b, to: c}, {from: c, to: d}, {from: d, to: e}, {from: e, to: f}, "
        "{from: f, to: g}, {from: f, to: g}, {from: g, to: 1}]}");
    choose(out, "fabric.link.latency_ns", "|0|8.5|900");
    choose(out, "fabric.link.loss_rate", "||||0.02");
    choose(out, "fabric.routing", "||spray");
    choose(out, "fabric.nic.tx_latency_ns", "||130");
    choose(out, "fabric.nic.rx_latency_ns", "||77.7");
    choose(out, "fabric.nic.congestion_control", "||dcqcn|rtt");
    choose(out, "fabric.nic.ack_every_packets", "||1|3");
    choose(out, "fabric.nic.timeout_us", "|||5");
}

static void choose_work(draft *out)
{
    switch (sp_random_below(&out->random, 3)) {
    case 0:
        choose_traffic(out);
        return;
    case 1:
        choose(out, "pattern", "permutation|incast|uniform|tornado");
        choose(out, "traffic.flow_bytes", "1|9000|150001");
        break;
    default:
        choose(
            out, "traffic.collective",
            "{op: all_reduce, bytes: 90001}|{op: all_reduce, algorithm: tree, bytes: 40000}|"
            "{op: all_reduce, algorithm: direct, bytes: 3}|{op: all_gather, bytes: 64000}|"
            "{op: reduce_scatter, algorithm: direct, bytes: 64000}|{op: all_to_all, bytes: 99999}|"
            "{op: broadcast, bytes: 30000}|{op: broadcast, algorithm: ring, bytes: 30000}");
        choose(out, "traffic.collective.ranks", "2|3|4|8");
        choose(out, "traffic.collective.step_compute_ns", "||250");
        choose(out, "traffic.collective.repeats", "||2");
    }
    choose(out, "traffic.mtu_bytes", "|1000|4096");
    choose(out, "traffic.overhead_bytes", "||58");
    choose(out, "fabric.warmup_ns", "||||1001");
}

sp_scenario *random_fabric(uint64_t seed, const char **settings)
{
    for (draft out = {sp_random_stream(seed, SP_STREAM_STIMULUS, 1), "", true};;
         out.text[0] = '\0') {
        choose_fabric(&out);
        choose_switch(&out);
        choose_work(&out);
        sp_append(out.text, sizeof out.text, "seed=%u", (unsigned)seed);
        sp_scenario tried;
        bool is_fit =
            sp_scenario_parse(TOR_FABRIC, "test.yaml", settings_of(out.text), &tried, NULL);
        sp_scenario view = sp_fabric_traffic_view(&tried);
        is_fit = is_fit && sp_scenario_check_runnable(&tried, NULL) &&
                 (sp_traffic_is_finite(&tried.traffic) ||
                  sp_size_facts_of(&view).mean_bytes >= 4 * sp_cell_bytes(&view.switch_config));
        for (size_t i = 0; i < tried.warnings.count; i++)
            is_fit &= !strstr(tried.warnings.items[i], "headroom");
        sp_scenario_free(&tried);
        if (is_fit) {
            *settings = text_of("%s", out.text);
            return scenario_of(TOR_FABRIC, out.text);
        }
    }
}
