/* A fabric's RoCE NIC as a node. It is host 0 of a private fabric, in which host 1 stands for all
 * its peers and nothing else ever runs. Each message is a flow, added when it is first seen. */
#ifndef SP_GRAPH_KINDS_NIC_H
#define SP_GRAPH_KINDS_NIC_H

#include "model/fabric/nic/host.h"
#include "model/graph/kinds/kinds.h"

/* A flow is known on the wire by its sender's address and the sender's number for it. */
typedef struct {
    sp_graph_message message;
    uint32_t peer, number;
    bool is_given_up;
} sp_nic_flow;

typedef struct {
    const sp_graph_node_config *config;
    sp_scenario scenario;
    sp_flow samples[SP_PRIORITIES]; /* they tell the fabric its priorities, and never start */
    sp_fabric fabric;
    sp_host *host;
    sp_observer observer;
    sp_nic_flow *flows;
    uint32_t capacity; /* of that table, and of the fabric's for flows */
    void *inbound;     /* a search tree of the flows that end here */
    uint64_t timeouts;
    sp_message_buffer posted;
    sp_outbox out;
    sp_graph_node *node;
} sp_nic_node;

/* nic_flows.c */
bool sp_nic_node_build(sp_nic_node *self, const sp_graph_setup *setup, sp_error *error);
void sp_nic_node_free(void *state);
/* Both return the flow's number here, or SP_NO_KEY for want of memory. */
uint32_t sp_nic_add_outbound(sp_nic_node *self, const sp_graph_message *message);
uint32_t sp_nic_find_inbound(sp_nic_node *self, const sp_nic_flow *flow);

#endif
