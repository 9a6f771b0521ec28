/* Holds a mesh's record to the limits of its scenario: links, credits and buffers. */
#include "base/text.h"
#include "validators/foreign/foreign.h"
#include "validators/support/mesh_walk.h"

/* No credit comes round sooner than a flit crosses to the next router and the credit returns. */
static double link_flits_a_cycle(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_router_costs costs = sp_router_costs_of(&mesh->router);
    double loop = costs.hop - costs.head + mesh->router.credit_cycles;
    double credits = mesh->buffer_flits ? (double)mesh->vcs * mesh->buffer_flits : INFINITY;
    return fmin(1.0 / sp_convention_count(scenario->conventions.cycles_per_flit), credits / loop);
}

/* What is offered to a link beyond its capacity is not delivered. A route uses one row in one
 * direction, so the excesses of the busiest link of each add up; and so do those of the columns. */
static double excess_of(const sp_scenario *scenario, const sp_mesh_walk *walk, int dimension,
                        double load, double capacity)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t lines = dimension ? mesh->columns : mesh->rows;
    uint32_t side = dimension ? mesh->rows : mesh->columns;
    double excess = 0;
    for (uint32_t way = 0; way < 2 * lines; way++) {
        double busiest = 0;
        for (uint32_t at = 0; at < side; at++) {
            uint32_t node = dimension ? at * mesh->columns + way / 2 : way / 2 * mesh->columns + at;
            busiest = fmax(busiest, walk->routers[node].link[dimension][way % 2]);
        }
        excess += fdim(busiest * load, capacity);
    }
    return excess;
}

void sp_check_link_capacity(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    sp_real delivered = sp_delivered_ratio(context);
    if (!sp_mesh_has_load(scenario) || !delivered.known) {
        sp_otherwise_needs(verdict, "a pattern at a load, and a throughput");
        return;
    }
    double nodes = sp_theory_mesh_nodes(&scenario->mesh);
    double load = sp_theory_mesh_load(scenario).value;
    double margin = 1 + context->tolerances.throughput;
    double link = link_flits_a_cycle(scenario);
    double bound = sp_mesh_bounds_of(scenario).load;
    double excess =
        fdim(load / bound, margin) / sp_convention_count(scenario->conventions.cycles_per_flit);
    sp_arena *arena = NULL;
    sp_mesh_walk walk;
    if (load > bound * link && sp_mesh_can_be_walked(scenario) &&
        sp_mesh_walk_of(scenario, &arena, &walk))
        for (int dimension = 0; dimension < 2; dimension++)
            excess = fmax(excess, excess_of(scenario, &walk, dimension, load, link * margin));
    sp_arena_free(&arena);
    /* consistency.offered_load judges a load that is a little off, so here it counts as given. */
    double asked = sp_theory_mesh_offered_ratio(scenario).value;
    double offered = fmax(asked, context->groups->throughput.offered_ratio.value) * nodes;
    double most = (offered - excess + sp_mesh_rate_noise(context, offered)) / nodes;
    if (excess > 0)
        sp_compare_by(verdict, delivered.value <= most, most - delivered.value, delivered.value,
                      (offered - excess) / nodes,
                      "%.6g of the line rate is delivered; the pattern overloads links that carry "
                      "%.4g flits a cycle, so at most %.6g can be",
                      delivered.value, link, (offered - excess) / nodes);
    else
        sp_verdict_set(verdict, SP_PASS,
                       "no link is offered more than the %.4g flits a cycle that it carries", link);
}

static void compare_inside(sp_verdict *verdict, const char *what, sp_real inside, double capacity)
{
    if (inside.known)
        sp_compare_by(verdict, inside.value >= 0 && inside.value <= capacity,
                      capacity - inside.value, inside.value, capacity,
                      "%s is %.6g; the buffers and links hold 0 to %.6g flits", what, inside.value,
                      capacity);
}

static sp_real real_of(sp_count count)
{
    return (sp_real){count.known, (double)count.value};
}

