/* A pod topology as a tree of places: the whole fabric, its pods, their racks and their boards. A
 * link to a place goes to the node there, or, if there is none, to each of the places below it. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "theory/fabric/topology.h"

/* A place's depth is 0 for the whole fabric, 1 for a pod, 2 for a rack and 3 for a board. */
enum { POD_DEPTH = 1, RACK_DEPTH = 2, BOARD_DEPTH = 3 };

typedef struct {
    uint32_t depth, number; /* it is counted among all the places of its depth */
} place;

typedef struct {
    sp_topology_facts *facts;
    uint32_t children[BOARD_DEPTH];   /* of each place, by its depth */
    uint32_t *switch_at[BOARD_DEPTH]; /* the first switch at each place, or 0 */
} tree;

static place place_at(const tree *in, const sp_location *at, uint32_t depth)
{
    const uint64_t digits[] = {at->pod.value, at->rack.value, at->board.value};
    uint32_t number = 0;
    for (uint32_t d = 0; d < depth; d++)
        number = number * in->children[d] + (uint32_t)digits[d];
    return (place){depth, number};
}

static place end_place(const tree *in, const sp_location *at)
{
    bool is_board = at->board.known || at->chip.known;
    return place_at(in, at, is_board ? BOARD_DEPTH : at->rack.known ? RACK_DEPTH : POD_DEPTH);
}

/* If none is listed, each rack has a switch, then each pod, and then the whole fabric. */
static place switch_place(const tree *in, uint32_t s)
{
    const sp_topology *given = in->facts->given;
    if (given->switches.count) {
        const sp_location *at = &given->switches.items[s].location;
        return place_at(in, at, at->rack.known ? RACK_DEPTH : at->pod.known ? POD_DEPTH : 0);
    }
    uint32_t racks = given->pod_count * given->racks_per_pod;
    if (s < racks)
        return (place){RACK_DEPTH, s};
    return s < racks + given->pod_count ? (place){POD_DEPTH, s - racks} : (place){0, 0};
}

static uint32_t node_at(const tree *in, place at)
{
    if (at.depth == BOARD_DEPTH)
        return at.number;
    return in->switch_at[at.depth][at.number] ? in->switch_at[at.depth][at.number] : SP_NO_NODE;
}

static bool link_children(const tree *in, place parent, uint32_t to, const sp_link_config *link)
{
    uint32_t count = in->children[parent.depth];
    bool ok = true;
    for (uint32_t k = 0; ok && k < count; k++) {
        place child = {parent.depth + 1, parent.number * count + k};
        uint32_t node = node_at(in, child);
        ok = node == SP_NO_NODE ? link_children(in, child, to, link)
                                : node == to || sp_listed_connect(in->facts, node, to, link);
    }
    return ok;
}

static bool link_place(const tree *in, const sp_location *at, uint32_t to,
                       const sp_link_config *link)
{
    uint32_t node = node_at(in, end_place(in, at));
    if (to == SP_NO_NODE || node == to)
        return true;
    return node == SP_NO_NODE ? link_children(in, end_place(in, at), to, link)
                              : sp_listed_connect(in->facts, node, to, link);
}

static bool add_connection(const tree *in, const sp_connection *connection)
{
    const sp_topology_facts *facts = in->facts;
    if (connection->type == SP_DIRECT)
        return link_place(in, &connection->from, node_at(in, end_place(in, &connection->to)),
                          &connection->link);
    for (uint32_t via = facts->hosts; via < facts->hosts + facts->switches; via++)
        if (connection->switch_name && strcmp(facts->names[via], connection->switch_name) == 0)
            return link_place(in, &connection->from, via, &connection->link) &&
                   link_place(in, &connection->to, via, &connection->link);
    return true;
}

static bool name_nodes(const tree *in)
{
    static const char *const kinds[] = {[0] = "core", [POD_DEPTH] = "agg", [RACK_DEPTH] = "tor"};
    sp_topology_facts *facts = in->facts;
    uint32_t boards = in->children[RACK_DEPTH];
    uint32_t racks = in->children[POD_DEPTH];
    for (uint32_t node = 0; node < facts->hosts + facts->switches; node++) {
        char name[64];
        if (node < facts->hosts) {
            sp_format(name, sizeof name, "pod%u.rack%u.board%u", node / (racks * boards),
                      node / boards % racks, node % boards);
        } else {
            place at = switch_place(in, node - facts->hosts);
            sp_format(name, sizeof name, "%s%u", kinds[at.depth], at.number);
            if (!in->switch_at[at.depth][at.number])
                in->switch_at[at.depth][at.number] = node;
        }
        if (!facts->names[node])
            facts->names[node] = sp_arena_text(&facts->storage, name);
        if (!facts->names[node])
            return false;
    }
    return true;
}

/* Ends with the same two nodes are ordered by their settings' addresses. All settings that can
 * differ for one pair lie in the list of connections, so that is the order of the list. */
static int by_nodes(const void *left, const void *right)
{
    const sp_connection_end *a = left;
    const sp_connection_end *b = right;
    if (a->node != b->node)
        return a->node < b->node ? -1 : 1;
    if (a->neighbour.peer != b->neighbour.peer)
        return a->neighbour.peer < b->neighbour.peer ? -1 : 1;
    return (a->neighbour.link > b->neighbour.link) - (a->neighbour.link < b->neighbour.link);
}

/* Two nodes have one connection at most: the first of the fastest that were asked for. */
static void merge_repeats(sp_topology_facts *facts)
{
    sp_connection_end *ends = facts->ends;
    uint32_t kept = 0;
    if (!ends)
        return;
    qsort(ends, facts->end_count, sizeof *ends, by_nodes);
    for (uint32_t k = 1; k < facts->end_count; k++) {
        uint32_t node = ends[k].node;
        if (node != ends[kept].node || ends[k].neighbour.peer != ends[kept].neighbour.peer)
            ends[++kept] = ends[k];
        else if (sp_connection_gbps(facts, node, ends[k].neighbour) >
                 sp_connection_gbps(facts, node, ends[kept].neighbour))
            ends[kept] = ends[k];
    }
    facts->end_count = kept + 1;
}

static bool derive(sp_topology_facts *facts)
{
    const sp_topology *given = facts->given;
    tree in = {facts, .children = {given->pod_count, given->racks_per_pod, given->boards_per_rack}};
    uint32_t places = 1;
    bool ok = true;
    for (uint32_t depth = 0; depth < BOARD_DEPTH; depth++) {
        in.switch_at[depth] = sp_arena_take(&facts->storage, places, sizeof(uint32_t));
        ok = ok && in.switch_at[depth];
        /* A single pod needs no switch above it. */
        facts->switches += depth || given->pod_count > 1 ? places : 0;
        places *= in.children[depth];
    }
    facts->hosts = places;
    facts->endpoints_per_host = given->chips_per_board;
    if (given->switches.count)
        facts->switches = (uint32_t)given->switches.count;
    ok = ok && sp_listed_begin(facts) && name_nodes(&in);
    for (size_t i = 0; ok && i < given->connections.count; i++)
        ok = add_connection(&in, &given->connections.items[i]);
    for (uint32_t s = 0; ok && !given->connections.count && s < facts->switches; s++) {
        place at = switch_place(&in, s);
        ok = link_children(&in, at, facts->hosts + s,
                           at.depth == RACK_DEPTH ? NULL : &given->uplink);
    }
    merge_repeats(facts);
    return ok && sp_listed_index(facts);
}

const sp_topology_theory sp_pod_theory = {derive, sp_listed_degree, sp_listed_neighbour, NULL};
