/* Probes of the user's own endless traffic: how much each input and class sends, in what sizes,
 * and to whom. Each allowance is what chance exceeds once in 10^9 runs. */
#include <math.h>

#include "base/text.h"
#include "theory/switch.h"
#include "theory/traffic.h"
#include "validators/boundaries/boundaries.h"

enum {
    PACKETS_A_RUN = 60000,
    /* More messages than ever wait for a wire that is at most 60% busy. */
    MOST_WAITING = 40
};

/* The user's traffic into a switch with no delay and no limit. False if there is none to probe. */
static bool start_probe(const sp_experiment *experiment, sp_verdict *verdict, sp_scenario *own)
{
    *own = sp_own_switch(experiment);
    sp_switch_config *config = &own->switch_config;
    sp_lift_buffer_limits(config);
    config->stage_cycles = (sp_stage_cycles){0};
    config->extra_delay_ns = 0;
    config->internal_speedup = 1;
    config->backplane_bandwidth_tbps.known = false;
    config->output_queue.enabled = config->slow_ports.count > 0;
    if (sp_theory_port_loads_of(own).offered_gbps > 0)
        return true;
    sp_otherwise_inapplicable(verdict, "a pattern at a load");
    return false;
}

/* Scales the load, if need be, so that a port now at the load `busiest` is 5% to 60% busy. */
static void moderate_load(sp_traffic_config *traffic, double busiest)
{
    if (busiest < 0.05 || busiest > 0.6)
        traffic->load = sp_real_of((traffic->load.known ? traffic->load.value : 1) * 0.5 / busiest);
}

static double window_ns(const sp_scenario *own)
{
    return (double)own->measure_cycles * sp_theory_period_ns(&own->switch_config);
}

static double asked_bytes(const sp_scenario *own, uint32_t input)
{
    return sp_theory_input_load(own, input) * sp_theory_port_gbps(&own->switch_config, input) *
           window_ns(own) / 8;
}

/* `held` is how many of the packets may still be inside the switch. */
static void compare_bytes(sp_verdict *verdict, const sp_scenario *own,
                          const sp_theory_size_facts *sizes, const char *what,
                          const sp_share_metrics *share, double expected, double held)
{
    double bytes = (double)share->dropped_bytes.value + (double)share->received_bytes.value;
    double allowance =
        expected > 0 ? sp_chance_bytes(&own->traffic, sizes, expected, MOST_WAITING + held) : 0;
    sp_compare_near(verdict, bytes, expected, allowance,
                    "%s %u sent %.0f bytes; %.0f +- %.0f were asked for", what, share->index, bytes,
                    expected, allowance);
}

static void compare_classes(sp_verdict *verdict, const sp_scenario *own, const sp_metrics *metrics)
{
    const sp_traffic_config *traffic = &own->traffic;
    double all_bytes = sp_theory_port_loads_of(own).offered_gbps * window_ns(own) / 8;
    double shares = 0;
    for (size_t i = 0; i < traffic->classes.count; i++)
        shares += traffic->classes.items[i].share;
    /* A class may also wait at its source for another class's messages. */
    double largest = sp_theory_size_facts_of(own).largest_message_bytes;
    for (size_t i = 0; i < traffic->classes.count; i++) {
        const sp_traffic_class *class = &traffic->classes.items[i];
        sp_theory_size_facts sizes = sp_theory_class_size_facts(own, class);
        sizes.largest_message_bytes = largest;
        for (size_t p = 0; p < metrics->priorities.count; p++)
            if (metrics->priorities.items[p].index == class->priority)
                compare_bytes(verdict, own, &sizes, "priority", &metrics->priorities.items[p],
                              all_bytes * class->share / shares,
                              2.0 * own->switch_config.num_ports +
                                  (double)metrics->total.packets.in_flight_end.value);
    }
}

/* The bytes, less the packets times their mean size, are a sum over the messages with mean 0. Its
 * variance is that of the sizes, or a generous bound where messages are cut or classes mix. */
static void compare_mean_size(sp_verdict *verdict, const sp_scenario *own,
                              const sp_metrics *metrics)
{
    sp_theory_size_facts sizes = sp_theory_size_facts_of(own);
    double packets = (double)metrics->total.packets.dropped.value;
    double bytes = 0;
    for (size_t i = 0; i < metrics->inputs.count; i++)
        bytes += (double)metrics->inputs.items[i].dropped_bytes.value;
    sp_theory_size_facts spread = sizes;
    if (sizes.largest_message_bytes > sizes.largest_bytes)
        spread.mean_square_bytes = 2 * (sizes.mean_square_bytes + pow(sizes.largest_bytes, 2));
    else
        spread.mean_square_bytes = fmax(sizes.mean_square_bytes - pow(sizes.mean_bytes, 2), 0);
    spread.mean_square_bytes *= own->traffic.classes.count ? 4 : 1;
    double held = (double)metrics->total.packets.in_flight_end.value;
    double expected = sizes.mean_bytes / sizes.mean_packets;
    double allowance = sp_chance_bytes(&own->traffic, &spread, bytes, MOST_WAITING + held);
    if (packets > 0)
        sp_compare_near(verdict, bytes / packets, expected, allowance / packets,
                        "the mean packet has %.6g bytes; %.6g +- %.2g were asked for",
                        bytes / packets, expected, allowance / packets);
}

