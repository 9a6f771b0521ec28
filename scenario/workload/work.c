#include "scenario/workload/work.h"

#include "base/array.h"
#include "base/units.h"

/* Returns the array with room for one more, or NULL. */
static void *grow(sp_work *work, void *items, uint32_t count, size_t size)
{
    work->is_too_large |= count >= SP_MAX_FLOWS;
    if (sp_work_failed(work))
        return NULL;
    void *grown = sp_array_grow(items, count, size);
    work->out_of_memory = !grown;
    return grown;
}

uint32_t sp_work_add_flow(sp_work *work, sp_work_flow flow)
{
    sp_work_flow *flows = grow(work, work->flows, work->flow_count, sizeof *flows);
    if (!flows)
        return 0;
    work->flows = flows;
    flows[work->flow_count] = flow;
    return work->flow_count++;
}

uint32_t sp_work_add_gate(sp_work *work, uint32_t endpoint, uint32_t after_gate, uint64_t start_ps,
                          uint64_t compute_ps)
{
    sp_gate *gates = grow(work, work->gates, work->gate_count, sizeof *gates);
    if (!gates)
        return 0;
    work->gates = gates;
    gates[work->gate_count] =
        (sp_gate){endpoint, after_gate != SP_NO_GATE, SP_NO_GATE, start_ps, compute_ps};
    if (after_gate != SP_NO_GATE)
        gates[after_gate].then = work->gate_count;
    return work->gate_count++;
}

void sp_work_wait(sp_work *work, uint32_t gate, uint32_t flow)
{
    sp_signal *signals = grow(work, work->signals, work->signal_count, sizeof *signals);
    if (!signals)
        return;
    work->signals = signals;
    signals[work->signal_count++] = (sp_signal){flow, gate};
    work->gates[gate].needs++;
}

void sp_work_add_listed(sp_work *work, const sp_traffic_config *traffic)
{
    for (size_t i = 0; i < traffic->flows.count; i++) {
        const sp_flow *flow = &traffic->flows.items[i];
        uint64_t start_ps = sp_ps_of_ns(flow->start_ns);
        uint32_t gate = SP_NO_GATE;
        if (flow->after.count || flow->compute_ns > 0)
            gate =
                sp_work_add_gate(work, flow->from, gate, start_ps, sp_ps_of_ns(flow->compute_ns));
        for (size_t k = 0; k < flow->after.count; k++)
            sp_work_wait(work, gate, flow->after.items[k]);
        sp_work_add_flow(work, (sp_work_flow){flow->from, flow->to, flow->bytes, start_ps, gate,
                                              flow->priority});
    }
}

bool sp_work_seal(sp_work *work, sp_error *error)
{
    if (work->is_too_large)
        return sp_fail(error, "traffic: makes too many messages; expected at most %d",
                       SP_MAX_FLOWS);
    return (!work->out_of_memory &&
            sp_index_build(&work->flows_behind, work->flows ? &work->flows->gate : NULL,
                           sizeof *work->flows, work->flow_count, work->gate_count,
                           &work->storage) &&
            sp_index_build(&work->signals_of, work->signals, sizeof *work->signals,
                           work->signal_count, work->flow_count, &work->storage)) ||
           sp_fail(error, "out of memory");
}

void sp_work_free(sp_work *work)
{
    free(work->flows);
    free(work->gates);
    free(work->signals);
    sp_arena_free(&work->storage);
    *work = (sp_work){0};
}
