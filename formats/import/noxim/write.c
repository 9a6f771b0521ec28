/* From a scenario to a config that has Noxim run the same network. */
#include <inttypes.h>

#include "formats/import/noxim/noxim.h"
#include "theory/mesh.h"

enum { MOST_VCS = 8, MOST_TABLE_NODES = 256, RESET_CYCLES = 10 };

/* Noxim draws these itself. Any other pattern is spelt out in a table of rates. */
static const char *own_pattern(const sp_scenario *scenario)
{
    if (!(scenario->traffic.load.value > 0) ||
        scenario->conventions.self_packets != SP_SELF_REDRAWN)
        return NULL;
    if (scenario->traffic.pattern == SP_TRANSPOSE)
        return scenario->conventions.transpose == SP_ANTI_DIAGONAL ? "TRAFFIC_TRANSPOSE1"
                                                                   : "TRAFFIC_TRANSPOSE2";
    return scenario->traffic.pattern == SP_UNIFORM ? "TRAFFIC_RANDOM" : NULL;
}

const char *sp_noxim_lacks(const sp_scenario *scenario)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const sp_router_config *router = &mesh->router;
    const sp_traffic_config *traffic = &scenario->traffic;
    if (scenario->system != SP_MESH)
        return "switch: Noxim expects a mesh";
    if (mesh->topology != SP_MESH_OPEN || sp_theory_mesh_nodes(mesh) != mesh->columns * mesh->rows)
        return "mesh.topology: Noxim expects an open mesh of two dimensions";
    if (mesh->columns < 2 || mesh->rows < 2)
        return "mesh.rows: Noxim expects at least 2 columns and 2 rows";
    if (mesh->entry != SP_ENTRY_ALL)
        return "mesh.entry: Noxim expects all";
    if (mesh->routing != SP_ROUTING_XY && mesh->routing != SP_ROUTING_ADAPTIVE)
        return "mesh.routing: Noxim expects xy, or adaptive for its odd-even routing";
    if (mesh->vcs > MOST_VCS)
        return "mesh.vcs: Noxim expects at most 8";
    if (router->route_cycles || router->vc_alloc_cycles || router->switch_alloc_cycles != 1 ||
        router->crossbar_cycles || router->link_cycles != 1 || router->credit_cycles)
        return "mesh.router: Noxim's stages are fixed; leave the key out";
    if (sp_traffic_is_finite(traffic) || traffic->pattern == SP_PERMUTATION)
        return "traffic: Noxim expects a fixed pattern at a load";
    if (traffic->arrivals != SP_BERNOULLI)
        return "traffic.arrivals: Noxim is driven with bernoulli only";
    if (sp_theory_mesh_packet_flits(scenario) < 2)
        return "traffic.packet_flits: Noxim is driven with packets of one size, of at least 2 "
               "flits";
    if (!own_pattern(scenario) && sp_theory_mesh_nodes(mesh) > MOST_TABLE_NODES)
        return "traffic.pattern: on more than 256 nodes, Noxim expects uniform or transpose";
    if (scenario->warmup_cycles + scenario->measure_cycles > INT32_MAX / 1000)
        return "run: Noxim counts picoseconds in 31 bits, so expected at most 2,147,483 cycles";
    return NULL;
}

/* Noxim stops unless its table of power has a row for these sizes. Power is not judged. */
static void write_power(FILE *out, const sp_mesh_config *mesh)
{
    uint32_t bits = 8 * mesh->flit_bytes;
    (void)fprintf(
        out,
        "Energy:\n"
        "  Buffer: [[%u, %u, 0, 0, 0, 0]]\n"
        "  LinkBitLine: [[1, 0, 0]]\n"
        "  Router:\n"
        "    crossbar: [[5, %u, 0, 0]]\n"
        "    network_interface: [[%u, 0, 0]]\n"
        "    routing: {XY: [0, 0], ODD_EVEN: [0, 0]}\n"
        "    selection: {default: [0, 0]}\n"
        "  Hub: {transceiver_leakage: [0, 0], transceiver_biasing: [0, 0], rx_dynamic: 0,\n"
        "        rx_snooping: 0, default_tx_energy: 0, tx_attenuation_map: []}\n",
        mesh->buffer_flits, bits, bits, bits);
}

/* The reader of the table skips each line that does not start with two numbers, and the reader of
 * the config takes the table for one text. */
static void write_table(FILE *out, const sp_scenario *scenario, double packets)
{
    uint32_t nodes = sp_theory_mesh_nodes(&scenario->mesh);
    (void)fprintf(out, "traffic_table: |\n  source, destination, packets a cycle\n");
    for (uint32_t from = 0; from < nodes; from++)
        for (uint32_t to = 0; to < nodes; to++) {
            double rate = packets * sp_theory_mesh_rate(scenario, from, to);
            if (rate > 1e-12)
                (void)fprintf(out, "  %u %u %.12f\n", from, to, rate);
        }
}

void sp_noxim_write_config(FILE *out, const sp_scenario *scenario, const char *path)
{
    const sp_mesh_config *mesh = &scenario->mesh;
    const char *pattern = own_pattern(scenario);
    uint32_t flits = sp_theory_mesh_sizes_of(scenario).largest;
    double packets = sp_theory_mesh_load(scenario).value / flits;
    double rate = pattern ? packets : 1; /* with a table it is unused, but may not be 0 */
    (void)fprintf(out,
                  "mesh_dim_x: %u\nmesh_dim_y: %u\nbuffer_depth: %u\nflit_size: %u\n"
                  "n_virtual_channels: %u\nrouting_algorithm: %s\nselection_strategy: RANDOM\n"
                  "min_packet_size: %u\nmax_packet_size: %u\n"
                  "packet_injection_rate: %.12f\nprobability_of_retransmission: %.12f\n"
                  "traffic_distribution: %s\ntraffic_table_filename: |-\n  %s\n"
                  "reset_time: %d\nsimulation_time: %" PRIu64 "\nstats_warm_up_time: %" PRIu64 "\n",
                  mesh->columns, mesh->rows, mesh->buffer_flits, 8 * mesh->flit_bytes, mesh->vcs,
                  mesh->routing == SP_ROUTING_XY ? "XY" : "ODD_EVEN", flits, flits, rate, rate,
                  pattern ? pattern : "TRAFFIC_TABLE_BASED", path, RESET_CYCLES,
                  scenario->warmup_cycles + scenario->measure_cycles, scenario->warmup_cycles);
    (void)fprintf(out, "detailed: true\nclock_period_ps: 1000\nverbose_mode: VERBOSE_OFF\n"
                       "trace_mode: false\ntrace_filename: ''\nrouting_table_filename: ''\n"
                       "traffic_hardcoded_filename: ''\nr2r_link_length: 1\nr2h_link_length: 1\n"
                       "dyad_threshold: 0\nmax_volume_to_be_drained: 0\nshow_buffer_stats: false\n"
                       "use_winoc: false\nuse_wirxsleep: false\n"
                       "Hubs: {defaults: {}}\nRadioChannels: {defaults: {}}\n");
    write_power(out, mesh);
    if (!pattern)
        write_table(out, scenario, packets);
}
