/* Each closed form, and the conditions under which a run has to agree with it. */
#include "switchproof/estimate.h"
#include "theory/switch.h"

#include <string.h>

#include "base/units.h"
#include "theory/buffer.h"
#include "theory/fabric/bounds.h"
#include "theory/mesh.h"
#include "theory/queueing.h"

/* With fewer senders, arrivals at the output are visibly smoother than Poisson. */
enum { MANY_SENDERS = 128 };

typedef struct {
    const sp_scenario *scenario;
    const sp_switch_config *config;
    const sp_traffic_config *traffic;
    sp_theory_size_facts sizes;
    sp_theory_port_loads loads;
    sp_theory_buffer_plan plan;
    double service_cycles; /* of a message of mean size */
    bool is_clean;         /* no backplane, credit, slow port, class or event gets in the way */
    bool is_unbounded;     /* and neither does the buffer */
    bool has_one_size, has_whole_cells;
    sp_estimates *out;
} setting;

static void add(const setting *in, sp_estimate estimate)
{
    in->out->items[in->out->count++] = estimate;
}

static void add_formula(const setting *in, const char *name, double value, const char *unit,
                        const char *assumes)
{
    add(in, (sp_estimate){name, unit, assumes, .value = sp_real_of(value)});
}

static double idle_ns(const setting *in, sp_forwarding forwarding, uint64_t bytes)
{
    sp_switch_config config = *in->config;
    config.forwarding = forwarding;
    config.check_frames = false;
    config.slow_ports.count = 0;
    return sp_idle_latency_ns(&config, 0, 0, bytes, 0);
}

static void estimate_delays(const setting *in)
{
    const sp_switch_config *config = in->config;
    uint64_t bytes = in->sizes.largest_bytes;
    double cables_ns = 2 * config->link_latency_ns;
    sp_forwarding forwarding = config->check_frames ? SP_STORE_AND_FORWARD : config->forwarding;
    double idle = idle_ns(in, forwarding, bytes);
    double beta = 8 / config->port_bandwidth_gbps;
    double alpha = idle - beta * (double)bytes + cables_ns;
    add(in, (sp_estimate){"idle_latency", "ns", "the largest packet, alone in the switch",
                          sp_real_of(idle), .quantity = SP_LEAST_LATENCY_NS});
    if (!sp_traffic_is_finite(in->traffic))
        add_formula(in, "mean_idle_latency",
                    idle_ns(in, forwarding, (uint64_t)ceil(in->sizes.mean_bytes)), "ns",
                    "a packet of the mean size, alone in the switch");
    add_formula(in, "store_and_forward", idle_ns(in, SP_STORE_AND_FORWARD, bytes) + cables_ns, "ns",
                "the largest packet, an idle switch and a cable on each side");
    add_formula(in, "cut_through", idle_ns(in, SP_CUT_THROUGH, bytes) + cables_ns, "ns",
                "the same, at one rate and with no frame check");
    add_formula(in, "alpha", alpha, "ns",
                "a message alone takes alpha + beta x size, with both cables");
    add_formula(in, "beta", beta, "ns/byte", "the line rate, with no padding");
    add_formula(in, "ring_all_reduce",
                sp_ring_all_reduce_ns(config->num_ports, in->sizes.largest_message_bytes,
                                      config->port_bandwidth_gbps, alpha),
                "ns", "the largest message as the vector, a rank on every port, and alpha a step");
}

static void estimate_saturation(const setting *in)
{
    const sp_switch_config *config = in->config;
    const char *limit;
    double capacity_gbps = sp_theory_line_capacity_gbps(config);
    double busiest = fmax(in->loads.busiest_input, in->loads.busiest_output);
    add_formula(in, "throughput_bound",
                sp_throughput_bound_gbps(in->scenario, &limit) / capacity_gbps, "ratio",
                "the ports, the backplane and cell padding");
    add_formula(in, "busiest_port_load", busiest, "ratio",
                "the largest row or column sum of the rate matrix");
    add_formula(in, "voq_stable", busiest < 1 - 1e-9, "1 if so",
                "every row and column below 1, and a scheduler that reaches full throughput");

    bool is_saturated =
        in->is_unbounded && in->has_whole_cells && config->internal_speedup == 1 &&
        in->traffic->pattern == SP_UNIFORM && in->traffic->arrivals == SP_BERNOULLI &&
        config->forwarding != SP_CUT_THROUGH && in->loads.busiest_input >= 0.9 &&
        (double)in->scenario->warmup_cycles >= 50 * config->num_ports * in->service_cycles;
    sp_architecture architecture = config->input_buffer.architecture;
    if (architecture == SP_FIFO) {
        double value = sp_fifo_saturation(config->num_ports);
        add(in, (sp_estimate){"fifo_saturation", "ratio", "uniform cells, and no empty input",
                              sp_real_of(value), SP_UTILIZATION,
                              is_saturated && config->num_ports > 1, 0.005 * value});
    } else if (architecture == SP_VOQ && config->algorithm == SP_PIM) {
        double value = sp_pim_saturation(config->num_ports);
        /* A packet of several cells would give the ports left over further tries. */
        add(in, (sp_estimate){"pim_saturation", "ratio", "one iteration, and no empty queue",
                              sp_real_of(value), SP_UTILIZATION,
                              is_saturated && config->max_iterations == 1 &&
                                  config->num_ports > 1 && in->service_cycles < 1.5,
                              0.005 * value});
    }
}

