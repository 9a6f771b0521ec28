/* Edges and channels: room, time in transit, and alignment to the receiver's ticks. */
#include <assert.h>
#include <string.h>

#include "base/hash.h"
#include "model/graph/state.h"

/* An item crosses to another part in one message, after one for its header if it has any. A
 * message's port is the channel and one of these. */
enum { CREDIT, MESSAGE, HEADER, SORTS };
enum { BODY_OFFSET = offsetof(sp_item, serial) };
_Static_assert(offsetof(sp_item, message.header) - BODY_OFFSET == sizeof((sp_part_message){0}.body),
               "a body ends at the header");

static uint32_t arrival_tie(const sp_channel_state *channel, uint64_t time_ps)
{
    return SP_ARRIVAL + (uint32_t)(sp_scramble(channel->name_hash ^ time_ps) >> 33);
}

void sp_channel_receive(sp_graph *graph, const sp_part_message *message)
{
    sp_item item = {message->time_ps, SP_CREDIT, .index = message->port / SORTS};
    sp_channel_state *channel = &graph->channels[item.index];
    if (message->port % SORTS == HEADER) {
        memcpy(channel->header, message->body, sizeof channel->header);
        return;
    }
    memcpy((char *)&item + BODY_OFFSET, message->body, sizeof message->body);
    sp_graph_node *node = channel->from;
    if (message->port % SORTS == MESSAGE) {
        node = channel->to;
        item.tie = arrival_tie(channel, item.time_ps);
        memcpy(item.message.header, channel->header, sizeof channel->header);
        memset(channel->header, 0, sizeof channel->header);
    }
    sp_graph_keep(node, &node->part->events, &item);
}

static void post(sp_graph_node *from, sp_graph_node *to, const sp_item *item)
{
    sp_graph_part *part = from->part;
    if (to->part == part) {
        sp_graph_keep(to, &part->events, item);
        return;
    }
    uint32_t target = (uint32_t)(to->part - part->graph->parts);
    uint32_t port = SORTS * item->index;
    const uint64_t *header = item->message.header;
    if (header[0] | header[1] | header[2] | header[3])
        memcpy(sp_post(part->out, target, port + HEADER, item->time_ps)->body, header,
               sizeof item->message.header);
    sp_part_message *message = sp_post(
        part->out, target, port + (item->tie == SP_CREDIT ? CREDIT : MESSAGE), item->time_ps);
    memcpy(message->body, (const char *)item + BODY_OFFSET, sizeof message->body);
}

static bool align(const sp_channel_state *channel, uint32_t index, uint64_t now_ps,
                  uint64_t *time_ps)
{
    uint64_t period_ps = channel->to->setup.tick_period_ps;
    uint64_t due_ps = *time_ps;
    uint64_t past_ps = period_ps ? due_ps % period_ps : 0;
    if (!past_ps)
        return true;
    *time_ps = due_ps - past_ps + (channel->alignment == SP_CEIL_TO_TICK ? period_ps : 0);
    if (channel->alignment != SP_STRICT_TICK_BOUNDARY && *time_ps >= now_ps)
        return true;

    sp_graph_part *part = channel->from->part;
    const sp_channel_config *config = part->graph->layout.channels[index].config;
    sp_error error;
    if (channel->alignment == SP_FLOOR_TO_TICK)
        sp_error_set(&error, "FloorToTick would move it back to %.15g ns, before it was sent",
                     sp_ns_of_ps(*time_ps));
    else
        sp_error_set(&error, "StrictTickBoundary expects a multiple of %.15g ns",
                     sp_ns_of_ps(period_ps));
    sp_error_prefix(&error,
                    "graph.channels[%u].time_alignment: a message sent from %s at %.15g ns "
                    "reaches %s at %.15g ns; ",
                    index, config->from, sp_ns_of_ps(now_ps), config->to, sp_ns_of_ps(due_ps));
    sp_graph_locate(config->where, &error);
    sp_outbox_fail(part->out, now_ps, error.message);
    part->has_failed = true;
    return false;
}

