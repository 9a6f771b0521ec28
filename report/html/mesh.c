/* A mesh's routers, coloured by the flits that pass through them. */
#include <math.h>

#include "base/units.h"
#include "report/html/page.h"

enum { MOST_SIDE = 64 };

/* The flits of the busiest router in a block. */
static double flits_at(const sp_metrics *metrics, uint32_t column, uint32_t row, uint32_t step)
{
    const sp_mesh_config *mesh = &metrics->scenario.mesh;
    uint64_t most = 0;
    for (uint32_t y = row; y < sp_min(row + step, mesh->rows); y++)
        for (uint32_t x = column; x < sp_min(column + step, mesh->columns); x++)
            most = sp_max(most, metrics->routers.items[y * mesh->columns + x].received.value);
    return (double)most;
}

void sp_page_mesh(FILE *out, const sp_metrics *metrics)
{
    const sp_mesh_config *mesh = &metrics->scenario.mesh;
    uint64_t cycles = metrics->total.window.cycles.value;
    if (metrics->scenario.system != SP_MESH || !metrics->routers.count ||
        metrics->routers.count != (size_t)mesh->columns * mesh->rows || mesh->depths.count ||
        (mesh->topology != SP_MESH_OPEN && mesh->topology != SP_MESH_TORUS))
        return;
    uint32_t step = (uint32_t)sp_divide_up(sp_max(mesh->columns, mesh->rows), MOST_SIDE);
    json_t *values = json_array();
    for (uint32_t row = 0; row < mesh->rows; row += step)
        for (uint32_t column = 0; column < mesh->columns; column += step)
            json_array_append_new(values, sp_chart_number(flits_at(metrics, column, row, step) /
                                                          (double)sp_max(cycles, 1)));
    sp_page_figure(out, SP_HALF_WIDTH,
                   json_pack("{s:s,s:s,s:s,s:s,s:i,s:i,s:o,s:b}", "kind", "heat", "x", "column",
                             "y", "row", "unit", cycles ? "flits a cycle" : "flits", "columns",
                             (int)sp_divide_up(mesh->columns, sp_max(step, 1)), "step", step,
                             "values", values, "linked", true),
                   mesh->topology == SP_MESH_TORUS ? "The torus, by use" : "The mesh, by use",
                   "The flits that each router receives%s.",
                   step > 1 ? "; a cell is the busiest of a block" : "");
}
