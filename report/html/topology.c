/* A fabric in tiers by distance from the hosts, with its links coloured by use. It is laid out from
 * the record's links alone, so another simulator's record is drawn too. A tier of many nodes is
 * drawn as groups of neighbours, and a line then stands for the busiest link between two groups. */
#include <math.h>
#include <stdlib.h>

#include "base/array.h"
#include "base/text.h"
#include "base/units.h"
#include "report/html/page.h"

enum { TIERS = 6, HOST_GROUPS = 128, SWITCH_GROUPS = 64, MOST_LINES = 3000 };
enum { GROUPS = HOST_GROUPS + (TIERS - 1) * SWITCH_GROUPS };

typedef struct {
    sp_place place;
    uint32_t tier, group;
} node;

typedef struct {
    uint32_t from, to;
} edge;

typedef struct {
    json_t *numbers; /* maps a node's name to its number */
    node *nodes;     /* the switches first */
    uint32_t count;
    edge *edges; /* one for each of the record's links */
    uint32_t sizes[TIERS], groups[TIERS], first_group[TIERS];
    float use[GROUPS][GROUPS]; /* 1 more than the utilisation, and 0 where there is no link */
} layout;

static const char *name_of(sp_place place, char text[SP_WORDS_SIZE])
{
    sp_format(text, SP_WORDS_SIZE, "%u", place.index);
    return place.kind == SP_AT_NAME ? place.name : text;
}

static bool find_or_add(layout *map, sp_place place, uint32_t tier, uint32_t *number)
{
    char text[SP_WORDS_SIZE];
    const char *name = name_of(place, text);
    json_t *known = json_object_get(map->numbers, name);
    *number = known ? (uint32_t)json_integer_value(known) : map->count;
    if (known)
        return true;
    node *nodes = sp_array_grow(map->nodes, map->count, sizeof *nodes);
    if (!nodes)
        return false;
    map->nodes = nodes;
    nodes[map->count++] = (node){place, .tier = tier};
    return json_object_set_new_nocheck(map->numbers, name, json_integer(*number)) == 0;
}

/* Whatever is not a switch is a host. Hosts are numbered as they send, which is in their order. */
static bool find_nodes(layout *map, const sp_metrics *metrics)
{
    const sp_link_metrics *links = metrics->links.items;
    bool ok = true;
    for (size_t i = 0; ok && i < metrics->switches.count; i++) {
        const char *name = metrics->switches.items[i].switch_name;
        ok = !name ||
             find_or_add(map, (sp_place){SP_AT_NAME, .name = name}, TIERS - 1, &(uint32_t){0});
    }
    for (size_t i = 0; ok && i < metrics->links.count; i++)
        ok = find_or_add(map, links[i].from, 0, &map->edges[i].from);
    for (size_t i = 0; ok && i < metrics->links.count; i++)
        ok = find_or_add(map, links[i].to, 0, &map->edges[i].to);
    return ok;
}

static void place_nodes(layout *map, size_t edge_count)
{
    for (uint32_t tier = 1; tier < TIERS - 1; tier++) {
        for (const edge *each = map->edges; each < map->edges + edge_count; each++) {
            node *from = &map->nodes[each->from];
            node *to = &map->nodes[each->to];
            if (sp_min(from->tier, to->tier) == tier - 1 && sp_max(from->tier, to->tier) > tier)
                (from->tier > to->tier ? from : to)->tier = tier;
        }
    }
    for (node *each = map->nodes; each < map->nodes + map->count; each++)
        each->group = map->sizes[each->tier]++;
    uint32_t each_group[TIERS];
    for (uint32_t tier = 0, first = 0; tier < TIERS; first += map->groups[tier++]) {
        each_group[tier] =
            (uint32_t)sp_divide_up(sp_max(map->sizes[tier], 1), tier ? SWITCH_GROUPS : HOST_GROUPS);
        map->groups[tier] = (uint32_t)sp_divide_up(map->sizes[tier], each_group[tier]);
        map->first_group[tier] = first;
    }
    for (node *each = map->nodes; each < map->nodes + map->count; each++)
        each->group = map->first_group[each->tier] + each->group / each_group[each->tier];
}

