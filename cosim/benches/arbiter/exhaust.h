/* A tour that presents every request in every state that a reference can reach. */
#ifndef SP_COSIM_BENCHES_ARBITER_EXHAUST_H
#define SP_COSIM_BENCHES_ARBITER_EXHAUST_H

#include "cosim/benches/arbiter/step.h"

enum { SP_MOST_EXHAUSTED_PORTS = 3 };

typedef struct {
    sp_steps steps; /* the caller frees them */
    uint32_t states, requests;
} sp_tour;

/* For at most SP_MOST_EXHAUSTED_PORTS inputs and outputs. The tour begins at reset. */
bool sp_tour_plan(sp_tour *tour, const sp_reference_config *config, uint32_t inputs,
                  uint32_t outputs, uint32_t latency, sp_error *error);

#endif
