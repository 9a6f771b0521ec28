/* A dragonfly: the routers of a group are all joined, and one link joins each pair of groups. A
 * router's local ports come first. A group's global links reach the other groups in their order. */
#include "scenario/network/mesh.h"

sp_dragonfly sp_dragonfly_of(const sp_mesh_config *mesh)
{
    uint32_t links = (uint32_t)mesh->global_links.value;
    return (sp_dragonfly){
        mesh->concentration.known ? (uint32_t)mesh->concentration.value : links,
        mesh->group_routers.known ? (uint32_t)mesh->group_routers.value : 2 * links, links};
}

static sp_noc_shape shape(const sp_mesh_config *mesh)
{
    sp_dragonfly sizes = sp_dragonfly_of(mesh);
    uint64_t routers = ((uint64_t)sizes.routers * sizes.global_links + 1) * sizes.routers;
    return (sp_noc_shape){routers, routers * sizes.nodes, sizes.routers - 1 + sizes.global_links,
                          sizes.nodes, 4};
}

static void lay_out(const sp_mesh_config *mesh, sp_noc_layout *layout)
{
    sp_dragonfly sizes = sp_dragonfly_of(mesh);
    uint32_t a = sizes.routers;
    uint32_t h = sizes.global_links;
    uint32_t far_cycles = mesh->global_link_cycles.known ? (uint32_t)mesh->global_link_cycles.value
                                                         : mesh->router.link_cycles;
    for (uint32_t router = 0; router < layout->routers; router++) {
        uint32_t group = router / a;
        uint32_t here = router % a;
        for (uint32_t port = 0; port < a - 1; port++) {
            uint32_t there = port + (port >= here);
            sp_noc_join(layout, router, port, group * a + there, here - (here > there),
                        mesh->router.link_cycles);
        }
        for (uint32_t link = here * h; link < (here + 1) * h; link++) {
            uint32_t other = link + (link >= group);
            uint32_t back = group - (group > other);
            sp_noc_join(layout, router, a - 1 + link % h, other * a + back / h, a - 1 + back % h,
                        far_cycles);
        }
    }
    for (uint32_t node = 0; sizes.nodes && node < layout->nodes; node++)
        sp_noc_attach(layout, node, node / sizes.nodes, node / sizes.nodes, node % sizes.nodes, 1);
}

const sp_noc_topology sp_noc_dragonfly = {
    .keys = SP_DRAGONFLY_KEYS | SP_CONCENTRATION_KEY,
    .usual_routing = SP_ROUTING_MINIMAL,
    .routings = 1 << SP_ROUTING_MINIMAL | 1 << SP_ROUTING_VALIANT | 1 << SP_ROUTING_UGAL,
    .shape = shape,
    .lay_out = lay_out};
