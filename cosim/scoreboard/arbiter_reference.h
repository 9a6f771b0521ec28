/* The model's arbiter in the shapes that designs have: rectangular, mirrored, or with a strobe. */
#ifndef SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H
#define SP_COSIM_SCOREBOARD_ARBITER_REFERENCE_H

#include "cosim/benches/arbiter/step.h"

typedef struct {
    sp_reference_config config;
    uint32_t inputs, outputs;
    sp_arbiter arbiter; /* square; the ports that the design lacks never ask and are never asked */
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
enum { SP_MOST_SUSPECTS = 48 };

typedef struct {
    uint32_t count;
    sp_reference suspect[SP_MOST_SUSPECTS]; /* the simplest first */
} sp_lineup;

void sp_lineup_init(sp_lineup *lineup, uint32_t inputs, uint32_t outputs);
void sp_lineup_reset(sp_lineup *lineup);
void sp_lineup_observe(sp_lineup *lineup, const sp_matrix *request, bool update,
                       const sp_matrix *grant);
bool sp_lineup_has(const sp_lineup *lineup, sp_reference_algorithm algorithm);

#endif
