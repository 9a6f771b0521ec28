/* Ties an arbiter's DUT description to the ports of the built design, and moves requests and
 * grants between matrices and pins. */
#ifndef SP_COSIM_AGENTS_ARBITER_BINDING_H
#define SP_COSIM_AGENTS_ARBITER_BINDING_H

#include "cosim/benches/arbiter/step.h"
#include "cosim/bridge/sim.h"

/* The ports with a meaning. */
typedef enum {
    SP_ROLE_CLOCK,
    SP_ROLE_RESET,
    SP_ROLE_REQUEST,
    SP_ROLE_UPDATE,
    SP_ROLE_ENABLE,
    SP_ROLE_ACKNOWLEDGE,
    SP_ROLE_REQUEST_VALID,
    SP_ROLE_GRANT_READY,
    SP_ROLE_FIRST_OUTPUT,
    SP_ROLE_GRANT = SP_ROLE_FIRST_OUTPUT,
    SP_ROLE_VALID,
    SP_ROLE_REQUEST_READY,
    SP_ROLE_GRANT_VALID,
    SP_ROLE_GRANT_POINTER,
    SP_ROLE_ACCEPT_POINTER,
    SP_ROLES
} sp_role;

/* A port seen as `rows` fields of `bits` bits. */
typedef struct {
    int pin; /* -1 if the design has no such port */
    uint32_t rows, bits;
    bool in_order; /* bit b of field r is at r * bits + b, so whole fields can be copied */
    uint32_t position[SP_DUT_MOST_PORTS][SP_DUT_MOST_PORTS];
} sp_view;

typedef struct {
    const sp_dut *dut;
    const sp_pins *pins;
    sp_view view[SP_ROLES];
    bool tied[SP_MOST_PINS];
    uint64_t tie[SP_MOST_PINS]; /* for each element; UINT64_MAX is all ones at any width */
} sp_binding;

/* Fails, at the line of the DUT file, on a port that is missing, has the wrong direction or width
 * or has two meanings, and on an input that has none. */
bool sp_bind(sp_binding *binding, const sp_dut *dut, const sp_pins *pins, sp_error *error);

static inline bool sp_bound(const sp_binding *binding, sp_role role)
{
    return binding->view[role].pin >= 0;
}

/* Whether an index grant has one number for each output, rather than for each input. */
static inline bool sp_indexes_inputs(const sp_dut *dut)
{
    return dut->outputs == 1 || dut->grant.order == SP_OUTPUT_MAJOR;
}

/* A number that fits the width, or `ones`. */
bool sp_tie_value(const char *text, uint32_t width, uint64_t *value);
void sp_binding_drive_ties(const sp_binding *binding, sp_sim *sim);

/* One field of a port. Writing to a port that the design lacks does nothing; it reads as 1. */
void sp_binding_write(const sp_binding *binding, sp_sim *sim, sp_role role, uint32_t row,
                      uint64_t value);
uint64_t sp_binding_read(const sp_binding *binding, const sp_sim *sim, sp_role role, uint32_t row);

/* False, with a finding, if a valid index names no port. Where an index has no valid bit, only
 * those that `expected` matches are read. */
bool sp_binding_read_grant(const sp_binding *binding, sp_sim *sim, const sp_matrix *expected,
                           sp_matrix *grant);

#endif
