/* A k-ary n-fly has one route between two nodes, through one router of each level. */
#include "theory/noc/topologies/levels.h"

static void facts(const sp_noc *noc, sp_mesh_facts *all)
{
    all->diameter = (uint32_t)noc->mesh->levels.value - 1;
    all->mean_distance = all->diameter;
    all->links = all->diameter * noc->nodes;
    all->degree = all->diameter ? (uint32_t)noc->mesh->radix.value : 0;
    all->cut_links = sp_levels_cut(noc->mesh);
}

static sp_noc_attachment attachment(const sp_noc *noc, uint32_t node)
{
    uint32_t position = node / (uint32_t)noc->mesh->radix.value;
    return (sp_noc_attachment){position, noc->routers - sp_levels_width(noc->mesh) + position, 1};
}

/* The link out of level l settles the digit n - 2 - l. */
static uint32_t next(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t width = sp_levels_width(mesh);
    (void)is_descending;
    if (here + width >= noc->routers)
        return 0;
    uint64_t digit = mesh->levels.value - 2 - here / width;
    hops[0] = (sp_noc_hop){
        sp_levels_with(mesh, here + width, digit, sp_levels_digit(mesh, target, digit)), 1};
    return 1;
}

static sp_noc_links links(const sp_noc *noc, uint32_t from, uint32_t to)
{
    sp_noc_hop hop;
    return (sp_noc_links){next(noc, from, to, false, &hop) && hop.router == to,
                          noc->mesh->router.link_cycles};
}

const sp_noc_theory sp_butterfly_theory = {sp_levels_nodes,
                                           sp_levels_routers,
                                           sp_levels_vc_classes,
                                           NULL,
                                           facts,
                                           attachment,
                                           links,
                                           next,
                                           sp_levels_is_upper};
