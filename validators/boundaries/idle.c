/* An empty switch. These keep the user's own clock and rates, for which the answer is exact. */
#include "base/text.h"
#include "base/units.h"
#include "theory/switch.h"
#include "theory/traffic.h"
#include "validators/boundaries/boundaries.h"

void sp_check_no_traffic(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_plain_case(experiment);
    plain.traffic.load = sp_real_of(0);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double seen = SP_READ(experiment, metrics, total.packets.sent) +
                  SP_READ(experiment, metrics, total.packets.received) +
                  metrics->total.occupancy.average_packets.value;
    sp_compare(verdict, seen == 0, seen, 0, "%g packets were sent, held or delivered", seen);
}

/* The user's switch, with a buffer that any packet fits. */
static sp_scenario roomy_case(const sp_experiment *experiment)
{
    sp_scenario scenario = sp_own_switch(experiment);
    sp_lift_buffer_limits(&scenario.switch_config);
    return scenario;
}

static void compare_lone(sp_experiment *experiment, sp_verdict *verdict, sp_scenario scenario,
                         uint64_t bytes, double start_ns)
{
    const sp_switch_config *config = &scenario.switch_config;
    sp_flow flow = {.to = config->num_ports - 1, .bytes = bytes, .start_ns = start_ns};
    sp_set_flows(&scenario, &flow, 1, bytes);
    const sp_metrics *metrics = sp_experiment_run(experiment, &scenario);
    if (!metrics)
        return;
    double ns = SP_READ(experiment, metrics, completion_ns) - start_ns;
    double expected = sp_idle_latency_ns(config, flow.from, flow.to, bytes, start_ns);
    sp_compare_near(verdict, ns, expected, SP_EXACT_NS,
                    "%llu bytes take %.9g ns with %u iterations; theory gives %.9g",
                    (unsigned long long)bytes, ns, config->max_iterations, expected);
}

static uint64_t own_bytes(const sp_experiment *experiment)
{
    return sp_min(sp_theory_size_facts_of(experiment->scenario).largest_bytes, SP_MAX_PACKET_BYTES);
}

void sp_check_one_packet(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = roomy_case(experiment);
    compare_lone(experiment, verdict, scenario, own_bytes(experiment), 0);
    for (uint32_t iterations = 1; iterations <= 4; iterations++) {
        scenario.switch_config.max_iterations = iterations;
        compare_lone(experiment, verdict, scenario, own_bytes(experiment), 1000.125 * iterations);
    }
}

void sp_check_packet_sizes(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = roomy_case(experiment);
    uint64_t cell = (uint64_t)fmin(fmax(sp_theory_cell_bytes(&scenario.switch_config), 2), 65536);
    const uint64_t sizes[] = {SP_MAX_PACKET_BYTES, 1, 64, cell - 1, cell, cell + 1, 1501, 9000};
    for (size_t i = 0; i < SP_LENGTH(sizes); i++)
        compare_lone(experiment, verdict, scenario, sizes[i], 0);
}

void sp_check_cut_through(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = roomy_case(experiment);
    sp_switch_config *config = &scenario.switch_config;
    config->forwarding = SP_CUT_THROUGH;
    config->check_frames = false;
    config->slow_ports.count = 0;
    config->backplane_bandwidth_tbps.known = false;
    config->output_queue.enabled = true;
    config->num_ports = (uint32_t)sp_max(config->num_ports, 2);
    compare_lone(experiment, verdict, scenario, 1500, 0);
    compare_lone(experiment, verdict, scenario, 40, 0);
    sp_slow_port slow = {0, config->port_bandwidth_gbps / 2};
    config->slow_ports.items = &slow;
    config->slow_ports.count = 1;
    compare_lone(experiment, verdict, scenario, 1500, 0);
    config->slow_ports.count = 0;
    config->check_frames = true;
    compare_lone(experiment, verdict, scenario, 1500, 0);
}
