/* Layer 1 for any network of routers: its links, its routes, and whether its routing can deadlock.
 */
#include "validators/support/network.h"

#include <inttypes.h>

#include "base/units.h"

/* The routes that are followed to decide on deadlock. So many take about a second. */
#define MOST_ROUTES 4e7

bool sp_network_router_at(const sp_noc *noc, sp_place place, uint32_t *router)
{
    if (sp_theory_mesh_is_planar(noc->mesh))
        return sp_theory_mesh_node_at(noc->mesh, place, router);
    *router = place.index;
    return place.kind == SP_AT_INDEX && place.index < noc->routers;
}

static uint32_t router_at_step(const sp_noc *noc, const sp_path *path, size_t step)
{
    uint32_t router;
    return sp_network_router_at(noc, path->path.items[step], &router) ? router : UINT32_MAX;
}

/* Whether these steps are a minimal route, as the topology takes them. */
static bool is_leg(const sp_noc *noc, const sp_path *path, size_t first, size_t last,
                   bool is_descending)
{
    uint32_t target = router_at_step(noc, path, last);
    if (noc->mesh->routing == SP_ROUTING_ADAPTIVE)
        return last - first == sp_noc_hops(noc, router_at_step(noc, path, first), target);
    for (size_t step = first; step < last; step++) {
        sp_noc_hop hops[SP_MOST_NEXT_HOPS];
        uint32_t here = router_at_step(noc, path, step);
        uint32_t count =
            here == target ? 0 : noc->topology->next(noc, here, target, is_descending, hops);
        while (count && hops[count - 1].router != router_at_step(noc, path, step + 1))
            count--;
        if (!count)
            return false;
    }
    return true;
}

static bool follows_routing(const sp_noc *noc, const sp_path *path, uint32_t from, uint32_t to)
{
    sp_mesh_routing routing = noc->mesh->routing;
    size_t last = path->path.count - 1;
    if (router_at_step(noc, path, 0) != noc->topology->attachment(noc, from).source ||
        router_at_step(noc, path, last) != noc->topology->attachment(noc, to).sink)
        return false;
    for (size_t step = 1; step <= last; step++)
        if (router_at_step(noc, path, step) == UINT32_MAX ||
            !noc->topology
                 ->links(noc, router_at_step(noc, path, step - 1), router_at_step(noc, path, step))
                 .count)
            return false;
    /* A first leg that ends early is a minimal route too. */
    for (size_t via = 1;
         via < last && (routing == SP_ROUTING_VALIANT || routing == SP_ROUTING_UGAL); via++)
        if (is_leg(noc, path, 0, via, false) && is_leg(noc, path, via, last, false))
            return true;
    return is_leg(noc, path, 0, last, false) ||
           (routing == SP_ROUTING_XY_YX && is_leg(noc, path, 0, last, true));
}

bool sp_network_is_route(const sp_mesh_config *mesh, const sp_path *path, uint32_t from,
                         uint32_t to)
{
    sp_noc noc;
    bool holds = !sp_noc_open(&noc, mesh) || follows_routing(&noc, path, from, to);
    sp_noc_close(&noc);
    return holds;
}

static void compare_fact(sp_verdict *verdict, const char *name, uint64_t counted, uint32_t expected)
{
    sp_compare(verdict, counted == expected, (double)counted, expected,
               "the channels give %s as %" PRIu64 "; the topology has %u", name, counted, expected);
}

static void compare_channel(const sp_check_context *context, sp_verdict *verdict, const sp_noc *noc,
                            const sp_mesh_channel_metrics *channel)
{
    bool is_inside = channel->from < noc->routers && channel->to < noc->routers;
    sp_noc_links links =
        is_inside ? noc->topology->links(noc, channel->from, channel->to) : (sp_noc_links){0};
    sp_real window = sp_window_cycles(context);
    /* A faster router counts a flit as it joins the link's queue, which the credits limit. */
    double queued =
        sp_theory_mesh_is_basic(noc->mesh) ? 0 : (double)noc->mesh->vcs * noc->mesh->buffer_flits;
    double most = 1 + (window.known ? queued / window.value : 0);
    if (!links.count)
        sp_compare(verdict, false, 1, 0,
                   "a channel joins routers %u and %u, which the topology does not", channel->from,
                   channel->to);
    else if (channel->cycles.known && channel->cycles.value != links.cycles)
        sp_compare(verdict, false, (double)channel->cycles.value, links.cycles,
                   "the link from router %u to %u takes %" PRIu64 " cycles; the scenario gives %u",
                   channel->from, channel->to, channel->cycles.value, links.cycles);
    else if (!(channel->utilization_ratio.value <= most * (1 + context->tolerances.throughput)))
        sp_compare(verdict, false, channel->utilization_ratio.value, 1,
                   "the link from router %u to %u carries %.6g flits a cycle; it can carry one",
                   channel->from, channel->to, channel->utilization_ratio.value);
}

