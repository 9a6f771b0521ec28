#ifndef SP_VALIDATORS_THEORY_GRAPH_H
#define SP_VALIDATORS_THEORY_GRAPH_H

#include "theory/graph.h"
#include "validators/check.h"

/* Whether the run ended at max_time_ns, by its own word or by its length. */
static inline bool sp_graph_was_stopped(const sp_check_context *context)
{
    sp_real limit = context->scenario->graph.engine.max_time_ns;
    sp_real window = context->groups->window.ns;
    return context->metrics->stopped || (!context->is_exact && limit.known &&
                                         !(window.known && window.value < 0.999 * limit.value));
}

/* graph_layout.c: theory.graph_layout. */
void sp_graph_check_layout(const sp_check_context *context, sp_verdict *verdict);

/* graph_nodes.c: theory.graph_nodes. */
void sp_graph_check_nodes(const sp_check_context *context, sp_verdict *verdict);

#endif
