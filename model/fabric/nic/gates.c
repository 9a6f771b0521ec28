/* The dependencies between flows, as each host sees them. */
#include "model/fabric/nic/host.h"

/* The gate has all that it waits for. */
void sp_gate_begin(sp_host *host, uint32_t gate)
{
    const sp_gate *about = &host->fabric->work.gates[gate];
    uint64_t open_ps = sp_max(host->now_ps, about->start_ps) + about->compute_ps;
    if (!sp_heap_add(&host->alarms, open_ps, SP_GATE_ALARM | gate))
        sp_host_run_out_of_memory(host);
}

SP_NOINLINE void sp_gate_signal(sp_host *host, uint32_t gate)
{
    if (++host->nics->signals[gate] == host->fabric->work.gates[gate].needs)
        sp_gate_begin(host, gate);
}

static void tell_of_work(const sp_host *host, uint32_t gate)
{
    const sp_gate *about = &host->fabric->work.gates[gate];
    sp_event event = {.kind = SP_EVENT_COMPUTE_START,
                      .time_ps = host->now_ps - about->compute_ps,
                      .input = about->endpoint,
                      .output = about->endpoint,
                      .id = gate};
    sp_fabric_tell(host->fabric, &event);
    event.kind = SP_EVENT_COMPUTE_END;
    event.time_ps = host->now_ps;
    sp_fabric_tell(host->fabric, &event);
}

void sp_gate_open(sp_host *host, uint32_t gate)
{
    const sp_work *work = &host->fabric->work;
    if (host->fabric->observer && work->gates[gate].compute_ps)
        tell_of_work(host, gate);
    SP_FOR_EACH_ITEM (flow, &work->flows_behind, gate)
        sp_sender_release(host, *flow, host->now_ps);
    if (work->gates[gate].then != SP_NO_GATE)
        sp_gate_signal(host, work->gates[gate].then);
}

/* A third host hears of it from the receiver, as soon as any message could reach it. */
SP_NOINLINE void sp_gates_hear_of_flow(sp_host *host, uint32_t flow, bool is_sender)
{
    const sp_fabric *fabric = host->fabric;
    uint32_t sender = sp_fabric_destination(fabric, flow, SP_ID_ACK);
    uint32_t receiver = sp_fabric_destination(fabric, flow, 0);
    SP_FOR_EACH_ITEM (signal, &fabric->work.signals_of, flow) {
        uint32_t gate = fabric->work.signals[*signal].gate;
        uint32_t owner = sp_host_of(&fabric->network, fabric->work.gates[gate].endpoint);
        if (is_sender != (owner == sender && owner != receiver))
            continue;
        if (owner == host->node)
            sp_gate_signal(host, gate);
        else
            *sp_frame_in(
                sp_post(host->out, owner, SP_MAX_PORTS, host->now_ps + fabric->lookahead_ps)) =
                (sp_frame){.type = SP_FRAME_SIGNAL, .flow = gate};
    }
}
