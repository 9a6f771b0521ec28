#include "base/units.h"
#include "validators/support/mesh.h"

/* Small enough for a simulator that steps every router in every cycle. */
enum { SIDE = 4, MOST_VCS = 8, MOST_FLITS = 8, MOST_STAGE_CYCLES = 4, OVERLOAD_TRIPS = 300 };

static void limit(uint32_t *value, uint32_t most)
{
    *value = (uint32_t)sp_min(*value, most);
}

bool sp_mesh_is_ours(const sp_experiment *experiment, sp_verdict *verdict)
{
    if (!experiment->subject->is_exact)
        sp_otherwise_inapplicable(verdict, "switchproof's own model");
    return experiment->subject->is_exact;
}

uint32_t sp_mesh_furthest_node(const sp_mesh_config *mesh)
{
    return mesh->topology == SP_MESH_TORUS ? mesh->rows / 2 * mesh->columns + mesh->columns / 2
                                           : sp_theory_mesh_nodes(mesh) - 1;
}

static void limit_count(sp_count *count, uint64_t most)
{
    count->value = sp_min(count->value, most);
}

/* A network that is no plane keeps its kind, with about 64 nodes at the most. A graph stays whole.
 */
static void shrink(sp_mesh_config *mesh)
{
    static const uint32_t depth = SIDE;
    enum { MOST_NODES = 128 };
    if (sp_theory_mesh_is_planar(mesh)) {
        mesh->columns = mesh->rows = SIDE;
        return;
    }
    if (sp_theory_mesh_nodes(mesh) <= MOST_NODES || mesh->topology == SP_MESH_GRAPH)
        return;
    limit(&mesh->columns, SIDE);
    limit(&mesh->rows, SIDE);
    mesh->depths = (sp_integers){&depth, mesh->depths.count > 0};
    mesh->floorplan.columns = mesh->floorplan.node_columns = (sp_count){0};
    limit_count(&mesh->concentration, mesh->topology == SP_MESH_DRAGONFLY ? 2
                                      : mesh->depths.count                ? 1
                                                                          : 4);
    limit_count(&mesh->radix, 4);
    limit_count(&mesh->levels, mesh->radix.value == 2 ? 6 : 3);
    limit_count(&mesh->global_links, 2);
    limit_count(&mesh->group_routers, 4);
}

sp_scenario sp_mesh_case(const sp_experiment *experiment)
{
    sp_scenario plain = *experiment->scenario;
    sp_mesh_config *mesh = &plain.mesh;
    sp_router_config *router = &mesh->router;
    uint64_t flits = sp_min((uint64_t)llround(sp_theory_mesh_sizes_of(&plain).mean), MOST_FLITS);
    shrink(mesh);
    mesh->check_dependencies = false;
    mesh->entry = SP_ENTRY_ALL;
    limit(&mesh->vcs, MOST_VCS);
    limit(&mesh->buffer_flits, SP_AMPLE_FLITS);
    mesh->vcs = (uint32_t)sp_max(mesh->vcs, sp_theory_mesh_needed_vcs(mesh));
    limit_count(&mesh->class_vcs, mesh->vcs);
    uint32_t *stages[] = {&router->route_cycles,        &router->vc_alloc_cycles,
                          &router->switch_alloc_cycles, &router->crossbar_cycles,
                          &router->link_cycles,         &router->credit_cycles};
    for (size_t i = 0; i < sizeof stages / sizeof *stages; i++)
        if (stages[i] != &router->link_cycles || mesh->topology != SP_MESH_DRAGONFLY)
            limit(stages[i], MOST_STAGE_CYCLES);
    plain.traffic = (sp_traffic_config){
        .pattern = SP_UNIFORM, .burst_packets = 1, .packet_flits = sp_count_of(flits)};
    sp_mesh_set_flits(&plain, flits);
    sp_mesh_set_vcs(&plain, mesh->vcs);
    plain.warnings.count = 0;
    return plain;
}

void sp_mesh_set_flits(sp_scenario *plain, uint64_t packet_flits)
{
    uint32_t least = sp_convention_count(plain->conventions.smallest_packet_flits);
    plain->traffic.packet_flits = sp_count_of(sp_max(packet_flits, least));
}

void sp_mesh_set_vcs(sp_scenario *plain, uint32_t vcs)
{
    plain->mesh.vcs = (uint32_t)sp_max(vcs, sp_convention_count(plain->conventions.fewest_vcs));
}

bool sp_mesh_has_minimal_routes(const sp_experiment *experiment, sp_verdict *verdict)
{
    bool is_minimal = experiment->scenario->conventions.routes != SP_ROUTES_NON_MINIMAL;
    if (!is_minimal)
        sp_otherwise_inapplicable(verdict, "minimal routes");
    return is_minimal;
}

