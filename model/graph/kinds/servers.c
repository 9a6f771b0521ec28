/* Nodes that take messages one at a time, each for a service time: a sink, a behavioural node that
 * computes, and a probabilistic one that delays, drops and chooses. */
#include "model/graph/kinds/kinds.h"

typedef struct {
    const sp_graph_node_config *config;
    size_t inputs, outputs;
    uint64_t free_ps;
    bool is_registered;
} server;

static bool create(sp_graph_setup *setup, const char *output, sp_error *error)
{
    const sp_graph_node_config *config = setup->config;
    if (!sp_graph_name_ports(setup, "in", output, error))
        return false;
    setup->is_registered = sp_ps_of_ns(config->latency_ns) ||
                           config->service_ns.mean_ns.value + config->service_ns.max_ns.value > 0 ||
                           config->delay_model.mean_ns.value + config->delay_model.max_ns.value > 0;
    *(server *)setup->state =
        (server){config, setup->inputs.count, setup->outputs.count, 0, setup->is_registered};
    return true;
}

/* Begins a service, and returns the delay until its result leaves. */
static uint64_t serve(server *self, sp_graph_node *node)
{
    uint64_t service_ps = sp_graph_draw_ps(node, &self->config->service_ns);
    uint64_t extra_ps = sp_graph_draw_ps(node, &self->config->delay_model);
    self->free_ps = sp_graph_now(node) + service_ps;
    sp_graph_busy(node, service_ps);
    return sp_max(service_ps + sp_ps_of_ns(self->config->latency_ns) + extra_ps,
                  self->is_registered);
}

static bool create_sink(sp_graph_setup *setup, sp_error *error)
{
    return create(setup, NULL, error);
}

/* The input whose message has waited longest, or `inputs` if all are empty. */
static uint32_t oldest_input(const server *self, sp_graph_node *node)
{
    uint32_t best = (uint32_t)self->inputs;
    uint32_t ties = 0;
    for (uint32_t input = 0; input < self->inputs; input++) {
        uint64_t since_ps = sp_graph_waiting_since(node, input);
        uint64_t best_ps = sp_graph_waiting_since(node, best);
        if (since_ps == SP_NO_WAKE || since_ps > best_ps)
            continue;
        ties = since_ps < best_ps ? 1 : ties + 1;
        if (ties == 1 || sp_graph_random(node) * ties < 1)
            best = input;
    }
    return best;
}

static uint64_t drain(void *state, sp_graph_node *node)
{
    server *self = state;
    sp_graph_message message;
    for (uint32_t input; (input = oldest_input(self, node)) < self->inputs; serve(self, node)) {
        if (self->free_ps > sp_graph_now(node))
            return self->free_ps;
        if (!sp_graph_take(node, input, &message))
            break;
    }
    return SP_NO_WAKE;
}

static bool create_behavioral(sp_graph_setup *setup, sp_error *error)
{
    if (setup->config->operand.known && setup->config->operation == SP_OP_PASS)
        return sp_fail(error, "operand: expected an operation other than pass");
    if (!create(setup, "out", error))
        return false;
    setup->forwards = setup->inputs.count == 1 && setup->outputs.count == 1;
    return true;
}

static uint64_t operate(sp_operation operation, uint64_t a, uint64_t b)
{
    const uint64_t results[] = {
        [SP_OP_PASS] = a,           [SP_OP_ADD] = a + b,       [SP_OP_MULTIPLY] = a * b,
        [SP_OP_AND] = a & b,        [SP_OP_OR] = a | b,        [SP_OP_XOR] = a ^ b,
        [SP_OP_MIN] = sp_min(a, b), [SP_OP_MAX] = sp_max(a, b)};
    return results[operation];
}

static bool has_every_input(const server *self, const sp_graph_node *node)
{
    for (uint32_t input = 0; input < self->inputs; input++)
        if (sp_graph_waiting_since(node, input) == SP_NO_WAKE)
            return false;
    return true;
}

/* The result is the first input's message with a new value. */
static uint64_t compute(void *state, sp_graph_node *node)
{
    server *self = state;
    const sp_graph_node_config *config = self->config;
    sp_graph_message result;
    sp_graph_message other;
    while (has_every_input(self, node)) {
        if (self->free_ps > sp_graph_now(node))
            return self->free_ps;
        if (!sp_can_send_all(node, self->outputs) || !sp_graph_take(node, 0, &result))
            break;
        for (uint32_t input = 1; sp_graph_take(node, input, &other); input++)
            result.value = operate(config->operation, result.value, other.value);
        if (config->operand.known)
            result.value = operate(config->operation, result.value, config->operand.value);
        uint64_t delay_ps = serve(self, node);
        for (uint32_t output = 0; output < self->outputs; output++)
            sp_graph_send(node, output, &result, delay_ps);
    }
    return SP_NO_WAKE;
}

static double weight_of(const server *self, size_t output)
{
    return self->config->weights.count ? self->config->weights.items[output] : 1;
}

static double total_weight(const server *self)
{
    double total = 0;
    for (size_t output = 0; output < self->outputs; output++)
        total += weight_of(self, output);
    return total;
}

static bool create_probabilistic(sp_graph_setup *setup, sp_error *error)
{
    size_t weights = setup->config->weights.count;
    setup->forwards = true;
    if (!create(setup, "out", error))
        return false;
    if (weights && (weights != setup->outputs.count || !(total_weight(setup->state) > 0)))
        return sp_fail(error, "weights: expected one for each of %zu outputs, and not all 0",
                       setup->outputs.count);
    return true;
}

static uint32_t choose_output(const server *self, sp_graph_node *node)
{
    double left = sp_graph_random(node) * total_weight(self);
    uint32_t chosen = 0;
    for (uint32_t output = 0; output < self->outputs && left > 0; output++) {
        chosen = weight_of(self, output) > 0 ? output : chosen;
        left -= weight_of(self, output);
    }
    return chosen;
}

static uint64_t gamble(void *state, sp_graph_node *node)
{
    server *self = state;
    sp_graph_message message;
    for (uint32_t input; (input = oldest_input(self, node)) < self->inputs;) {
        if (self->free_ps > sp_graph_now(node))
            return self->free_ps;
        if (!sp_can_send_all(node, self->outputs) || !sp_graph_take(node, input, &message))
            break;
        uint64_t delay_ps = serve(self, node);
        uint32_t output = choose_output(self, node);
        if (sp_graph_random(node) < self->config->drop_probability)
            sp_graph_drop(node, &message);
        else
            sp_graph_send(node, output, &message, delay_ps);
    }
    return SP_NO_WAKE;
}

const sp_graph_kind sp_sink_kind = {"sink", sizeof(server), create_sink, .activate = drain};
const sp_graph_kind sp_behavioral_kind = {"behavioral", sizeof(server), create_behavioral,
                                          .activate = compute};
const sp_graph_kind sp_probabilistic_kind = {"probabilistic", sizeof(server), create_probabilistic,
                                             .activate = gamble};
