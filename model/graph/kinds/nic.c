/* A NIC node's ports. Messages come by `in` and leave whole by the `out` of the NIC that they are
 * for; their packets and ACKs leave by `tx`, each with its last bit, and come by `rx`.
 *
 * Nothing that comes can act within a picosecond, so the host runs that far ahead of the node, and
 * all that the node sends was settled earlier. */
#include "model/graph/kinds/nic.h"

enum { HOST_SIDE, WIRE_SIDE };

/* The words of a packet's header. WORD_SIZE, the bytes of the whole message, is never 0. */
enum { WORD_ID, WORD_SENT, WORD_FLOW, WORD_SIZE };

static void deliver(void *context, const sp_event *event)
{
    sp_nic_node *self = context;
    if (event->kind == SP_EVENT_COMM_END)
        sp_graph_send(self->node, HOST_SIDE, &self->flows[event->id].message, 1);
}

static bool create(sp_graph_setup *setup, sp_error *error)
{
    static const char *const inputs[] = {"in", "rx"};
    static const char *const outputs[] = {"out", "tx"};
    sp_nic_node *self = setup->state;
    if (!setup->config->nic)
        return sp_fail(error, "nic: missing; expected the settings of a NIC");
    if (setup->tick_period_ps)
        return sp_fail(error, "impl: a NIC has no clock; expected it in an event subgraph");
    setup->inputs = (sp_texts){(const char **)inputs, 2};
    setup->outputs = (sp_texts){(const char **)outputs, 2};
    setup->is_registered = true;
    if (!sp_nic_node_build(self, setup, error))
        return false;
    self->observer = (sp_observer){deliver, self};
    self->fabric.observer = &self->observer;
    return true;
}

static void post_message(sp_nic_node *self, const sp_graph_message *message)
{
    if (!sp_has_priority(self->node, self->fabric.profile.priorities, message))
        return;
    uint32_t flow = message->bytes ? sp_nic_add_outbound(self, message) : SP_NO_KEY;
    if (flow == SP_NO_KEY)
        sp_graph_fail(self->node, "%s",
                      message->bytes ? "no room for more messages" : "a message has no bytes");
    else
        sp_sender_release(self->host, flow, sp_graph_now(self->node));
}

/* SP_NO_KEY if the node has failed. */
static uint32_t flow_of(sp_nic_node *self, const sp_graph_message *packet)
{
    const uint64_t *header = packet->header;
    bool is_reply = header[WORD_ID] & SP_ID_REPLY;
    sp_nic_flow flow = {{packet->id, packet->created_ps, packet->value, (uint32_t)header[WORD_SIZE],
                         packet->to, .priority = packet->priority},
                        (uint32_t)(header[WORD_FLOW] >> 32),
                        .number = (uint32_t)header[WORD_FLOW]};
    if (!flow.message.bytes || (is_reply && (flow.number >= self->fabric.work.flow_count ||
                                             self->flows[flow.number].message.id != packet->id))) {
        sp_graph_fail(self->node, "rx has a message that is no packet for it; expected each NIC to "
                                  "have an address of its own, and only NICs to send to rx");
    } else if (packet->to != self->config->address) {
        sp_graph_fail(self->node, "a packet for %u has reached address %u; expected other routes",
                      packet->to, self->config->address);
    } else if (sp_has_priority(self->node, self->fabric.profile.priorities, packet)) {
        return is_reply ? flow.number : sp_nic_find_inbound(self, &flow);
    }
    return SP_NO_KEY;
}

static void hear_packet(sp_nic_node *self, const sp_graph_message *packet)
{
    uint64_t now_ps = sp_graph_now(self->node);
    uint32_t flow = flow_of(self, packet);
    if (flow == SP_NO_KEY) {
        sp_graph_fail(self->node, "no room for more messages");
        return;
    }
    uint64_t id = packet->header[WORD_ID];
    sp_part_message message = {.time_ps = now_ps};
    *sp_frame_in(&message) = (sp_frame){.priority = packet->priority,
                                        .flow = flow,
                                        .bytes = packet->bytes,
                                        .id = id | (packet->is_marked ? SP_ID_MARKED : 0),
                                        .created_ps = packet->header[WORD_SENT],
                                        .first_bit_ps = now_ps,
                                        .last_bit_ps = now_ps};
    sp_host_kind.receive(self->host, &message, &self->out);
}

static void send_packet(sp_nic_node *self, const sp_frame *frame)
{
    const sp_nic_flow *flow = &self->flows[frame->flow];
    uint64_t delay_ps = frame->last_bit_ps - sp_graph_now(self->node);
    sp_graph_message packet = flow->message;
    packet.bytes = frame->bytes;
    packet.to = (uint16_t)flow->peer;
    packet.is_marked = false;
    packet.header[WORD_ID] = frame->id & (SP_ID_SEQUENCE | SP_ID_REPLY);
    packet.header[WORD_SENT] = frame->created_ps;
    packet.header[WORD_FLOW] = (uint64_t)self->config->address << 32 | flow->number;
    packet.header[WORD_SIZE] = flow->message.bytes;
    sp_graph_send(self->node, WIRE_SIDE, &packet, delay_ps);
    sp_graph_busy(self->node, delay_ps);
}

/* A full channel acts as a pause of every priority. */
static void heed_room(sp_nic_node *self)
{
    sp_host_port *port = self->host->ports;
    uint8_t paused = sp_graph_can_send(self->node, WIRE_SIDE) ? 0 : UINT8_MAX;
    if (paused == port->link.paused)
        return;
    port->link.paused = paused;
    self->host->now_ps = sp_graph_now(self->node) + 1;
    sp_host_schedule_port(self->host, port);
}

static void drop_abandoned(sp_nic_node *self)
{
    self->timeouts = self->host->tally->nic.timeouts;
    for (uint32_t flow = 0; flow < self->fabric.work.flow_count; flow++)
        if (self->fabric.nics->senders[flow].gave_up && !self->flows[flow].is_given_up) {
            self->flows[flow].is_given_up = true;
            sp_graph_drop(self->node, &self->flows[flow].message);
        }
}

static uint64_t step(void *state, sp_graph_node *node)
{
    sp_nic_node *self = state;
    sp_graph_message message;
    self->node = node;
    heed_room(self);
    while (sp_graph_take(node, HOST_SIDE, &message))
        post_message(self, &message);
    while (sp_graph_take(node, WIRE_SIDE, &message))
        hear_packet(self, &message);
    uint64_t next_ps = sp_host_kind.advance(self->host, sp_graph_now(node) + 2, &self->out);
    for (uint32_t i = 0; i < self->posted.count; i++)
        send_packet(self, sp_frame_of(&self->posted.items[i]));
    self->posted.count = 0;
    if (self->timeouts != self->host->tally->nic.timeouts)
        drop_abandoned(self);
    if (self->out.failed)
        return sp_graph_fail(node, "%s", self->out.failure.message);
    return next_ps == SP_NEVER ? SP_NO_WAKE : next_ps - 1;
}

const sp_graph_kind sp_nic_kind = {"nic", sizeof(sp_nic_node), create, step,
                                   .destroy = sp_nic_node_free};
