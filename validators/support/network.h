/* The checks of networks of routers other than the basic mesh. */
#ifndef SP_VALIDATORS_SUPPORT_NETWORK_H
#define SP_VALIDATORS_SUPPORT_NETWORK_H

#include "theory/noc/noc.h"
#include "validators/support/mesh.h"

/* theory/network.c */

/* The router at a step of a path. False if there is no such router. */
bool sp_network_router_at(const sp_noc *noc, sp_place place, uint32_t *router);
/* Whether the routing may take this path between two nodes. */
bool sp_network_is_route(const sp_mesh_config *mesh, const sp_path *path, uint32_t from,
                         uint32_t to);

/* boundaries/network_exact.c: the cases for our own model alone. */
void sp_network_check_lone_packets(sp_experiment *experiment, sp_verdict *verdict);
void sp_network_check_credit_loop(sp_experiment *experiment, sp_verdict *verdict);
void sp_network_check_tail_credit(sp_experiment *experiment, sp_verdict *verdict);

#endif
