/* Layer 5 for a network other than the basic mesh. The cases keep the user's topology and routing,
 * since a subject may have no other. */
#include "validators/support/network.h"

#include "base/units.h"

enum { LIGHT_PACKETS = 4000, COUNTED_PACKETS = 40000 };

/* Packets of one flit seldom meet, so they take the idle latency of the routes that they took. */
static void compare_zero_load(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                              const sp_noc_loads *loads)
{
    sp_mesh_facts facts = sp_mesh_facts_of(&plain.mesh);
    double flits = (double)plain.traffic.packet_flits.value;
    sp_mesh_set_load(&plain, sp_mesh_light_load(&plain) / 4, LIGHT_PACKETS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double noise = 3 / sqrt(LIGHT_PACKETS); /* six deviations of a mean, for each unit of range */
    sp_real seen = metrics->total.latency.average_hops;
    double hops = seen.known ? seen.value : loads->hops;
    if (seen.known)
        sp_compare_near(verdict, hops, loads->hops,
                        noise * facts.longest_route + 0.01 * loads->hops,
                        "packets cross %.5g links; the routes have %.5g", hops, loads->hops);
    uint32_t hop_cycles = sp_router_costs_of(&plain.mesh.router).hop;
    double link_cycles = loads->hops > 0 ? loads->link_cycles * hops / loads->hops : 0;
    sp_noc_span idle =
        sp_noc_idle_cycles(&plain.mesh, hops, link_cycles, loads->node_cycles, flits);
    double range = facts.longest_route *
                       (facts.longest_link - facts.shortest_link + (seen.known ? 0 : hop_cycles)) +
                   2.0 * (facts.longest_node_link - 1);
    double allowance = noise * range + 0.3 + 0.01 * idle.most +
                       (experiment->subject->is_exact ? 0 : hop_cycles + 4);
    sp_compare_near(verdict, sp_experiment_latency_cycles(experiment, metrics),
                    (idle.least + idle.most) / 2, allowance + (idle.most - idle.least) / 2,
                    "near zero load, a packet takes %.5g cycles; theory gives %.5g",
                    sp_experiment_latency_cycles(experiment, metrics),
                    (idle.least + idle.most) / 2);
}

static void compare_count(sp_verdict *verdict, const sp_mesh_channel_metrics *channel, double mean)
{
    /* Chance exceeds this once in 10^9, by Bernstein's inequality. */
    double allowance = 6.6 * sqrt(mean) + 15;
    sp_compare_near(
        verdict, (double)channel->flits.value, mean, allowance,
        "the link from router %u to %u carries %.0f flits; the pattern's routes give %.0f +- %.0f",
        channel->from, channel->to, (double)channel->flits.value, mean, allowance);
}

/* The busiest link or port, as it was counted, must be the one that sets the channel bound. */
static void compare_busiest(sp_verdict *verdict, const sp_scenario *plain,
                            const sp_metrics *metrics, double scale)
{
    double busiest = 0;
    for (size_t i = 0; i < metrics->channels.count; i++)
        busiest = fmax(busiest, (double)metrics->channels.items[i].flits.value);
    double most = scale / sp_mesh_bounds_of(plain).load;
    sp_compare(verdict, busiest <= most + 6.6 * sqrt(most) + 15, busiest, most,
               "the busiest link carries %.0f flits; by the channel bound, none has more than %.0f",
               busiest, most);
}

static void compare_loads(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                          const sp_noc_loads *loads)
{
    uint32_t routers = sp_noc_theory_of(&plain.mesh)->routers(&plain.mesh);
    sp_mesh_set_load(&plain, 2 * sp_mesh_light_load(&plain), COUNTED_PACKETS);
    const sp_metrics *metrics = sp_experiment_run(experiment, &plain);
    if (!metrics)
        return;
    double scale = plain.traffic.load.value * (double)plain.measure_cycles;
    double hops = SP_READ(experiment, metrics, total.latency.average_hops);
    if (plain.mesh.routing != SP_ROUTING_UGAL)
        sp_compare_near(
            verdict, hops, loads->hops,
            4 * sp_mesh_facts_of(&plain.mesh).longest_route / sqrt(COUNTED_PACKETS) + 1e-9,
            "packets cross %.5g links; the pattern's routes have %.5g", hops, loads->hops);
    if (!sp_noc_is_oblivious(&plain.mesh))
        return;
    for (size_t i = 0; i < metrics->channels.count; i++) {
        const sp_mesh_channel_metrics *channel = &metrics->channels.items[i];
        compare_count(verdict, channel,
                      scale * loads->links[channel->from * routers + channel->to]);
    }
    compare_busiest(verdict, &plain, metrics, scale);
}

typedef void comparison(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                        const sp_noc_loads *loads);

/* Returns false if theory cannot follow every route of this case. */
static bool compare_with_loads(sp_experiment *experiment, sp_verdict *verdict, sp_scenario plain,
                               comparison *compare)
{
    sp_noc noc;
    sp_noc_loads loads;
    plain.traffic.load = sp_real_of(1);
    plain.traffic.packet_flits = sp_count_of(1);
    bool is_known = sp_noc_open(&noc, &plain.mesh) && sp_noc_loads_of(&noc, &plain, &loads);
    if (is_known)
        compare(experiment, verdict, plain, &loads);
    sp_noc_close(&noc);
    return is_known;
}

static void check_zero_load(sp_experiment *experiment, sp_verdict *verdict)
{
    compare_with_loads(experiment, verdict, sp_mesh_case(experiment), compare_zero_load);
    sp_otherwise_needs(verdict, "a network whose every route can be followed");
}

/* The user's own network, under its own pattern and under uniform traffic, which uses every link.
 */
static void check_channel_loads(sp_experiment *experiment, sp_verdict *verdict)
{
    if (!sp_mesh_is_ours(experiment, verdict))
        return;
    const sp_traffic_config *given = &experiment->scenario->traffic;
    sp_scenario plain = sp_mesh_case(experiment);
    sp_scenario whole = plain;
    whole.mesh = experiment->scenario->mesh;
    whole.mesh.entry = SP_ENTRY_ALL;
    whole.mesh.vcs = plain.mesh.vcs;
    if (!compare_with_loads(experiment, verdict, whole, compare_loads))
        compare_with_loads(experiment, verdict, plain, compare_loads);
    whole.traffic = (sp_traffic_config){
        given->pattern,       sp_real_of(1),       given->senders,          given->unbalance,
        given->hotspot_share, given->hotspot_port, .matrix = given->matrix, .burst_packets = 1};
    if (given->pattern != SP_UNIFORM)
        compare_with_loads(experiment, verdict, whole, compare_loads);
    sp_otherwise_inapplicable(verdict, "routes that do not depend on congestion");
}

/* Throughput may fall past saturation, but a network that leaks or locks keeps falling, to nothing.
 */
static void check_overload(sp_experiment *experiment, sp_verdict *verdict)
{
    sp_scenario plain = sp_mesh_case(experiment);
    plain.mesh.buffer_flits = 2;
    if (experiment->subject->is_exact)
        plain.mesh.vcs =
            (uint32_t)sp_max(sp_theory_mesh_needed_vcs(&plain.mesh), plain.mesh.class_vcs.value);
    sp_mesh_set_overload(&plain);
    const sp_metrics *first = sp_experiment_run(experiment, &plain);
    plain.warmup_cycles += 2 * plain.measure_cycles;
    const sp_metrics *later = first ? sp_experiment_run(experiment, &plain) : NULL;
    if (!later)
        return;
    double early = sp_experiment_delivered_ratio(experiment, first);
    double late = sp_experiment_delivered_ratio(experiment, later);
    sp_compare_by(verdict, late > early / 4, late - early / 4, late, early,
                  "in overload, %.4g of the line rate is delivered at first, and %.4g later", early,
                  late);
}

const sp_check sp_network_boundary_checks[] = {
    {"boundary.network_zero_load",
     "Near zero load, packets take the hops and the cycles of the topology's routes",
     .experiment = check_zero_load},
    {"boundary.network_channel_loads", "Each link carries what the pattern's routes put on it",
     .experiment = check_channel_loads},
    {"boundary.network_overload", "At full load, with short buffers, the network keeps delivering",
     .experiment = check_overload},
    {"boundary.network_lone_packets",
     "A lone packet takes exactly the stages and the link delays of its route",
     .experiment = sp_network_check_lone_packets},
    {"boundary.network_credit_loop",
     "With one credit, flits are as far apart as the longest credit loop of their route",
     .experiment = sp_network_check_credit_loop},
    {"boundary.network_tail_credit",
     "A VC that waits for its tail's credit carries one packet for each trip of it",
     .experiment = sp_network_check_tail_credit},
    {0}};
