/* Tells a check that the system gives no occasion for from one that is a gap in the evidence. A
 * check that is not listed here applies to every system that its table suits. */
#include <string.h>

#include "base/text.h"
#include "validators/check.h"

static bool is_finite(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    return traffic->flows.count || traffic->flow_bytes.known || traffic->collective.op;
}

/* A metrics file need not describe its traffic, and then either kind is possible. */
static bool may_be_finite(const sp_scenario *scenario)
{
    return sp_traffic_is_finite(&scenario->traffic) || is_finite(scenario);
}

static bool may_be_endless(const sp_scenario *scenario)
{
    return !is_finite(scenario);
}

static bool has_collective(const sp_scenario *scenario)
{
    return scenario->traffic.collective.op;
}

static bool may_be_lossless(const sp_scenario *scenario)
{
    return scenario->system == SP_FABRIC ||
           (scenario->system == SP_SWITCH && scenario->switch_config.pfc.enabled);
}

static bool may_have_credits(const sp_scenario *scenario)
{
    return scenario->system != SP_SWITCH || scenario->switch_config.output_queue.enabled;
}

static bool has_pool(const sp_scenario *scenario)
{
    return scenario->switch_config.input_buffer.total_buffer_mb.known;
}

static const struct {
    const char *id;
    bool (*applies)(const sp_scenario *scenario);
} conditions[] = {
    {"theory.completion", may_be_finite},       {"theory.ideal_time", may_be_finite},
    {"theory.channel_load", may_be_endless},    {"theory.pool", has_pool},
    {"consistency.flows", may_be_finite},       {"consistency.delivery", may_be_finite},
    {"consistency.workload", may_be_finite},    {"consistency.dependencies", may_be_finite},
    {"consistency.slowdown", may_be_finite},    {"consistency.acks", may_be_finite},
    {"consistency.collective", has_collective}, {"consistency.offered_load", may_be_endless},
    {"consistency.lossless", may_be_lossless},  {"consistency.credits", may_have_credits}};

bool sp_check_applies(const char *id, const sp_scenario *scenario)
{
    for (size_t i = 0; scenario->system && i < SP_LENGTH(conditions); i++)
        if (strcmp(conditions[i].id, id) == 0)
            return conditions[i].applies(scenario);
    return true;
}
