#include "validators/support/design.h"

enum { SWITCH_CYCLES = 20000, MESH_CYCLES = 2500 };

sp_scenario sp_design_case(const sp_scenario *scenario, double load)
{
    sp_scenario made = *scenario;
    made.traffic = (sp_traffic_config){.pattern = SP_UNIFORM, .load = sp_real_of(load)};
    made.measure_cycles = scenario->design.columns ? MESH_CYCLES : SWITCH_CYCLES;
    made.warmup_cycles = made.measure_cycles / 5;
    return made;
}

void sp_design_port_flits(const sp_metrics *metrics, sp_port_flits *inputs, sp_port_flits *outputs)
{
    *inputs = *outputs = (sp_port_flits){0};
    for (size_t p = 0; p < metrics->design.pairs.count; p++) {
        const sp_pair_metrics *pair = &metrics->design.pairs.items[p];
        if (pair->from >= SP_DESIGN_MOST_NODES || pair->to >= SP_DESIGN_MOST_NODES)
            continue;
        inputs->offered[pair->from] += (double)pair->offered_flits.value;
        inputs->received[pair->from] += (double)pair->received_flits.value;
        outputs->offered[pair->to] += (double)pair->offered_flits.value;
        outputs->received[pair->to] += (double)pair->received_flits.value;
    }
}
