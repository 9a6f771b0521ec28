/* A graph has no closed forms, so its facts are counted from its lists. The routes of least delay
 * are found by Bellman and Ford's relaxation. The cut is between the lower and the upper router
 * numbers: any cut is a bound, though this one need not be the narrowest. */
#include <math.h>

#include "theory/noc/noc.h"

/* The first two are by from x routers + to. A row of `first_hops` is filled when it is first asked
 * for. */
typedef struct {
    uint16_t *cycles;     /* 1 + the link's delay, or 0 */
    uint16_t *first_hops; /* 1 + the next router, or 0 */
    uint32_t *delays, *before, *node_counts;
} tables;

static uint32_t routers(const sp_mesh_config *mesh)
{
    double highest = 0;
    for (size_t i = 0; i < mesh->links.count; i++)
        highest = fmax(highest, fmax(mesh->links.items[i].from, mesh->links.items[i].to));
    return (uint32_t)highest + 1;
}

static uint32_t nodes(const sp_mesh_config *mesh)
{
    return mesh->nodes.count ? (uint32_t)mesh->nodes.count
                             : routers(mesh) * sp_count_or(mesh->concentration, 1);
}

/* Its routing has one class, whether or not that is enough. */
static uint32_t vc_classes(const sp_mesh_config *mesh)
{
    (void)mesh;
    return 1;
}

static sp_noc_attachment attachment(const sp_noc *noc, uint32_t node)
{
    const sp_mesh_config *mesh = noc->mesh;
    uint32_t each = noc->routers && noc->nodes >= noc->routers ? noc->nodes / noc->routers : 1;
    uint32_t router = mesh->nodes.count ? mesh->nodes.items[node].router : node / each;
    return (sp_noc_attachment){
        router, router, mesh->nodes.count ? sp_count_or(mesh->nodes.items[node].cycles, 1) : 1};
}

static bool open_tables(sp_noc *noc)
{
    size_t count = noc->routers;
    tables *own = noc->tables = sp_arena_take(&noc->storage, 1, sizeof *own);
    uint16_t *pairs = sp_arena_take(&noc->storage, 2 * count * count, sizeof *pairs);
    uint32_t *rows = sp_arena_take(&noc->storage, 3 * count, sizeof *rows);
    if (!own || !pairs || !rows)
        return false;
    *own = (tables){pairs, pairs + count * count, rows, rows + count, rows + 2 * count};
    for (size_t i = 0; i < noc->mesh->links.count; i++) {
        const sp_mesh_link *link = &noc->mesh->links.items[i];
        uint32_t cycles = sp_count_or(link->cycles, noc->mesh->router.link_cycles);
        own->cycles[link->from * count + link->to] = (uint16_t)(1 + cycles);
        own->cycles[link->to * count + link->from] =
            (uint16_t)(1 + sp_count_or(link->return_cycles, cycles));
    }
    for (uint32_t node = 0; node < noc->nodes; node++)
        own->node_counts[attachment(noc, node).sink]++;
    return true;
}

static sp_noc_links links(const sp_noc *noc, uint32_t from, uint32_t to)
{
    uint32_t entry = ((const tables *)noc->tables)->cycles[from * noc->routers + to];
    return (sp_noc_links){entry > 0, entry ? entry - 1 : 0};
}

/* Of equal routes to a router, the one through the nearest neighbour wins, and then the lowest. */
static bool relax(const sp_noc *noc, uint32_t from, uint32_t to)
{
    const tables *own = noc->tables;
    uint32_t cycles = links(noc, from, to).cycles;
    uint64_t delay = (uint64_t)own->delays[from] + (cycles ? cycles : 1);
    uint32_t rival = own->before[to];
    if (delay > own->delays[to] ||
        (delay == own->delays[to] &&
         (own->delays[from] != own->delays[rival] ? own->delays[from] > own->delays[rival]
                                                  : from >= rival)))
        return false;
    own->delays[to] = (uint32_t)delay;
    own->before[to] = from;
    return true;
}

static void fill_row(const sp_noc *noc, uint32_t start)
{
    const tables *own = noc->tables;
    size_t count = noc->mesh->links.count;
    for (uint32_t router = 0; router < noc->routers; router++) {
        own->delays[router] = router == start ? 0 : UINT32_MAX;
        own->before[router] = start;
    }
    /* Every other pass runs backward, so that a chain of links takes few of them. */
    for (size_t pass = 0, changes = 1; changes; pass++) {
        changes = 0;
        for (size_t i = 0; i < count; i++) {
            const sp_mesh_link *link = &noc->mesh->links.items[pass % 2 ? count - 1 - i : i];
            changes += relax(noc, link->from, link->to);
            changes += relax(noc, link->to, link->from);
        }
    }
    uint16_t *row = &own->first_hops[(size_t)start * noc->routers];
    for (uint32_t target = 0; target < noc->routers; target++) {
        uint32_t hop = target;
        while (own->before[hop] != start && !row[hop])
            hop = own->before[hop];
        row[target] = row[hop] ? row[hop] : (uint16_t)(hop + 1);
    }
}

static uint32_t next(const sp_noc *noc, uint32_t here, uint32_t target, bool is_descending,
                     sp_noc_hop *hops)
{
    const uint16_t *first =
        &((const tables *)noc->tables)->first_hops[here * noc->routers + target];
    (void)is_descending;
    if (!*first)
        fill_row(noc, here);
    hops[0] = (sp_noc_hop){*first - 1U, 1};
    return 1;
}

static bool is_upper(const sp_noc *noc, uint32_t router)
{
    return router >= noc->routers / 2;
}

static void count_links(const sp_noc *noc, sp_mesh_facts *all)
{
    for (uint32_t from = 0; from < noc->routers; from++) {
        uint32_t degree = 0;
        for (uint32_t to = 0; to < noc->routers; to++) {
            sp_noc_links link = links(noc, from, to);
            if (!link.count)
                continue;
            degree++;
            all->cut_links += !is_upper(noc, from) && is_upper(noc, to);
            all->shortest_link = (uint32_t)fmin(all->shortest_link, link.cycles);
            all->longest_link = (uint32_t)fmax(all->longest_link, link.cycles);
        }
        all->links += degree;
        all->degree = (uint32_t)fmax(all->degree, degree);
    }
}

static void facts(const sp_noc *noc, sp_mesh_facts *all)
{
    const uint32_t *node_counts = ((const tables *)noc->tables)->node_counts;
    count_links(noc, all);
    for (uint32_t from = 0; from < noc->routers; from++)
        for (uint32_t to = 0; node_counts[from] && to < noc->routers; to++) {
            uint32_t hops = node_counts[to] ? sp_noc_hops(noc, from, to) : 0;
            all->diameter = hops > all->diameter ? hops : all->diameter;
            all->mean_distance +=
                (double)hops * node_counts[from] * node_counts[to] / noc->nodes / noc->nodes;
        }
    for (uint32_t node = 0; node < noc->nodes; node++)
        all->longest_node_link =
            (uint32_t)fmax(all->longest_node_link, attachment(noc, node).cycles);
}

const sp_noc_theory sp_router_graph_theory = {nodes,      routers, vc_classes, open_tables, facts,
                                              attachment, links,   next,       is_upper};
