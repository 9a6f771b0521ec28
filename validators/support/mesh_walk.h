/* Adds up a pattern's traffic by following every pair's XY route, link by link. It is slow and
 * plain, and the quick sums of theory/mesh_bounds.c are held to it. */
#ifndef SP_VALIDATORS_SUPPORT_MESH_WALK_H
#define SP_VALIDATORS_SUPPORT_MESH_WALK_H

#include "theory/mesh.h"

/* In flits a cycle at load 1. */
typedef struct {
    double injected, ejected;
    double link[2][2]; /* what leaves in x or in y, upward or downward */
} sp_router_load;

typedef struct {
    sp_router_load *routers;
    double flits, hops_variance;
    sp_mesh_bounds bounds; /* all but share and is_exact */
} sp_mesh_walk;

/* The pattern is endless, is no permutation, and offers something. False: out of memory. */
bool sp_mesh_walk_of(const sp_scenario *scenario, sp_arena **arena, sp_mesh_walk *walk);

#endif
