/* A topology that lists its links. A pod, too, ends up as such a list. */
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "base/text.h"
#include "theory/fabric/topology.h"

bool sp_listed_begin(sp_topology_facts *facts)
{
    facts->names = sp_arena_take(&facts->storage, facts->hosts + facts->switches, sizeof(char *));
    for (size_t s = 0; facts->names && s < facts->given->switches.count; s++)
        facts->names[facts->hosts + s] = facts->given->switches.items[s].name;
    return facts->names;
}

bool sp_listed_connect(sp_topology_facts *facts, uint32_t a, uint32_t b, const sp_link_config *link)
{
    const sp_connection_end both[] = {{a, {b, link}}, {b, {a, link}}};
    for (size_t k = 0; k < SP_LENGTH(both); k++) {
        sp_connection_end *ends = sp_array_grow(facts->ends, facts->end_count, sizeof *ends);
        if (!ends)
            return false;
        facts->ends = ends;
        ends[facts->end_count++] = both[k];
    }
    return true;
}

bool sp_listed_index(sp_topology_facts *facts)
{
    facts->connections = facts->end_count / 2;
    return sp_index_build(&facts->ends_by_node, facts->ends, sizeof *facts->ends, facts->end_count,
                          facts->hosts + facts->switches, &facts->storage);
}

uint32_t sp_listed_degree(const sp_topology_facts *facts, uint32_t node)
{
    return facts->ends_by_node.first[node + 1] - facts->ends_by_node.first[node];
}

sp_neighbour sp_listed_neighbour(const sp_topology_facts *facts, uint32_t node, uint32_t index)
{
    const sp_index *by_node = &facts->ends_by_node;
    return facts->ends[by_node->items[by_node->first[node] + index]].neighbour;
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const sp_named_node *)left)->name, ((const sp_named_node *)right)->name);
}

/* An end of a link is a node's name or a host's number. Gives SP_NO_NODE if it is neither. */
static uint32_t node_called(const sp_topology_facts *facts, const sp_named_node *sorted,
                            const char *name)
{
    uint64_t number;
    if (sp_parse_count(name, &number))
        return number < facts->hosts ? (uint32_t)number : SP_NO_NODE;
    const sp_named_node *found = bsearch(&(sp_named_node){name, 0}, sorted,
                                         facts->hosts + facts->switches, sizeof *sorted, by_name);
    return found ? found->node : SP_NO_NODE;
}

static bool derive(sp_topology_facts *facts)
{
    const sp_topology *given = facts->given;
    facts->hosts = given->host_names.count ? (uint32_t)given->host_names.count : given->hosts;
    facts->switches = (uint32_t)given->switches.count;
    uint32_t nodes = facts->hosts + facts->switches;
    sp_named_node *sorted = sp_arena_take(&facts->storage, nodes, sizeof *sorted);
    if (!sorted || !sp_listed_begin(facts))
        return false;
    for (uint32_t node = 0; node < nodes; node++) {
        char name[16];
        sp_format(name, sizeof name, "h%u", node);
        if (node < facts->hosts)
            facts->names[node] = given->host_names.count ? given->host_names.items[node]
                                                         : sp_arena_text(&facts->storage, name);
        if (!facts->names[node])
            return false;
        sorted[node] = (sp_named_node){facts->names[node], node};
    }
    qsort(sorted, nodes, sizeof *sorted, by_name);
    for (size_t i = 0; i < given->links.count; i++) {
        const sp_listed_link *link = &given->links.items[i];
        uint32_t from = node_called(facts, sorted, link->from);
        uint32_t to = node_called(facts, sorted, link->to);
        if (from != SP_NO_NODE && to != SP_NO_NODE &&
            !sp_listed_connect(facts, from, to, &link->link))
            return false;
    }
    return sp_listed_index(facts);
}

const sp_topology_theory sp_links_theory = {derive, sp_listed_degree, sp_listed_neighbour, NULL};