void sp_mesh_set_open(sp_scenario *plain, uint32_t columns, uint32_t rows)
{
    sp_mesh_config *mesh = &plain->mesh;
    *mesh = (sp_mesh_config){mesh->topology,
                             .flit_bytes = mesh->flit_bytes,
                             .vcs = mesh->vcs,
                             .buffer_flits = mesh->buffer_flits,
                             .clock_frequency_mhz = mesh->clock_frequency_mhz,
                             .router = mesh->router,
                             .entry = mesh->entry};
    /* A torus's longer links are no part of an open mesh. */
    if (mesh->topology == SP_MESH_TORUS)
        limit(&mesh->router.link_cycles, 1);
    mesh->topology = SP_MESH_OPEN;
    mesh->routing = SP_ROUTING_XY;
    mesh->columns = columns;
    mesh->rows = rows;
}

double sp_mesh_trip_cycles(const sp_scenario *plain)
{
    sp_mesh_config slow = sp_theory_mesh_slowest(&plain->mesh);
    sp_router_costs costs = sp_router_costs_of(&slow.router);
    return costs.head + costs.link_loop;
}

static double crossing_cycles(const sp_scenario *plain)
{
    sp_mesh_config slow = sp_theory_mesh_slowest(&plain->mesh);
    /* Only one of a dragonfly's three links is long. */
    uint32_t hops = sp_mesh_facts_of(&slow).longest_route / (slow.global_link_cycles.known ? 3 : 1);
    return sp_theory_mesh_idle_cycles(&slow, hops, plain->traffic.packet_flits.value);
}

void sp_mesh_set_load(sp_scenario *plain, double load, double packets)
{
    plain->traffic.load = sp_real_of(load);
    double flits_a_cycle =
        sp_theory_mesh_offered_ratio(plain).value * sp_theory_mesh_nodes(&plain->mesh);
    double cycles = packets * (double)plain->traffic.packet_flits.value / flits_a_cycle;
    plain->warmup_cycles = (uint64_t)(10 * crossing_cycles(plain));
    plain->measure_cycles = sp_max((uint64_t)cycles, 3 * plain->warmup_cycles);
}

/* Beside a basic mesh of 4 by 4, another network may fill its busiest link sooner, or hold a VC for
 * a whole trip of the credits. */
static double share_of_basic_capacity(const sp_scenario *plain)
{
    if (sp_theory_mesh_is_basic(&plain->mesh))
        return 1;
    double held = plain->mesh.router.wait_for_tail_credit ? 3 / sp_mesh_trip_cycles(plain) : 1;
    return sp_mesh_bounds_of(plain).load * fmin(held, 1);
}

double sp_mesh_light_load(const sp_scenario *plain)
{
    double head_cycles = 1 + sp_router_costs_of(&plain->mesh.router).head;
    return 0.06 * share_of_basic_capacity(plain) *
           fmin(1 / head_cycles, plain->mesh.buffer_flits / sp_mesh_trip_cycles(plain)) /
           sp_convention_count(plain->conventions.cycles_per_flit);
}

void sp_mesh_set_overload(sp_scenario *plain)
{
    plain->traffic.load = sp_real_of(1);
    plain->measure_cycles = (uint64_t)(OVERLOAD_TRIPS * fmax(sp_mesh_trip_cycles(plain), 5));
    /* Long links would make for long runs, and a tenth as many of their trips are enough. */
    if (!sp_theory_mesh_is_basic(&plain->mesh))
        plain->measure_cycles =
            sp_max(sp_min(plain->measure_cycles, 3000), plain->measure_cycles / 10);
    plain->warmup_cycles = plain->measure_cycles / 3;
}

void sp_mesh_expect_carried(sp_experiment *experiment, sp_verdict *verdict,
                            const sp_scenario *plain)
{
    const sp_metrics *metrics = sp_experiment_run(experiment, plain);
    if (!metrics)
        return;
    double offered = sp_theory_mesh_offered_ratio(plain).value;
    double packets = offered * sp_theory_mesh_nodes(&plain->mesh) * (double)plain->measure_cycles /
                     (double)plain->traffic.packet_flits.value;
    double carried = sp_experiment_delivered_ratio(experiment, metrics);
    /* Six deviations of a count of arrivals, and a percent for the window's edges. */
    sp_compare_near(verdict, carried, offered, offered * (6 / sqrt(packets) + 0.01),
                    "%u nodes are offered %.4g of their line rate, and deliver %.4g",
                    sp_theory_mesh_nodes(&plain->mesh), offered, carried);
}
