/* The RTL that a scenario puts under load: one switch or router, or a mesh of routers. */
#ifndef SP_COSIM_BENCHES_LOAD_SYSTEM_H
#define SP_COSIM_BENCHES_LOAD_SYSTEM_H

#include "cosim/benches/stream/routes.h"
#include "switchproof/scenario.h"

typedef struct {
    sp_dut dut;
    sp_stream_pins pins;
    sp_stream_routes routes;
    sp_stream_format format; /* as it holds from an input of the system to an output */
    uint32_t inputs, outputs, instances;
    bool is_mesh;
    sp_position position; /* of a single router */
    /* One build serves every instance, unless a coordinate is a parameter. */
    sp_design *designs;
    uint32_t builds;
    sp_hash sources;
} sp_load_system;

/* Reads the scenario's DUT file and builds it. Free the system whether or not this succeeds. */
bool sp_load_system_build(sp_load_system *system, const sp_design_config *config, sp_error *error);
void sp_load_system_free(sp_load_system *system);

sp_position sp_load_system_position(const sp_load_system *system, uint32_t instance);
const sp_design *sp_load_system_design(const sp_load_system *system, uint32_t instance);

/* Whether the DUT file lets this input send to this output. */
bool sp_load_system_connects(const sp_load_system *system, uint32_t input, uint32_t output);

/* Fills in the destination and routes of a plan whose input and output are connected. */
void sp_load_system_address(const sp_load_system *system, uint64_t *random, sp_packet_plan *plan);

#endif
