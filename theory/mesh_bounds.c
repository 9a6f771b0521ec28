/* Channel loads and cuts of a plane, for any pattern. Under XY a flit moves along its source's row
 * and then along its destination's column, so each dimension is a set of lines that are loaded
 * apart. */
#include <math.h>
#include <stdlib.h>

#include "theory/mesh_limit.h"
#include "theory/noc/noc.h"

typedef struct {
    uint32_t k, lines;
    /* For each line and direction, k + 1 differences whose running sum is each channel's load. */
    double *steps;
    double *mean_apart; /* from each position to a uniform one */
} dimension;

typedef struct {
    const sp_scenario *scenario;
    bool is_torus;
    dimension across[2];
    double *arriving; /* at each node, beyond its part of the uniform traffic */
    double uniform;   /* the uniform traffic of all sources */
    double weight, hops, least_hops, busiest_source;
    sp_mesh_limit cuts[2][2], hot_node;
    /* Of the source at hand: the shares that cross each middle cut, and that go to the hot node. */
    double crossing[2], hot_share, own_hops;
    uint32_t hot;
} traffic_sums;

static void load_span(double *steps, uint32_t k, uint32_t first, uint32_t length, double flits)
{
    uint32_t end = first + length;
    steps[first] += flits;
    steps[end > k ? end - k : end] -= flits;
    steps[0] += end > k ? flits : 0;
}

/* Returns the distance. Half way round a ring, half of the flits go in each direction. */
static uint32_t load_line(const traffic_sums *all, const dimension *along, uint32_t line,
                          uint32_t from, uint32_t to, double flits)
{
    uint32_t k = along->k;
    uint32_t up = (to + k - from) % k;
    double up_share = !all->is_torus ? to > from : 2 * up == k ? 0.5 : 2 * up < k;
    double *steps = &along->steps[2 * (size_t)line * (k + 1)];
    if (!up)
        return 0;
    load_span(steps, k, from, up, flits * up_share);
    load_span(steps + k + 1, k, to, k - up, flits * (1 - up_share));
    return up_share > 0 ? up : k - up;
}

static bool is_upper(const dimension *along, uint32_t position)
{
    return position >= along->k / 2;
}

static void send_to(traffic_sums *all, uint32_t from, uint32_t to, double share, double weight)
{
    const dimension *x = &all->across[0];
    const dimension *y = &all->across[1];
    double flits = share * weight;
    all->own_hops += share * (load_line(all, x, from / x->k, from % x->k, to % x->k, flits) +
                              load_line(all, y, to % x->k, from / x->k, to / x->k, flits));
    all->crossing[0] += share * (is_upper(x, from % x->k) != is_upper(x, to % x->k));
    all->crossing[1] += share * (is_upper(y, from / x->k) != is_upper(y, to / x->k));
    all->hot_share += share * (to == all->hot);
    all->arriving[to] += flits;
}

static void add_source(traffic_sums *all, uint32_t from, double weight)
{
    const sp_traffic_config *traffic = &all->scenario->traffic;
    uint32_t nodes = sp_theory_mesh_nodes(&all->scenario->mesh);
    sp_mesh_destinations targets = sp_mesh_destinations_of(all->scenario, from);
    double uniform = traffic->pattern == SP_MATRIX ? 0 : targets.uniform_share;
    all->crossing[0] = all->crossing[1] = all->own_hops = 0;
    all->hot_share = uniform / nodes;
    for (uint32_t to = 0; traffic->pattern == SP_MATRIX && to < nodes; to++)
        send_to(all, from, to, traffic->matrix.items[from].items[to] / weight, weight);
    for (uint32_t i = 0; i < 2; i++)
        send_to(all, from, targets.node[i], targets.share[i], weight);

    const uint32_t position[2] = {from % all->across[0].k, from / all->across[0].k};
    for (uint32_t d = 0; d < 2; d++) {
        const dimension *along = &all->across[d];
        bool side = is_upper(along, position[d]);
        uint32_t beyond = side ? along->k / 2 : along->k - along->k / 2;
        sp_note_limit(&all->cuts[d][side], all->crossing[d] + uniform * beyond / along->k);
        all->own_hops += uniform * along->mean_apart[position[d]];
    }
    sp_note_limit(&all->hot_node, all->hot_share);
    all->uniform += uniform * weight;
    all->weight += weight;
    all->hops += weight * all->own_hops;
    all->least_hops = fmin(all->least_hops, all->own_hops);
    all->busiest_source = fmax(all->busiest_source, weight);
}

/* All sources send the same uniform part, so it loads every line alike. It is kept in one extra
 * line, and added to the others later. */
static void load_uniformly(const traffic_sums *all, dimension *along)
{
    for (uint32_t from = 0; from < along->k; from++)
        for (uint32_t to = 0; to < along->k; to++)
            along->mean_apart[from] +=
                (double)load_line(all, along, along->lines, from, to, 1.0 / along->k) / along->k;
}

/* Adaptive routing may spread a flit over the parallel channels of a cut and, on a torus, over both
 * directions. So only the mean load of those channels is certain. */
