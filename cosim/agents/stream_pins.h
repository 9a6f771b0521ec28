/* The pins of a stream switch or router: which signals each side has, how wide they are, and where
 * one port's beat lies in the wrapper's flat vectors. */
#ifndef SP_COSIM_AGENTS_STREAM_PINS_H
#define SP_COSIM_AGENTS_STREAM_PINS_H

#include "cosim/bridge/sim.h"
#include "cosim/scoreboard/stream_packet.h"

typedef struct {
    uint32_t ports;
    int pin[SP_STREAM_SIGNALS];         /* places among the wrapper's ports; -1 if absent */
    uint32_t fields[SP_STREAM_SIGNALS]; /* for each port: 1, or one for each channel */
} sp_stream_side;

enum { SP_STREAM_LIFTED_TIES = 16 };

typedef struct {
    const sp_dut *dut;
    sp_stream_format format;
    sp_stream_side ingress, egress;
    int clock, reset;
    /* A router's position. A coordinate that is a parameter has no pin, and a width of 0. */
    struct {
        int pin;
        uint32_t width;
    } x, y;
    struct {
        int pin;
        uint32_t value;
    } ties[SP_STREAM_LIFTED_TIES]; /* tied inputs that the wrapper leaves to the bench */
    size_t tie_count;
    char unread[512]; /* names the outputs of the top that no signal reads, or is empty */
} sp_stream_pins;

/* Wraps `spec`, works out the format of a packet from the widths, and finds the wrapper's ports,
 * without compiling any C++. The position is used for those coordinates that are parameters. */
bool sp_stream_wrap(sp_stream_pins *pins, const sp_dut *dut, const sp_toolchain *tools, uint32_t x,
                    uint32_t y, sp_design_spec *spec, sp_error *error);

/* The same, but every tie is a constant in the wrapper, which may cut a combinational loop. */
bool sp_stream_wrap_with_constants(sp_stream_pins *pins, const sp_dut *dut,
                                   const sp_toolchain *tools, uint32_t x, uint32_t y,
                                   sp_design_spec *spec, sp_error *error);

/* In all that follows, `values` has one instance's pins, as sp_sim.values does. This call drives
 * the tied inputs too. */
void sp_stream_drive_reset(const sp_stream_pins *pins, uint32_t *const *values, bool in_reset);
void sp_stream_drive_position(const sp_stream_pins *pins, uint32_t *const *values, uint32_t x,
                              uint32_t y);

/* Up to 64 bits of one port's signal. */
typedef struct {
    uint32_t *words; /* NULL if the signal is absent */
    uint32_t shift, width;
    uint32_t slot; /* its word in an sp_beat */
    uint64_t mask;
} sp_pin_slice;

static inline uint64_t sp_slice_get(const sp_pin_slice *slice)
{
    if (slice->shift + slice->width <= 32)
        return *slice->words >> slice->shift & slice->mask;
    return sp_bits_get(slice->words, slice->shift, slice->width);
}

static inline void sp_slice_put(const sp_pin_slice *slice, uint64_t value)
{
    if (slice->shift + slice->width > 32) {
        sp_bits_put(slice->words, slice->shift, slice->width, value);
        return;
    }
    *slice->words = (*slice->words & ~(uint32_t)(slice->mask << slice->shift)) |
                    (uint32_t)((value & slice->mask) << slice->shift);
}

/* One port of one instance. Valid, ready and credit have a bit for each channel, or just one. */
typedef struct {
    sp_pin_slice valid, ready, credit, credit_channel; /* a yumi counts as ready */
    uint32_t slice_count;
    sp_pin_slice slices[SP_BEAT_WORDS];
} sp_stream_port;

void sp_stream_port_init(sp_stream_port *port, const sp_stream_pins *pins, bool is_ingress,
                         uint32_t *const *values, uint32_t number);

static inline void sp_stream_port_write(const sp_stream_port *port, const sp_beat *beat)
{
    for (const sp_pin_slice *slice = port->slices; slice < port->slices + port->slice_count;
         slice++)
        sp_slice_put(slice, beat->word[slice->slot]);
}

static inline void sp_stream_port_read(const sp_stream_port *port, sp_beat *beat)
{
    for (const sp_pin_slice *slice = port->slices; slice < port->slices + port->slice_count;
         slice++)
        beat->word[slice->slot] = sp_slice_get(slice);
}

#endif
