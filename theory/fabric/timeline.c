/* When flows can start, given the flows and the computing that they wait for. */
#include <stdlib.h>

#include "base/units.h"
#include "theory/fabric/bounds.h"

typedef struct {
    const sp_work *work;
    const double *ns;
    bool are_ends;
    double *ready_ns, last_ns;
    struct {
        double ns;
        uint32_t needs;
    } * gates;
    uint32_t *open, open_count; /* the gates that wait for nothing more */
} timeline;

static void tell(timeline *line, uint32_t gate, double ns)
{
    line->gates[gate].ns = fmax(line->gates[gate].ns, ns);
    if (!--line->gates[gate].needs)
        line->open[line->open_count++] = gate;
}

static void start(timeline *line, uint32_t flow, double ready_ns)
{
    double end_ns = line->ns[flow] + (line->are_ends ? 0 : ready_ns);
    line->ready_ns[flow] = ready_ns;
    line->last_ns = fmax(line->last_ns, end_ns);
    SP_FOR_EACH_ITEM (signal, &line->work->signals_of, flow)
        tell(line, line->work->signals[*signal].gate, end_ns);
}

static void follow(timeline *line)
{
    const sp_work *work = line->work;
    for (uint32_t g = 0; g < work->gate_count; g++) {
        line->gates[g].needs = work->gates[g].needs + 1;
        tell(line, g, sp_ns_of_ps(work->gates[g].start_ps));
    }
    for (uint32_t i = 0; i < work->flow_count; i++)
        if (work->flows[i].gate == SP_NO_GATE)
            start(line, i, sp_ns_of_ps(work->flows[i].start_ps));
    while (line->open_count) {
        uint32_t g = line->open[--line->open_count];
        double ns = line->gates[g].ns + sp_ns_of_ps(work->gates[g].compute_ps);
        SP_FOR_EACH_ITEM (flow, &work->flows_behind, g)
            start(line, *flow, ns);
        if (work->gates[g].then != SP_NO_GATE)
            tell(line, work->gates[g].then, ns);
    }
}

double sp_work_timeline(const sp_work *work, const double *ns, bool are_ends, double *ready_ns)
{
    timeline line = {.work = work, .ns = ns, .are_ends = are_ends, .ready_ns = ready_ns};
    line.gates = calloc((size_t)work->gate_count + 1, sizeof *line.gates);
    line.open = calloc((size_t)work->gate_count + 1, sizeof *line.open);
    if (line.gates && line.open)
        follow(&line);
    else
        line.last_ns = NAN;
    free(line.gates);
    free(line.open);
    return line.last_ns;
}
