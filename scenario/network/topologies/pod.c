/* Pods of racks of boards of chips. A board is a host; its chips are endpoints. */
#include "scenario/network/topologies/pod.h"
#include "base/array.h"
#include "base/text.h"
#include "scenario/network/topologies/fabrics.h"

/* A link that a connection asks for. Several may ask for the same two ends. */
typedef struct {
    uint32_t a, b; /* a < b */
    size_t order;
    double gbps;
    const sp_link_config *link;
} candidate;

typedef struct {
    sp_builder *builder;
    const sp_topology *topology;
    uint32_t racks;
    uint32_t *of_rack, *of_pod; /* the first switch at each rack and pod, or 0 */
    candidate *candidates;
    size_t candidate_count;
} pod_plan;

bool sp_location_check(const sp_topology *topology, const sp_location *at, const char *key,
                       sp_error *error)
{
    const struct {
        const char *name;
        sp_count value;
        uint32_t count;
    } levels[] = {{"pod", at->pod, topology->pod_count},
                  {"rack", at->rack, topology->racks_per_pod},
                  {"board", at->board, topology->boards_per_rack},
                  {"chip", at->chip, topology->chips_per_board}};
    for (size_t l = 0; l < SP_LENGTH(levels); l++) {
        if (levels[l].value.known && levels[l].value.value >= levels[l].count)
            return sp_fail(error, "%s.%s: there is no %s %ju; expected 0 to %u", key,
                           levels[l].name, levels[l].name, (uintmax_t)levels[l].value.value,
                           levels[l].count - 1);
        if (l && levels[l].value.known && !levels[l - 1].value.known && levels[l - 1].count > 1)
            return sp_fail(error, "%s.%s: missing; expected it beside `%s`", key,
                           levels[l - 1].name, levels[l].name);
    }
    return true;
}

static uint32_t rack_of(const sp_topology *topology, const sp_location *at)
{
    return (uint32_t)(at->pod.value * topology->racks_per_pod + at->rack.value);
}

static uint32_t board_of(const sp_topology *topology, const sp_location *at)
{
    return rack_of(topology, at) * topology->boards_per_rack + (uint32_t)at->board.value;
}

uint32_t sp_location_endpoint(const sp_topology *topology, const sp_location *at)
{
    return board_of(topology, at) * topology->chips_per_board + (uint32_t)at->chip.value;
}

static bool check_at(pod_plan *plan, const sp_location *at, const char *list, size_t index,
                     const char *member)
{
    char key[128];
    sp_format(key, sizeof key, SP_TOPOLOGY "%s[%zu].%s", list, index, member);
    plan->builder->failed =
        plan->builder->failed || !sp_location_check(plan->topology, at, key, plan->builder->error);
    return !plan->builder->failed;
}

static void add_candidate(pod_plan *plan, uint32_t a, uint32_t b, const sp_link_config *link)
{
    if (a == b || plan->builder->failed)
        return;
    candidate *candidates =
        plan->candidate_count >> 24
            ? NULL
            : sp_array_grow(plan->candidates, plan->candidate_count, sizeof *candidates);
    if (!candidates) {
        (void)sp_builder_fail(plan->builder, SP_TOPOLOGY "connections: expected fewer links");
        return;
    }
    plan->candidates = candidates;
    candidates[plan->candidate_count] =
        (candidate){a < b ? a : b, a < b ? b : a, plan->candidate_count,
                    sp_builder_gbps(plan->builder, a, b, link), link};
    plan->candidate_count++;
}

static void join_rack(pod_plan *plan, uint32_t rack, uint32_t to, const sp_link_config *link,
                      bool by_boards)
{
    uint32_t boards = plan->topology->boards_per_rack;
    if (plan->of_rack[rack] && !by_boards)
        add_candidate(plan, plan->of_rack[rack], to, link);
    else
        for (uint32_t board = 0; board < boards; board++)
            add_candidate(plan, rack * boards + board, to, link);
}