static double busiest_channel(const traffic_sums *all, const dimension *along)
{
    const sp_mesh_config *mesh = &all->scenario->mesh;
    size_t stride = along->k + 1;
    for (size_t i = 0; i < 2 * stride * (along->lines + 1); i++)
        along->steps[i] += i % stride ? along->steps[i - 1] : 0;
    double busiest = 0;
    double busiest_cut = 0;
    double total = 0;
    for (size_t at = 0; at < 2 * stride; at++) {
        double even = along->steps[2 * stride * along->lines + at] * all->uniform /
                      sp_theory_mesh_nodes(mesh);
        double cut = 0;
        for (uint32_t line = 0; line < along->lines && at % stride < along->k; line++) {
            double flits = along->steps[2 * stride * line + at] + even;
            busiest = fmax(busiest, flits);
            cut += flits / along->lines;
        }
        busiest_cut = fmax(busiest_cut, cut);
        total += cut;
    }
    if (mesh->routing == SP_ROUTING_XY && all->scenario->conventions.routes <= SP_ROUTES_AS_ROUTING)
        return busiest;
    return all->is_torus ? total / (2 * along->k) : busiest_cut;
}

static void conclude(traffic_sums *all, sp_mesh_bounds *bounds)
{
    const sp_mesh_config *mesh = &all->scenario->mesh;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    double senders = 0;
    load_uniformly(all, &all->across[0]);
    load_uniformly(all, &all->across[1]);
    for (uint32_t from = 0; from < nodes; from++) {
        double weight = sp_theory_mesh_source_weight(all->scenario, from);
        if (weight > 0)
            add_source(all, from, weight);
        senders += weight > 0;
    }
    if (senders <= 0)
        return;
    double busiest = all->busiest_source;
    for (uint32_t node = 0; node < nodes; node++)
        busiest = fmax(busiest, all->arriving[node] + all->uniform / nodes);
    for (uint32_t d = 0; d < 2; d++) {
        busiest = fmax(busiest, busiest_channel(all, &all->across[d]));
        sp_apply_limit(bounds, senders, all->cuts[d], 2, sp_mesh_facts_of(mesh).bisection[d],
                       "the bisection's links");
    }
    sp_apply_limit(bounds, senders, &all->hot_node, 1, 1, "the busiest node's ports");
    bounds->load = 1 / busiest;
    bounds->mean_hops = all->hops / all->weight;
    bounds->least_mean_hops = all->least_hops;
    bounds->is_exact = true;
}

/* The selector may pick the destination's own row, so only the columns are certain. */
static sp_mesh_bounds edge_bounds(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_mesh_bounds bounds = {1, mesh->rows, 1, .limited_by = "the edge routers"};
    if (scenario->traffic.pattern != SP_UNIFORM && scenario->traffic.pattern != SP_HOTSPOT)
        return bounds;
    sp_mesh_destinations targets = sp_mesh_destinations_of(scenario, 0);
    double hot_share = targets.share[0] + targets.uniform_share / sp_theory_mesh_nodes(mesh);
    bounds.load = fmin(1, 1 / (hot_share * mesh->rows));
    bounds.mean_hops =
        targets.share[0] * sp_theory_mesh_distance(mesh, 0, targets.node[0] % mesh->columns);
    for (uint32_t column = 0; column < mesh->columns; column++)
        bounds.mean_hops +=
            targets.uniform_share * sp_theory_mesh_distance(mesh, 0, column) / mesh->columns;
    bounds.least_mean_hops = bounds.mean_hops;
    return bounds;
}

static sp_mesh_bounds bounds_at_full_rate(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    sp_pattern pattern = scenario->traffic.pattern;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    if (!sp_theory_mesh_has_planar_routes(mesh))
        return sp_noc_bounds_of(scenario);
    if (mesh->entry == SP_ENTRY_EDGE)
        return edge_bounds(scenario);
    sp_mesh_bounds bounds = {1, nodes, 1, .limited_by = "the nodes' ports"};
    /* With one message from each source, nothing keeps to the pattern's proportions. */
    if (pattern == SP_NO_PATTERN || pattern == SP_PERMUTATION || scenario->traffic.flow_bytes.known)
        return bounds;
    traffic_sums all = {
        scenario,
        mesh->topology == SP_MESH_TORUS,
        {{mesh->columns, .lines = mesh->rows}, {mesh->rows, .lines = mesh->columns}},
        .least_hops = INFINITY,
        .hot = pattern == SP_HOTSPOT ? scenario->traffic.hotspot_port : 0};
    size_t steps = 2 * (size_t)(mesh->columns + 1) * (mesh->rows + 1);
    double *memory = calloc(2 * steps + mesh->columns + mesh->rows + nodes, sizeof *memory);
    if (!memory)
        return bounds;
    all.across[0].steps = memory;
    all.across[1].steps = memory + steps;
    all.across[0].mean_apart = memory + 2 * steps;
    all.across[1].mean_apart = all.across[0].mean_apart + mesh->columns;
    all.arriving = all.across[1].mean_apart + mesh->rows;
    conclude(&all, &bounds);
    free(memory);
    return bounds;
}

sp_mesh_bounds sp_mesh_bounds_of(const sp_scenario *scenario)
{
    sp_mesh_bounds bounds = bounds_at_full_rate(scenario);
    uint32_t cycles = sp_convention_count(scenario->conventions.cycles_per_flit);
    bounds.load /= cycles;
    bounds.flits /= cycles;
    return bounds;
}
