/* What the butterfly and the fat tree share: n levels of k^(n-1) routers, whose positions in a
 * level have n - 1 digits of base k. */
#ifndef SP_THEORY_NOC_TOPOLOGIES_LEVELS_H
#define SP_THEORY_NOC_TOPOLOGIES_LEVELS_H

#include "theory/noc/noc.h"

static inline uint32_t sp_levels_power(const sp_mesh_config *mesh, uint64_t exponent)
{
    uint32_t power = 1;
    while (exponent--)
        power *= (uint32_t)mesh->radix.value;
    return power;
}

static inline uint32_t sp_levels_width(const sp_mesh_config *mesh)
{
    return sp_levels_power(mesh, mesh->levels.value - 1);
}

static inline uint32_t sp_levels_nodes(const sp_mesh_config *mesh)
{
    return sp_levels_power(mesh, mesh->levels.value);
}

static inline uint32_t sp_levels_routers(const sp_mesh_config *mesh)
{
    return (uint32_t)mesh->levels.value * sp_levels_width(mesh);
}

static inline uint32_t sp_levels_vc_classes(const sp_mesh_config *mesh)
{
    (void)mesh;
    return 1;
}

static inline uint32_t sp_levels_digit(const sp_mesh_config *mesh, uint32_t router, uint64_t digit)
{
    return router / sp_levels_power(mesh, digit) % (uint32_t)mesh->radix.value;
}

/* The router of the same level whose position has this value in one digit. */
static inline uint32_t sp_levels_with(const sp_mesh_config *mesh, uint32_t router, uint64_t digit,
                                      uint32_t value)
{
    return router + (value - sp_levels_digit(mesh, router, digit)) * sp_levels_power(mesh, digit);
}

/* The cut is by the highest digit. So many links change it from a low value to a high one, between
 * two levels and in one direction. */
static inline uint32_t sp_levels_cut(const sp_mesh_config *mesh)
{
    uint32_t k = (uint32_t)mesh->radix.value;
    return mesh->levels.value > 1 ? k * k / 4 * sp_levels_power(mesh, mesh->levels.value - 2) : 0;
}

static inline bool sp_levels_is_upper(const sp_noc *noc, uint32_t router)
{
    const sp_mesh_config *mesh = noc->mesh;
    return mesh->levels.value > 1 &&
           sp_levels_digit(mesh, router, mesh->levels.value - 2) >= mesh->radix.value / 2;
}

#endif
