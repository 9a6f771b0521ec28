/* The settings of a mesh. Members carry the names of their keys, which docs/keys.md lists. */
#ifndef SWITCHPROOF_MESH_H
#define SWITCHPROOF_MESH_H

#include "switchproof/value.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef enum { SP_MESH_OPEN, SP_MESH_TORUS } sp_mesh_topology;
typedef enum { SP_ROUTING_XY, SP_ROUTING_ADAPTIVE } sp_mesh_routing;
typedef enum { SP_ENTRY_ALL, SP_ENTRY_EDGE } sp_mesh_entry;

typedef struct {
    bool single_cycle;
    uint32_t route_cycles, vc_alloc_cycles, switch_alloc_cycles, crossbar_cycles, link_cycles;
    uint32_t credit_cycles;
} sp_router_config;

typedef struct {
    sp_mesh_topology topology;
    uint32_t columns, rows, flit_bytes, vcs, buffer_flits;
    sp_real clock_frequency_mhz;
    sp_mesh_routing routing;
    sp_router_config router;
    sp_mesh_entry entry;
} sp_mesh_config;

#ifdef __cplusplus
}
#endif

#endif
