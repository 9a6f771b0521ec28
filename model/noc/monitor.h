/* Watches a mesh from its interfaces. It knows each packet in flight and which of its flits comes
 * next, so that one flit lost and another sent twice do not cancel. */
#ifndef SP_NOC_MONITOR_H
#define SP_NOC_MONITOR_H

#include "model/noc/flit.h"
#include "model/noc/offers.h"
#include "model/stats/histogram.h"
#include "model/stats/packet_tracker.h"

typedef struct {
    uint64_t serial; /* its identity in the tracker: it rises from packet to packet of one node */
    uint64_t created_cycle, entered_cycle;
    uint32_t from, to, flits, flow;
    uint32_t awaited; /* flits yet to arrive; 0 in a free entry */
    uint32_t skipped; /* flits that a later one has overtaken */
    uint32_t routers; /* visited so far */
    uint32_t trace;   /* from 1, if its way is recorded */
    union {
        uint32_t plan; /* see routing.h */
        struct {
            uint16_t column, row; /* of the destination, for the planar copy */
        };
    };
    uint8_t coins;
    bool is_on_last_leg; /* it has passed its intermediate router, or needs none */
    bool is_upper;       /* it is in the upper of its leg's two classes of VCs */
    bool is_found;       /* by the census at hand */
} sp_mesh_packet;

/* Of flits or of packets. */
typedef struct {
    uint64_t lost, duplicated, reordered; /* over the whole run */
    uint64_t level;                       /* sent less received, as the window opened */
    uint64_t found_at_start;
    sp_wide ages_at_start;
    uint64_t sent, received;
    sp_wide sent_cycles, received_cycles; /* the times of those events, summed */
    sp_wide network_cycles;               /* of the received, from the times that they carry */
} sp_mesh_tally;

/* The way of one packet's head: the cycle in which it won each router's switch. */
typedef struct {
    uint32_t router;
    uint32_t crossing; /* the cycles from then to the next buffer or the sink */
    uint64_t cycle;
} sp_mesh_step;

typedef struct {
    uint32_t from, to, flits;
    uint32_t step_count, most_steps;
    sp_mesh_step *steps;
    uint64_t entered_cycle, delivered_cycle; /* the second is 0 until the tail arrives */
} sp_mesh_trace;

typedef struct {
    uint64_t awaited_packets, last_cycle;
} sp_mesh_flow_state;

typedef struct {
    const sp_mesh_config *config;
    sp_arena **arena;
    uint32_t nodes;
    uint32_t route_routers;    /* no route passes more; 0 if each is a shortest one of a plane */
    sp_packet_tracker tracker; /* its entries are sp_mesh_packet, for the owner to free */
    uint64_t *serials;         /* for each node, its packets so far */
    uint64_t *last_serial; /* for each pair of nodes, where order is promised and there is room */
    uint64_t digest;
    sp_mesh_flow_state *flows; /* NULL for endless traffic */
    sp_mesh_trace *traces;
    uint32_t trace_count, most_traces;

    uint64_t start_cycle, last_cycle; /* of the window, and of the last delivery */
    sp_mesh_tally flits, whole;
    sp_wide source_wait_cycles;
    uint64_t routers;         /* visited by the received packets */
    uint64_t *received_flits; /* by source */
    sp_histogram latencies;
} sp_mesh_monitor;

/* Both fail only for want of memory. The window is open from cycle 0 until it is opened again. */
bool sp_mesh_monitor_init(sp_mesh_monitor *monitor, const sp_scenario *scenario,
                          const sp_offers *offers, const sp_noc_layout *layout, sp_arena **arena);
bool sp_mesh_monitor_enter(sp_mesh_monitor *monitor, const sp_offer *offer, uint32_t node,
                           uint64_t now, uint32_t *entry);

void sp_mesh_monitor_deliver(sp_mesh_monitor *monitor, const sp_flit *flit, uint32_t node,
                             uint64_t now);
void sp_mesh_monitor_open(sp_mesh_monitor *monitor, uint64_t cycle);
void sp_trace_step(sp_mesh_monitor *monitor, uint32_t trace, sp_mesh_step step);

SP_INLINE sp_mesh_packet *sp_mesh_packet_at(const sp_mesh_monitor *monitor, uint32_t entry)
{
    return (sp_mesh_packet *)monitor->tracker.entries + entry;
}

SP_INLINE void sp_tally_sent(sp_mesh_tally *tally, uint64_t now)
{
    tally->sent++;
    tally->sent_cycles += now;
}

#endif