/* For each group: its tier, the name of its first node, and how many it has. */
static json_t *groups_of(const layout *map)
{
    uint32_t counts[GROUPS] = {0};
    const node *firsts[GROUPS] = {0};
    for (const node *each = map->nodes; each < map->nodes + map->count; each++)
        if (!counts[each->group]++)
            firsts[each->group] = each;
    json_t *groups = json_array();
    for (uint32_t group = 0; group < GROUPS && firsts[group]; group++) {
        char text[SP_WORDS_SIZE];
        json_array_append_new(groups, json_pack("[i,o,i]", firsts[group]->tier,
                                                sp_json_text(name_of(firsts[group]->place, text)),
                                                counts[group]));
    }
    return groups;
}

/* Lists the links from the busiest down, a percent at a time, so that only the idlest are left
 * out. */
static json_t *lines_of(const layout *map, size_t *count)
{
    json_t *by_percent[101] = {0};
    for (uint32_t a = 0; a < GROUPS; a++) {
        for (uint32_t b = a + 1; b < GROUPS; b++) {
            if (map->use[a][b] == 0)
                continue;
            int percent = (int)lroundf(100 * (map->use[a][b] - 1));
            by_percent[percent] = by_percent[percent] ? by_percent[percent] : json_array();
            if (json_array_size(by_percent[percent]) < MOST_LINES)
                json_array_append_new(by_percent[percent], json_pack("[i,i,i]", a, b, percent));
            ++*count;
        }
    }
    json_t *lines = json_array();
    for (size_t percent = SP_LENGTH(by_percent); percent--;) {
        for (size_t i = 0;
             i < json_array_size(by_percent[percent]) && json_array_size(lines) < MOST_LINES; i++)
            json_array_append(lines, json_array_get(by_percent[percent], i));
        json_decref(by_percent[percent]);
    }
    return lines;
}

static void draw(FILE *out, layout *map, const sp_metrics *metrics)
{
    place_nodes(map, metrics->links.count);
    for (size_t i = 0; i < metrics->links.count; i++) {
        uint32_t a = map->nodes[map->edges[i].from].group;
        uint32_t b = map->nodes[map->edges[i].to].group;
        float *use = &map->use[sp_min(a, b)][sp_max(a, b)];
        *use = fmaxf(*use, 1 + (float)fmin(fmax(metrics->links.items[i].utilization.value, 0), 1));
    }
    size_t count = 0;
    json_t *groups = groups_of(map);
    json_t *lines = lines_of(map, &count);
    bool is_grouped = json_array_size(groups) < map->count;
    sp_page_figure(out, SP_FULL_WIDTH,
                   json_pack("{s:s,s:o,s:o}", "kind", "network", "nodes", groups, "links", lines),
                   "The topology, by use",
                   "%u hosts below, and %u switch%s. A link shows its busier direction.%s%s",
                   map->sizes[0], map->count - map->sizes[0],
                   map->count - map->sizes[0] == 1 ? "" : "es",
                   is_grouped ? " A mark stands for several nodes, and a line for the busiest link "
                                "between two such groups."
                              : "",
                   count > MOST_LINES ? " The idlest lines are left out." : "");
}

void sp_page_topology(FILE *out, const sp_metrics *metrics)
{
    if (!metrics->links.count)
        return;
    layout *map = calloc(1, sizeof *map);
    if (!map)
        return;
    map->numbers = json_object();
    map->edges = calloc(metrics->links.count, sizeof *map->edges);
    if (map->edges && find_nodes(map, metrics))
        draw(out, map, metrics);
    json_decref(map->numbers);
    free(map->edges);
    free(map->nodes);
    free(map);
}
