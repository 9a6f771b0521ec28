/* The kinds of node that are built in. They use switchproof/node.h and nothing else of the engine.
 */
#ifndef SP_GRAPH_KINDS_H
#define SP_GRAPH_KINDS_H

#include "base/units.h"
#include "switchproof/node.h"

extern const sp_graph_kind sp_trace_source_kind, sp_source_kind, sp_sink_kind;
extern const sp_graph_kind sp_behavioral_kind, sp_probabilistic_kind, sp_truth_table_kind;
extern const sp_graph_kind sp_switch_kind, sp_router_kind, sp_nic_kind;

/* Whether every output has room. */
static inline bool sp_can_send_all(sp_graph_node *node, size_t outputs)
{
    for (uint32_t output = 0; output < outputs; output++)
        if (!sp_graph_can_send(node, output))
            return false;
    return true;
}

/* The mask of the node's `priorities`. False, and the node has failed, if a message has another. */
uint32_t sp_node_priorities(const sp_graph_node_config *config);
bool sp_has_priority(sp_graph_node *node, uint32_t priorities, const sp_graph_message *message);

/* routes.c: for a node of `ports` outputs that sends each message toward its `to`. */
bool sp_check_node_routes(const sp_graph_node_config *config, uint32_t ports, sp_error *error);
/* False, and the node has failed, if there is no route. */
bool sp_route_message(sp_graph_node *node, const sp_graph_node_config *config, uint32_t ports,
                      const sp_graph_message *message, uint32_t *output);

/* The messages that are inside a model, under the tags that it carries for them. Start from {0};
 * free `slots`. */
typedef struct {
    sp_graph_message *slots;
    uint32_t count, first_free; /* a free slot's id is the next free tag; tags start at 1 */
} sp_tag_table;

/* 0, and the node has failed, if there is no room. */
uint32_t sp_tag_table_put(sp_tag_table *room, sp_graph_node *node, const sp_graph_message *message);
sp_graph_message sp_tag_table_take(sp_tag_table *room, uint32_t tag);

#endif
