#include "theory/fabric/workload.h"

#include <stdlib.h>

static void add_collective(sp_theory_work *work, const sp_schedule *schedule)
{
    for (uint32_t repeat = 0; repeat < schedule->repeats; repeat++)
        for (uint32_t round = 0; round < schedule->rounds; round++)
            for (uint32_t message = 0; message < schedule->messages; message++)
                work->flows[work->flow_count++] = sp_scheduled_message(schedule, round, message);
    work->has_dependencies = true;
}

bool sp_theory_work_build(sp_theory_work *work, const sp_traffic_config *traffic, uint32_t hosts,
                          uint32_t endpoints_per_host, sp_error *error)
{
    *work = (sp_theory_work){traffic, hosts * endpoints_per_host,
                             .endpoints_per_host = endpoints_per_host};
    sp_schedule schedule = {0};
    double count = traffic->flow_bytes.known ? work->endpoints : 0;
    if (traffic->collective.op)
        schedule = sp_schedule_of(&traffic->collective, work->endpoints);
    count += (double)traffic->flows.count +
             (double)schedule.messages * schedule.rounds * schedule.repeats;
    if (count > SP_MAX_FLOWS)
        return sp_fail(error, "traffic: makes too many messages; expected at most %d",
                       SP_MAX_FLOWS);
    work->flows = calloc((size_t)count + 1, sizeof *work->flows);
    if (!work->flows)
        return sp_fail(error, "out of memory");
    if (traffic->collective.op)
        add_collective(work, &schedule);
    for (size_t i = 0; i < traffic->flows.count; i++) {
        const sp_flow *flow = &traffic->flows.items[i];
        work->flows[work->flow_count++] =
            (sp_work_flow){flow->from, flow->to, .bytes = flow->bytes};
        work->has_dependencies |= flow->after.count > 0;
    }
    return true;
}

void sp_theory_work_free(sp_theory_work *work)
{
    free(work->flows);
    *work = (sp_theory_work){0};
}
