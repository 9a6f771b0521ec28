/* A torus: along each dimension, the routers form rings. */
#include "scenario/network/mesh.h"

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    sp_grid_join_neighbors(mesh, layout, true);
}

const sp_noc_topology sp_noc_torus = {.keys = SP_GRID_KEYS | SP_CONCENTRATION_KEY,
                                      .usual_routing = SP_ROUTING_XY,
                                      .routings = 1 << SP_ROUTING_XY | 1 << SP_ROUTING_ADAPTIVE |
                                                  1 << SP_ROUTING_XY_YX | 1 << SP_ROUTING_VALIANT |
                                                  1 << SP_ROUTING_UGAL,
                                      .shape = sp_grid_neighbors_shape,
                                      .lay_out = lay_out,
                                      .check = sp_grid_check};
