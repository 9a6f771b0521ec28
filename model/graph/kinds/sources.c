/* Nodes that make messages: at listed times, or at drawn intervals. One that finds no room keeps
 * its next message, whose latency still counts from the time at which it was due. */
#include "model/graph/kinds/kinds.h"

typedef struct {
    const sp_graph_node_config *config;
    uint64_t made, due_ps;
} source;

static sp_graph_message make(source *self, sp_graph_node *node)
{
    const sp_graph_node_config *config = self->config;
    sp_graph_message message = sp_graph_new_message(node);
    size_t choice =
        config->to.count > 1 ? (size_t)(sp_graph_random(node) * (double)config->to.count) : 0;
    message.created_ps = self->due_ps;
    message.value =
        config->values.count ? config->values.items[self->made % config->values.count] : self->made;
    message.bytes = config->bytes;
    message.to = (uint16_t)(config->to.count ? config->to.items[choice] : 0);
    message.priority = (uint8_t)config->priority;
    return message;
}

static uint64_t listed_ps(const sp_graph_node_config *config, uint64_t index)
{
    return index < config->times_ns.count   ? sp_ps_of_ns(config->times_ns.items[index])
           : index < config->messages.count ? sp_ps_of_ns(config->messages.items[index].time_ns)
                                            : SP_NO_WAKE;
}

static bool create_trace(sp_graph_setup *setup, sp_error *error)
{
    const sp_graph_node_config *config = setup->config;
    if (config->messages.count &&
        (config->times_ns.count || config->values.count || config->to.count))
        return sp_fail(error, "messages: expected no times_ns, values or `to` beside them");
    for (uint64_t i = 1; listed_ps(config, i) != SP_NO_WAKE; i++)
        if (listed_ps(config, i) < listed_ps(config, i - 1))
            return sp_fail(error, "%s[%zu]: expected times that never fall",
                           config->messages.count ? "messages" : "times_ns", (size_t)i);
    setup->first_wake_ps = listed_ps(config, 0);
    *(source *)setup->state = (source){config, 0, setup->first_wake_ps};
    return sp_graph_name_ports(setup, NULL, "out", error);
}

static uint64_t play_trace(void *state, sp_graph_node *node)
{
    source *self = state;
    for (; self->due_ps <= sp_graph_now(node);
         self->due_ps = listed_ps(self->config, ++self->made)) {
        if (!sp_graph_can_send(node, 0))
            return SP_NO_WAKE;
        sp_graph_message message = make(self, node);
        if (self->config->messages.count) {
            const sp_listed_message *listed = &self->config->messages.items[self->made];
            message.value = listed->value;
            message.bytes = listed->bytes.known ? (uint32_t)listed->bytes.value : message.bytes;
            message.to = (uint16_t)listed->to;
            message.priority =
                listed->priority.known ? (uint8_t)listed->priority.value : message.priority;
        }
        sp_graph_send(node, 0, &message, 0);
    }
    return self->due_ps;
}

static bool create_source(sp_graph_setup *setup, sp_error *error)
{
    const sp_graph_node_config *config = setup->config;
    if (fmax(config->interval_ns.mean_ns.value, config->interval_ns.max_ns.value) < 0.001)
        return sp_fail(error, "interval_ns: expected the time between messages, at least 0.001 ns");
    setup->is_endless = !config->count.known;
    if (!config->count.known || config->count.value)
        setup->first_wake_ps = sp_ps_of_ns(config->start_ns);
    *(source *)setup->state = (source){config, 0, setup->first_wake_ps};
    return sp_graph_name_ports(setup, NULL, "out", error);
}

static uint64_t generate(void *state, sp_graph_node *node)
{
    source *self = state;
    while (self->due_ps <= sp_graph_now(node)) {
        if (!sp_graph_can_send(node, 0))
            return SP_NO_WAKE;
        sp_graph_message message = make(self, node);
        sp_graph_send(node, 0, &message, 0);
        self->due_ps += sp_graph_draw_ps(node, &self->config->interval_ns);
        if (++self->made == self->config->count.value)
            self->due_ps = SP_NO_WAKE;
    }
    return self->due_ps;
}

const sp_graph_kind sp_trace_source_kind = {"trace_source", sizeof(source), create_trace,
                                            .activate = play_trace};
const sp_graph_kind sp_source_kind = {"source", sizeof(source), create_source,
                                      .activate = generate};
