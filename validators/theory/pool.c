/* Layer 1, for one switch: what a record shows of how the pool is divided. */
#include "base/units.h"
#include "theory/buffer.h"
#include "validators/check.h"

/* How many queues the traffic can reach, at most. */
static uint64_t queues_in_use(const sp_scenario *scenario, uint32_t priorities)
{
    sp_theory_port_loads loads = sp_theory_port_loads_of(scenario);
    uint64_t classes = (uint64_t)__builtin_popcount(priorities);
    const uint64_t counts[] = {[SP_VOQ] = (uint64_t)loads.inputs * loads.outputs,
                               [SP_FIFO] = loads.inputs,
                               [SP_OUTPUT_QUEUED] = loads.outputs};
    return classes * counts[scenario->switch_config.input_buffer.architecture];
}

/* Queues hold the most together if they fill one after another, each up to the threshold that the
 * earlier ones have left it. The threshold is taken before the last packet is in. */
static double most_held_bytes(const sp_theory_buffer_plan *plan, uint64_t queues, double largest)
{
    double pool = (double)plan->shared_bytes;

    if (plan->alpha < 1e-6)
        return fmin(pool, (double)queues * (plan->queue_base_bytes + plan->alpha * pool));
    double limit = pool + largest + plan->queue_base_bytes / plan->alpha;
    return fmin(pool, limit * (1 - pow(1 + plan->alpha, -(double)queues)));
}

static void compare_own_sizes(const sp_groups *groups, sp_theory_buffer_plan plan,
                              sp_verdict *verdict)
{
    double peak_bytes = groups->buffer.peak_usage_mb.value * SP_MB;
    double share = peak_bytes / (double)plan.pool_bytes;
    sp_compare_near(verdict, groups->buffer.peak_utilization.value, share, 1e-14 * share,
                    "buffer.peak_utilization is %.12g; %.0f bytes of a pool of %.0f are %.12g",
                    groups->buffer.peak_utilization.value, peak_bytes, (double)plan.pool_bytes,
                    share);

    sp_real headroom_kb = groups->congestion.pfc_headroom_kb;
    sp_compare(verdict, headroom_kb.known == (plan.lossless != 0), headroom_kb.known,
               plan.lossless != 0, "%s priority in use is lossless, but the record has %s headroom",
               plan.lossless ? "a" : "no", headroom_kb.known ? "a" : "no");
    sp_compare_near(verdict, headroom_kb.value * SP_KB, (double)plan.headroom_bytes, 0,
                    "congestion.pfc_headroom_kb is %.0f bytes; the manual's formula gives %.0f",
                    headroom_kb.value * SP_KB, (double)plan.headroom_bytes);
}

/* Another simulator's scenario may have left the sharing rule at its default without meaning it. */
static void compare_thresholds(const sp_check_context *context, double peak_bytes, double most,
                               sp_verdict *verdict)
{
    const sp_switch_config *design = &context->scenario->switch_config;
    bool may_be_unstated = !context->is_exact && design->input_buffer.alpha == 1 &&
                           design->input_buffer.sharing_mode == SP_DYNAMIC_THRESHOLD;
    double allowed = most * (1 + 1e-6 + context->tolerances.units);
    if (peak_bytes > allowed && may_be_unstated)
        sp_doubt(verdict, peak_bytes, most,
                 "the pool held %.0f bytes; with the default input_buffer.alpha of 1, the queues "
                 "in use can hold %.0f. State the alpha of your switch",
                 peak_bytes, most);
    else
        sp_compare_by(verdict, peak_bytes <= allowed, most - peak_bytes, peak_bytes, most,
                      "the pool held %.0f bytes; the thresholds of the queues in use allow %.0f",
                      peak_bytes, most);
}

static void check_pool(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_buffer_metrics *buffer = &context->groups->buffer;
    if (!context->is_part && scenario->switch_config.input_buffer.total_buffer_mb.known &&
        (buffer->peak_usage_mb.known || buffer->peak_utilization.known)) {
        sp_theory_traffic_profile profile = sp_theory_traffic_profile_of(scenario);
        sp_theory_buffer_plan plan = sp_theory_buffer_plan_of(&scenario->switch_config, &profile);
        double peak_bytes = buffer->peak_usage_mb.known
                                ? buffer->peak_usage_mb.value * SP_MB
                                : buffer->peak_utilization.value * (double)plan.pool_bytes;
        if (context->is_exact)
            compare_own_sizes(context->groups, plan, verdict);
        if (!plan.lossless)
            compare_thresholds(context, peak_bytes,
                               most_held_bytes(&plan, queues_in_use(scenario, profile.priorities),
                                               profile.largest_bytes),
                               verdict);
    }
    sp_otherwise_needs(verdict, "a lossy switch with total_buffer_mb, and buffer.peak_usage_mb");
}

const sp_check sp_pool_checks[] = {
    {"theory.pool", "The pool and its headroom have their sizes, and no threshold is passed",
     .judge = check_pool},
    {0}};
