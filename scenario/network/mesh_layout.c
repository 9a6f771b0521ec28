/* The tables that say where each port of each router leads. */
#include "base/units.h"
#include "scenario/network/mesh.h"

void sp_noc_join(sp_noc_layout *layout, uint32_t from, uint32_t output, uint32_t to, uint32_t input,
                 uint32_t cycles)
{
    layout->downstream[from * layout->ports + output] =
        (sp_noc_end){true, (uint8_t)input, to, cycles};
    layout->upstream[to * layout->ports + input] =
        (sp_noc_end){true, (uint8_t)output, from, cycles};
}

void sp_noc_attach(sp_noc_layout *layout, uint32_t node, uint32_t source_router,
                   uint32_t sink_router, uint32_t index, uint32_t cycles)
{
    uint8_t port = (uint8_t)(layout->link_ports + index);
    layout->sources[node] = (sp_noc_end){true, port, source_router, cycles};
    layout->sinks[node] = (sp_noc_end){true, port, sink_router, cycles};
    layout->upstream[source_router * layout->ports + port] =
        layout->downstream[sink_router * layout->ports + port] =
            (sp_noc_end){true, 0, node, cycles};
}

bool sp_noc_lay_out(sp_noc_layout *layout, const sp_mesh_config *mesh, sp_arena **arena)
{
    const sp_noc_topology *topology = sp_noc_topology_of(mesh);
    sp_noc_shape shape = topology->shape(mesh);
    uint32_t ports = shape.link_ports + shape.node_ports;
    size_t all_ports = shape.routers * ports;
    sp_noc_end *ends = sp_arena_take(arena, 2 * (all_ports + shape.nodes), sizeof *ends);
    if (!ends)
        return false;
    *layout = (sp_noc_layout){.routers = (uint32_t)shape.routers,
                              .nodes = (uint32_t)shape.nodes,
                              .link_ports = shape.link_ports,
                              .ports = ports,
                              .route_routers = shape.route_routers,
                              .downstream = ends,
                              .upstream = ends + all_ports,
                              .sources = ends + 2 * all_ports,
                              .sinks = ends + 2 * all_ports + shape.nodes};
    topology->lay_out(mesh, layout);
    for (size_t i = 0; i < all_ports; i++)
        layout->longest_link_cycles = (uint32_t)sp_max(layout->longest_link_cycles, ends[i].cycles);
    return true;
}
