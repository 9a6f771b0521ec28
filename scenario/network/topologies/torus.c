/* A torus: each row and each column is a ring of routers. */
#include "base/units.h"
#include "scenario/network/mesh.h"

static bool has_link(uint32_t k, uint32_t position, bool is_down)
{
    (void)position;
    (void)is_down;
    return k > 1;
}

static uint32_t links_upward(uint32_t k, uint32_t from, uint32_t to)
{
    return (to + k - from) % k;
}

static uint32_t distance(uint32_t k, uint32_t from, uint32_t to)
{
    uint32_t upward = links_upward(k, from, to);
    return (uint32_t)sp_min(upward, k - upward);
}

static bool goes_down(uint32_t k, uint32_t from, uint32_t to, bool coin)
{
    uint32_t upward = links_upward(k, from, to);
    return 2 * upward == k ? coin : 2 * upward > k;
}

/* In a ring of up to three, no packet takes two links, so none holds one while it waits for the
 * next. A longer ring needs a VC for each side of its dateline. */
static uint32_t escape_vcs(uint32_t k)
{
    return k > 3 ? 2 : 1;
}

const sp_mesh_links sp_torus_links = {has_link, distance, goes_down, escape_vcs,
                                      .has_dateline = true};
