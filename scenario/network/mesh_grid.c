/* What the topologies whose routers form a grid share. A router's number has its column as the
 * lowest digit, then its row, and then its position in each further dimension. */
#include "base/units.h"
#include "scenario/network/mesh.h"

sp_floorplan sp_floorplan_of(const sp_mesh_config *mesh)
{
    uint32_t nodes = sp_or_one(mesh->concentration);
    uint32_t side = (uint32_t)lround(sqrt(nodes));
    uint32_t width = side * side == nodes ? side : nodes;
    if (mesh->floorplan.node_columns.known)
        width = (uint32_t)mesh->floorplan.node_columns.value;
    return (sp_floorplan){mesh->floorplan.columns.known ? (uint32_t)mesh->floorplan.columns.value
                                                        : mesh->columns,
                          width, nodes / width};
}

sp_noc_shape sp_grid_shape(const sp_mesh_config *mesh, uint32_t link_ports)
{
    uint64_t routers = 1;
    uint32_t sides = 0;
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); d++) {
        routers = sp_min(routers * sp_grid_side(mesh, d), UINT32_MAX);
        sides += sp_grid_side(mesh, d);
    }
    uint32_t nodes = sp_or_one(mesh->concentration);
    return (sp_noc_shape){routers, routers * nodes, link_ports, nodes, sides};
}

bool sp_grid_check(const sp_mesh_config *mesh, sp_error *error)
{
    if (sp_grid_dimensions(mesh) > SP_MOST_DIMENSIONS)
        return sp_fail(error, "mesh.depths: expected at most %d", SP_MOST_DIMENSIONS - 2);
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); d++)
        if (sp_grid_side(mesh, d) - 1 >= 4096)
            return sp_fail(error, "mesh.%s: %sexpected a whole number from 1 to 4096",
                           d == 0   ? "columns"
                           : d == 1 ? "rows"
                                    : "depths",
                           sp_grid_side(mesh, d) ? "" : "missing; ");
    sp_floorplan plan = sp_floorplan_of(mesh);
    if (sp_or_one(mesh->concentration) % plan.node_columns)
        return sp_fail(error,
                       "mesh.floorplan.node_columns: expected a divisor of the concentration, %u",
                       sp_or_one(mesh->concentration));
    if (sp_grid_shape(mesh, 0).routers % plan.columns)
        return sp_fail(error,
                       "mesh.floorplan.columns: expected a divisor of the number of routers");
    return true;
}

/* The nodes that lie between a place in a block and the router at its middle. */
static uint32_t nodes_between(uint32_t place, uint32_t side)
{
    uint32_t from_edge = (uint32_t)sp_min(place, side - 1 - place);
    return from_edge + 1 < side / 2 ? side / 2 - 1 - from_edge : 0;
}

void sp_grid_attach_nodes(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    sp_floorplan plan = sp_floorplan_of(mesh);
    uint32_t width = plan.columns * plan.node_columns;
    for (uint32_t node = 0; node < layout->nodes; node++) {
        uint32_t x = node % width % plan.node_columns;
        uint32_t y = node / width % plan.node_rows;
        uint32_t router =
            node / width / plan.node_rows * plan.columns + node % width / plan.node_columns;
        uint32_t passed = nodes_between(x, plan.node_columns) + nodes_between(y, plan.node_rows);
        sp_noc_attach(layout, node, router, router, y * plan.node_columns + x,
                      1 + (mesh->floorplan.wire_delay ? passed : 0));
    }
}

sp_noc_shape sp_grid_neighbors_shape(const sp_mesh_config *mesh)
{
    return sp_grid_shape(mesh, 2 * sp_grid_dimensions(mesh));
}

void sp_grid_join_neighbors(const sp_mesh_config *mesh, sp_noc_layout *layout, bool wraps)
{
    uint32_t stride = 1;
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); stride *= sp_grid_side(mesh, d++)) {
        uint32_t k = sp_grid_side(mesh, d);
        for (uint32_t router = 0; k > 1 && router < layout->routers; router++) {
            bool is_last = router / stride % k == k - 1;
            uint32_t next = is_last ? router - (k - 1) * stride : router + stride;
            if (is_last && !wraps)
                continue;
            sp_noc_join(layout, router, 2 * d, next, 2 * d + 1, mesh->router.link_cycles);
            sp_noc_join(layout, next, 2 * d + 1, router, 2 * d, mesh->router.link_cycles);
        }
    }
    sp_grid_attach_nodes(mesh, layout);
}
