/* The ports of a module, as Verilator elaborated them, and where each bit lies in the bridge. */
#ifndef SP_COSIM_TOOLS_PORTS_H
#define SP_COSIM_TOOLS_PORTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <switchproof/error.h>

enum { SP_NAME_BYTES = 96, SP_MOST_PINS = 128, SP_MOST_DIMENSIONS = 4 };

typedef struct sp_dimension {
    int32_t left, right; /* as declared: [left:right] */
    bool unpacked;
} sp_dimension;

typedef struct sp_pin {
    char name[SP_NAME_BYTES];
    char symbol[SP_NAME_BYTES]; /* in Verilator's C++ */
    bool is_input;
    uint32_t rank;                               /* 0 for a single bit */
    sp_dimension dimensions[SP_MOST_DIMENSIONS]; /* outermost first */
    uint32_t elements;                           /* of the unpacked dimensions together */
    uint32_t width;                              /* of one such element */
} sp_pin;

typedef struct sp_pins {
    uint32_t count;
    sp_pin pin[SP_MOST_PINS];
} sp_pins;

/* Reads the top module's ports from the output of `verilator --json-only` or `--xml-only`. An
 * inout, an interface or a port that is not made of bits is an error. */
bool sp_pins_parse(const char *description, sp_pins *pins, sp_error *error);

/* The port's place in the list, or -1. */
int sp_pins_find(const sp_pins *pins, const char *name);

uint32_t sp_dimension_size(const sp_dimension *dimension);

/* The bridge gives each unpacked element whole 32-bit words, lowest index first. */
static inline uint32_t sp_pin_words(const sp_pin *pin)
{
    return pin->elements * ((pin->width + 31) / 32);
}

/* Where a bit lies in those words. `ordinal` counts the port's bits as nested loops over its
 * declared indices would, each from its lowest value, whichever way the range is written. */
uint32_t sp_pin_position(const sp_pin *pin, uint32_t ordinal);

#endif
