/* The whole interface between C and a built design. It knows pins and a clock, and nothing of
 * what they mean: stimulus and scoreboard are C, in the program that loads the design. */
#ifndef SP_COSIM_BRIDGE_SYSTEMC_BRIDGE_H
#define SP_COSIM_BRIDGE_SYSTEMC_BRIDGE_H

#include <stdbool.h>
#include <stdint.h>

/* What every register holds before the first reset, unless the design gives it a value. */
typedef enum { SP_POWER_ON_RANDOM, SP_POWER_ON_ZEROS, SP_POWER_ON_ONES } sp_power_on;

/* Stands for the clock's place among the ports, in a design that has no clock. */
#define SP_NO_CLOCK UINT32_MAX

/* The file name under which an `assume` statement is compiled starts with this. */
#define SP_ASSUMPTION_PREFIX "assumption:"

/* The bridge prints these lines around what the design prints before its first reset is over. */
#define SP_BRIDGE_MUTE "\1mute"
#define SP_BRIDGE_UNMUTE "\1unmute"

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
    sp_power_on power_on;
    bool assertions; /* in the initial blocks */
} sp_bridge_options;

/* If several things happen in one cycle, the state is the last of them in this list. */
typedef enum {
    SP_BRIDGE_RUNNING,
    SP_BRIDGE_FINISHED,         /* by $finish */
    SP_BRIDGE_STOPPED,          /* by an assertion, $error, $fatal or $stop */
    SP_BRIDGE_BROKEN_ASSUMPTION /* the inputs broke an `assume` of the design */
} sp_bridge_state;

typedef struct sp_bridge {
    /* Elaborates the design. A process may call it only once. The first cycle runs the initial
     * blocks, which may stop the design. After them, nothing stops it until `begin`. */
    void *(*open)(const sp_bridge_options *options);
    /* One clock cycle: the clock falls and the inputs are applied; the outputs are read once they
     * have settled; the clock rises. */
    sp_bridge_state (*cycle)(void *bench);
    /* Reads the outputs as the last rising edge left them. */
    void (*peek)(void *bench);
    /* Ends power-on. Coverage counts from here, and assertions are turned on if asked for. */
    void (*begin)(void *bench, bool assertions);
    /* Runs the final blocks of a design that is still running, and writes its files. */
    sp_bridge_state (*close)(void *bench);
    /* The first half of a cycle, in no time, for an input that depends on this cycle's outputs. */
    void (*settle)(void *bench);
} sp_bridge;

/* The one symbol that a built design exports. */
#define SP_BRIDGE_SYMBOL "sp_design_bridge"

#endif
