/* A flattened butterfly: a grid in which each router is joined to every other of its row, its
 * column and so on. Its ports go dimension by dimension, and within one by the position that they
 * reach. */
#include <stdlib.h>

#include "scenario/network/mesh.h"

static sp_noc_shape shape(const sp_mesh_config *mesh)
{
    uint32_t ports = 0;
    for (uint32_t d = 0; d < sp_grid_dimensions(mesh); d++)
        ports += sp_grid_side(mesh, d) - 1;
    return sp_grid_shape(mesh, ports);
}

static uint32_t cycles_between(const sp_mesh_config *mesh, uint32_t from, uint32_t to)
{
    sp_floorplan plan = sp_floorplan_of(mesh);
    uint32_t across = (uint32_t)abs((int)(from % plan.columns) - (int)(to % plan.columns));
    uint32_t down = (uint32_t)abs((int)(from / plan.columns) - (int)(to / plan.columns));
    uint32_t length = across * plan.node_columns + down * plan.node_rows;
    return mesh->router.link_cycles * (mesh->floorplan.wire_delay ? length : 1);
}

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    for (uint32_t d = 0, stride = 1, first_port = 0; d < sp_grid_dimensions(mesh); d++) {
        uint32_t k = sp_grid_side(mesh, d);
        for (uint32_t router = 0; router < layout->routers; router++) {
            uint32_t here = router / stride % k;
            for (uint32_t there = here + 1; there < k; there++) {
                uint32_t other = router + (there - here) * stride;
                uint32_t cycles = cycles_between(mesh, router, other);
                sp_noc_join(layout, router, first_port + there - 1, other, first_port + here,
                            cycles);
                sp_noc_join(layout, other, first_port + here, router, first_port + there - 1,
                            cycles);
            }
        }
        stride *= k;
        first_port += k - 1;
    }
    sp_grid_attach_nodes(mesh, layout);
}

const sp_noc_topology sp_noc_flattened_butterfly = {
    .keys = SP_GRID_KEYS | SP_CONCENTRATION_KEY | SP_WIRE_DELAY_KEY,
    .usual_routing = SP_ROUTING_XY,
    .routings =
        1 << SP_ROUTING_XY | 1 << SP_ROUTING_XY_YX | 1 << SP_ROUTING_VALIANT | 1 << SP_ROUTING_UGAL,
    .shape = shape,
    .lay_out = lay_out,
    .check = sp_grid_check};
