#ifndef SP_VALIDATORS_THEORY_GRAPH_H
#define SP_VALIDATORS_THEORY_GRAPH_H

#include "theory/graph.h"
#include "validators/check.h"

/* graph_layout.c: theory.graph_layout. */
void sp_graph_check_layout(const sp_check_context *context, sp_verdict *verdict);

/* graph_nodes.c: theory.nodes. */
void sp_graph_check_nodes(const sp_check_context *context, sp_verdict *verdict);

#endif
