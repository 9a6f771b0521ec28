/* The model's arbiter in the shapes that designs have: rectangular, mirrored, or with a strobe. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H
#define SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H

#include "cosim/benches/arbiter/step.h"

typedef struct {
    sp_reference_config config;
    uint32_t inputs, outputs;
    /* It is square. The ports that the design lacks never take part in a request. */
    sp_arbiter arbiter;
} sp_reference;

void sp_reference_init(sp_reference *reference, const sp_reference_config *config, uint32_t inputs,
                       uint32_t outputs);

/* One arbitration. Without `update` it leaves the pointers where they are. */
void sp_reference_match(sp_reference *reference, const sp_matrix *request, bool update,
                        sp_matrix *grant);

uint32_t sp_reference_grant_pointer(const sp_reference *reference, uint32_t output);
uint32_t sp_reference_accept_pointer(const sp_reference *reference, uint32_t input);

/* Appends, for example, "islip, 2 iterations, pointer_update first_iteration". */
void sp_reference_describe(const sp_reference_config *config, char *text, size_t size);

/* The known algorithms, run beside a design until each disagrees with it. */
enum { SP_MOST_CANDIDATES = 48 };

typedef struct {
    uint32_t count;
    sp_reference candidate[SP_MOST_CANDIDATES]; /* the simplest first */
} sp_candidate_references;

void sp_candidate_references_init(sp_candidate_references *candidates, uint32_t inputs,
                                  uint32_t outputs);
void sp_candidate_references_reset(sp_candidate_references *candidates);
void sp_candidate_references_observe(sp_candidate_references *candidates, const sp_matrix *request,
                                     bool update, const sp_matrix *grant);
bool sp_candidate_references_has(const sp_candidate_references *candidates,
                                 sp_reference_algorithm algorithm);

#endif
