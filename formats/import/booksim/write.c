/* From a scenario to a config that has BookSim run the same network. */
#include <inttypes.h>

#include "base/text.h"
#include "base/units.h"
#include "formats/import/booksim/booksim.h"
#include "theory/mesh.h"

/* BookSim may stop by itself after three periods that agree, so the window is cut into three. */
enum { PERIODS = 3 };

static const char *network_lacks(const sp_mesh_config *mesh)
{
    const sp_router_config *router = &mesh->router;
    if (mesh->columns < 2 || (mesh->rows != mesh->columns && mesh->rows != 1))
        return "mesh.rows: BookSim expects a square or a single row, of at least 2 columns";
    if (mesh->entry != SP_ENTRY_ALL)
        return "mesh.entry: BookSim expects all";
    if (!router->vc_alloc_cycles || !router->switch_alloc_cycles || !router->crossbar_cycles)
        return "mesh.router: BookSim expects at least a cycle for each allocator and the crossbar";
    if (router->vc_alloc_cycles > 1 || router->switch_alloc_cycles > 1)
        return "mesh.router: BookSim aborts if an allocator takes more than one cycle";
    if (router->link_cycles != 1 && !(router->link_cycles == 2 && mesh->topology == SP_MESH_TORUS))
        return "mesh.router.link_cycles: BookSim expects 1, or on a torus 2";
    if (mesh->vcs < 1U + (mesh->topology == SP_MESH_TORUS) + (mesh->routing == SP_ROUTING_ADAPTIVE))
        return "mesh.vcs: BookSim expects one more for a torus, and one more for adaptive routing";
    return NULL;
}

static const char *write_pattern(const sp_scenario *scenario, char *text, size_t size)
{
    const sp_traffic_config *traffic = &scenario->traffic;
    uint32_t nodes = sp_theory_mesh_nodes(&scenario->mesh);
    bool needs_bits = traffic->pattern == SP_TRANSPOSE || traffic->pattern == SP_BIT_COMPLEMENT;
    static const char *const names[SP_NEXT_GROUP + 1] = {
        [SP_UNIFORM] = "uniform",        [SP_DIAGONAL] = "diagonal",
        [SP_PERMUTATION] = "randperm",   [SP_TRANSPOSE] = "transpose",
        [SP_BIT_COMPLEMENT] = "bitcomp", [SP_TORNADO] = "tornado"};
    if (sp_traffic_is_finite(traffic))
        return "traffic: BookSim expects a pattern at a load, not flows";
    if (traffic->arrivals != SP_BERNOULLI)
        return "traffic.arrivals: BookSim is driven with bernoulli only";
    if (sp_theory_mesh_sizes_of(scenario).smallest != sp_theory_mesh_sizes_of(scenario).largest)
        return "traffic: BookSim is driven with packets of one size only";
    if (needs_bits && nodes & (nodes - 1))
        return "traffic.pattern: BookSim expects a power of two nodes for this one";
    if (traffic->pattern == SP_HOTSPOT && traffic->hotspot_share == 1)
        sp_format(text, size, "hotspot(%u)", traffic->hotspot_port);
    else if (names[traffic->pattern])
        sp_format(text, size, "%s", names[traffic->pattern]);
    else
        return "traffic.pattern: BookSim has no matrix, incast, unbalanced or partial hotspot";
    return NULL;
}

const char *sp_booksim_write_config(const sp_scenario *scenario,
                                    char config[SP_BOOKSIM_CONFIG_SIZE])
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const sp_router_config *router = &mesh->router;
    char pattern[32];
    if (scenario->system != SP_MESH)
        return "switch: BookSim expects a mesh";
    const char *lack = network_lacks(mesh);
    if (lack || (lack = write_pattern(scenario, pattern, sizeof pattern)))
        return lack;
    if (scenario->warmup_cycles + 2 * scenario->measure_cycles > INT32_MAX)
        return "run: BookSim counts cycles in 31 bits";
    uint64_t period = sp_divide_up(scenario->measure_cycles, PERIODS);
    uint64_t warmup_periods = sp_max(sp_divide_up(scenario->warmup_cycles, period), 1);
    uint64_t seed = scenario->seed % INT32_MAX;
    sp_format(config, SP_BOOKSIM_CONFIG_SIZE,
              "topology = %s; k = %u; n = %d; use_noc_latency = %d;\n"
              "routing_function = %s; num_vcs = %u; vc_buf_size = %u;\n"
              "vc_allocator = islip; sw_allocator = islip; alloc_iters = 1;\n"
              "routing_delay = %u; vc_alloc_delay = %u; sw_alloc_delay = %u;\n"
              "st_final_delay = %u; credit_delay = %u;\n"
              "traffic = %s; packet_size = %u;\n"
              "injection_rate_uses_flits = 1; injection_rate = %.12f;\n"
              "sim_type = throughput; sample_period = %" PRIu64 "; warmup_periods = %" PRIu64
              "; max_samples = %" PRIu64 ";\n"
              "seed = %" PRIu64 "; perm_seed = %" PRIu64 ";\n",
              mesh->topology == SP_MESH_TORUS ? "torus" : "mesh", mesh->columns,
              mesh->rows == 1 ? 1 : 2, router->link_cycles == 2,
              mesh->routing == SP_ROUTING_XY ? "dim_order" : "min_adapt", mesh->vcs,
              mesh->buffer_flits, router->route_cycles, router->vc_alloc_cycles,
              router->switch_alloc_cycles, router->crossbar_cycles, router->credit_cycles, pattern,
              sp_theory_mesh_sizes_of(scenario).largest, scenario->traffic.load.value, period,
              warmup_periods, warmup_periods + PERIODS, seed, seed);
    return NULL;
}
