/* Bounds for a mesh or torus. */
#ifndef SP_THEORY_MESH_H
#define SP_THEORY_MESH_H

#include "switchproof/metrics.h"

/* 0 if the scenario does not say. */
double sp_mesh_packet_flits(const sp_scenario *scenario);

/* The most bytes that can be delivered in a cycle, and the name of what limits it. */
double sp_mesh_throughput_bound(const sp_scenario *scenario, const char **limited_by);

/* The fewest links between two places. False if either is not a router of the mesh. */
bool sp_mesh_hops(const sp_mesh_config *mesh, sp_place from, sp_place to, double *hops);

/* A floor under the mean hop count of the scenario's pattern, and the most that any packet needs.
 */
double sp_mesh_mean_hops(const sp_scenario *scenario);
double sp_mesh_diameter(const sp_mesh_config *mesh);

/* L_min, and the rule of thumb L_max, which is infinite if the buffers are not given. */
double sp_mesh_least_cycles(const sp_scenario *scenario, double hops);
double sp_mesh_most_cycles(const sp_scenario *scenario, double hops);

#endif
