/* A mesh, a torus and a flattened butterfly are Cartesian products: of paths, of cycles and of
 * complete graphs. So their facts follow from those of one line of k routers. */
#include <math.h>
#include <stdlib.h>

#include "theory/noc/noc.h"

static uint32_t dimensions_of(const sp_mesh_config *mesh)
{
    return (uint32_t)mesh->depths.count + 2;
}

static uint32_t side_of(const sp_mesh_config *mesh, uint32_t dimension)
{
    return dimension >= 2 ? mesh->depths.items[dimension - 2]
           : dimension    ? mesh->rows
                          : mesh->columns;
}

/* How far apart the numbers of two neighbours in this dimension are. */
static uint32_t stride_of(const sp_mesh_config *mesh, uint32_t dimension)
{
    uint32_t stride = 1;
    while (dimension)
        stride *= side_of(mesh, --dimension);
    return stride;
}

static uint32_t routers(const sp_mesh_config *mesh)
{
    return stride_of(mesh, dimensions_of(mesh));
}

static uint32_t nodes(const sp_mesh_config *mesh)
{
    return routers(mesh) * sp_count_or(mesh->concentration, 1);
}

static sp_mesh_facts line_facts(const sp_mesh_config *mesh, uint32_t k)
{
    if (k == 1)
        return (sp_mesh_facts){0};
    if (mesh->topology == SP_MESH_TORUS)
        return (sp_mesh_facts){.links = 2 * k,
                               .degree = 2,
                               .diameter = k / 2,
                               .mean_distance = floor(k * (k / 4.0)) / k,
                               .cut_links = 2};
    if (mesh->topology == SP_MESH_FLATTENED_BUTTERFLY)
        return (sp_mesh_facts){.links = k * (k - 1),
                               .degree = k - 1,
                               .diameter = 1,
                               .mean_distance = 1 - 1.0 / k,
                               .cut_links = k * k / 4};
    return (sp_mesh_facts){.links = 2 * (k - 1),
                           .degree = k == 2 ? 1 : 2,
                           .diameter = k - 1,
                           .mean_distance = (k - 1.0 / k) / 3,
                           .cut_links = 1};
}

/* The links of a ring can wait for each other in a cycle if a route takes two of them. */
static uint32_t vc_classes(const sp_mesh_config *mesh)
{
    for (uint32_t d = 0; d < dimensions_of(mesh); d++)
        if (mesh->topology == SP_MESH_TORUS && line_facts(mesh, side_of(mesh, d)).diameter >= 2)
            return 2;
    return 1;
}

static uint32_t links_across(const sp_noc *noc, uint32_t dimension)
{
    uint32_t k = side_of(noc->mesh, dimension);
    return line_facts(noc->mesh, k).cut_links * (noc->routers / k);
}

static uint32_t narrowest_dimension(const sp_noc *noc)
{
    uint32_t best = 0;
    for (uint32_t d = 1; d < dimensions_of(noc->mesh); d++)
        if (!links_across(noc, best) ||
            (links_across(noc, d) && links_across(noc, d) < links_across(noc, best)))
            best = d;
    return best;
}

static bool is_upper(const sp_noc *noc, uint32_t router)
{
    uint32_t d = narrowest_dimension(noc);
    return router / stride_of(noc->mesh, d) % side_of(noc->mesh, d) >= side_of(noc->mesh, d) / 2;
}

sp_theory_floorplan sp_theory_floorplan_of(const sp_mesh_config *mesh)
{
    uint32_t each = sp_count_or(mesh->concentration, 1);
    double root = sqrt(each);
    uint32_t width =
        sp_count_or(mesh->floorplan.node_columns, root == floor(root) ? (uint32_t)root : each);
    return (sp_theory_floorplan){sp_count_or(mesh->floorplan.columns, mesh->columns), width,
                                 each / width};
}

/* The whole places between the one at `place` and the middle of a block, if it is beyond the next.
 */
static uint32_t further_places(uint32_t place, uint32_t side)
{
    return (uint32_t)fdim(ceil(fabs(place - (side - 1) / 2.0)), 1);
}

