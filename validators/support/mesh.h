/* What the checks of a mesh share. */
#ifndef SP_VALIDATORS_SUPPORT_MESH_H
#define SP_VALIDATORS_SUPPORT_MESH_H

#include "theory/mesh.h"
#include "validators/experiment.h"

/* theory/mesh.c: the mesh's part of the checks of layer 1. */

/* The flits a cycle by which one window may pass the bound: through what was inside at its edges,
 * and through the luck of the destinations. */
double sp_mesh_window_slack(const sp_check_context *context, const sp_mesh_bounds *bounds);
/* What the mean latency must lie in, and the most for one packet. L_max is a rule of thumb, so the
 * upper ends are infinite where the record tells of congestion. */
void sp_mesh_mean_span(const sp_check_context *context, double *least, double *most);
double sp_mesh_path_ceiling(const sp_check_context *context, double hops);
/* The mesh's part of theory.completion. */
void sp_mesh_check_completion(const sp_check_context *context, sp_verdict *verdict);

/* theory/mesh_record.c: theory.mesh_record, and its comparison of the mean packet size. */
void sp_mesh_check_record(const sp_check_context *context, sp_verdict *verdict);
void sp_mesh_compare_mean_size(const sp_scenario *scenario, const sp_groups *groups,
                               sp_verdict *verdict);

/* boundaries/mesh_traffic.c and mesh_exact.c: the boundary cases for our own model alone. */
void sp_mesh_check_pattern(sp_experiment *experiment, sp_verdict *verdict);
void sp_mesh_check_sizes(sp_experiment *experiment, sp_verdict *verdict);
void sp_mesh_check_credit_loops(sp_experiment *experiment, sp_verdict *verdict);
void sp_mesh_check_fewest_vcs(sp_experiment *experiment, sp_verdict *verdict);
void sp_mesh_check_estimates(sp_experiment *experiment, sp_verdict *verdict);

/* mesh_cases.c */

/* Whether the subject is our own model. If it is not, the verdict says so. */
bool sp_mesh_is_ours(const sp_experiment *experiment, sp_verdict *verdict);
/* The node that is furthest from node 0. */
uint32_t sp_mesh_furthest_node(const sp_mesh_config *mesh);

/* Buffers of this depth cover the credit loop of any case. */
enum { SP_AMPLE_FLITS = 32 };

/* The user's mesh, cut down to 4 by 4 nodes, or another network to about 64. Its topology, routing
 * and router stay, with limits on their sizes and enough VCs to be free of deadlock. Its traffic is
 * uniform, at no load yet. */
sp_scenario sp_mesh_case(const sp_experiment *experiment);
/* These set a count, or the least that the subject states that it can have. */
void sp_mesh_set_flits(sp_scenario *plain, uint64_t packet_flits);
void sp_mesh_set_vcs(sp_scenario *plain, uint32_t vcs);
/* Whether the subject's routes are minimal. If they are not, the verdict says so. */
bool sp_mesh_has_minimal_routes(const sp_experiment *experiment, sp_verdict *verdict);
/* Makes it an open mesh with XY routing. */
void sp_mesh_set_open(sp_scenario *plain, uint32_t columns, uint32_t rows);
/* Sets a load, and a window that holds so many packets. */
void sp_mesh_set_load(sp_scenario *plain, double load, double packets);
void sp_mesh_set_overload(sp_scenario *plain);

/* A load at which packets seldom meet. */
double sp_mesh_light_load(const sp_scenario *plain);
/* From a head's grant until the credit that it used can be used again. */
double sp_mesh_trip_cycles(const sp_scenario *plain);

/* Runs it, and compares what is delivered with what is offered. */
void sp_mesh_expect_carried(sp_experiment *experiment, sp_verdict *verdict,
                            const sp_scenario *plain);

#endif
