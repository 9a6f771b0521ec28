/* What the nodes that hold a switch, a mesh or a NIC share. */
#include "base/array.h"
#include "model/graph/kinds/kinds.h"

uint32_t sp_node_priorities(const sp_graph_node_config *config)
{
    uint32_t mask = !config->priorities.count;
    for (size_t i = 0; i < config->priorities.count; i++)
        mask |= 1U << config->priorities.items[i];
    return mask;
}

bool sp_has_priority(sp_graph_node *node, uint32_t priorities, const sp_graph_message *message)
{
    if (message->priority < SP_PRIORITIES && priorities >> message->priority & 1)
        return true;
    sp_graph_fail(node, "a message has priority %u; expected one of its `priorities`",
                  message->priority);
    return false;
}

bool sp_check_node_routes(const sp_graph_node_config *config, uint32_t ports, sp_error *error)
{
    for (size_t i = 0; i < config->routes.count; i++)
        if (config->routes.items[i] >= ports)
            return sp_fail(error, "routes[%zu]: there is no output %u; expected 0 to %u", i,
                           config->routes.items[i], ports - 1);
    return true;
}

bool sp_route_message(sp_graph_node *node, const sp_graph_node_config *config, uint32_t ports,
                      const sp_graph_message *message, uint32_t *output)
{
    size_t known = config->routes.count ? config->routes.count : ports;
    if (message->to >= known) {
        sp_graph_fail(node, "a message is for %u; expected 0 to %zu, or more `routes`", message->to,
                      known - 1);
        return false;
    }
    *output = config->routes.count ? config->routes.items[message->to] : message->to;
    return true;
}

uint32_t sp_tag_table_put(sp_tag_table *room, sp_graph_node *node, const sp_graph_message *message)
{
    enum { MOST_SLOTS = 1 << 24 };
    uint32_t tag = room->first_free;
    if (tag) {
        room->first_free = (uint32_t)room->slots[tag - 1].id;
    } else {
        sp_graph_message *slots = room->count < MOST_SLOTS
                                      ? sp_array_grow(room->slots, room->count, sizeof *slots)
                                      : NULL;
        if (!slots) {
            sp_graph_fail(node, "no room for more than %u messages", room->count);
            return 0;
        }
        room->slots = slots;
        tag = ++room->count;
    }
    room->slots[tag - 1] = *message;
    return tag;
}

sp_graph_message sp_tag_table_take(sp_tag_table *room, uint32_t tag)
{
    sp_graph_message message = room->slots[tag - 1];
    room->slots[tag - 1].id = room->first_free;
    room->first_free = tag;
    return message;
}
