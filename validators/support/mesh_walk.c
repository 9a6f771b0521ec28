#include "validators/support/mesh_walk.h"

#include <math.h>
#include <stdlib.h>

/* What can hold up the total: either side of the middle cut of x, the same of y, and one node. */
enum { HOT_NODE = 4, LIMITS };

/* The sources that send through a limit, and the least share of its flits that one of them does. */
typedef struct {
    double sources, least_share;
} limit;

static uint32_t side_of(const sp_mesh_config *mesh, int dimension)
{
    return dimension ? mesh->rows : mesh->columns;
}

static uint32_t position_of(const sp_mesh_config *mesh, int dimension, uint32_t node)
{
    return dimension ? node / mesh->columns : node % mesh->columns;
}

static void load_links(const sp_mesh_config *mesh, sp_mesh_walk *walk, int dimension, uint32_t node,
                       int steps, double flits)
{
    uint32_t k = side_of(mesh, dimension);
    uint32_t stride = dimension ? mesh->columns : 1;
    uint32_t at = position_of(mesh, dimension, node);
    sp_router_load *line = &walk->routers[node - at * stride];
    for (int left = abs(steps); left; left--) {
        line[(size_t)at * stride].link[dimension][steps < 0] += flits;
        at = (steps < 0 ? at + k - 1 : at + 1) % k;
    }
}

/* Moves flits from a node to a position of its row or column, and returns the links that takes. */
static int cross(const sp_mesh_config *mesh, sp_mesh_walk *walk, int dimension, uint32_t node,
                 uint32_t to, double flits)
{
    int k = (int)side_of(mesh, dimension);
    int direct = (int)position_of(mesh, dimension, to) - (int)position_of(mesh, dimension, node);
    int around = direct > 0 ? direct - k : direct + k;
    if (mesh->topology != SP_MESH_TORUS || abs(direct) < abs(around))
        around = direct;
    else if (abs(around) < abs(direct))
        direct = around;
    load_links(mesh, walk, dimension, node, direct, flits / 2);
    load_links(mesh, walk, dimension, node, around, flits / 2);
    return abs(direct);
}

static void walk_source(const sp_scenario *scenario, uint32_t source, sp_mesh_walk *walk,
                        limit *limits)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t hot = scenario->traffic.pattern == SP_HOTSPOT ? scenario->traffic.hotspot_port : 0;
    double through[LIMITS] = {0};
    double sent = 0;
    double all_hops = 0;
    for (uint32_t to = 0; to < sp_theory_mesh_nodes(mesh); to++) {
        double flits = sp_theory_mesh_rate(scenario, source, to);
        if (flits <= 0)
            continue;
        /* A host that finds every edge router idle enters at the destination's row. */
        uint32_t from = mesh->entry == SP_ENTRY_EDGE ? to - to % mesh->columns : source;
        uint32_t corner = from - from % mesh->columns + to % mesh->columns;
        double hops =
            cross(mesh, walk, 0, from, to, flits) + cross(mesh, walk, 1, corner, to, flits);
        walk->routers[from].injected += flits;
        walk->routers[to].ejected += flits;
        walk->hops_variance += flits * hops * hops;
        all_hops += flits * hops;
        sent += flits;
        through[HOT_NODE] += to == hot ? flits : 0;
        for (int d = 0; d < 2; d++) {
            bool is_low = position_of(mesh, d, from) < side_of(mesh, d) / 2;
            if (is_low != (position_of(mesh, d, to) < side_of(mesh, d) / 2))
                through[2 * d + is_low] += flits;
        }
    }
    for (int i = 0; i < LIMITS; i++)
        if (through[i] > 0) {
            double share = through[i] / sent;
            limits[i].least_share =
                limits[i].sources > 0 ? fmin(limits[i].least_share, share) : share;
            limits[i].sources++;
        }
    walk->flits += sent;
    walk->bounds.mean_hops += all_hops;
    walk->bounds.least_mean_hops = fmin(walk->bounds.least_mean_hops, all_hops / sent);
}

/* Under adaptive routing, only the mean over links that can stand in for each other is certain. */
static double busiest_link(const sp_mesh_config *mesh, const sp_mesh_walk *walk, int dimension)
{
    uint32_t k = side_of(mesh, dimension);
    uint32_t lines = side_of(mesh, !dimension);
    double of_links = 0;
    double of_cuts = 0;
    double of_all = 0;
    for (uint32_t at = 0; at < k; at++)
        for (int is_down = 0; is_down < 2; is_down++) {
            double cut = 0;
            for (uint32_t line = 0; line < lines; line++) {
                uint32_t node = dimension ? at * lines + line : line * k + at;
                cut += walk->routers[node].link[dimension][is_down];
                of_links = fmax(of_links, walk->routers[node].link[dimension][is_down]);
            }
            of_cuts = fmax(of_cuts, cut / lines);
            of_all += cut / lines / k / 2;
        }
    return mesh->routing == SP_ROUTING_XY    ? of_links
           : mesh->topology == SP_MESH_TORUS ? of_all
                                             : of_cuts;
}

/* The flits a cycle that the sources of a limit lose to it, at the least. */
static double lost_at(limit at, double links)
{
    return at.sources > 0 ? fdim(at.sources, links / at.least_share) : 0;
}

bool sp_mesh_walk_of(const sp_scenario *scenario, sp_arena **arena, sp_mesh_walk *walk)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    uint32_t nodes = sp_theory_mesh_nodes(mesh);
    *walk = (sp_mesh_walk){sp_arena_take(arena, nodes, sizeof *walk->routers),
                           .bounds.least_mean_hops = INFINITY};
    if (!walk->routers)
        return false;
    limit limits[LIMITS] = {{0}};
    double senders = 0;
    double busiest = 0;
    for (uint32_t source = 0; source < nodes; source++) {
        double weight = sp_theory_mesh_source_weight(scenario, source);
        if (weight > 0)
            walk_source(scenario, source, walk, limits);
        senders += weight > 0;
        busiest = fmax(busiest, weight);
    }
    walk->bounds.mean_hops /= walk->flits;
    walk->hops_variance = fdim(walk->hops_variance / walk->flits, pow(walk->bounds.mean_hops, 2));
    for (uint32_t node = 0; node < nodes; node++)
        busiest = fmax(busiest, walk->routers[node].ejected);
    /* A host may enter at any row, so nothing is certain of its links. */
    double lost_at_cuts = 0;
    double lost_at_node = mesh->entry == SP_ENTRY_EDGE ? 0 : lost_at(limits[HOT_NODE], 1);
    for (int d = 0; d < 2 && mesh->entry != SP_ENTRY_EDGE; d++) {
        double links = side_of(mesh, !d) * (mesh->topology == SP_MESH_TORUS ? 2.0 : 1.0);
        const limit *sides = limits + 2 * (size_t)d;
        busiest = fmax(busiest, busiest_link(mesh, walk, d));
        lost_at_cuts = fmax(lost_at_cuts, lost_at(sides[0], links) + lost_at(sides[1], links));
    }
    walk->bounds.limited_by = mesh->entry == SP_ENTRY_EDGE         ? "the edge routers"
                              : lost_at_node > lost_at_cuts + 1e-9 ? "the busiest node's ports"
                              : lost_at_cuts > 1e-9                ? "the bisection's links"
                                                                   : "the nodes' ports";
    walk->bounds.load = 1 / busiest;
    walk->bounds.flits = senders - fmax(lost_at_cuts, lost_at_node);
    return true;
}
