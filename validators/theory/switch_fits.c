/* Which of a switch's estimates fit its scenario. A mark that is missing would switch off
 * theory.closed_form unnoticed, so the assumptions are stated a second time here, as a table. */
#include "base/units.h"
#include "validators/theory/estimates.h"

enum {
    /* The switch */
    UNHINDERED = 1 << 0, /* by the backplane, credits, slow ports, classes or events */
    NO_POOL = 1 << 1,
    NO_QUEUE_LIMIT = 1 << 2,
    NO_SPEEDUP = 1 << 3,
    NO_CUT_THROUGH = 1 << 4,
    STORES = 1 << 5,
    OUTPUT_QUEUED = 1 << 6,
    ONE_ITERATION = 1 << 7,
    SEVERAL_PORTS = 1 << 8,
    /* Sizes */
    WHOLE_CELLS = 1 << 9, /* and all of one size */
    ONE_CELL = 1 << 10,
    TEN_CELLS = 1 << 11,
    HUNDREDS_OF_CELLS = 1 << 12,
    EXPONENTIAL = 1 << 13,
    MIXED = 1 << 14,
    /* Arrivals */
    UNIFORM_BERNOULLI = 1 << 15,
    POISSON_INCAST = 1 << 16,
    MANY_SENDERS = 1 << 17,
    LIGHT = 1 << 18,
    /* The state that the queues are in when the window opens */
    SATURATED = 1 << 19,
    SETTLED = 1 << 20,
    SHORT_QUEUE_SETTLED = 1 << 21,
    THREE_PLACES = 1 << 22,
    AT_THRESHOLD = 1 << 23,
    ROOM_FOR_INCAST = 1 << 24,

    UNLIMITED = UNHINDERED | NO_POOL | NO_QUEUE_LIMIT,
    SATURATION = UNLIMITED | WHOLE_CELLS | NO_SPEEDUP | UNIFORM_BERNOULLI | NO_CUT_THROUGH |
                 SATURATED | SEVERAL_PORTS,
    M_G_1 = UNHINDERED | POISSON_INCAST | STORES | MANY_SENDERS | OUTPUT_QUEUED | HUNDREDS_OF_CELLS,
    M_M_1_K = M_G_1 | EXPONENTIAL | NO_POOL | NO_SPEEDUP | SHORT_QUEUE_SETTLED
};

static const struct {
    const char *name;
    unsigned needs;
    double tolerance_percent;
} forms[] = {
    {"fifo_saturation", SATURATION, 0.5},
    {"pim_saturation", SATURATION | ONE_ITERATION | ONE_CELL, 0.5},
    {"mm1_wait", M_G_1 | EXPONENTIAL | UNLIMITED | LIGHT | SETTLED, 2},
    {"mg1_wait", M_G_1 | MIXED | UNLIMITED | LIGHT | SETTLED, 2},
    {"md1_wait", UNLIMITED | POISSON_INCAST | STORES | WHOLE_CELLS | TEN_CELLS | SETTLED, 0.5},
    {"output_queued_wait",
     UNLIMITED | WHOLE_CELLS | UNIFORM_BERNOULLI | NO_CUT_THROUGH | OUTPUT_QUEUED | SETTLED, 3},
    {"mm1k_wait", M_M_1_K | THREE_PLACES, 2},
    {"mm1k_throughput", M_M_1_K, 0.5},
    {"threshold_share", UNHINDERED | WHOLE_CELLS | NO_QUEUE_LIMIT | NO_SPEEDUP | AT_THRESHOLD, 2},
    {"incast_completion",
     UNHINDERED | WHOLE_CELLS | NO_QUEUE_LIMIT | NO_CUT_THROUGH | ROOM_FOR_INCAST, 0.1}};

static unsigned when(bool holds, unsigned assumption)
{
    return holds ? assumption : 0;
}

static unsigned met_by_switch(const sp_estimate_review *review)
{
    const sp_scenario *own = review->own;
    const sp_switch_config *config = &own->switch_config;
    const sp_buffer_config *buffer = &config->input_buffer;
    bool is_hindered = config->slow_ports.count || own->events.count ||
                       own->traffic.classes.count ||
                       sp_theory_transfer_limit(config) < config->num_ports ||
                       sp_credit_efficiency(config, review->sizes.smallest_bytes) <= 1 - 1e-9;
    return when(!is_hindered, UNHINDERED) | when(!buffer->total_buffer_mb.known, NO_POOL) |
           when(!buffer->queue_limit_packets.known, NO_QUEUE_LIMIT) |
           when(config->internal_speedup == 1, NO_SPEEDUP) |
           when(config->forwarding != SP_CUT_THROUGH, NO_CUT_THROUGH) |
           when(config->forwarding == SP_STORE_AND_FORWARD, STORES) |
           when(buffer->architecture == SP_OUTPUT_QUEUED, OUTPUT_QUEUED) |
           when(config->max_iterations == 1, ONE_ITERATION) |
           when(config->num_ports >= 2, SEVERAL_PORTS);
}

