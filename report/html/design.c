/* The figures of a design in RTL: its reference curves, and its pairs as heat maps. */
#include "base/text.h"
#include "report/html/page.h"

enum { MOST_SIDE = 64 };

void sp_chart_references(json_t *series, const sp_comparison *comparison, bool of_latency)
{
    for (size_t c = 0; comparison && c < comparison->curve_count; c++) {
        const sp_reference_curve *curve = &comparison->curves[c];
        const sp_real *values = of_latency ? curve->latency_cycles : curve->utilization_ratio;
        json_t *points = NULL;
        for (size_t i = 0; i < curve->count; i++) {
            if (!values[i].known)
                continue;
            points = points ? points : sp_chart_series(series, curve->name, "theory");
            sp_chart_point(points, curve->load[i], sp_chart_real(values[i], 1));
        }
    }
}

static json_t *pair_chart(const sp_metrics *metrics, bool of_latency)
{
    const sp_design_config *design = &metrics->scenario.design;
    double cycles = (double)metrics->total.window.cycles.value;
    json_t *values = json_array();
    for (uint32_t p = 0; p < design->inputs * design->outputs; p++)
        json_array_append_new(values, json_integer(0));
    for (size_t p = 0; p < metrics->design.pairs.count; p++) {
        const sp_pair_metrics *pair = &metrics->design.pairs.items[p];
        if (pair->from < design->inputs && pair->to < design->outputs)
            json_array_set_new(values, pair->from * design->outputs + pair->to,
                               sp_chart_number(of_latency
                                                   ? pair->latency_cycles.value
                                                   : (double)pair->received_flits.value / cycles));
    }
    return json_pack("{s:s,s:s,s:s,s:s,s:i,s:i,s:o}", "kind", "heat", "x",
                     design->columns ? "to node" : "output", "y",
                     design->columns ? "from node" : "input", "unit",
                     of_latency ? "cycles" : "flits a cycle", "columns", (int)design->outputs,
                     "step", 1, "values", values);
}

void sp_page_pairs(FILE *out, const sp_metrics *metrics)
{
    const sp_design_config *design = &metrics->scenario.design;
    if (metrics->scenario.system != SP_DESIGN || !metrics->design.pairs.count)
        return;
    if (design->columns) {
        sp_metrics as_mesh = *metrics;
        as_mesh.scenario = (sp_scenario){
            .system = SP_MESH, .mesh = {.columns = design->columns, .rows = design->rows}};
        sp_page_mesh(out, &as_mesh);
    }
    if (design->inputs > MOST_SIDE || design->outputs > MOST_SIDE)
        return;
    sp_page_figure(out, SP_HALF_WIDTH, pair_chart(metrics, false), "Throughput heat map", "%s",
                   "What each pair delivered.");
    sp_page_figure(out, SP_HALF_WIDTH, pair_chart(metrics, true), "Latency heat map", "%s",
                   "The mean of each pair; 0 where it delivered nothing.");
}