/* The outputs are stopped and each input holds one packet, so the drops count what is sent. */
static void count_what_is_sent(sp_experiment *experiment, sp_verdict *verdict, sp_scenario own)
{
    static const sp_disturbance stop = {.action = SP_PAUSE};
    sp_switch_config *config = &own.switch_config;
    config->input_buffer.architecture = SP_FIFO;
    config->input_buffer.queue_limit_packets = config->output_queue.depth_packets = sp_count_of(1);
    sp_set_events(&own, &stop, 1);
    moderate_load(&own.traffic, sp_theory_port_loads_of(&own).busiest_input);
    sp_set_window_for(&own, PACKETS_A_RUN);
    const sp_metrics *metrics = sp_experiment_run(experiment, &own);
    if (!metrics)
        return;
    sp_theory_size_facts sizes = sp_theory_size_facts_of(&own);
    /* An input holds a packet of each priority, and those that wait for the next clock edge. */
    double held = config->output_queue.enabled
                      ? SP_READ(experiment, metrics, total.packets.in_flight_end)
                      : SP_PRIORITIES + sp_theory_cell_bytes(config) / sizes.largest_bytes;
    for (uint32_t input = 0; input < metrics->inputs.count; input++)
        compare_bytes(verdict, &own, &sizes, "input", &metrics->inputs.items[input],
                      asked_bytes(&own, input), held);
    compare_classes(verdict, &own, metrics);
    compare_mean_size(verdict, &own, metrics);
}

/* Replaces varying sizes by a distribution of the same kind over a few bytes, in which an error of
 * one byte or one packet stands far out of the noise. False if the sizes do not vary. */
static bool shrink_sizes(sp_traffic_config *traffic)
{
    static const sp_size_share mix[] = {{1, 5}, {2, 1}, {5, 3}};
    static const sp_size_point cdf[] = {{0, 10}, {2, 35}, {2, 50}, {3, 50}, {4, 65}, {11, 100}};
    sp_traffic_config tiny = {SP_UNIFORM, sp_real_of(0.5), .arrivals = SP_POISSON,
                              .sizes = traffic->sizes, .overhead_bytes = 2};
    if (traffic->size_cdf.count) {
        tiny.size_cdf.items = cdf;
        tiny.size_cdf.count = SP_LENGTH(cdf);
        tiny.mtu_bytes = sp_count_of(3);
    } else if (traffic->size_mix.count) {
        tiny.size_mix.items = mix;
        tiny.size_mix.count = SP_LENGTH(mix);
    } else if (traffic->sizes == SP_EXPONENTIAL_SIZE) {
        tiny.packet_bytes = sp_count_of(3);
    } else {
        return false;
    }
    *traffic = tiny;
    return true;
}

void sp_check_sources(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario own;
    if (!start_probe(experiment, verdict, &own))
        return;
    count_what_is_sent(experiment, verdict, own);
    sp_switch_config *config = &own.switch_config;
    config->num_ports = 1;
    config->slow_ports.count = 0;
    config->port_bandwidth_gbps = 8;
    config->clock_frequency_mhz = 1000;
    if (shrink_sizes(&own.traffic))
        count_what_is_sent(experiment, verdict, own);
}

/* Only one output is open, so what an input has had delivered is what it sent there. */
static void count_what_reaches(sp_experiment *experiment, sp_verdict *verdict, sp_scenario own,
                               uint32_t output)
{
    const sp_disturbance events[] = {{.action = SP_PAUSE},
                                     {.action = SP_RESUME, .port = sp_count_of(output)}};
    sp_set_events(&own, events, SP_LENGTH(events));
    const sp_metrics *metrics = sp_experiment_run(experiment, &own);
    if (!metrics)
        return;
    sp_theory_size_facts sizes = sp_theory_size_facts_of(&own);
    sp_share_metrics all = {output, .received_bytes = sp_count_of(0)};
    double all_expected = 0;
    sp_outcome before = verdict->outcome;
    for (uint32_t input = 0; input < metrics->inputs.count; input++) {
        double expected = asked_bytes(&own, input) * sp_theory_pattern_share(&own, input, output);
        compare_bytes(verdict, &own, &sizes, "input", &metrics->inputs.items[input], expected, 0);
        all.received_bytes.value += metrics->inputs.items[input].received_bytes.value;
        all_expected += expected;
    }
    sp_locate(verdict, before, "to output %u, ", output);
    compare_bytes(verdict, &own, &sizes, "all the inputs to output", &all, all_expected,
                  own.switch_config.num_ports);
}

void sp_check_destinations(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario own;
    if (!start_probe(experiment, verdict, &own))
        return;
    sp_switch_config *config = &own.switch_config;
    sp_traffic_config *traffic = &own.traffic;
    if (traffic->pattern == SP_PERMUTATION) {
        sp_otherwise_needs(verdict, "a pattern that does not depend on the seed");
        return;
    }
    *traffic = (sp_traffic_config){traffic->pattern,       traffic->load,
                                   traffic->senders,       traffic->unbalance,
                                   traffic->hotspot_share, traffic->hotspot_port,
                                   traffic->matrix,        .packet_bytes = sp_count_of(1000)};
    /* Cells of at most 125 bytes leave little padding. */
    config->clock_frequency_mhz = fmin(fmax(config->port_bandwidth_gbps * 2, 1), 1e5);
    config->input_buffer.architecture = SP_OUTPUT_QUEUED;
    config->forwarding = SP_STORE_AND_FORWARD;
    sp_theory_port_loads loads = sp_theory_port_loads_of(&own);
    moderate_load(traffic, fmax(loads.busiest_input, loads.busiest_output));
    sp_set_window_for(&own, PACKETS_A_RUN / 2.0);
    uint32_t first = traffic->pattern == SP_HOTSPOT ? traffic->hotspot_port : 0;
    for (uint32_t i = 0; i < 2 && i < config->num_ports; i++)
        count_what_reaches(experiment, verdict, own, (first + i) % config->num_ports);
}