static void add_wait(const setting *in, const char *name, const char *assumes, double services,
                     bool fits, double tolerance_ratio)
{
    double rho = in->loads.busiest_output;
    double cycles = services * in->service_cycles;
    /* A queue forgets its start in about rho / (1 - rho)^2 services. */
    bool is_warm =
        (double)in->scenario->warmup_cycles * (1 - rho) * (1 - rho) >= 10 * in->service_cycles;
    add(in, (sp_estimate){name,
                          "cycles",
                          assumes,
                          {rho < 1, rho < 1 ? cycles : 0},
                          SP_TOTAL_WAIT_CYCLES,
                          fits && rho < 1 && is_warm,
                          tolerance_ratio * cycles});
}

static void estimate_finite_queue(const setting *in, bool is_markovian)
{
    const sp_count *limit = &in->config->input_buffer.queue_limit_packets;
    double held = sp_threshold_share_bytes(&in->plan, 1) / in->sizes.mean_bytes;
    if (!limit->known && !in->config->input_buffer.total_buffer_mb.known)
        return;
    double rho = in->loads.busiest_output;
    sp_finite_queue queue =
        sp_mm1k(rho, limit->known ? limit->value : (uint64_t)fmin(fmax(held, 1), 1e7));
    bool fits = is_markovian && limit->known && !in->config->input_buffer.total_buffer_mb.known &&
                in->config->input_buffer.architecture == SP_OUTPUT_QUEUED &&
                in->config->internal_speedup == 1 && rho <= 2 && limit->value <= 64 &&
                (double)in->scenario->warmup_cycles >=
                    (double)(limit->value * limit->value) * in->service_cycles;
    const char *assumes =
        "M/M/1 with room for K packets: the queue limit, or what one queue may hold";
    double cycles = queue.wait * in->service_cycles;
    double carried = rho * (1 - queue.loss) / in->config->num_ports;
    add(in, (sp_estimate){"mm1k_wait", "cycles", assumes, sp_real_of(cycles), SP_TOTAL_WAIT_CYCLES,
                          fits && limit->value > 2, 0.02 * cycles});
    add(in, (sp_estimate){"mm1k_loss", "ratio", assumes, sp_real_of(queue.loss),
                          .quantity = SP_DROP_RATE});
    if (in->loads.outputs == 1)
        add(in, (sp_estimate){"mm1k_throughput", "ratio", assumes, sp_real_of(carried),
                              SP_UTILIZATION, fits, 0.005 * carried});
}

static void estimate_queues(const setting *in)
{
    const sp_traffic_config *traffic = in->traffic;
    const sp_switch_config *config = in->config;
    double rho = in->loads.busiest_output;
    double moment = in->sizes.mean_square_bytes / (in->sizes.mean_bytes * in->sizes.mean_bytes);
    bool is_single = in->is_clean && traffic->pattern == SP_INCAST &&
                     traffic->arrivals == SP_POISSON &&
                     config->forwarding == SP_STORE_AND_FORWARD && !traffic->size_cdf.count;
    /* Half a cell of padding lengthens the service; it must be small beside the idle share. */
    bool is_general = is_single && in->loads.inputs >= MANY_SENDERS &&
                      config->input_buffer.architecture == SP_OUTPUT_QUEUED &&
                      in->service_cycles >= 400;
    bool is_markovian =
        is_general && traffic->sizes == SP_EXPONENTIAL_SIZE && !traffic->overhead_bytes;
    bool is_light = in->is_unbounded && rho <= 0.8;
    add_wait(in, "mm1_wait", "Poisson arrivals and exponential sizes at the busiest output",
             sp_mg1_wait(rho, 2), is_markovian && is_light, 0.02);
    add_wait(
        in, "md1_wait", "Poisson arrivals of one size at the busiest output", sp_mg1_wait(rho, 1),
        is_single && in->is_unbounded && in->has_whole_cells && in->service_cycles >= 10, 0.005);
    add_wait(in, "mg1_wait", "Poisson arrivals of the scenario's sizes, served in order",
             sp_mg1_wait(rho, moment), is_general && is_light && traffic->size_mix.count, 0.02);
    add_wait(in, "mgeo1_wait", "Poisson arrivals of a geometric number of cells",
             sp_mgeo1_wait(rho, fmax(in->service_cycles, 1)), false, 0);
    add_wait(in, "output_queued_wait",
             "output queueing, and uniform Bernoulli arrivals of one size",
             sp_output_queued_wait(config->num_ports, rho),
             in->is_unbounded && in->has_whole_cells && traffic->pattern == SP_UNIFORM &&
                 traffic->arrivals == SP_BERNOULLI && config->forwarding != SP_CUT_THROUGH &&
                 config->input_buffer.architecture == SP_OUTPUT_QUEUED,
             0.03);
    estimate_finite_queue(in, is_markovian);
}

