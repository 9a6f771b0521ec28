#include "theory/mesh.h"

#include <math.h>

double sp_mesh_packet_flits(const sp_scenario *scenario)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    if (traffic->packet_flits.known)
        return (double)traffic->packet_flits.value;
    return ceil((double)traffic->packet_bytes.value / scenario->mesh.flit_bytes);
}

/* Under uniform traffic, a cut that leaves a and b of k columns has a share 2ab / k^2 of all flits
 * cross it, on `lanes` links each way. */
static double bisection_flits(const sp_mesh_config *mesh, uint32_t k, uint32_t lanes)
{
    uint32_t a = k / 2;
    double links = lanes * (mesh->topology == SP_MESH_TORUS ? 2.0 : 1.0);
    return a ? links * k * k / ((double)a * (k - a)) : INFINITY;
}

double sp_mesh_throughput_bound(const sp_scenario *scenario, const char **limited_by)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    *limited_by = "the edge routers";
    if (mesh->entry == SP_ENTRY_EDGE)
        return (double)mesh->rows * mesh->flit_bytes;
    double nodes = (double)mesh->columns * mesh->rows;
    double cut = fmin(bisection_flits(mesh, mesh->columns, mesh->rows),
                      bisection_flits(mesh, mesh->rows, mesh->columns));
    bool is_cut = scenario->traffic.pattern == SP_UNIFORM && cut < nodes;
    *limited_by = is_cut ? "the bisection" : "the nodes' ports";
    return (is_cut ? cut : nodes) * mesh->flit_bytes;
}

static bool locate(const sp_mesh_config *mesh, sp_place *place)
{
    if (place->kind == SP_AT_INDEX)
        *place = (sp_place){SP_AT_COORDINATES, .column = place->index % mesh->columns,
                            .row = place->index / mesh->columns};
    return place->kind == SP_AT_COORDINATES && place->column < mesh->columns &&
           place->row < mesh->rows;
}

static double distance(const sp_mesh_config *mesh, double a, double b, uint32_t k)
{
    return mesh->topology == SP_MESH_TORUS ? fmin(fabs(a - b), k - fabs(a - b)) : fabs(a - b);
}

bool sp_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops)
{
    if (!locate(mesh, &from) || !locate(mesh, &to))
        return false;
    *hops = distance(mesh, from.column, to.column, mesh->columns) +
            distance(mesh, from.row, to.row, mesh->rows);
    return true;
}

static double mean_from_first(const sp_mesh_config *mesh, uint32_t k)
{
    double sum = 0;
    for (uint32_t i = 0; i < k; i++)
        sum += distance(mesh, 0, i, k);
    return sum / k;
}

static double mean_between(const sp_mesh_config *mesh, uint32_t k)
{
    return mesh->topology == SP_MESH_TORUS ? mean_from_first(mesh, k) : (k - 1.0 / k) / 3;
}

double sp_mesh_mean_hops(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    if (scenario->traffic.pattern != SP_UNIFORM)
        return 0;
    /* From the edge, the selector may pick the destination's own row. */
    if (mesh->entry == SP_ENTRY_EDGE)
        return mean_from_first(mesh, mesh->columns);
    return mean_between(mesh, mesh->columns) + mean_between(mesh, mesh->rows);
}

double sp_mesh_diameter(const sp_mesh_config *mesh)
{
    uint32_t around = mesh->columns / 2 + mesh->rows / 2;
    return mesh->topology == SP_MESH_TORUS ? around : mesh->columns + mesh->rows - 2;
}

static double cycles_per_hop(const sp_router_config *router)
{
    return fmax(1, router->route_cycles + router->vc_alloc_cycles + router->switch_alloc_cycles +
                       router->crossbar_cycles + router->link_cycles);
}

double sp_mesh_least_cycles(const sp_scenario *scenario, double hops)
{
    return hops * cycles_per_hop(&scenario->mesh.router) +
           fmax(sp_mesh_packet_flits(scenario) - 1, 0);
}

/* A packet that needs no link still passes one router. */
double sp_mesh_most_cycles(const sp_scenario *scenario, double hops)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    hops = fmax(hops, 1);
    if (!mesh->buffer_flits)
        return INFINITY;
    return sp_mesh_least_cycles(scenario, hops) + 2 * hops * mesh->vcs * mesh->buffer_flits;
}
