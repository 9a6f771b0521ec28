/* An open mesh: each row and each column is a line of routers. */
#include "scenario/network/mesh.h"

static bool has_link(uint32_t k, uint32_t position, bool is_down)
{
    return position != (is_down ? 0 : k - 1);
}

static uint32_t distance(uint32_t k, uint32_t from, uint32_t to)
{
    (void)k;
    return from > to ? from - to : to - from;
}

static bool goes_down(uint32_t k, uint32_t from, uint32_t to, bool coin)
{
    (void)k;
    (void)coin;
    return to < from;
}

static uint32_t escape_vcs(uint32_t k)
{
    (void)k;
    return 1;
}

const sp_mesh_links sp_open_mesh_links = {has_link, distance, goes_down, escape_vcs,
                                          .has_dateline = false};
