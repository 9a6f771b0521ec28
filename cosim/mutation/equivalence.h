/* Whether a mutant can ever differ from its design, at the outputs that the DUT file binds. Both
 * start from the same power-on state, and every input that is not tied is free. */
#ifndef SP_COSIM_MUTATION_EQUIVALENCE_H
#define SP_COSIM_MUTATION_EQUIVALENCE_H

#include "cosim/formal/formal.h"

typedef struct {
    sp_job *job;
    sp_pins pins;
    sp_binding binding; /* of an arbiter */
    sp_netlist netlist; /* of the design; it has no text if Yosys cannot read that */
    char reason[400];   /* why it cannot */
} sp_equivalence;

/* Reads the design's preprocessed text. The caller frees the text of the netlist. */
bool sp_equivalence_prepare(sp_equivalence *self, sp_job *job, const char *text, sp_error *error);

/* Fills the answer of the query, which is SP_CAN_RISE if the two differ, or else its reason. */
bool sp_equivalence_decide(const sp_equivalence *self, const char *mutant, sp_query *query,
                           sp_error *error);

#endif
