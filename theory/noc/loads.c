/* Each link's load. The minimal routes toward one router form a graph without cycles, so what all
 * routers send to it is pushed along that graph in one pass. A route of two legs is two such
 * routes. */
#include <math.h>

#include "theory/noc/noc.h"

/* The work grows with the square of the routers, or with the cube if a first leg may end early. */
enum { MOST_ROUTERS = 2100, MOST_ROUTERS_CUBED = 150 };

typedef struct {
    sp_noc *noc;
    size_t routers;
    double *links;
    double *demand, *relayed; /* by target x routers + source */
    double *flow;             /* at each router */
    /* The graph at hand: its routers, each before those that it sends to, and their next hops. */
    uint32_t *order, *found, *senders, *hop_counts;
    uint32_t count;
    sp_noc_hop *hops;
} pusher;

static const sp_noc_hop *hops_of(const pusher *all, uint32_t router)
{
    return &all->hops[(size_t)router * SP_MOST_NEXT_HOPS];
}

/* `sent` tells which routers the routes start from. */
static void find_routes(pusher *all, const double *sent, uint32_t target, bool is_descending)
{
    uint32_t found = 0;
    for (uint32_t router = 0; router < all->routers; router++) {
        all->senders[router] = sent[router] > 0; /* one too many, until the order is made */
        if (sent[router] > 0)
            all->found[found++] = router;
    }
    for (uint32_t i = 0; i < found; i++) {
        uint32_t here = all->found[i];
        sp_noc_hop *hops = &all->hops[(size_t)here * SP_MOST_NEXT_HOPS];
        all->hop_counts[here] =
            here == target ? 0
                           : all->noc->topology->next(all->noc, here, target, is_descending, hops);
        for (uint32_t k = 0; k < all->hop_counts[here]; k++)
            if (all->senders[hops[k].router]++ == 0)
                all->found[found++] = hops[k].router;
    }
    all->count = 0;
    for (uint32_t i = 0; i < found; i++)
        if (sent[all->found[i]] > 0 && --all->senders[all->found[i]] == 0)
            all->order[all->count++] = all->found[i];
    for (uint32_t i = 0; i < all->count; i++)
        for (uint32_t k = 0; k < all->hop_counts[all->order[i]]; k++)
            if (--all->senders[hops_of(all, all->order[i])[k].router] == 0)
                all->order[all->count++] = hops_of(all, all->order[i])[k].router;
}

/* Pushes a share of what is sent. Whatever meets the router `leaves_at` goes no further. */
static void push(pusher *all, const double *sent, double share, uint32_t leaves_at)
{
    for (size_t router = 0; router < all->routers; router++)
        all->flow[router] = share * sent[router];
    for (uint32_t i = 0; i < all->count; i++) {
        uint32_t here = all->order[i];
        for (uint32_t k = 0; k < all->hop_counts[here] && here != leaves_at; k++) {
            sp_noc_hop hop = hops_of(all, here)[k];
            all->links[here * all->routers + hop.router] += hop.share * all->flow[here];
            all->flow[hop.router] += hop.share * all->flow[here];
        }
    }
}

static void push_minimally(pusher *all, const double *demand, double share, bool is_descending)
{
    for (uint32_t target = 0; target < all->routers; target++) {
        find_routes(all, &demand[target * all->routers], target, is_descending);
        push(all, &demand[target * all->routers], share, target);
    }
}

static bool leaves_early(const sp_mesh_config *mesh)
{
    return mesh->routing == SP_ROUTING_VALIANT && mesh->topology == SP_MESH_FLATTENED_BUTTERFLY;
}

/* Each router relays an equal share. `totals` has room for what each router sends, and receives. */
static void push_by_valiant(pusher *all, double *totals)
{
    size_t routers = all->routers;
    double share = 1 / (double)routers;
    for (size_t pair = 0; pair < routers * routers; pair++) {
        totals[pair % routers] += all->demand[pair];
        totals[routers + pair / routers] += all->demand[pair];
    }
    bool is_early = leaves_early(all->noc->mesh);
    for (uint32_t via = 0; via < routers; via++) {
        find_routes(all, totals, via, false);
        if (!is_early)
            push(all, totals, share, via);
        for (uint32_t target = 0; target < routers; target++) {
            if (is_early)
                push(all, &all->demand[target * routers], share, target);
            all->relayed[target * routers + via] =
                is_early ? all->flow[via] : share * totals[routers + target];
        }
    }
    push_minimally(all, all->relayed, 1, false);
}

static void send(pusher *all, sp_noc_loads *loads, sp_noc_attachment from, uint32_t to,
                 double flits)
{
    sp_noc_attachment end = all->noc->topology->attachment(all->noc, to);
    all->demand[end.sink * all->routers + from.source] += flits;
    loads->node_cycles += flits * (from.cycles + end.cycles);
    loads->flits += flits;
}