static unsigned met_by_sizes(const sp_estimate_review *review, double cells)
{
    const sp_traffic_config *traffic = &review->own->traffic;
    const sp_switch_config *config = &review->own->switch_config;
    uint32_t bytes = review->sizes.largest_bytes;
    bool varies = review->sizes.smallest_bytes != bytes ||
                  (traffic->size_cdf.count && !sp_traffic_is_finite(traffic));
    double padding_bytes =
        (double)sp_theory_cells_of(config, bytes) * sp_theory_cell_bytes(config) - bytes;
    return when(!varies && padding_bytes < 1e-6, WHOLE_CELLS) | when(cells < 1.5, ONE_CELL) |
           when(cells >= 10, TEN_CELLS) | when(cells >= 400, HUNDREDS_OF_CELLS) |
           when(traffic->sizes == SP_EXPONENTIAL_SIZE && !traffic->overhead_bytes, EXPONENTIAL) |
           when(traffic->size_mix.count, MIXED);
}

static unsigned met_by_arrivals(const sp_scenario *own, const sp_theory_port_loads *loads,
                                double cells)
{
    const sp_traffic_config *traffic = &own->traffic;
    sp_count limit = own->switch_config.input_buffer.queue_limit_packets;
    double warmup = (double)own->warmup_cycles;
    double rho = loads->busiest_output;
    double places = (double)limit.value;
    return when(traffic->pattern == SP_UNIFORM && traffic->arrivals == SP_BERNOULLI,
                UNIFORM_BERNOULLI) |
           when(traffic->pattern == SP_INCAST && traffic->arrivals == SP_POISSON &&
                    !traffic->size_cdf.count,
                POISSON_INCAST) |
           when(loads->inputs >= 128, MANY_SENDERS) | when(rho <= 0.8, LIGHT) |
           when(loads->busiest_input >= 0.9 &&
                    warmup >= 50.0 * own->switch_config.num_ports * cells,
                SATURATED) |
           when(rho < 1 && warmup * (1 - rho) * (1 - rho) >= 10 * cells, SETTLED) |
           when(limit.known && places <= 64 && rho <= 2 && warmup >= places * places * cells,
                SHORT_QUEUE_SETTLED) |
           when(places >= 3, THREE_PLACES);
}

static unsigned met_by_pool(const sp_estimate_review *review, const sp_theory_port_loads *loads)
{
    const sp_scenario *own = review->own;
    const sp_switch_config *config = &own->switch_config;
    const sp_buffer_config *buffer = &config->input_buffer;
    sp_theory_traffic_profile profile = sp_theory_traffic_profile_of(own);
    sp_theory_buffer_plan plan = sp_theory_buffer_plan_of(config, &profile);
    bool has_one_queue = buffer->architecture == SP_OUTPUT_QUEUED;
    double depth_bytes = sp_threshold_share_bytes(&plan, has_one_queue ? 1 : loads->inputs);
    double full_mb = sp_estimates_get(review->printed, "threshold_share").value;
    double excess_bytes = (loads->busiest_output - 1) * sp_theory_cell_bytes(config);
    return when(!plan.lossless && own->traffic.arrivals == SP_BERNOULLI &&
                    loads->busiest_input == 1 &&
                    depth_bytes >= 100.0 * review->sizes.largest_bytes &&
                    (double)own->warmup_cycles * excess_bytes >= 1.1 * full_mb * SP_MB,
                AT_THRESHOLD) |
           when(buffer->sharing_mode == SP_DYNAMIC_THRESHOLD &&
                    !(has_one_queue && buffer->total_buffer_mb.known) &&
                    sp_threshold_share_bytes(&plan, loads->inputs) * loads->inputs >=
                        2.0 * loads->inputs * review->sizes.mean_bytes,
                ROOM_FOR_INCAST);
}

void sp_review_switch_fits(sp_estimate_review *review)
{
    sp_theory_port_loads loads = sp_theory_port_loads_of(review->own);
    double cells = review->sizes.mean_bytes / sp_theory_cell_bytes(&review->own->switch_config);
    unsigned met = met_by_switch(review) | met_by_sizes(review, cells) |
                   met_by_arrivals(review->own, &loads, cells) | met_by_pool(review, &loads);
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        sp_real figure = sp_estimates_get(review->printed, forms[i].name);
        if (figure.known && !(forms[i].needs & ~met))
            sp_expect_fit(review, forms[i].name, figure.value * forms[i].tolerance_percent / 100);
    }
}
