#include "scenario/network/graph_order.h"

#include "base/index.h"

/* Each thing that is left has an arc from another that is left, so a walk back along them must
 * come round. */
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
    for (uint32_t thing = 0; thing < count; thing++)
        if (!awaited[thing])
            ready[placed++] = thing;
    for (uint32_t rank = 0; rank < placed; rank++) {
        order->rank[ready[rank]] = rank;
        SP_FOR_EACH_ITEM (a, &onward, ready[rank])
            if (!--awaited[arcs[*a].to])
                ready[placed++] = arcs[*a].to;
    }
    return placed == count || find_cycle(arcs, arc_count, count, awaited, arena, order);
}

static uint32_t root_of(uint32_t *parent, uint32_t thing)
{
    while (parent[thing] != thing)
        thing = parent[thing] = parent[parent[thing]];
    return thing;
}

uint32_t *sp_groups_of(const sp_arc *arcs, uint32_t arc_count, uint32_t count, sp_arena **arena,
                       uint32_t *group_count)
{
    uint32_t *parent = sp_arena_take(arena, count, sizeof *parent);
    if (!parent)
        return NULL;
    for (uint32_t thing = 0; thing < count; thing++)
        parent[thing] = thing;
    for (const sp_arc *arc = arcs; arc < arcs + arc_count; arc++) {
        if (arc->from == SP_NO_KEY)
            continue;
        uint32_t a = root_of(parent, arc->from);
        uint32_t b = root_of(parent, arc->to);
        parent[a > b ? a : b] = a > b ? b : a;
    }
    /* A parent comes before its children, so it has its number by then. */
    *group_count = 0;
    for (uint32_t thing = 0; thing < count; thing++)
        parent[thing] = parent[thing] == thing ? (*group_count)++ : parent[parent[thing]];
    return parent;
}