/* The one node that a location stands for, or SP_NO_NODE if it stands for several. */
static uint32_t node_at(const pod_plan *plan, const sp_location *at)
{
    if (at->board.known || at->chip.known)
        return board_of(plan->topology, at);
    uint32_t node =
        at->rack.known ? plan->of_rack[rack_of(plan->topology, at)] : plan->of_pod[at->pod.value];
    return node ? node : SP_NO_NODE;
}

/* A link to a rack goes to the rack's switch, or to each of its boards if it has none. A link to a
 * pod goes to the pod's switch, or else to each of its racks. */
static void join(pod_plan *plan, const sp_location *at, uint32_t to, const sp_link_config *link)
{
    if (node_at(plan, at) != SP_NO_NODE) {
        add_candidate(plan, node_at(plan, at), to, link);
        return;
    }
    uint32_t racks = at->rack.known ? 1 : plan->topology->racks_per_pod;
    for (uint32_t rack = 0; rack < racks; rack++)
        join_rack(plan, rack_of(plan->topology, at) + rack, to, link, false);
}

static void add_connection(pod_plan *plan, size_t index)
{
    const sp_connection *connection = &plan->topology->connections.items[index];
    const sp_network *network = plan->builder->network;
    if (!check_at(plan, &connection->from, "connections", index, "from") ||
        !check_at(plan, &connection->to, "connections", index, "to"))
        return;
    if (connection->type == SP_DIRECT) {
        uint32_t to = node_at(plan, &connection->to);
        if (to == SP_NO_NODE || connection->switch_name)
            (void)sp_builder_fail(plan->builder,
                                  SP_TOPOLOGY
                                  "connections[%zu].to: a direct connection expects one "
                                  "board or one switch's place, and no switch_name",
                                  index);
        join(plan, &connection->from, to, &connection->link);
        return;
    }
    const char *name = connection->switch_name ? connection->switch_name : "";
    uint32_t via = sp_network_find(network, name);
    if (via == SP_NO_NODE || via < network->hosts)
        (void)sp_builder_fail(plan->builder,
                              SP_TOPOLOGY "connections[%zu].switch_name: there is no switch '%s'; "
                                          "expected one of `switches`",
                              index, name);
    join(plan, &connection->from, via, &connection->link);
    join(plan, &connection->to, via, &connection->link);
}

/* A switch joins what lies directly below its place: boards, racks or, with no place, pods. */
static void join_below(pod_plan *plan, const sp_location *at, uint32_t node)
{
    const sp_topology *topology = plan->topology;
    if (at->rack.known) {
        join_rack(plan, rack_of(topology, at), node, &sp_default_link, true);
    } else if (at->pod.known) {
        for (uint32_t rack = 0; rack < topology->racks_per_pod; rack++)
            join_rack(plan, rack_of(topology, at) + rack, node, &topology->uplink, false);
    } else {
        for (uint32_t pod = 0; pod < topology->pod_count; pod++)
            join(plan, &(sp_location){.pod = sp_count_of(pod)}, node, &topology->uplink);
    }
}

/* If the scenario lists no switches, there is a switch for each rack, one for each pod, and one
 * over the pods. */
static sp_location place_of(const pod_plan *plan, uint32_t s)
{
    const sp_topology *topology = plan->topology;
    if (topology->switches.count)
        return topology->switches.items[s].location;
    if (s < plan->racks)
        return (sp_location){.pod = sp_count_of(s / topology->racks_per_pod),
                             .rack = sp_count_of(s % topology->racks_per_pod)};
    uint32_t pod = s - plan->racks;
    return (sp_location){.pod = {pod < topology->pod_count, pod < topology->pod_count ? pod : 0}};
}

