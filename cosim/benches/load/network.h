/* The instances of a system in one simulation, with the links between neighbouring routers. */
#ifndef SP_COSIM_BENCHES_LOAD_NETWORK_H
#define SP_COSIM_BENCHES_LOAD_NETWORK_H

#include "cosim/benches/load/system.h"

typedef struct sp_rtl_wire sp_rtl_wire;
typedef struct sp_rtl_link sp_rtl_link;

typedef struct {
    const sp_load_system *system;
    sp_sim **sims; /* the first is the simulation's own */
    uint32_t opened;
    sp_rtl_wire *wires;
    sp_rtl_link *links;
    size_t wire_count, link_count;
    bool *is_stale; /* an instance's inputs have changed since it settled */
} sp_rtl_network;

/* Elaborates the other instances and wires them. On failure the result has its `trouble`. */
bool sp_rtl_network_open(sp_rtl_network *network, const sp_load_system *system,
                         const sp_sim_plan *plan, sp_sim *sim, sp_arena **arena);
bool sp_rtl_network_power_on(sp_rtl_network *network);

/* As sp_sim_clock, for all instances. */
void sp_rtl_network_clock(sp_rtl_network *network);

/* After the clock: fails if a router sends over the edge of the mesh. It counts each flit that
 * crosses a link in `received`, for the router that takes it, unless that is NULL. */
void sp_rtl_network_watch(sp_rtl_network *network, uint64_t *received);

void sp_rtl_network_close(sp_rtl_network *network);

#endif
