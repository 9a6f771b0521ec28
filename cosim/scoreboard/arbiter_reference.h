/* The model's arbiter in the shapes that designs have: rectangular, mirrored, or with a strobe. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H
#define SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H

#include "cosim/benches/arbiter/step.h"

/* The state of the references that keep more than pointers. Ports are in the order of the search.
 */
typedef struct {
    uint8_t order[SP_DUT_MOST_PORTS]; /* the least recently served first */
    uint32_t deficit[SP_DUT_MOST_PORTS];
    uint32_t pointer;
    bool has_quantum; /* the port at the pointer has had its weight added on this visit */
} sp_service_state;

typedef struct {
    sp_reference_config config;
    uint32_t inputs, outputs;
    /* It is square. The ports that the design lacks never take part in a request. */
    sp_arbiter arbiter;
    sp_service_state service;
    const uint32_t *weight, *cost; /* of each input, kept by the caller; NULL stands for 1 */
} sp_reference;

void sp_reference_init(sp_reference *reference, const sp_reference_config *config, uint32_t inputs,
                       uint32_t outputs);

void sp_reference_reset(sp_reference *reference);

/* Returns the winner among `requests`, which must not be empty, and advances `state`. */
uint32_t sp_reference_serve(const sp_reference *reference, sp_service_state *state,
                            uint64_t requests);

/* One arbitration. Without `update` it leaves the pointers where they are. */
void sp_reference_match(sp_reference *reference, const sp_matrix *request, bool update,
                        sp_matrix *grant);

uint32_t sp_reference_grant_pointer(const sp_reference *reference, uint32_t output);
uint32_t sp_reference_accept_pointer(const sp_reference *reference, uint32_t input);

/* Appends, for example, "islip, 2 iterations, pointer_update first_iteration". */
void sp_reference_describe(const sp_reference_config *config, char *text, size_t size);

/* The known algorithms, run beside a design until each disagrees with it. */
enum { SP_MOST_CANDIDATES = 56 };

typedef struct {
    uint32_t count;
    bool has_begun;
    sp_reference candidate[SP_MOST_CANDIDATES]; /* the simplest first */
} sp_candidate_references;

void sp_candidate_references_init(sp_candidate_references *candidates, uint32_t inputs,
                                  uint32_t outputs);
void sp_candidate_references_add_weighted(sp_candidate_references *candidates, uint32_t inputs,
                                          const uint32_t *weight, const uint32_t *cost);
void sp_candidate_references_reset(sp_candidate_references *candidates);
void sp_candidate_references_observe(sp_candidate_references *candidates, const sp_matrix *request,
                                     bool update, const sp_matrix *grant);
bool sp_candidate_references_has(const sp_candidate_references *candidates,
                                 sp_reference_algorithm algorithm);

#endif
