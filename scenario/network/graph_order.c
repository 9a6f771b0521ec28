#include "scenario/network/graph_order.h"

#include "base/index.h"

/* Every vertex that could not be ordered has an arc from another such vertex. So a walk backward
 * along those arcs must reach a cycle. */
static bool find_cycle(const sp_arc *arcs, uint32_t arc_count, uint32_t count,
                       const uint32_t *awaited, sp_arena **arena, sp_order *order)
{
    uint32_t *back = sp_arena_take(arena, count, sizeof *back);
    order->cycle = sp_arena_take(arena, count, sizeof *order->cycle);
    if (!back || !order->cycle)
        return false;
    uint32_t at = 0;
    for (uint32_t a = arc_count; a--;)
        if (arcs[a].from != SP_NO_KEY && awaited[arcs[a].from]) {
            at = arcs[a].to;
            back[at] = a;
        }
    for (uint32_t step = 0; step < count; step++)
        at = arcs[back[at]].from;
    uint32_t first = at;
    uint32_t start = at;
    do {
        at = arcs[back[at]].from;
        first = at < first ? at : first;
        order->cycle_length++;
    } while (at != start);
    at = first;
    for (uint32_t k = order->cycle_length; k--; at = arcs[back[at]].from)
        order->cycle[k] = back[at];
    return true;
}

bool sp_order_of(const sp_arc *arcs, uint32_t arc_count, uint32_t count, sp_arena **arena,
                 sp_order *order)
{
    sp_index onward;
    uint32_t *awaited = sp_arena_take(arena, count, sizeof *awaited);
    uint32_t *ready = sp_arena_take(arena, count, sizeof *ready);
    *order = (sp_order){.rank = sp_arena_take(arena, count, sizeof *order->rank)};
    if (!awaited || !ready || !order->rank ||
        !sp_index_build(&onward, arcs, sizeof *arcs, arc_count, count, arena))
        return false;
    for (uint32_t a = 0; a < arc_count; a++)
        if (arcs[a].from != SP_NO_KEY)
            awaited[arcs[a].to]++;
    uint32_t placed = 0;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        if (!awaited[vertex])
            ready[placed++] = vertex;
    for (uint32_t rank = 0; rank < placed; rank++) {
        order->rank[ready[rank]] = rank;
        SP_FOR_EACH_ITEM (a, &onward, ready[rank])
            if (!--awaited[arcs[*a].to])
                ready[placed++] = arcs[*a].to;
    }
    return placed == count || find_cycle(arcs, arc_count, count, awaited, arena, order);
}

static uint32_t root_of(uint32_t *parent, uint32_t vertex)
{
    while (parent[vertex] != vertex)
        vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
}

uint32_t *sp_groups_of(const sp_arc *arcs, uint32_t arc_count, uint32_t count, sp_arena **arena,
                       uint32_t *group_count)
{
    uint32_t *parent = sp_arena_take(arena, count, sizeof *parent);
    if (!parent)
        return NULL;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        parent[vertex] = vertex;
    for (const sp_arc *arc = arcs; arc < arcs + arc_count; arc++) {
        if (arc->from == SP_NO_KEY)
            continue;
        uint32_t a = root_of(parent, arc->from);
        uint32_t b = root_of(parent, arc->to);
        parent[a > b ? a : b] = a > b ? b : a;
    }
    /* A parent comes before its children, so it has its number by then. */
    *group_count = 0;
    for (uint32_t vertex = 0; vertex < count; vertex++)
        parent[vertex] = parent[vertex] == vertex ? (*group_count)++ : parent[parent[vertex]];
    return parent;
}
