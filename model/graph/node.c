/* What a node can do while it is active. */
#include <stdarg.h>
#include <stdio.h>

#include "model/engine/random.h"
#include "model/graph/state.h"

uint64_t sp_graph_now(const sp_graph_node *node)
{
    return node->part->now_ps;
}

uint64_t sp_graph_fail(sp_graph_node *node, const char *format, ...)
{
    sp_graph_part *part = node->part;
    sp_error error;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error.message, sizeof error.message, format, arguments);
    va_end(arguments);
    sp_error_prefix(&error, "node '%s' at %.15g ns: ", node->setup.config->id,
                    sp_ns_of_ps(part->now_ps));
    sp_graph_locate(node->setup.config->where, &error);
    if (!part->has_failed)
        sp_outbox_fail(part->out, part->now_ps, error.message);
    part->has_failed = true;
    return SP_NO_WAKE;
}

uint64_t sp_graph_waiting_since(const sp_graph_node *node, uint32_t input)
{
    return input < node->setup.inputs.count ? sp_items_next_ps(&node->inputs[input]) : SP_NO_WAKE;
}

bool sp_graph_peek(const sp_graph_node *node, uint32_t input, sp_graph_message *message)
{
    if (sp_graph_waiting_since(node, input) == SP_NO_WAKE)
        return false;
    *message = node->inputs[input].items->message;
    return true;
}

bool sp_graph_take(sp_graph_node *node, uint32_t input, sp_graph_message *message)
{
    sp_graph_part *part = node->part;
    if (part->has_failed || !sp_graph_peek(node, input, message))
        return false;
    sp_item item = sp_items_pop(&node->inputs[input]);
    uint64_t latency_ps = part->now_ps - sp_min(message->created_ps, part->now_ps);
    sp_spread_add(&node->tally->activity.latency, latency_ps);
    if (part->graph->config->statistics.percentiles && !sp_samples_add(&node->samples, latency_ps))
        sp_graph_fail(node, "out of memory");
    node->tally->last_value = message->value;
    node->tally->last_take_ps = part->now_ps;
    sp_graph_log(node, SP_LOG_TAKE, input, message);
    sp_channel_taken(part->graph, &item);
    return true;
}

sp_graph_message sp_graph_new_message(sp_graph_node *node)
{
    return (sp_graph_message){node->next_id++, .created_ps = node->part->now_ps};
}

static bool has_output(sp_graph_node *node, uint32_t output)
{
    if (output >= node->setup.outputs.count)
        sp_graph_fail(node, "it used output %u, and has %zu", output, node->setup.outputs.count);
    return !node->part->has_failed;
}

bool sp_graph_can_send(sp_graph_node *node, uint32_t output)
{
    const sp_graph *graph = node->part->graph;
    if (!has_output(node, output))
        return false;
    SP_FOR_EACH_ITEM (index, &graph->channels_out, node->first_output + output)
        if (!graph->channels[*index].credits) {
            node->tally->is_blocked = true;
            return false;
        }
    return true;
}

void sp_graph_send(sp_graph_node *node, uint32_t output, const sp_graph_message *message,
                   uint64_t delay_ps)
{
    if (!has_output(node, output))
        return;
    uint64_t time_ps = node->part->now_ps + sp_min(delay_ps, SP_END_OF_TIME_PS);
    if (delay_ps)
        sp_graph_keep(node, &node->part->events,
                      &(sp_item){sp_tick_from(node->setup.tick_period_ps, time_ps), SP_RELEASE,
                                 node->index, node->release_count++, .output = output,
                                 .message = *message});
    else if (node->setup.is_registered)
        sp_graph_fail(node, "it is registered, and sent with no delay; expected at least 1 ps");
    else
        sp_channels_send(node, output, message);
}

void sp_graph_drop(sp_graph_node *node, const sp_graph_message *message)
{
    node->tally->activity.dropped++;
    node->tally->digest +=
        sp_scramble(sp_scramble(node->name_hash ^ message->id) ^ node->part->now_ps);
    sp_graph_log(node, SP_LOG_DROP, 0, message);
}

void sp_graph_busy(sp_graph_node *node, uint64_t duration_ps)
{
    uint64_t now_ps = node->part->now_ps;
    uint64_t until_ps = now_ps + sp_min(duration_ps, SP_END_OF_TIME_PS);
    sp_busy_add(&node->tally->activity.busy, now_ps, until_ps);
    sp_busy_add(&node->subgraph->busy, now_ps, until_ps);
}

double sp_graph_random(sp_graph_node *node)
{
    return sp_random_unit(&node->random);
}

uint64_t sp_draw_ps(uint64_t *random, const sp_delay_model *model)
{
    double least_ns = model->min_ns.value;
    switch (model->type) {
    case SP_FIXED_DELAY:
        return sp_ps_of_ns(model->mean_ns.value);
    case SP_UNIFORM_DELAY:
        return sp_ps_of_ns(least_ns + sp_random_unit(random) * (model->max_ns.value - least_ns));
    case SP_EXPONENTIAL_DELAY:
        return sp_ps_of_ns(least_ns +
                           sp_random_exponential(random) * (model->mean_ns.value - least_ns));
    default:
        return 0;
    }
}

uint64_t sp_graph_draw_ps(sp_graph_node *node, const sp_delay_model *model)
{
    return sp_draw_ps(&node->random, model);
}
