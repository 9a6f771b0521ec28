/* Decides whether a signal of a graph can ever be 1: by random simulation, and by ABC. */
#ifndef SP_COSIM_FORMAL_ENGINE_H
#define SP_COSIM_FORMAL_ENGINE_H

#include "cosim/formal/aig.h"

/* A graph and the runs of it that count. Start from {0}, and set `valid`. */
typedef struct {
    sp_aig aig;
    sp_literal valid; /* every assumption has held so far */
    sp_literal reset; /* a free input that simulation raises only rarely, or SP_NEVER */
} sp_circuit;

/* The value of every input in every cycle of one run. */
typedef struct {
    uint32_t cycles, inputs;
    uint8_t *bits;
} sp_witness;

bool sp_witness_make(sp_witness *trace, uint32_t cycles, uint32_t inputs);
void sp_witness_raise(sp_witness *trace, uint32_t cycle, uint32_t input);
void sp_witness_free(sp_witness *trace);

/* The values of all nodes in one cycle. */
typedef const uint64_t *sp_values;

static inline bool sp_value(sp_values values, sp_literal literal)
{
    return (values[literal / 2] ^ literal) & 1;
}

/* Runs the trace, and shows each cycle to `visit`. Returns false if memory runs out. */
typedef void sp_cycle_visitor(void *context, uint32_t cycle, sp_values values);
bool sp_witness_play(const sp_aig *aig, const sp_witness *trace, sp_cycle_visitor *visit,
                     void *context);

/* Simulates 64 random runs side by side, for at most so many cycles and evaluations of a node.
 * If one raises the target, it returns true and that run. */
bool sp_circuit_simulate(const sp_circuit *circuit, sp_literal target, uint32_t most_cycles,
                         uint64_t most_evaluations, sp_witness *trace);

typedef enum { SP_UNDECIDED, SP_NEVER_RISES, SP_CAN_RISE } sp_answer;

typedef struct {
    sp_literal target;
    uint32_t seconds;    /* of processor time for the model checker */
    bool wants_shortest; /* the trace is for a person to read */

    sp_answer answer;
    const char *engine; /* what gave the answer */
    char reason[120];   /* why there is none */
    sp_witness trace;   /* for SP_CAN_RISE, it ends as the target rises; the caller frees it */
} sp_query;

/* Answers a query. A run that ABC offers is simulated before it is believed, and a reply that is
 * not understood leaves the query undecided. `directory` is for scratch files. */
bool sp_circuit_decide(sp_circuit *circuit, const char *directory, sp_query *query,
                       sp_error *error);

#endif
