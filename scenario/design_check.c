/* What the traffic of a design in RTL may ask for. The limits that depend on the widths of its pins
 * are checked when it has been built. */
#include "scenario/config_check.h"

#include "base/units.h"

static const char *unsupported_key(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    return traffic->classes.count            ? "traffic.classes"
           : traffic->priority               ? "traffic.priority"
           : traffic->size_cdf.count         ? "traffic.size_cdf"
           : traffic->sizes != SP_FIXED_SIZE ? "traffic.sizes"
           : traffic->overhead_bytes         ? "traffic.overhead_bytes"
           : scenario->events.count          ? "events"
                                             : NULL;
}

static bool check_matrix(const sp_scenario *scenario, sp_error *error)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    const sp_design_config *design = &scenario->design;
    if (traffic->matrix.count != design->inputs)
        return sp_fail(error, "traffic.matrix: expected %u rows, one for each input, got %zu",
                       design->inputs, traffic->matrix.count);
    for (size_t i = 0; i < design->inputs; i++) {
        const sp_reals *row = &traffic->matrix.items[i];
        double load = 0;
        for (size_t j = 0; j < row->count; j++)
            load += row->items[j] * (traffic->load.known ? traffic->load.value : 1);
        if (row->count != design->outputs || load > 1 + 1e-9)
            return sp_fail(error,
                           "traffic.matrix[%zu]: expected %u rates that add up to at most 1; got "
                           "%zu that add up to %g",
                           i, design->outputs, row->count, load);
    }
    return true;
}

static bool check_flows(const sp_scenario *scenario, sp_error *error)
{
    const sp_design_config *design = &scenario->design;
    for (size_t i = 0; i < scenario->traffic.flows.count; i++) {
        const sp_flow *flow = &scenario->traffic.flows.items[i];
        if (flow->from >= design->inputs)
            return sp_fail(error, "traffic.flows[%zu].from: there is no input %u; expected 0 to %u",
                           i, flow->from, design->inputs - 1);
        if (flow->to >= design->outputs)
            return sp_fail(error, "traffic.flows[%zu].to: there is no output %u; expected 0 to %u",
                           i, flow->to, design->outputs - 1);
    }
    return true;
}

bool sp_design_check(const sp_scenario *scenario, sp_error *error)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    const sp_design_config *design = &scenario->design;
    uint32_t routers = design->columns * design->rows;
    if (!design->inputs || !design->outputs || !(design->clock_frequency_mhz >= 1) ||
        ((design->columns || design->rows) &&
         (routers != design->inputs || routers != design->outputs)))
        return sp_fail(error, "design: expected a clock, and ports or a mesh with as many nodes");
    if (unsupported_key(scenario))
        return sp_fail(error,
                       "%s: RTL cannot be given it; expected packet_flits, packet_bytes or "
                       "size_mix, in one class",
                       unsupported_key(scenario));
    if (traffic->arrivals == SP_ON_OFF)
        return sp_fail(error, "traffic.arrivals: expected bernoulli, poisson or bursty for RTL");
    sp_pattern pattern = traffic->pattern;
    if (pattern == SP_BIT_REVERSE || pattern == SP_SHUFFLE || pattern == SP_NEIGHBOR ||
        pattern == SP_ASYMMETRIC || pattern == SP_NEXT_GROUP)
        return sp_fail(error, "traffic.pattern: only our model of a mesh has this one; expected "
                              "one that a switch has, or a matrix");
    if (routers && traffic->pattern == SP_TRANSPOSE && design->columns != design->rows)
        return sp_fail(error, "traffic.pattern: transpose expects a square mesh");
    if (traffic->pattern == SP_MATRIX && !traffic->flows.count)
        return check_matrix(scenario, error) && sp_check_size_choice(traffic, error);
    uint32_t ports = traffic->pattern == SP_INCAST ? design->inputs
                     : traffic->pattern == SP_HOTSPOT
                         ? design->outputs
                         : (uint32_t)sp_max(design->inputs, design->outputs);
    return sp_check_pattern(traffic, ports, routers ? "node" : "port", error) &&
           check_flows(scenario, error) && sp_check_size_choice(traffic, error);
}