static void estimate_threshold(const setting *in)
{
    const sp_buffer_config *buffer = &in->config->input_buffer;
    if (!buffer->total_buffer_mb.known || in->traffic->pattern != SP_INCAST)
        return;
    uint32_t queues = buffer->architecture == SP_OUTPUT_QUEUED ? 1 : in->loads.inputs;
    double share_bytes = sp_threshold_share_bytes(&in->plan, queues);
    double mb = queues * share_bytes / SP_MB;
    double growth_bytes = (in->loads.busiest_output - 1) * sp_theory_cell_bytes(in->config);
    /* Queues fill alike only if they are fed alike, which is at full load. */
    bool fits = in->is_clean && in->has_whole_cells && !in->plan.lossless &&
                !buffer->queue_limit_packets.known && in->config->internal_speedup == 1 &&
                in->traffic->arrivals == SP_BERNOULLI && in->loads.busiest_input == 1 &&
                share_bytes >= 100.0 * in->sizes.largest_bytes &&
                (double)in->scenario->warmup_cycles * growth_bytes >= 1.1 * mb * SP_MB;
    add(in, (sp_estimate){"threshold_share", "MB", "saturated queues with no PFC, all together",
                          sp_real_of(mb), SP_BUFFER_MB, fits, 0.02 * mb});
}

static void estimate_incast(const setting *in)
{
    const sp_switch_config *config = in->config;
    if (in->traffic->pattern != SP_INCAST || !in->traffic->flow_bytes.known)
        return;
    double bytes = in->sizes.mean_bytes;
    double need_bytes = (in->loads.inputs - 1) * bytes;
    double rest_bytes = in->loads.inputs * bytes - in->sizes.largest_bytes;
    double ns = sp_idle_latency_ns(config, 1, 0, in->sizes.largest_bytes, 0) +
                8 * rest_bytes / config->port_bandwidth_gbps;
    bool has_room = !config->input_buffer.queue_limit_packets.known &&
                    2 * in->loads.inputs * bytes <=
                        sp_threshold_share_bytes(&in->plan, in->loads.inputs) * in->loads.inputs &&
                    config->input_buffer.sharing_mode == SP_DYNAMIC_THRESHOLD &&
                    (config->input_buffer.architecture != SP_OUTPUT_QUEUED || in->is_unbounded);
    add(in, (sp_estimate){"incast_buffer", "MB", "all senders at line rate, and no pause",
                          sp_real_of(need_bytes / SP_MB), .quantity = SP_PEAK_BUFFER_MB});
    add(in, (sp_estimate){"incast_completion", "ns", "no drop, and an output that is never idle",
                          sp_real_of(ns), SP_COMPLETION_NS,
                          in->is_clean && in->has_whole_cells && has_room &&
                              config->forwarding != SP_CUT_THROUGH,
                          0.001 * ns});
}

void sp_estimate_scenario(const sp_scenario *scenario, sp_estimates *estimates)
{
    if (scenario->system == SP_GRAPH || scenario->system == SP_DESIGN) {
        estimates->count = 0;
        return;
    }
    if (scenario->system != SP_SWITCH) {
        (scenario->system == SP_MESH ? sp_mesh_estimate : sp_fabric_estimate)(scenario, estimates);
        return;
    }
    const sp_switch_config *config = &scenario->switch_config;
    sp_theory_traffic_profile profile = sp_theory_traffic_profile_of(scenario);
    setting in = {scenario,
                  config,
                  &scenario->traffic,
                  sp_theory_size_facts_of(scenario),
                  sp_theory_port_loads_of(scenario),
                  sp_theory_buffer_plan_of(config, &profile),
                  .out = estimates};
    uint32_t bytes = in.sizes.largest_bytes;
    in.service_cycles = in.sizes.mean_bytes / sp_theory_cell_bytes(config);
    in.is_clean = sp_theory_transfer_limit(config) >= config->num_ports &&
                  !config->slow_ports.count && !scenario->events.count &&
                  !scenario->traffic.classes.count &&
                  sp_credit_efficiency(config, in.sizes.smallest_bytes) > 1 - 1e-9;
    in.is_unbounded = in.is_clean && !config->input_buffer.total_buffer_mb.known &&
                      !config->input_buffer.queue_limit_packets.known;
    in.has_one_size = in.sizes.smallest_bytes == bytes &&
                      (sp_traffic_is_finite(in.traffic) || !in.traffic->size_cdf.count);
    in.has_whole_cells =
        in.has_one_size &&
        (double)sp_theory_cells_of(config, bytes) * sp_theory_cell_bytes(config) < bytes + 1e-6;

    estimates->count = 0;
    estimate_delays(&in);
    estimate_incast(&in);
    if (sp_traffic_is_finite(&scenario->traffic))
        return;
    estimate_saturation(&in);
    estimate_queues(&in);
    estimate_threshold(&in);
}

sp_real sp_estimates_get(const sp_estimates *estimates, const char *name)
{
    for (size_t i = 0; i < estimates->count; i++)
        if (strcmp(estimates->items[i].name, name) == 0)
            return estimates->items[i].value;
    return (sp_real){0};
}
