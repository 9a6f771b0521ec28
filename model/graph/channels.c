/* Edges and channels: room, time on the way, and alignment to the receiver's ticks. */
#include <string.h>

#include "base/hash.h"
#include "model/graph/state.h"

/* An item crosses to another part in one message, after one for its header if it has any. A
 * message's port is the way and one of these. */
enum { CREDIT, MESSAGE, HEADER, SORTS };
enum { BODY_OFFSET = offsetof(sp_item, serial) };
_Static_assert(offsetof(sp_item, message.header) - BODY_OFFSET == sizeof((sp_part_message){0}.body),
               "a body ends at the header");

static uint32_t arrival_tie(const sp_path_bounds *way, uint64_t time_ps)
{
    return SP_ARRIVAL + (uint32_t)(sp_scramble(way->name_hash ^ time_ps) >> 33);
}

void sp_channel_receive(sp_graph *graph, const sp_part_message *message)
{
    sp_item item = {message->time_ps, SP_CREDIT, .index = message->port / SORTS};
    sp_path_bounds *way = &graph->ways[item.index];
    if (message->port % SORTS == HEADER) {
        memcpy(way->header, message->body, sizeof way->header);
        return;
    }
    memcpy((char *)&item + BODY_OFFSET, message->body, sizeof message->body);
    sp_graph_node *node = way->from;
    if (message->port % SORTS == MESSAGE) {
        node = way->to;
        item.tie = arrival_tie(way, item.time_ps);
        memcpy(item.message.header, way->header, sizeof way->header);
        memset(way->header, 0, sizeof way->header);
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

static bool align(const sp_path_bounds *way, uint32_t index, uint64_t now_ps, uint64_t *time_ps)
{
    uint64_t period_ps = way->to->setup.tick_period_ps;
    uint64_t due_ps = *time_ps;
    uint64_t past_ps = period_ps ? due_ps % period_ps : 0;
    if (!past_ps)
        return true;
    *time_ps = due_ps - past_ps + (way->alignment == SP_CEIL_TO_TICK ? period_ps : 0);
    if (way->alignment != SP_STRICT_TICK_BOUNDARY && *time_ps >= now_ps)
        return true;

    sp_graph_part *part = way->from->part;
    const sp_channel_config *config = part->graph->layout.ways[index].config;
    sp_error error;
    if (way->alignment == SP_FLOOR_TO_TICK)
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
static void launch(sp_path_bounds *way, sp_item item)
{
    uint64_t now_ps = way->from->part->now_ps;
    uint64_t gone_ps = now_ps;
    if (way->wire.kbps.value) {
        sp_wire_send(&way->wire, now_ps, item.message.bytes);
        gone_ps = way->wire.free.ps = sp_min(way->wire.free.ps, SP_END_OF_TIME_PS);
    }
    way->credits -= way->is_limited;
    way->last_due_ps = sp_max(way->last_due_ps, gone_ps + way->latency_ps +
                                                    sp_draw_ps(&way->random, way->delay_model));
    item.sent_ps = now_ps;
    item.time_ps = way->last_due_ps;
    if (!align(way, item.index, now_ps, &item.time_ps))
        return;
    item.tie = arrival_tie(way, item.time_ps);
    post(way->from, way->to, &item);
}

void sp_channels_send(sp_graph_node *node, uint32_t output, const sp_graph_message *message)
{
    sp_graph *graph = node->part->graph;
    uint32_t key = node->first_output + output;
    if (graph->ways_out.first[key] == graph->ways_out.first[key + 1]) {
        sp_graph_drop(node, message);
        return;
    }
    node->tally->activity.sent++;
    sp_graph_log(node, SP_LOG_SEND, output, message);
    SP_FOR_EACH_ITEM (index, &graph->ways_out, key) {
        sp_path_bounds *way = &graph->ways[*index];
        sp_item item = {.index = *index, .serial = way->tally->sent++, .message = *message};
        if (way->credits) {
            launch(way, item);
            continue;
        }
        sp_level_move(&way->tally->backlog, node->part->now_ps, 1);
        sp_graph_keep(node, &way->backlog, &item);
    }
}

void sp_channel_credit(sp_graph *graph, uint32_t index)
{
    sp_path_bounds *way = &graph->ways[index];
    uint64_t now_ps = way->from->part->now_ps;
    way->credits++;
    if (way->backlog.count) {
        sp_level_move(&way->tally->backlog, now_ps, -1);
        launch(way, sp_items_pop(&way->backlog));
    } else if (way->from->tally->is_blocked) {
        sp_graph_wake(way->from, now_ps);
    }
}

/* The digest is a sum of hashes of names and times, so no order or numbering shows in it. */
static void add_to_digest(const sp_path_bounds *way, const sp_graph_message *message, uint64_t salt)
{
    uint64_t shape =
        (uint64_t)message->bytes << 32 | (uint64_t)message->to << 8 | message->priority;
    uint64_t hash = sp_scramble(sp_scramble(way->name_hash + salt) ^ message->id);
    hash = sp_scramble(sp_scramble(hash ^ message->value) ^ shape);
    way->to->tally->digest += sp_scramble(hash ^ way->to->part->now_ps);
}

static void move_queue(sp_graph_node *node, int change)
{
    sp_level_move(&node->tally->activity.queue, node->part->now_ps, change);
    sp_level_move(&node->subgraph->queue, node->part->now_ps, change);
}

void sp_channel_arrive(sp_graph *graph, const sp_item *item)
{
    const sp_path_bounds *way = &graph->ways[item->index];
    sp_graph_node *node = way->to;
    if (!node->tally->arrivals++)
        node->tally->first_arrival_ps = item->time_ps;
    node->tally->last_arrival_ps = item->time_ps;
    sp_spread_add(&way->tally->latency, item->time_ps - item->sent_ps);
    add_to_digest(way, &item->message, SP_LOG_ARRIVE);
    move_queue(node, 1);
    sp_graph_log(node, SP_LOG_ARRIVE, way->input, &item->message);
    sp_graph_keep(node, &node->inputs[way->input], item);
    sp_graph_wake(node, item->time_ps);
}

void sp_channel_taken(sp_graph *graph, const sp_item *item)
{
    const sp_path_bounds *way = &graph->ways[item->index];
    way->tally->received++;
    add_to_digest(way, &item->message, SP_LOG_TAKE);
    move_queue(way->to, -1);
    if (!way->is_limited)
        return;
    uint64_t due_ps = way->to->part->now_ps + way->credit_ps;
    post(way->to, way->from,
         &(sp_item){sp_tick_from(way->from->setup.tick_period_ps, due_ps), SP_CREDIT, item->index,
                    .serial = item->serial});
}
