/* A dragonfly of a routers in a group and h global links at each has a x h + 1 groups. Its
 * distances are those of the routes that take one global link. */
#include <math.h>

#include "theory/noc/noc.h"

static uint32_t group_size(const sp_mesh_config *mesh)
{
    return sp_count_or(mesh->group_routers, 2 * (uint32_t)mesh->global_links.value);
}

uint32_t sp_theory_dragonfly_groups(const sp_mesh_config *mesh)
{
    return 1 + group_size(mesh) * (uint32_t)mesh->global_links.value;
}

static uint32_t routers(const sp_mesh_config *mesh)
{
    return sp_theory_dragonfly_groups(mesh) * group_size(mesh);
}

static uint32_t nodes(const sp_mesh_config *mesh)
{
    return routers(mesh) * sp_count_or(mesh->concentration, (uint32_t)mesh->global_links.value);
}

/* A local link comes both before a global one and after it, unless a group is one router. */
static uint32_t vc_classes(const sp_mesh_config *mesh)
{
    return group_size(mesh) > 1 ? 2 : 1;
}

static uint32_t global_cycles(const sp_mesh_config *mesh)
{
    return sp_count_or(mesh->global_link_cycles, mesh->router.link_cycles);
}

static void facts(const sp_noc *noc, sp_mesh_facts *all)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t groups = sp_theory_dragonfly_groups(mesh);
    double local = 1 - 1.0 / group_size(mesh); /* the chance that a local link is needed */
    all->degree = group_size(mesh) - 1 + (uint32_t)mesh->global_links.value;
    all->links = noc->routers * all->degree;
    all->diameter = group_size(mesh) > 1 ? 3 : 1;
    all->mean_distance = (local + (groups - 1) * (1 + 2 * local)) / groups;
    all->cut_links = groups * groups / 4;
    all->shortest_link = (uint32_t)fmin(all->shortest_link, global_cycles(mesh));
    all->longest_link = (uint32_t)fmax(all->longest_link, global_cycles(mesh));
}

static sp_noc_attachment attachment(const sp_noc *noc, uint32_t node)
{
    uint32_t router = node / (noc->nodes / noc->routers);
    return (sp_noc_attachment){router, router, 1};
}

/* The router of one group that has the link to another. */
static uint32_t gateway(const sp_mesh_config *mesh, uint32_t group, uint32_t other)
{
    uint32_t rank = other < group ? other : other - 1;
    return group * group_size(mesh) + rank / (uint32_t)mesh->global_links.value;
}

static sp_noc_links links(const sp_noc *noc, uint32_t from, uint32_t to)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t near = from / group_size(mesh);
    uint32_t far = to / group_size(mesh);
    if (near == far)
        return (sp_noc_links){from != to, mesh->router.link_cycles};
    return (sp_noc_links){gateway(mesh, near, far) == from && gateway(mesh, far, near) == to,
                          global_cycles(mesh)};
}

static uint32_t next(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t near = here / group_size(mesh);
    uint32_t far = target / group_size(mesh);
    (void)is_descending;
    hops[0] = (sp_noc_hop){target, 1};
    if (near != far)
        hops[0].router =
            gateway(mesh, near, far) == here ? gateway(mesh, far, near) : gateway(mesh, near, far);
    return 1;
}

static bool is_upper(const sp_noc *noc, uint32_t router)
{
    return router / group_size(noc->mesh) >= sp_theory_dragonfly_groups(noc->mesh) / 2;
}

const sp_noc_theory sp_dragonfly_theory = {nodes,      routers, vc_classes, NULL,    facts,
                                           attachment, links,   next,       is_upper};