static void compare_channels(const sp_check_context *context, sp_verdict *verdict,
                             const sp_noc *noc, uint32_t *degrees)
{
    const sp_metrics *metrics = context->metrics;
    sp_mesh_facts facts = sp_mesh_facts_of(noc->mesh);
    uint64_t degree = 0;
    uint64_t crossing = 0;
    compare_fact(verdict, "the number of links", metrics->channels.count, facts.links);
    for (size_t i = 0; i < metrics->channels.count && verdict->outcome != SP_FAIL; i++) {
        const sp_mesh_channel_metrics *channel = &metrics->channels.items[i];
        compare_channel(context, verdict, noc, channel);
        if (verdict->outcome == SP_FAIL)
            return;
        degree = sp_max(degree, ++degrees[channel->from]);
        crossing += !noc->topology->is_upper(noc, channel->from) &&
                    noc->topology->is_upper(noc, channel->to);
    }
    compare_fact(verdict, "the degree", degree, facts.degree);
    compare_fact(verdict, "the bisection", crossing, facts.cut_links);
    if (context->is_exact && metrics->routers.count)
        compare_fact(verdict, "the number of routers", metrics->routers.count, facts.routers);
}

static void check_channels(const sp_check_context *context, sp_verdict *verdict)
{
    if (context->scenario->system == SP_MESH && context->metrics->channels.count) {
        sp_noc noc;
        uint32_t *degrees = sp_noc_open(&noc, &context->scenario->mesh)
                                ? sp_arena_take(&noc.storage, noc.routers, sizeof *degrees)
                                : NULL;
        if (degrees)
            compare_channels(context, verdict, &noc, degrees);
        else
            sp_verdict_set(verdict, SP_INCONCLUSIVE, "out of memory");
        sp_noc_close(&noc);
    }
    sp_otherwise_inapplicable(verdict, "mesh_channels");
}

static double routes_of(const sp_mesh_config *mesh)
{
    double routers = sp_noc_theory_of(mesh)->routers(mesh);
    bool has_many = mesh->routing == SP_ROUTING_VALIANT || mesh->routing == SP_ROUTING_UGAL ||
                    mesh->routing == SP_ROUTING_NEAREST_ANCESTOR;
    return routers * routers * (has_many ? routers : 2) * (mesh->topology == SP_MESH_TORUS ? 4 : 1);
}

/* Our model builds the graph from its own routing function, so the verdict is on the code that
 * runs. */
static void check_deadlock_freedom(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    sp_scenario idle = sp_mesh_case(experiment);
    bool is_cut = routes_of(&experiment->scenario->mesh) > MOST_ROUTES;
    if (!is_cut)
        idle.mesh = experiment->scenario->mesh;
    idle.mesh.vcs = experiment->scenario->mesh.vcs;
    idle.mesh.check_dependencies = true;
    idle.traffic.load = sp_real_of(0);
    idle.warmup_cycles = 0;
    idle.measure_cycles = 1;
    const sp_metrics *metrics = sp_experiment_run(experiment, &idle);
    if (!metrics)
        return;
    double channels = SP_READ(experiment, metrics, dependencies.channels);
    double edges = SP_READ(experiment, metrics, dependencies.edges);
    const char *scope = is_cut ? "in a smaller network of this kind, " : "";
    if (metrics->dependencies.cycle)
        sp_compare(verdict, false, 1, 0, "%sthe routing can deadlock in a cycle of %s", scope,
                   metrics->dependencies.cycle);
    else
        sp_compare(verdict, true, 0, 0,
                   "%sthe %.0f dependencies between %.0f channels have no cycle", scope, edges,
                   channels);
}

const sp_check sp_network_theory_checks[] = {
    {"theory.channels",
     "The channels are the topology's links, with its delays, degree and bisection, and none is "
     "overfull",
     .judge = check_channels},
    {"theory.deadlock_freedom", "The routing's graph of channel dependencies has no cycle",
     .experiment = check_deadlock_freedom},
    {0}};
