/* What a cut or a busy node lets through in overload. */
#ifndef SP_THEORY_MESH_LIMIT_H
#define SP_THEORY_MESH_LIMIT_H

#include <math.h>

#include "theory/mesh.h"

/* The sources on one side of a limit, and the least share of its flits that any of them sends
 * through it. Sources that send none are free of it. */
typedef struct {
    double bound, least_share;
} sp_mesh_limit;

static inline void sp_note_limit(sp_mesh_limit *at, double share)
{
    if (share <= 0)
        return;
    at->least_share = at->bound > 0 ? fmin(at->least_share, share) : share;
    at->bound++;
}

/* A source sends in order, so what it delivers keeps its pattern's proportions. In overload some
 * sources may starve. The total is highest if the limit serves those that send the smallest share
 * of their flits through it. */
static inline void sp_apply_limit(sp_mesh_bounds *bounds, double senders,
                                  const sp_mesh_limit *sides, size_t count, double links,
                                  const char *name)
{
    double flits = senders;
    double share = 1;
    for (const sp_mesh_limit *side = sides; side < sides + count; side++) {
        if (side->bound <= 0)
            continue;
        flits -= side->bound - fmin(side->bound, links / side->least_share);
        share = fmin(share, side->least_share);
    }
    /* Of two limits that differ only by rounding, the first keeps the name. */
    if (flits < fmin(bounds->flits, senders) - 1e-9)
        bounds->limited_by = name;
    if (flits < bounds->flits) {
        bounds->flits = flits;
        bounds->share = share;
    }
}

#endif
