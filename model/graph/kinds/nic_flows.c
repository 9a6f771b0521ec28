/* The private fabric of a NIC node, and its tables of flows, which grow. */
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "model/graph/kinds/nic.h"

typedef struct {
    uint64_t key;
    uint32_t flow;
} inbound_entry;

/* The switch in the middle takes no time, so the links alone make the idle round trip. */
static void describe_fabric(sp_nic_node *self, uint64_t seed)
{
    static const uint32_t itself[SP_PRIORITIES] = {0, 1, 2, 3, 4, 5, 6, 7};
    const sp_graph_node_config *config = self->config;
    sp_scenario *scenario = &self->scenario;
    *scenario =
        (sp_scenario){SP_FABRIC, .seed = seed,
                      .traffic = {.mtu_bytes = sp_count_of(config->mtu_bytes),
                                  .overhead_bytes = config->overhead_bytes,
                                  .flows.items = self->samples},
                      .fabric = {.topology = {SP_STAR, .hosts = 2},
                                 .switch_config = {.num_ports = 2,
                                                   .port_bandwidth_gbps = config->bandwidth_gbps,
                                                   .forwarding = SP_SLOTTED,
                                                   .clock_frequency_mhz = 1000,
                                                   .input_buffer.alpha = 1,
                                                   .internal_speedup = 1,
                                                   .max_iterations = 1},
                                 .link = {sp_real_of(config->bandwidth_gbps),
                                          .latency_ns = sp_real_of(config->path_latency_ns / 2)},
                                 .nic = *config->nic}};
    sp_nic_config *nic = &scenario->fabric.nic;
    nic->tx_latency_ns = fmax(nic->tx_latency_ns, 0.001);
    nic->rx_latency_ns = fmax(nic->rx_latency_ns, 0.001);
    SP_FOR_EACH_BIT (p, sp_node_priorities(config)) {
        size_t index = scenario->traffic.flows.count++;
        self->samples[index] = (sp_flow){0, 1, config->mtu_bytes, .priority = (uint32_t)p,
                                         .after = {&itself[index], 1}};
    }
}

bool sp_nic_node_build(sp_nic_node *self, const sp_graph_setup *setup, sp_error *error)
{
    self->config = setup->config;
    describe_fabric(self, setup->seed);
    if (!sp_fabric_build(&self->fabric, &self->scenario, &(sp_run_options){0}, error)) {
        sp_error_prefix(error, "nic: ");
        return false;
    }
    self->fabric.work.flow_count = self->fabric.traced_flows = 0;
    self->host = self->fabric.parts[0].self;
    self->out.buffers = &self->posted;
    self->host->out = &self->out;
    self->host->ports[0].link.latency_ps = self->host->ports[0].link.lead_ps = 0;
    return true;
}

static void keep_entry(void *entry)
{
    (void)entry;
}

void sp_nic_node_free(void *state)
{
    sp_nic_node *self = state;
    tdestroy(self->inbound, keep_entry);
    free(self->posted.items);
    if (self->fabric.scenario)
        sp_fabric_free(&self->fabric);
}

/* Replaces the table by one of twice the size. */
static bool widen(sp_nic_node *self, void *table, size_t size)
{
    char *wider = sp_take_lines(&self->fabric.storage, 2 * (size_t)self->capacity + 17, size);
    void *old;
    memcpy(&old, table, sizeof old);
    if (wider && self->capacity)
        memcpy(wider, old, self->capacity * size);
    if (wider)
        memcpy(table, &wider, sizeof wider);
    return wider;
}

static uint32_t add_flow(sp_nic_node *self, const sp_nic_flow *flow, bool is_outbound)
{
    sp_fabric *fabric = &self->fabric;
    sp_nics *nics = fabric->nics;
    if (fabric->work.flow_count == self->capacity) {
        if (!widen(self, &self->flows, sizeof *self->flows) ||
            !widen(self, &nics->senders, sizeof *nics->senders) ||
            !widen(self, &nics->receivers, sizeof *nics->receivers) ||
            !widen(self, &fabric->results.flows, sizeof *fabric->results.flows) ||
            !widen(self, &fabric->work.dependents_of.first, sizeof(uint32_t)) ||
            (nics->pacers && !widen(self, &nics->pacers, sizeof *nics->pacers)))
            return SP_NO_KEY;
        self->capacity = 2 * self->capacity + 16;
    }
    uint32_t index = sp_work_add_flow(&fabric->work,
                                      (sp_work_flow){!is_outbound, is_outbound, flow->message.bytes,
                                                     0, SP_NO_TASK, flow->message.priority});
    if (sp_work_failed(&fabric->work))
        return SP_NO_KEY;
    self->flows[index] = *flow;
    return index;
}

uint32_t sp_nic_add_outbound(sp_nic_node *self, const sp_graph_message *message)
{
    sp_nic_flow flow = {*message, message->to, .number = self->fabric.work.flow_count};
    return add_flow(self, &flow, true);
}

static int by_key(const void *left, const void *right)
{
    const inbound_entry *a = left;
    const inbound_entry *b = right;
    return (a->key > b->key) - (a->key < b->key);
}

uint32_t sp_nic_find_inbound(sp_nic_node *self, const sp_nic_flow *flow)
{
    inbound_entry wanted = {.key = (uint64_t)flow->peer << 32 | flow->number};
    inbound_entry **found = tfind(&wanted, &self->inbound, by_key);
    if (found)
        return (*found)->flow;
    inbound_entry *entry = sp_arena_take(&self->fabric.storage, 1, sizeof *entry);
    if (!entry)
        return SP_NO_KEY;
    *entry = (inbound_entry){wanted.key, add_flow(self, flow, false)};
    return tsearch(entry, &self->inbound, by_key) ? entry->flow : SP_NO_KEY;
}
