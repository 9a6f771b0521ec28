/* Whether a run of RTL was sound, and was the run that was asked for. */
#include "validators/support/design.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A failure takes the id of the check that `cosim` has for it. */
static void check_scoreboard(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_design_metrics *design = &context->metrics->design;
    if (design->failure) {
        verdict->id = design->failed_check ? design->failed_check : verdict->id;
        sp_verdict_set(verdict, design->broke_assumption ? SP_INCONCLUSIVE : SP_FAIL,
                       "cycle %" PRIu64 ": %s", design->failure_cycle.value, design->failure);
    } else if (context->groups->packets.received.value) {
        sp_verdict_set(verdict, SP_PASS, "%" PRIu64 " packets were checked, and none stayed inside",
                       design->checked_packets.value);
    } else {
        sp_verdict_set(verdict, SP_INCONCLUSIVE,
                       "no packet was delivered in the window; raise traffic.load or "
                       "run.measure_cycles");
    }
}

static double asked_of(const sp_traffic_config *traffic, uint32_t input)
{
    double share = traffic->pattern != SP_MATRIX;
    for (size_t o = 0; input < traffic->matrix.count && o < traffic->matrix.items[input].count; o++)
        share += traffic->matrix.items[input].items[o];
    return share * (traffic->load.known ? traffic->load.value : 1);
}

static double largest_flits(const sp_check_context *context)
{
    const sp_traffic_config *traffic = &context->scenario->traffic;
    const sp_design_metrics *design = &context->metrics->design;
    double bytes = (double)traffic->packet_bytes.value;
    for (size_t i = 0; i < traffic->size_mix.count; i++)
        bytes = fmax(bytes, traffic->size_mix.items[i].bytes);
    return (double)(design->least_flits.value + traffic->packet_flits.value) +
           8 * bytes / (double)design->input_bits.value;
}

/* An input that the pattern or the design's routes leave silent is not held to the load. */
static void check_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_traffic_config *traffic = &context->scenario->traffic;
    uint64_t waits = context->metrics->design.bench_wait_cycles.value;
    double cycles = sp_window_cycles(context).value;
    sp_port_flits inputs;
    sp_port_flits outputs;
    sp_design_port_flits(context->metrics, &inputs, &outputs);
    if (waits * 100 > context->groups->flits.sent.value)
        sp_doubt(verdict, (double)waits, 0,
                 "sources held packets back for %" PRIu64 " cycles, as the scoreboard could not "
                 "have told them from those inside, so the figures are not the design's own. Give "
                 "it wider data, or bind dut.egress.source",
                 waits);
    if (sp_traffic_is_finite(traffic)) {
        sp_otherwise_inapplicable(verdict, "traffic at a load");
        return;
    }
    double largest = largest_flits(context);
    sp_theory_size_facts sizes = {
        .mean_bytes = 1, .mean_square_bytes = largest, .largest_message_bytes = largest};
    for (uint32_t i = 0; i < context->scenario->design.inputs; i++) {
        double asked = asked_of(traffic, i);
        if (inputs.offered[i] > 0)
            sp_compare_near(verdict, inputs.offered[i] / cycles, asked,
                            sp_chance_bytes(traffic, &sizes, asked * cycles, 1) / cycles,
                            "input %u was offered %.4g flits a cycle; %.4g was asked for", i,
                            inputs.offered[i] / cycles, asked);
    }
    sp_otherwise_needs(verdict, "design.pairs of a run with traffic");
}

static void check_repeats(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario scenario = sp_design_case(experiment->scenario, 0.3);
    scenario.measure_cycles /= 5;
    const sp_metrics *first = sp_experiment_run(experiment, &scenario);
    const sp_metrics *second = first ? sp_experiment_run(experiment, &scenario) : NULL;
    if (second && first->digest && second->digest)
        sp_compare(verdict, strcmp(first->digest, second->digest) == 0, 0, 0,
                   "two runs with one seed have the digests %s and %s", first->digest,
                   second->digest);
}

const sp_check sp_design_consistency_checks[] = {
    {"consistency.scoreboard",
     "RTL: under load, each packet leaves once, whole and in order, and no port breaks its "
     "protocol",
     .judge = check_scoreboard},
    {"consistency.design_load", "RTL: each input that sends is offered the load that was asked for",
     .judge = check_load},
    {"consistency.design_repeats", "RTL: the same seed gives the same digest",
     .experiment = check_repeats},
    {0}};