/* What is spread over all nodes is summed by source router first, in `spread`. */
static void add_demand(pusher *all, const sp_scenario *scenario, sp_noc_loads *loads,
                       double *spread)
{
    const sp_noc *noc = all->noc;
    double all_spread = 0;
    for (uint32_t node = 0; node < noc->nodes; node++) {
        sp_noc_attachment from = noc->topology->attachment(noc, node);
        double weight = sp_theory_mesh_source_weight(scenario, node);
        if (scenario->traffic.pattern == SP_MATRIX) {
            for (uint32_t to = 0; to < noc->nodes; to++)
                send(all, loads, from, to, scenario->traffic.matrix.items[node].items[to]);
            continue;
        }
        sp_mesh_destinations to = sp_mesh_destinations_of(scenario, node);
        for (uint32_t i = 0; i < 2; i++)
            send(all, loads, from, to.node[i], weight * to.share[i]);
        for (uint32_t i = 0; i < to.group_nodes; i++)
            send(all, loads, from, to.group_first + i, weight / to.group_nodes);
        spread[from.source] += weight * to.uniform_share;
        all_spread += weight * to.uniform_share;
        loads->node_cycles += weight * to.uniform_share * from.cycles;
    }
    loads->flits += all_spread;
    for (uint32_t node = 0; all_spread > 0 && node < noc->nodes; node++) {
        sp_noc_attachment end = noc->topology->attachment(noc, node);
        loads->node_cycles += all_spread / noc->nodes * end.cycles;
        for (size_t router = 0; router < all->routers; router++)
            all->demand[end.sink * all->routers + router] += spread[router] / noc->nodes;
    }
}

static void sum_up(const pusher *all, sp_noc_loads *loads)
{
    for (uint32_t from = 0; from < all->routers; from++)
        for (uint32_t to = 0; to < all->routers; to++) {
            double *flits = &all->links[from * all->routers + to];
            if (*flits <= 1e-15)
                continue;
            sp_noc_links links = all->noc->topology->links(all->noc, from, to);
            loads->hops += *flits / loads->flits;
            loads->link_cycles += *flits * links.cycles / loads->flits;
            *flits /= links.count;
            loads->busiest_link = fmax(loads->busiest_link, *flits);
        }
    loads->node_cycles /= loads->flits;
}

static bool load_links(pusher *all, const sp_scenario *scenario, sp_noc_loads *loads,
                       sp_arena **scratch)
{
    size_t routers = all->routers;
    sp_mesh_routing routing = scenario->mesh.routing;
    all->demand = sp_arena_take(
        scratch, (routing == SP_ROUTING_VALIANT ? 2 : 1) * routers * routers, sizeof(double));
    all->flow = sp_arena_take(scratch, 4 * routers, sizeof(double));
    all->order = sp_arena_take(scratch, 4 * routers, sizeof(uint32_t));
    all->hops = sp_arena_take(scratch, routers * SP_MOST_NEXT_HOPS, sizeof(sp_noc_hop));
    if (!all->links || !all->demand || !all->flow || !all->order || !all->hops)
        return false;
    all->relayed = all->demand + routers * routers;
    all->found = all->order + routers;
    all->senders = all->found + routers;
    all->hop_counts = all->senders + routers;
    add_demand(all, scenario, loads, all->flow + routers);
    if (loads->flits <= 0)
        return false;
    if (routing == SP_ROUTING_VALIANT)
        push_by_valiant(all, all->flow + 2 * routers);
    else
        push_minimally(all, all->demand, routing == SP_ROUTING_XY_YX ? 0.5 : 1, false);
    if (routing == SP_ROUTING_XY_YX)
        push_minimally(all, all->demand, 0.5, true);
    sum_up(all, loads);
    return true;
}

bool sp_noc_loads_of(sp_noc *noc, const sp_scenario *scenario, sp_noc_loads *loads)
{
    sp_pattern pattern = scenario->traffic.pattern;
    *loads = (sp_noc_loads){0};
    if (pattern == SP_NO_PATTERN || pattern == SP_PERMUTATION ||
        scenario->traffic.flow_bytes.known || scenario->mesh.entry == SP_ENTRY_EDGE ||
        noc->routers > (leaves_early(noc->mesh) ? MOST_ROUTERS_CUBED : MOST_ROUTERS))
        return false;
    sp_arena *scratch = NULL;
    loads->links =
        sp_arena_take(&noc->storage, (size_t)noc->routers * noc->routers, sizeof(double));
    bool ok =
        load_links(&(pusher){noc, noc->routers, .links = loads->links}, scenario, loads, &scratch);
    sp_arena_free(&scratch);
    return ok;
}

bool sp_noc_is_oblivious(const sp_mesh_config *mesh)
{
    return mesh->routing != SP_ROUTING_ADAPTIVE && mesh->routing != SP_ROUTING_UGAL;
}