static sp_noc_attachment attachment(const sp_noc *noc, uint32_t node)
{
    sp_theory_floorplan plan = sp_theory_floorplan_of(noc->mesh);
    div_t place = div((int)node, (int)(plan.columns * plan.width));
    div_t x = div(place.rem, (int)plan.width);
    div_t y = div(place.quot, (int)plan.height);
    uint32_t router = (uint32_t)x.quot + plan.columns * (uint32_t)y.quot;
    uint32_t further =
        further_places((uint32_t)x.rem, plan.width) + further_places((uint32_t)y.rem, plan.height);
    return (sp_noc_attachment){router, router, noc->mesh->floorplan.wire_delay ? 1 + further : 1};
}

static uint32_t wire_cycles(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    if (!mesh->floorplan.wire_delay)
        return mesh->router.link_cycles;
    sp_theory_floorplan plan = sp_theory_floorplan_of(mesh);
    div_t a = div((int)from, (int)plan.columns);
    div_t b = div((int)to, (int)plan.columns);
    return mesh->router.link_cycles * ((uint32_t)abs(a.rem - b.rem) * plan.width +
                                       (uint32_t)abs(a.quot - b.quot) * plan.height);
}

static void facts(const sp_noc *noc, sp_mesh_facts *all)
{
    const sp_mesh_config *mesh = noc->mesh;
    for (uint32_t d = 0; d < dimensions_of(mesh); d++) {
        sp_mesh_facts line = line_facts(mesh, side_of(mesh, d));
        all->links += line.links * (noc->routers / side_of(mesh, d));
        all->degree += line.degree;
        all->diameter += line.diameter;
        all->mean_distance += line.mean_distance;
    }
    all->bisection[0] = links_across(noc, 0);
    all->bisection[1] = links_across(noc, 1);
    all->cut_links = links_across(noc, narrowest_dimension(noc));
    all->longest_link = (uint32_t)fmax(all->longest_link, wire_cycles(mesh, 0, noc->routers - 1));
    all->longest_node_link = attachment(noc, 0).cycles;
}

/* Round a ring of two, both directions lead to the same neighbour. */
static sp_noc_links links(const sp_noc *noc, uint32_t from, uint32_t to)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t differing = 0;
    uint32_t count = 0;
    for (uint32_t d = 0, a = from, b = to; d < dimensions_of(mesh); d++) {
        uint32_t k = side_of(mesh, d);
        uint32_t apart = (uint32_t)abs((int)(a % k) - (int)(b % k));
        differing += apart > 0;
        if (apart)
            count =
                mesh->topology == SP_MESH_FLATTENED_BUTTERFLY
                    ? 1U
                    : (uint32_t)(apart == 1) + (mesh->topology == SP_MESH_TORUS && apart == k - 1);
        a /= k;
        b /= k;
    }
    return (sp_noc_links){differing == 1 ? count : 0, wire_cycles(mesh, from, to)};
}

/* Half way round a ring, half of the flits go in each direction. */
static uint32_t next(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops)
{
    const sp_mesh_config *mesh = noc->mesh;
    for (uint32_t i = 0; i < dimensions_of(mesh); i++) {
        uint32_t d = is_descending ? dimensions_of(mesh) - 1 - i : i;
        uint32_t k = side_of(mesh, d);
        uint32_t stride = stride_of(mesh, d);
        uint32_t from = here / stride % k;
        uint32_t to = target / stride % k;
        uint32_t base = here - from * stride;
        if (from == to)
            continue;
        if (mesh->topology != SP_MESH_TORUS) {
            uint32_t nearer = to > from ? from + 1 : from - 1;
            hops[0] =
                (sp_noc_hop){base + stride * (mesh->topology == SP_MESH_OPEN ? nearer : to), 1};
            return 1;
        }
        uint32_t upward = (to + k - from) % k;
        double share = 2 * upward == k ? 0.5 : 1;
        uint32_t count = 0;
        if (2 * upward <= k)
            hops[count++] = (sp_noc_hop){base + stride * ((from + 1) % k), share};
        if (2 * upward >= k)
            hops[count++] = (sp_noc_hop){base + stride * ((from + k - 1) % k), share};
        return count;
    }
    return 0;
}

const sp_noc_theory sp_grid_theory = {nodes,      routers, vc_classes, NULL,    facts,
                                      attachment, links,   next,       is_upper};