/* No message overtakes another, whatever the delay model draws. */
static void launch(sp_channel_state *channel, sp_item item)
{
    uint64_t now_ps = channel->from->part->now_ps;
    uint64_t gone_ps = now_ps;
    if (channel->wire.kbps.value) {
        sp_wire_send(&channel->wire, now_ps, item.message.bytes);
        gone_ps = channel->wire.free.ps = sp_min(channel->wire.free.ps, SP_END_OF_TIME_PS);
    }
    assert(channel->credits > 0);
    channel->credits -= channel->is_limited;
    channel->last_due_ps =
        sp_max(channel->last_due_ps,
               gone_ps + channel->latency_ps + sp_draw_ps(&channel->random, channel->delay_model));
    item.sent_ps = now_ps;
    item.time_ps = channel->last_due_ps;
    if (!align(channel, item.index, now_ps, &item.time_ps))
        return;
    assert(item.time_ps - now_ps >=
           channel->from->part->graph->layout.channels[item.index].least_ps);
    item.tie = arrival_tie(channel, item.time_ps);
    post(channel->from, channel->to, &item);
}

void sp_channels_send(sp_graph_node *node, uint32_t output, const sp_graph_message *message)
{
    sp_graph *graph = node->part->graph;
    uint32_t key = node->first_output + output;
    if (graph->channels_out.first[key] == graph->channels_out.first[key + 1]) {
        sp_graph_drop(node, message);
        return;
    }
    node->tally->activity.sent++;
    sp_graph_log(node, SP_LOG_SEND, output, message);
    SP_FOR_EACH_ITEM (index, &graph->channels_out, key) {
        sp_channel_state *channel = &graph->channels[*index];
        sp_item item = {.index = *index, .serial = channel->tally->sent++, .message = *message};
        if (channel->credits) {
            launch(channel, item);
            continue;
        }
        sp_level_move(&channel->tally->backlog, node->part->now_ps, 1);
        sp_graph_keep(node, &channel->backlog, &item);
    }
}

void sp_channel_credit(sp_graph *graph, uint32_t index)
{
    sp_channel_state *channel = &graph->channels[index];
    uint64_t now_ps = channel->from->part->now_ps;
    channel->credits++;
    if (channel->backlog.count) {
        sp_level_move(&channel->tally->backlog, now_ps, -1);
        launch(channel, sp_items_pop(&channel->backlog));
    } else if (channel->from->tally->is_blocked) {
        sp_graph_wake(channel->from, now_ps);
    }
}

/* The digest is a sum of hashes of names and times, so no order or numbering shows in it. */
static void add_to_digest(const sp_channel_state *channel, const sp_graph_message *message,
                          uint64_t salt)
{
    uint64_t shape =
        (uint64_t)message->bytes << 32 | (uint64_t)message->to << 8 | message->priority;
    uint64_t hash = sp_scramble(sp_scramble(channel->name_hash + salt) ^ message->id);
    hash = sp_scramble(sp_scramble(hash ^ message->value) ^ shape);
    channel->to->tally->digest += sp_scramble(hash ^ channel->to->part->now_ps);
}

static void move_queue(sp_graph_node *node, int change)
{
    sp_level_move(&node->tally->activity.queue, node->part->now_ps, change);
    sp_level_move(&node->subgraph->queue, node->part->now_ps, change);
}

void sp_channel_arrive(sp_graph *graph, const sp_item *item)
{
    const sp_channel_state *channel = &graph->channels[item->index];
    sp_graph_node *node = channel->to;
    if (!node->tally->arrivals++)
        node->tally->first_arrival_ps = item->time_ps;
    node->tally->last_arrival_ps = item->time_ps;
    sp_spread_add(&channel->tally->latency, item->time_ps - item->sent_ps);
    add_to_digest(channel, &item->message, SP_LOG_ARRIVE);
    move_queue(node, 1);
    sp_graph_log(node, SP_LOG_ARRIVE, channel->input, &item->message);
    sp_graph_keep(node, &node->inputs[channel->input], item);
    sp_graph_wake(node, item->time_ps);
}

void sp_channel_taken(sp_graph *graph, const sp_item *item)
{
    const sp_channel_state *channel = &graph->channels[item->index];
    channel->tally->received++;
    add_to_digest(channel, &item->message, SP_LOG_TAKE);
    move_queue(channel->to, -1);
    if (!channel->is_limited)
        return;
    uint64_t due_ps = channel->to->part->now_ps + channel->credit_ps;
    post(channel->to, channel->from,
         &(sp_item){sp_tick_from(channel->from->setup.tick_period_ps, due_ps), SP_CREDIT,
                    item->index, .serial = item->serial});
}
