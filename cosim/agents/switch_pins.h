/* The ports of a switch top, as docs/rtl.md describes them. */
#ifndef SP_COSIM_AGENTS_SWITCH_PINS_H
#define SP_COSIM_AGENTS_SWITCH_PINS_H

#include "cosim/benches/switch/shape.h"
#include "cosim/bridge/sim.h"

typedef enum {
    SP_PIN_CLOCK,
    SP_PIN_RESET,
    SP_PIN_POOL_CELLS,
    SP_PIN_RESERVED_CELLS,
    SP_PIN_ALPHA,
    SP_PIN_KMIN_RATIO,
    SP_PIN_KMAX_RATIO,
    SP_PIN_PFC_ENABLE,
    SP_PIN_PFC_RATIO,
    SP_PIN_HEADROOM_CELLS,
    SP_PIN_IN_VALID,
    SP_PIN_IN_OUTPUT,
    SP_PIN_IN_CELLS,
    SP_PIN_IN_TAG,
    SP_PIN_OUT_PAUSE,
    SP_PIN_IN_PAUSE,
    SP_PIN_DROP,
    SP_PIN_DROP_TAG,
    SP_PIN_OUT_VALID,
    SP_PIN_OUT_LAST,
    SP_PIN_OUT_INPUT,
    SP_PIN_OUT_TAG,
    SP_PIN_OUT_ECN_LEVEL,
    SP_PIN_GRANT,
    SP_PIN_GRANT_POINTER,
    SP_PIN_ACCEPT_POINTER,
    SP_PIN_DEPTH,
    SP_PIN_SHARED_USED,
    SP_PIN_HEADROOM_USED,
    SP_PIN_CREDITS,
    SP_SWITCH_PINS
} sp_switch_pin;

typedef struct {
    sp_switch_shape shape;
    int index[SP_SWITCH_PINS];      /* among the design's ports */
    uint32_t width[SP_SWITCH_PINS]; /* of one field */
} sp_switch_pins;

/* Fails if a port is missing or has the wrong direction or width, or if there is an unknown
 * input. */
bool sp_switch_bind(sp_switch_pins *pins, const sp_dut *dut, const sp_pins *ports, sp_error *error);

static inline uint64_t sp_switch_read(const sp_switch_pins *pins, const sp_sim *sim,
                                      sp_switch_pin pin, uint32_t field)
{
    return sp_bits_get(sim->values[pins->index[pin]], field * pins->width[pin], pins->width[pin]);
}

static inline void sp_switch_write(const sp_switch_pins *pins, sp_sim *sim, sp_switch_pin pin,
                                   uint32_t field, uint64_t value)
{
    sp_bits_put(sim->values[pins->index[pin]], field * pins->width[pin], pins->width[pin], value);
}

/* The tag of an input's packet. The odd factor makes every bit of it change early in a run. */
static inline uint64_t sp_tag_of(const sp_switch_shape *shape, uint64_t id)
{
    return id * UINT64_C(0x9e3779b1) & ((UINT64_C(1) << shape->tag_w) - 1);
}

#endif
