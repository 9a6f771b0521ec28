/* The wormhole routers of a mesh as a node, with an input and an output at each router. A message
 * is one packet, and is sent on when its tail leaves the network. */
#include <stdlib.h>

#include "model/graph/kinds/kinds.h"
#include "model/noc/network.h"

typedef struct {
    const sp_graph_node_config *config;
    sp_scenario scenario; /* of the mesh alone, with sources that never send */
    sp_network *network;
    sp_tag_table inside;
} hosted;

static bool create(sp_graph_setup *setup, sp_error *error)
{
    hosted *self = setup->state;
    const sp_mesh_config *mesh = setup->config->mesh;
    if (!mesh)
        return sp_fail(error, "mesh: missing; expected columns, rows and flit_bytes");
    if (mesh->entry != SP_ENTRY_ALL)
        return sp_fail(error, "mesh.entry: the channels say where messages enter; expected all");
    self->config = setup->config;
    self->scenario = (sp_scenario){
        SP_MESH,
        .mesh = *mesh,
        .measure_cycles = 1,
        .seed = setup->seed,
        .disabled_fast_paths = setup->scenario->disabled_fast_paths,
        .traffic = {.pattern = SP_UNIFORM, .load = sp_real_of(0), .packet_flits = sp_count_of(1)}};
    if (!sp_scenario_check_runnable(&self->scenario, error) ||
        !sp_check_node_routes(self->config, sp_mesh_nodes(mesh), error) ||
        !sp_graph_number_ports(setup, sp_mesh_nodes(mesh), error))
        return false;
    self->network = sp_network_create(&self->scenario);
    if (!self->network)
        return sp_fail(error, "impl: out of memory");
    if (self->network->has_calendar)
        return sp_fail(
            error,
            "mesh: in a graph, expected links of one delay, and no internal or output speed-up");
    if (setup->tick_period_ps && setup->tick_period_ps != self->network->offers.clock.period_ps)
        return sp_fail(error, "mesh: expected an event subgraph, or ticks of its clock's period");
    setup->is_registered = setup->forwards = true;
    return true;
}

static void feed(hosted *self, sp_graph_node *node, uint32_t input)
{
    sp_network *network = self->network;
    sp_graph_message message;
    sp_offer offer = {.cycle = network->now};
    if (!sp_interface_is_idle(network, input) || !sp_graph_take(node, input, &message) ||
        !sp_route_message(node, self->config, network->nodes, &message, &offer.to))
        return;
    offer.flits = sp_mesh_flits_of(&self->scenario, sp_max(message.bytes, 1));
    offer.flow = sp_tag_table_put(&self->inside, node, &message);
    offer.coins = (uint8_t)(sp_graph_random(node) * 256);
    if (offer.flow)
        sp_interface_offer(network, input, offer);
}

/* The flits that won a local output in this cycle are the last in their line and their queues. */
static void send_tails(hosted *self, sp_graph_node *node, uint64_t cycle)
{
    const sp_network *network = self->network;
    const sp_line *line = &network->lines[SP_EJECTED];
    uint64_t due = cycle + line->cycles;
    uint64_t delay_ps = sp_clock_edge_ps(&network->offers.clock, due) - sp_graph_now(node);
    const sp_batch *newest = &line->batches[(line->next - 1) & line->wraps];
    size_t count = line->oldest != line->next && newest->due == due ? newest->count : 0;
    for (sp_channel **at = line->back - count; count--; at++) {
        const sp_channel *channel = *at;
        const sp_flit *flit = channel->flits.first;
        while (&flit->next != channel->flits.end)
            flit = flit->next;
        if (flit->behind)
            continue;
        sp_mesh_packet *packet = sp_mesh_packet_at(&network->monitor, flit->packet);
        sp_graph_message message = sp_tag_table_take(&self->inside, packet->flow);
        packet->flow = 0;
        sp_graph_send(node, sp_node_of(network, channel), &message, delay_ps);
    }
}

static uint64_t step(void *state, sp_graph_node *node)
{
    hosted *self = state;
    sp_network *network = self->network;
    const sp_clock *clock = &network->offers.clock;
    uint64_t cycle = sp_clock_cycle_from(clock, sp_graph_now(node));
    if (sp_clock_edge_ps(clock, cycle) != sp_graph_now(node))
        return sp_clock_edge_ps(clock, cycle);
    network->now = cycle;
    for (uint32_t input = 0; input < network->nodes; input++)
        feed(self, node, input);
    sp_network_run(network, cycle + 1);
    if (network->out_of_memory)
        return sp_graph_fail(node, "out of memory");
    send_tails(self, node, cycle);
    sp_graph_busy(node, sp_clock_edge_ps(clock, cycle + 1) - sp_graph_now(node));

    uint64_t next = sp_network_next_cycle(network);
    for (uint32_t input = 0; input < network->nodes && next > cycle + 1; input++)
        if (sp_interface_is_idle(network, input) &&
            sp_graph_waiting_since(node, input) != SP_NO_WAKE)
            next = cycle + 1;
    if (next != SP_NEVER)
        return sp_clock_edge_ps(clock, next);
    char cycle_of_channels[SP_MESSAGE_SIZE / 2] = "";
    if (network->monitor.flits.sent == network->monitor.flits.received)
        return SP_NO_WAKE;
    sp_network_find_deadlock(network, cycle_of_channels, sizeof cycle_of_channels);
    return sp_graph_fail(node, "its routers are deadlocked: %s", cycle_of_channels);
}

static uint64_t held(const void *state)
{
    const sp_network *network = ((const hosted *)state)->network;
    uint64_t count = 0;
    for (uint32_t entry = 0; entry < network->monitor.tracker.capacity; entry++)
        count += sp_mesh_packet_at(&network->monitor, entry)->awaited &&
                 sp_mesh_packet_at(&network->monitor, entry)->flow;
    for (uint32_t input = 0; input < network->nodes; input++)
        count += network->interfaces[input].offer.flits > 0;
    return count;
}

static void destroy(void *state)
{
    hosted *self = state;
    sp_network_destroy(self->network);
    free(self->inside.slots);
}

const sp_graph_kind sp_router_kind = {"router", sizeof(hosted), create,
                                      step,     held,           .destroy = destroy};
