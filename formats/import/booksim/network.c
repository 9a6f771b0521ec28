/* BookSim's topologies and routing functions. */
#include "formats/import/booksim/importer.h"
#include "theory/mesh.h"

static const struct {
    const char *topology, *name;
    sp_mesh_routing routing;
} routings[] = {{"mesh", "dim_order", SP_ROUTING_XY},
                {"mesh", "dor", SP_ROUTING_XY},
                {"mesh", "xy_yx", SP_ROUTING_XY_YX},
                {"mesh", "valiant", SP_ROUTING_VALIANT},
                {"mesh", "min_adapt", SP_ROUTING_ADAPTIVE},
                {"torus", "dim_order", SP_ROUTING_XY},
                {"torus", "dor", SP_ROUTING_XY},
                {"torus", "min_adapt", SP_ROUTING_ADAPTIVE},
                {"cmesh", "dor_no_express", SP_ROUTING_XY},
                {"cmesh", "xy_yx_no_express", SP_ROUTING_XY_YX},
                {"flatfly", "ran_min", SP_ROUTING_XY},
                {"flatfly", "xyyx", SP_ROUTING_XY_YX},
                {"flatfly", "valiant", SP_ROUTING_VALIANT},
                {"flatfly", "ugal", SP_ROUTING_UGAL},
                {"fly", "dest_tag", SP_ROUTING_DESTINATION_TAG},
                {"fattree", "nca", SP_ROUTING_NEAREST_ANCESTOR},
                {"dragonflynew", "min", SP_ROUTING_MINIMAL},
                {"dragonflynew", "ugal", SP_ROUTING_UGAL},
                {"anynet", "min", SP_ROUTING_TABLE}};

const char *sp_booksim_routing_name(const char *topology, sp_mesh_routing routing)
{
    for (size_t i = 0; i < SP_LENGTH(routings); i++)
        if (routings[i].routing == routing && strcmp(routings[i].topology, topology) == 0)
            return routings[i].name;
    return NULL;
}

static void read_routing(sp_booksim_importer *in, const char *topology, sp_mesh_config *mesh)
{
    char expected[128] = "";
    for (size_t i = 0; i < SP_LENGTH(routings); i++) {
        if (strcmp(routings[i].topology, topology) != 0)
            continue;
        if (strcmp(routings[i].name, sp_booksim_text(in, "routing_function", "none")) == 0) {
            mesh->routing = routings[i].routing;
            return;
        }
        if (routings[i].routing != SP_ROUTING_ADAPTIVE)
            sp_append(expected, sizeof expected, "%s%s", expected[0] ? " or " : "",
                      routings[i].name);
    }
    mesh->routing = sp_noc_topology_of(mesh)->usual_routing;
    sp_booksim_lose(in, "routing_function", SP_LOSES_NETWORK, expected);
}

static bool uses_noc_latency(sp_booksim_importer *in)
{
    return sp_booksim_number(in, "use_noc_latency", 1, 0, 1);
}

static void read_sides(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    uint32_t dimensions = sp_booksim_number(in, "n", 2, 1, SP_MOST_DIMENSIONS);
    mesh->columns = sp_booksim_number(in, "k", 8, 1, 4096);
    mesh->rows = dimensions == 1 ? 1 : mesh->columns;
    uint32_t *depths = dimensions > 2 ? sp_booksim_take(in, dimensions - 2, sizeof *depths) : NULL;
    mesh->depths.items = depths;
    while (depths && mesh->depths.count < dimensions - 2)
        depths[mesh->depths.count++] = mesh->columns;
}

/* A torus is folded, so its links are twice as long. */
static void read_torus(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    read_sides(in, mesh);
    mesh->router.link_cycles += uses_noc_latency(in);
}

/* Its express links carry nothing under the routing functions that we take. */
static void read_cmesh(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    read_torus(in, mesh);
    mesh->concentration = sp_count_of(4);
    if (sp_booksim_number(in, "n", 2, 1, SP_MOST_DIMENSIONS) != 2)
        sp_booksim_lose(in, "n", SP_LOSES_NETWORK, "2 in a cmesh");
    if (sp_booksim_number(in, "c", 1, 1, 64) != 4)
        sp_booksim_lose(in, "c", SP_LOSES_NETWORK, "4 in a cmesh");
}

static void read_flatfly(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    read_sides(in, mesh);
    uint32_t columns = sp_booksim_number(in, "x", 8, 1, 65536);
    uint32_t width = sp_booksim_number(in, "xr", 1, 1, 64);
    mesh->concentration = sp_count_of(sp_booksim_number(in, "c", 1, 1, 64));
    mesh->floorplan.columns = columns == mesh->columns ? (sp_count){0} : sp_count_of(columns);
    mesh->floorplan.node_columns = sp_count_of(width);
    mesh->floorplan.wire_delay = uses_noc_latency(in);
    if ((uint64_t)width * sp_booksim_number(in, "yr", 1, 1, 64) != mesh->concentration.value)
        sp_booksim_lose(in, "c", SP_LOSES_NETWORK, "xr times yr");
    if ((uint64_t)columns * sp_booksim_number(in, "y", 8, 1, 65536) !=
        sp_grid_shape(mesh, 0).routers)
        sp_booksim_lose(in, "x", SP_LOSES_NETWORK, "x times y to be the k^n routers");
}

