#include "scenario/workload/fabric_traffic.h"

#include "base/units.h"

sp_scenario sp_fabric_traffic_view(const sp_scenario *scenario)
{
    sp_scenario view = *scenario;
    view.switch_config = scenario->fabric.switch_config;
    if (scenario->traffic.collective.op)
        view.traffic.flow_bytes = sp_count_of(scenario->traffic.collective.bytes);
    return view;
}

sp_traffic_profile sp_fabric_traffic_profile(const sp_scenario *scenario)
{
    sp_scenario view = sp_fabric_traffic_view(scenario);
    uint32_t largest_bytes = sp_size_facts_of(&view).largest_bytes;
    return (sp_traffic_profile){sp_priorities_of(&scenario->traffic),
                                (uint32_t)sp_max(largest_bytes, scenario->fabric.nic.ack_bytes), 0};
}
