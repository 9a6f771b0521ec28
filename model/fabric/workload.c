/* Turns a fabric's traffic into flows. A pattern draws as it does at one switch, and a pattern at a
 * load becomes a flow for each of its messages. */
#include <inttypes.h>

#include "model/fabric/fabric.h"
#include "model/traffic/generator.h"

typedef struct {
    sp_fabric *fabric;
    sp_scenario view; /* one switch with a port for each endpoint */
    uint32_t *favourites;
} pattern_source;

static uint32_t draw(const pattern_source *self, uint32_t from, uint32_t bits, uint64_t *random)
{
    return sp_pattern_draw(&self->view.traffic, self->view.switch_config.num_ports,
                           self->favourites[from], from, bits, random);
}

static bool sends(const pattern_source *self, uint32_t from)
{
    sp_scenario at_full_load = self->view;
    at_full_load.traffic.flow_bytes.known = false;
    at_full_load.traffic.load = sp_real_of(1);
    return sp_input_load(&at_full_load, from) > 0;
}

static void add_message(const pattern_source *self, uint32_t from)
{
    const sp_traffic_config *traffic = &self->view.traffic;
    uint64_t random = sp_random_stream(self->view.seed, SP_STREAM_SOURCE, from);
    uint32_t bits = (uint32_t)sp_random_next(&random);
    if (sends(self, from))
        sp_work_add_flow(&self->fabric->work, (sp_work_flow){from, draw(self, from, bits, &random),
                                                             traffic->flow_bytes.value, 0,
                                                             SP_NO_TASK, traffic->priority});
}

/* The generator is given 2^32 - 1 uniform outputs, so the output that it draws serves as the random
 * bits for choosing a destination. */
static void add_stream(const pattern_source *self, uint32_t from, const sp_traffic_class *class,
                       double load)
{
    sp_fabric *fabric = self->fabric;
    const sp_traffic_config *traffic = &self->view.traffic;
    sp_destinations any = {.traffic = traffic, .ports = UINT32_MAX, .is_uniform = true};
    sp_generator generator;
    sp_generator_init(&generator, &self->view, from, class, load);
    while (!sp_work_failed(&fabric->work)) {
        sp_arrival message = sp_generator_next(&generator, &any);
        if (message.arrival_ps > fabric->stop_ps)
            return;
        uint64_t random =
            sp_random_stream(self->view.seed, SP_STREAM_PATTERN, message.output + 1UL);
        sp_work_add_flow(&fabric->work,
                         (sp_work_flow){from, draw(self, from, message.output, &random),
                                        message.bytes, message.arrival_ps, SP_NO_TASK,
                                        class ? class->priority : traffic->priority});
        if (message.arrival_ps >= fabric->start_ps && message.arrival_ps < fabric->stop_ps)
            fabric->offered_bytes += traffic->size_cdf.count
                                         ? sp_wire_bytes(traffic, message.bytes)
                                         : message.bytes + traffic->overhead_bytes;
    }
}

/* The chips of a board share the rate of its links. */
static void add_streams(pattern_source *self, uint32_t from)
{
    const sp_network *network = &self->fabric->network;
    const sp_traffic_config *traffic = &self->view.traffic;
    sp_slow_port rate = {from, sp_host_gbps(network, sp_host_of(network, from)) /
                                   network->endpoints_per_host};
    double load = sp_input_load(&self->view, from);
    if (load <= 0 || sp_kbps_of_gbps(rate.bandwidth_gbps) == 0)
        return;
    self->view.switch_config.slow_ports.items = &rate;
    self->view.switch_config.slow_ports.count = 1;
    double shares = 0;
    for (size_t i = 0; i < traffic->classes.count; i++)
        shares += traffic->classes.items[i].share;
    for (size_t i = 0; i < traffic->classes.count; i++)
        add_stream(self, from, &traffic->classes.items[i],
                   load * traffic->classes.items[i].share / shares);
    if (!traffic->classes.count)
        add_stream(self, from, NULL, load);
    self->view.switch_config.slow_ports.items = NULL;
    self->view.switch_config.slow_ports.count = 0;
}

static bool add_pattern(sp_fabric *fabric, sp_error *error)
{
    uint32_t endpoints = sp_endpoint_count(&fabric->network);
    pattern_source self = {fabric, sp_fabric_traffic_view(fabric->scenario),
                           sp_arena_take(&fabric->storage, endpoints, sizeof *self.favourites)};
    if (!self.favourites)
        return sp_fail(error, "out of memory");
    self.view.switch_config.num_ports = endpoints;
    sp_pattern_favourites(&self.view.traffic, endpoints, self.view.seed, self.favourites);
    for (uint32_t from = 0; from < endpoints; from++) {
        if (fabric->is_endless)
            add_streams(&self, from);
        else
            add_message(&self, from);
    }
    for (uint32_t flow = 0; flow < fabric->work.flow_count; flow++)
        if (!sp_check_joined(&fabric->network, "traffic.pattern", fabric->work.flows[flow].from,
                             fabric->work.flows[flow].to, error))
            return false;
    return true;
}

bool sp_fabric_build_workload(sp_fabric *fabric, sp_error *error)
{
    const sp_traffic_config *traffic = &fabric->scenario->traffic;
    if (traffic->collective.op)
        sp_work_add_collective(&fabric->work, traffic, sp_endpoint_count(&fabric->network));
    else if (traffic->flows.count)
        sp_work_add_listed(&fabric->work, traffic);
    else if (!add_pattern(fabric, error))
        return false;
    if (!sp_work_seal(&fabric->work, error))
        return false;
    for (size_t i = 0; i < fabric->config->lose_packets.count; i++) {
        sp_lost_packet lost = fabric->config->lose_packets.items[i];
        if (lost.flow >= fabric->work.flow_count)
            return sp_fail(error,
                           "fabric.lose_packets[%zu].flow: there is no flow %u; expected less "
                           "than %u",
                           i, lost.flow, fabric->work.flow_count);
        uint64_t packets = sp_divide_up(fabric->work.flows[lost.flow].bytes, sp_mtu_bytes(traffic));
        if (lost.packet >= packets)
            return sp_fail(error,
                           "fabric.lose_packets[%zu].packet: flow %u has no packet %" PRIu64
                           "; expected 0 to %" PRIu64,
                           i, lost.flow, lost.packet, packets - 1);
    }
    return true;
}