static void read_levels(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    mesh->radix = sp_count_of(sp_booksim_number(in, "k", 8, 2, 64));
    mesh->levels = sp_count_of(sp_booksim_number(in, "n", 2, 1, 16));
}

/* BookSim fixes a dragonfly's delays, and gives each class one VC. */
static void read_dragonfly(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    mesh->global_links = sp_count_of(sp_booksim_number(in, "k", 8, 1, 32));
    mesh->router.link_cycles = 10;
    mesh->global_link_cycles = sp_count_of(100);
    mesh->class_vcs = sp_count_of(1);
    if (sp_booksim_number(in, "n", 2, 1, 64) != 1)
        sp_booksim_lose(in, "n", SP_LOSES_NETWORK, "1 in a dragonfly");
}

static const struct {
    const char *name;
    sp_mesh_topology topology;
    void (*read)(sp_booksim_importer *in, sp_mesh_config *mesh);
} topologies[] = {{"mesh", SP_MESH_OPEN, read_sides},
                  {"torus", SP_MESH_TORUS, read_torus},
                  {"cmesh", SP_MESH_OPEN, read_cmesh},
                  {"flatfly", SP_MESH_FLATTENED_BUTTERFLY, read_flatfly},
                  {"fly", SP_MESH_BUTTERFLY, read_levels},
                  {"fattree", SP_MESH_FAT_TREE, read_levels},
                  {"dragonflynew", SP_MESH_DRAGONFLY, read_dragonfly},
                  {"anynet", SP_MESH_GRAPH, sp_booksim_read_anynet}};

static void check_vcs(sp_booksim_importer *in, const sp_mesh_config *mesh)
{
    bool has_halves = mesh->topology == SP_MESH_TORUS || sp_theory_mesh_needed_vcs(mesh) > 1;
    if (mesh->routing == SP_ROUTING_ADAPTIVE)
        sp_booksim_lose(in, "routing_function", SP_LOSES_AGREEMENT,
                        "dim_order, as our adaptive routing takes a VC only if the packet fits");
    else if (mesh->topology == SP_MESH_DRAGONFLY && mesh->routing == SP_ROUTING_UGAL &&
             mesh->vcs != 3)
        sp_booksim_lose(in, "num_vcs", SP_LOSES_AGREEMENT, "3 for ugal in a dragonfly");
    else if (mesh->topology != SP_MESH_DRAGONFLY && has_halves && mesh->vcs % 2 && mesh->vcs > 1)
        sp_booksim_lose(
            in, "num_vcs", SP_LOSES_AGREEMENT,
            "an even number, as BookSim's two classes of VCs would share the middle one");
}

void sp_booksim_read_network(sp_booksim_importer *in, sp_mesh_config *mesh)
{
    const char *name = sp_booksim_text(in, "topology", "torus");
    mesh->columns = mesh->rows = 1;
    mesh->flit_bytes = (sp_booksim_number(in, "channel_width", 128, 1, 65536) + 7) / 8;
    mesh->vcs = sp_booksim_number(in, "num_vcs", 16, 1, 64);
    mesh->buffer_flits = sp_booksim_number(in, "vc_buf_size", 8, 1, 65536);
    mesh->clock_frequency_mhz = sp_real_of(sp_mesh_mhz(mesh));
    sp_booksim_read_router(in, &mesh->router);
    size_t row = 0;
    while (row < SP_LENGTH(topologies) && strcmp(topologies[row].name, name) != 0)
        row++;
    if (row == SP_LENGTH(topologies)) {
        sp_booksim_lose(in, "topology", SP_LOSES_NETWORK,
                        "mesh, torus, cmesh, flatfly, fly, fattree, dragonflynew or anynet");
        return;
    }
    mesh->topology = topologies[row].topology;
    topologies[row].read(in, mesh);
    read_routing(in, name, mesh);
    if (!mesh->concentration.known && sp_booksim_number(in, "c", 1, 1, 64) != 1)
        sp_booksim_lose(in, "c", SP_LOSES_DETAIL,
                        "1, as BookSim ignores it in this topology, and so do we");
    sp_error problem;
    if (in->is_bad || in->lost[SP_LOSES_NETWORK])
        return;
    if (sp_mesh_check_network(mesh, &problem))
        check_vcs(in, mesh);
    else
        sp_booksim_lose(in, "topology", SP_LOSES_NETWORK, problem.message);
}
