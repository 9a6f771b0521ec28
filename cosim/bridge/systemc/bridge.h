/* The whole interface between C and a built design. It knows pins and a clock, and nothing of
 * what they mean: stimulus and scoreboard are C, in the program that loads the design. */
#ifndef SP_COSIM_BRIDGE_SYSTEMC_BRIDGE_H
#define SP_COSIM_BRIDGE_SYSTEMC_BRIDGE_H

#include <stdbool.h>
#include <stdint.h>

typedef struct sp_bridge_options {
    /* For each port in order, its value in the caller's memory: each unpacked element in whole
     * 32-bit words, least significant first. */
    uint32_t *const *values;
    uint32_t clock;       /* which port is the clock; the bridge drives it */
    int seed;             /* for the values that registers have before reset; above 0 */
    const char *waveform; /* FST file to write, in a traced build */
    /* Where a coverage build writes its counts. The counts of power-on go to this name plus
     * ".boot". */
    const char *coverage;
} sp_bridge_options;

typedef enum { SP_BRIDGE_RUNNING, SP_BRIDGE_FINISHED, SP_BRIDGE_STOPPED } sp_bridge_state;

typedef struct sp_bridge {
    /* Elaborates the design, with its assertions off. A process may call it only once. */
    void *(*open)(const sp_bridge_options *options);
    /* One clock cycle: the clock falls and the inputs are applied; the outputs are read once they
     * have settled; the clock rises. FINISHED means $finish; STOPPED, an assertion or $stop. */
    sp_bridge_state (*cycle)(void *bench);
    /* Reads the outputs as the last rising edge left them. */
    void (*peek)(void *bench);
    /* Ends power-on. Coverage counts from here, and assertions are turned on if asked for. */
    void (*begin)(void *bench, bool assertions);
    void (*close)(void *bench);
} sp_bridge;

/* The one symbol that a built design exports. */
#define SP_BRIDGE_SYMBOL "sp_design_bridge"

#endif
