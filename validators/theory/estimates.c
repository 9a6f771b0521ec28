/* The figures of an idle switch and of an incast, each from the time of a lone packet. */
#include "validators/theory/estimates.h"

#include "base/units.h"

/* The time of one packet to output 0 of an idle switch. A packet above the largest size is sent as
 * that size with an overhead. */
static double lone_ns(const sp_estimate_review *review, sp_switch_config config, uint32_t from,
                      uint64_t bytes)
{
    sp_scenario lone = sp_own_switch(review->experiment);
    sp_flow flow = {.from = from, .bytes = sp_min(bytes, SP_MAX_PACKET_BYTES)};
    lone.switch_config = config;
    sp_lift_buffer_limits(&lone.switch_config);
    lone.switch_config.backplane_bandwidth_tbps.known = false;
    sp_set_flows(&lone, &flow, 1, flow.bytes);
    lone.traffic.overhead_bytes = (uint32_t)(bytes - flow.bytes);
    const sp_metrics *metrics = sp_experiment_run(review->experiment, &lone);
    return metrics ? SP_READ(review->experiment, metrics, completion_ns) : 0;
}

/* A mean message may be too long for any packet. Then it is held to the formula for a lone packet,
 * which the other figures have held to runs. */
static void review_mean_latency(sp_estimate_review *review, const sp_switch_config *config)
{
    uint64_t bytes = (uint64_t)ceil(review->sizes.mean_bytes);
    double ns = bytes <= SP_MAX_PACKET_BYTES ? lone_ns(review, *config, 0, bytes)
                                             : sp_idle_latency_ns(config, 0, 0, bytes, 0);
    sp_expect_estimate(review, "mean_idle_latency", ns, SP_EXACT_NS, "a lone packet");
}

static void review_delays(sp_estimate_review *review)
{
    sp_switch_config config = review->own->switch_config;
    config.slow_ports.count = 0;
    uint64_t bytes = review->sizes.largest_bytes;
    double cables_ns = config.link_latency_ns + config.link_latency_ns;
    double idle_ns = lone_ns(review, config, 0, bytes);
    sp_expect_estimate(review, "idle_latency", idle_ns, SP_EXACT_NS, "a lone packet");
    if (!sp_traffic_is_finite(&review->own->traffic))
        review_mean_latency(review, &config);

    double byte_ns = sp_theory_period_ns(&config) / sp_theory_cell_bytes(&config);
    double alpha_ns = idle_ns + cables_ns - (double)bytes * byte_ns;
    sp_expect_estimate(review, "beta", byte_ns, 0, "a cell in each cycle");
    sp_expect_estimate(review, "alpha", alpha_ns, SP_EXACT_NS + 1e-12 * idle_ns, "a lone packet");
    /* Reduce-scatter and all-gather each take a step for every other rank. */
    double steps = 2 * (config.num_ports - 1.0);
    double part_bytes = review->sizes.largest_message_bytes / config.num_ports;
    sp_expect_estimate(review, "ring_all_reduce", steps * (alpha_ns + part_bytes * byte_ns),
                       steps * (SP_EXACT_NS + 1e-12 * idle_ns), "a lone message for each step");

    config.check_frames = false;
    config.forwarding = SP_STORE_AND_FORWARD;
    sp_expect_estimate(review, "store_and_forward", lone_ns(review, config, 0, bytes) + cables_ns,
                       SP_EXACT_NS, "a lone packet");
    config.forwarding = SP_CUT_THROUGH;
    sp_expect_estimate(review, "cut_through", lone_ns(review, config, 0, bytes) + cables_ns,
                       SP_EXACT_NS, "a lone packet");
}

/* The first packet takes its idle time, and the output then sends all else without a gap. While the
 * senders each send their message, the output has sent one. */
static void review_incast(sp_estimate_review *review)
{
    const sp_scenario *own = review->own;
    if (own->traffic.pattern != SP_INCAST || !own->traffic.flow_bytes.known)
        return;
    double each_bytes = (double)sp_theory_wire_bytes(&own->traffic, own->traffic.flow_bytes.value);
    double all_bytes = each_bytes * sp_theory_incast_senders(own);
    double first_ns = lone_ns(review, own->switch_config, 1, review->sizes.largest_bytes);
    double rest_ns =
        (all_bytes - review->sizes.largest_bytes) / (own->switch_config.port_bandwidth_gbps / 8);
    sp_expect_estimate(review, "incast_completion", first_ns + rest_ns, SP_EXACT_NS,
                       "a lone packet, with the rest behind it,");
    sp_expect_estimate(review, "incast_buffer", (all_bytes - each_bytes) / SP_MB, 0,
                       "what comes in less what goes out");
}

void sp_review_estimates(sp_experiment *experiment, const sp_estimates *printed,
                         sp_verdict *verdict)
{
    const sp_scenario *own = experiment->scenario;
    sp_estimate_review review = {experiment, verdict, own, sp_theory_size_facts_of(own),
                                 .printed = printed};
    review_delays(&review);
    review_incast(&review);
    if (!sp_traffic_is_finite(&own->traffic))
        sp_review_load_estimates(&review);
    sp_review_switch_fits(&review);
    sp_estimate_review_finish(&review);
}

static void check_estimates(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_estimates printed;
    sp_estimate_scenario(experiment->scenario, &printed);
    sp_review_estimates(experiment, &printed, verdict);
}

const sp_check sp_estimate_checks[] = {
    {"theory.estimates",
     "Each estimate for a switch agrees with a run made to fit it, or with a second derivation",
     .experiment = check_estimates},
    {0}};
