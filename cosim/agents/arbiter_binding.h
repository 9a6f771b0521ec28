/* Ties an arbiter's DUT description to the ports of the built design, and moves requests and
 * grants between matrices and pins. */
#ifndef SP_COSIM_AGENTS_ARBITER_BINDING_H
#define SP_COSIM_AGENTS_ARBITER_BINDING_H

#include "cosim/benches/arbiter/step.h"
#include "cosim/bridge/sim.h"

/* The roles that a port of the design can have. */
typedef enum {
    SP_ROLE_CLOCK,
    SP_ROLE_RESET,
    SP_ROLE_REQUEST,
    SP_ROLE_UPDATE,
    SP_ROLE_ENABLE,
    SP_ROLE_ACKNOWLEDGE,
    SP_ROLE_REQUEST_VALID,
    SP_ROLE_GRANT_READY,
    SP_ROLE_TAKEN,
    SP_ROLE_LAST,
    SP_ROLE_CLOCK_ENABLE,
    SP_ROLE_DATA_IN,
    SP_ROLE_WEIGHTS,
    SP_ROLE_COST,
    SP_ROLE_GRANT, /* this and all later roles are outputs */
    SP_ROLE_INDEX,
    SP_ROLE_DATA_OUT,
    SP_ROLE_VALID,
    SP_ROLE_REQUEST_READY,
    SP_ROLE_GRANT_VALID,
    SP_ROLE_GRANT_POINTER,
    SP_ROLE_ACCEPT_POINTER,
    SP_ROLES
} sp_role;

static inline bool sp_role_is_output(sp_role role)
{
    return role >= SP_ROLE_GRANT;
}

/* A port seen as `rows` fields of `bits` bits. A strobe that may have one bit or a bit for each
 * requester has as many rows as bits. Data may be of any width, so it has no `position`: bit b of
 * field r is at sp_pin_position(pin, r * bits + b). */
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
    /* Each element's constant value. UINT64_MAX means all ones, at any width. */
    uint64_t tie[SP_MOST_PINS];
} sp_binding;

/* Fails if a port is missing, has the wrong direction or width, or has two roles, or if an input
 * has no role. The error names the line of the DUT file. */
bool sp_bind(sp_binding *binding, const sp_dut *dut, const sp_pins *pins, sp_error *error);

static inline bool sp_bound(const sp_binding *binding, sp_role role)
{
    return binding->view[role].pin >= 0;
}

bool sp_binding_has_role(const sp_binding *binding, int pin);

/* Whether the choice must be locked in a stall. Unless the file says, it must if the enable is
 * named as a ready and an output as a valid, because that is the rule of such an interface. */
bool sp_binding_is_locked(const sp_binding *binding);

/* Whether an index grant has one number for each output, rather than for each input. */
static inline bool sp_indexes_inputs(const sp_dut *dut)
{
    return dut->outputs == 1 || dut->grant.order == SP_OUTPUT_MAJOR;
}

/* Parses the value of a tied input, which is the word `ones` or a number that fits the width. */
bool sp_tie_value(const char *text, uint32_t width, uint64_t *value);
void sp_binding_drive_ties(const sp_binding *binding, sp_sim *sim);

/* Write and read one field of a port. If the design lacks the port, a write does nothing and a read
 * gives 1. */
void sp_binding_write(const sp_binding *binding, sp_sim *sim, sp_role role, uint32_t row,
                      uint64_t value);
uint64_t sp_binding_read(const sp_binding *binding, const sp_sim *sim, sp_role role, uint32_t row);

/* Records a finding and returns false if a valid index is out of range. If the indices have no
 * valid bits, only those of the ports that `expected` matches are read. */
bool sp_binding_read_grant(const sp_binding *binding, sp_sim *sim, const sp_matrix *expected,
                           sp_matrix *grant);

#endif