static void name_nodes(pod_plan *plan)
{
    const sp_topology *topology = plan->topology;
    sp_network *network = plan->builder->network;
    for (uint32_t board = 0; board < network->hosts; board++) {
        uint32_t rack = board / topology->boards_per_rack;
        sp_builder_name(plan->builder, board, "pod%u.rack%u.board%u",
                        rack / topology->racks_per_pod, rack % topology->racks_per_pod,
                        board % topology->boards_per_rack);
    }
    for (uint32_t s = 0; s < network->switches; s++) {
        sp_location at = place_of(plan, s);
        uint32_t node = network->hosts + s;
        if (!check_at(plan, &at, "switches", s, "location"))
            return;
        uint32_t *stands_for = at.rack.known  ? &plan->of_rack[rack_of(topology, &at)]
                               : at.pod.known ? &plan->of_pod[at.pod.value]
                                              : NULL;
        if (stands_for && !*stands_for)
            *stands_for = node;
        sp_builder_name(plan->builder, node,
                        at.rack.known  ? "tor%u"
                        : at.pod.known ? "agg%u"
                                       : "core%u",
                        at.rack.known ? s : (uint32_t)at.pod.value);
    }
    sp_builder_take_listed_switches(plan->builder);
    sp_builder_index_names(plan->builder);
}

static int by_ends_then_rate(const void *left, const void *right)
{
    const candidate *x = left;
    const candidate *y = right;
    if (x->a != y->a || x->b != y->b)
        return x->a < y->a || (x->a == y->a && x->b < y->b) ? -1 : 1;
    return x->gbps > y->gbps || (x->gbps == y->gbps && x->order < y->order) ? -1 : 1;
}

/* Where several connections join the same two nodes, only the fastest becomes a link. */
static void connect_candidates(pod_plan *plan)
{
    const candidate *candidates = plan->candidates;
    if (candidates)
        qsort(plan->candidates, plan->candidate_count, sizeof *candidates, by_ends_then_rate);
    for (size_t i = 0; candidates && i < plan->candidate_count; i++)
        if (!i || candidates[i].a != candidates[i - 1].a || candidates[i].b != candidates[i - 1].b)
            sp_builder_connect(plan->builder, candidates[i].a, candidates[i].b, candidates[i].link);
    free(plan->candidates);
}

static void lay_out(sp_builder *builder)
{
    const sp_topology *topology = builder->topology;
    sp_network *network = builder->network;
    double racks = (double)topology->pod_count * topology->racks_per_pod;
    double implied = racks + topology->pod_count + (topology->pod_count > 1);
    network->endpoints_per_host = topology->chips_per_board;
    if (!sp_builder_needs(builder, "racks_per_pod",
                          racks * topology->boards_per_rack * topology->chips_per_board >= 1) ||
        !sp_builder_size(builder, "racks_per_pod", racks * topology->boards_per_rack,
                         topology->switches.count ? (double)topology->switches.count : implied))
        return;
    pod_plan plan = {.builder = builder, .topology = topology, .racks = (uint32_t)racks};
    plan.of_rack = sp_arena_take(&network->storage, plan.racks, sizeof *plan.of_rack);
    plan.of_pod = sp_arena_take(&network->storage, topology->pod_count, sizeof *plan.of_pod);
    if (!plan.of_rack || !plan.of_pod) {
        (void)sp_builder_fail(builder, "out of memory");
        return;
    }
    name_nodes(&plan);
    for (size_t i = 0; i < topology->connections.count && !builder->failed; i++)
        add_connection(&plan, i);
    for (uint32_t s = 0; !topology->connections.count && s < network->switches && !builder->failed;
         s++) {
        sp_location at = place_of(&plan, s);
        join_below(&plan, &at, network->hosts + s);
    }
    connect_candidates(&plan);
}

const sp_fabric_topology sp_pod_fabric = {
    lay_out,
    (const char *const[]){"pod_count", "racks_per_pod", "boards_per_rack", "chips_per_board",
                          "switches", "connections", "uplink", NULL},
    .sizes_switches = false};
