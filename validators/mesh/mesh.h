/* What the checks of a mesh share. */
#ifndef SP_VALIDATORS_MESH_H
#define SP_VALIDATORS_MESH_H

#include "theory/mesh.h"
#include "validators/lab.h"

/* laws.c: the mesh's part of theory.throughput and theory.latency. */

/* The flits a cycle by which one window may pass the bound: through what was inside at its edges,
 * and through the luck of the destinations. */
double sp_mesh_window_slack(const sp_evidence *evidence, const sp_mesh_bounds *bounds);
/* What the mean latency must lie in, and the most for one packet. L_max is a rule of thumb, so the
 * upper ends are infinite where the record tells of congestion. */
void sp_mesh_mean_span(const sp_evidence *evidence, double *least, double *most);
double sp_mesh_path_ceiling(const sp_evidence *evidence, double hops);

#endif