void sp_check_mesh_occupancy(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    const sp_groups *groups = context->groups;
    if (scenario->system != SP_MESH || !scenario->mesh.buffer_flits) {
        sp_otherwise_needs(verdict, "mesh.buffer_flits");
        return;
    }
    double capacity = sp_mesh_capacity_flits(scenario);
    compare_inside(verdict, "occupancy.average_flits", groups->occupancy.average_flits, capacity);
    compare_inside(verdict, "occupancy.average_packets", groups->occupancy.average_packets,
                   capacity);
    compare_inside(verdict, "flits.in_flight_start", real_of(groups->flits.in_flight_start),
                   capacity);
    compare_inside(verdict, "flits.in_flight_end", real_of(groups->flits.in_flight_end), capacity);
    compare_inside(verdict, "packets.in_flight_start", real_of(groups->packets.in_flight_start),
                   capacity);
    compare_inside(verdict, "packets.in_flight_end", real_of(groups->packets.in_flight_end),
                   capacity);

    /* By Little's law, in a window that is long enough for it. A packet that is inside holds at
     * least one slot. */
    sp_real rate = sp_delivered_ratio(context);
    sp_real window = sp_window_cycles(context);
    sp_real flit = groups->latency.flit_cycles;
    sp_real packet = groups->latency.network_cycles;
    rate.value *= sp_theory_mesh_nodes(&scenario->mesh);
    rate.known &= !window.known || window.value >= 10 * fmax(flit.value, packet.value);
    capacity *= 1 + context->tolerances.littles_law;
    compare_inside(verdict, "throughput x latency.flit_cycles",
                   (sp_real){rate.known && flit.known, rate.value * flit.value}, capacity);
    compare_inside(verdict, "packets a cycle x latency.network_cycles",
                   (sp_real){rate.known && packet.known && sp_theory_mesh_sizes_of(scenario).stated,
                             rate.value / sp_theory_mesh_sizes_of(scenario).mean * packet.value},
                   capacity);
    sp_otherwise_needs(verdict,
                       "occupancy.average_flits, or a throughput with latency.flit_cycles");
}

void sp_check_light_load(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_scenario *scenario = context->scenario;
    if (!sp_mesh_is_lightly_loaded(scenario)) {
        sp_otherwise_inapplicable(verdict, "a load that is far below saturation");
        return;
    }
    double load = sp_theory_mesh_load(scenario).value;
    if (context->metrics->state == SP_SATURATED)
        sp_compare(
            verdict, false, load, 0,
            "the state is given as saturated, at a load of %.4g that any such router carries",
            load);
    /* A packet may wait for the rest of its burst, and for another burst. */
    double packets =
        sp_theory_mesh_burst_flits(scenario) / sp_theory_mesh_sizes_of(scenario).largest;
    double most = (2 + 2 * packets) * sp_mesh_crossing_cycles(scenario);
    const sp_latency_metrics *latency = &context->groups->latency;
    const sp_real means[] = {sp_mean_latency_cycles(context), latency->network_cycles,
                             latency->flit_cycles, sp_in_cycles(context, latency->p50_ns)};
    for (size_t i = 0; i < SP_LENGTH(means); i++)
        if (means[i].known)
            sp_compare_by(verdict, means[i].value <= most, most - means[i].value, means[i].value,
                          most,
                          "latency is %.6g cycles; at a load of %.4g, far below saturation, it is "
                          "at most %.6g",
                          means[i].value, load, most);
    sp_otherwise_needs(verdict, "latency.average_cycles");
}

void sp_check_mesh_drops(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_groups *groups = context->groups;
    if (context->scenario->system != SP_MESH) {
        sp_otherwise_needs(verdict, "a mesh");
        return;
    }
    sp_expect_none(verdict, "flits", "dropped", groups->flits.dropped);
    sp_expect_none(verdict, "packets", "dropped", groups->packets.dropped);
    sp_expect_none(verdict, "buffer", "overflow_count", groups->buffer.overflow_count);
    for (size_t i = 0; i < context->metrics->inputs.count; i++)
        sp_expect_none(verdict, "inputs[]", "dropped_bytes",
                       context->metrics->inputs.items[i].dropped_bytes);
    for (size_t i = 0; i < context->metrics->flows.count; i++)
        sp_expect_none(verdict, "flows[]", "dropped_bytes",
                       context->metrics->flows.items[i].dropped_bytes);
    sp_real rate = groups->buffer.drop_rate;
    if (rate.known)
        sp_compare(verdict, rate.value == 0, rate.value, 0, "buffer.drop_rate is %g", rate.value);
    if (verdict->outcome == SP_FAIL)
        sp_append(verdict->message, sizeof verdict->message,
                  ", although a flit moves only when there is room for it");
    sp_otherwise_inapplicable(verdict, "a count of drops");
}
