/* Bounds that hold for any design, whatever is inside it. */
#include "validators/support/design.h"

#include <math.h>

/* A packet counts when it ends, so those that were inside as the window opened come on top. */
static double inside_flits(const sp_check_context *context)
{
    return (double)context->groups->flits.in_flight_start.value;
}

static void check_ports(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_design_metrics *design = &context->metrics->design;
    const sp_design_config *config = &context->scenario->design;
    double cycles = sp_window_cycles(context).value;
    sp_port_flits inputs;
    sp_port_flits outputs;
    sp_design_port_flits(context->metrics, &inputs, &outputs);
    if (design->pairs.count && cycles > 0 && design->input_bits.value) {
        /* A narrower output needs one beat for a flit with few bytes, and more for a full one. */
        double per_beat =
            ceil((double)design->output_bits.value / (double)design->input_bits.value);
        for (uint32_t side = 0; side < 2; side++) {
            const sp_port_flits *ports = side ? &inputs : &outputs;
            uint32_t busiest = 0;
            for (uint32_t p = 0; p < (side ? config->inputs : config->outputs); p++)
                busiest = ports->received[p] > ports->received[busiest] ? p : busiest;
            double rate = ports->received[busiest] / cycles;
            double bound = side ? 1 : per_beat;
            double most = bound + inside_flits(context) / cycles;
            sp_compare_by(verdict, rate <= most, most - rate, rate, bound,
                          "the busiest %s, %u, carried %.4g flits a cycle; its pins allow %g",
                          side ? "input" : "output", busiest, rate, bound);
        }
    }
    sp_otherwise_needs(verdict, "design.pairs of a run with traffic");
}

static void check_latency(const sp_check_context *context, sp_verdict *verdict)
{
    const sp_design_metrics *design = &context->metrics->design;
    for (size_t p = 0; p < design->pairs.count; p++) {
        const sp_pair_metrics *pair = &design->pairs.items[p];
        if (!pair->latency_cycles.known || !pair->received_packets.value)
            continue;
        double least = (double)pair->received_flits.value / (double)pair->received_packets.value;
        double cycles = pair->latency_cycles.value;
        sp_compare_by(verdict, cycles >= least * (1 - 1e-9), cycles - least, cycles, least,
                      "from %u to %u a packet takes %.6g cycles; its beats alone need %.6g",
                      pair->from, pair->to, cycles, least);
    }
    sp_otherwise_needs(verdict, "design.pairs of a run that delivered a packet");
}

static uint32_t next_node(const sp_design_config *mesh, uint32_t at, uint32_t to)
{
    uint32_t x = at % mesh->columns;
    uint32_t to_x = to % mesh->columns;
    bool is_in_row = at / mesh->columns == to / mesh->columns;
    if (x != to_x && (is_in_row || !mesh->routes_y_first))
        return x < to_x ? at + 1 : at - 1;
    return at < to ? at + mesh->columns : at - mesh->columns;
}

/* The flits that each router and each of its links must have carried, by dimension order. */
typedef struct {
    double routers[SP_DESIGN_MOST_NODES], links[SP_DESIGN_MOST_NODES][4];
} mesh_flits;

static bool walk_routes(const sp_check_context *context, mesh_flits *flits, sp_verdict *verdict)
{
    const sp_design_config *mesh = &context->scenario->design;
    const sp_design_metrics *design = &context->metrics->design;
    *flits = (mesh_flits){0};
    if (!mesh->columns) {
        sp_otherwise_inapplicable(verdict, "a mesh");
        return false;
    }
    for (size_t p = 0; p < design->pairs.count; p++) {
        const sp_pair_metrics *pair = &design->pairs.items[p];
        double count = (double)pair->received_flits.value;
        if (pair->from >= mesh->inputs || pair->to >= mesh->inputs)
            continue;
        flits->routers[pair->from] += count;
        for (uint32_t at = pair->from, next = 0; at != pair->to; at = next) {
            next = next_node(mesh, at, pair->to);
            flits->links[at][2 * (next / mesh->columns == at / mesh->columns) + (next > at)] +=
                count;
            flits->routers[next] += count;
        }
    }
    if (!design->pairs.count)
        sp_otherwise_needs(verdict, "design.pairs of a run with traffic");
    return design->pairs.count;
}

static void check_links(const sp_check_context *context, sp_verdict *verdict)
{
    mesh_flits flits;
    double cycles = sp_window_cycles(context).value;
    if (!walk_routes(context, &flits, verdict))
        return;
    double busiest = 0;
    for (uint32_t node = 0; node < context->scenario->design.inputs; node++)
        for (uint32_t port = 0; port < 4; port++)
            busiest = fmax(busiest, flits.links[node][port] / cycles);
    double most = 1 + inside_flits(context) / cycles;
    sp_compare_by(verdict, busiest <= most, most - busiest, busiest, 1,
                  "what was delivered puts %.4g flits a cycle on the busiest link, which carries 1",
                  busiest);
}

static void check_routes(const sp_check_context *context, sp_verdict *verdict)
{
    mesh_flits flits;
    const sp_counts *counts = &context->groups->flits;
    if (!walk_routes(context, &flits, verdict))
        return;
    double edges =
        inside_flits(context) + (double)counts->in_flight_end.value + (double)counts->dropped.value;
    for (size_t r = 0; r < context->metrics->routers.count && r < SP_DESIGN_MOST_NODES; r++) {
        double seen = (double)context->metrics->routers.items[r].received.value;
        sp_compare_near(verdict, seen, flits.routers[r], edges,
                        "router %zu took %.0f flits; %s routing gives it %.0f +- %.0f", r, seen,
                        context->scenario->design.routes_y_first ? "yx" : "xy", flits.routers[r],
                        edges);
    }
    sp_otherwise_needs(verdict, "routers");
}

const sp_check sp_design_theory_checks[] = {
    {"theory.design_ports", "RTL: no input or output carries more than a beat a cycle",
     .judge = check_ports},
    {"theory.design_latency", "RTL: no packet takes fewer cycles than it has beats",
     .judge = check_latency},
    {"theory.design_links", "RTL in a mesh: what is delivered fits the busiest link",
     .judge = check_links},
    {"theory.design_routes", "RTL in a mesh: each router takes the flits that its routing gives it",
     .judge = check_routes},
    {0}};
