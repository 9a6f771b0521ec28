/* One simulation of a built design, in a process of its own, and what it found. */
#ifndef SP_COSIM_BRIDGE_SIM_H
#define SP_COSIM_BRIDGE_SIM_H

#include "cosim/bridge/systemc/bridge.h"
#include "cosim/bridge/transcript.h"
#include "cosim/checks.h"
#include "cosim/tools/design.h"
#include "switchproof/dut.h"

enum { SP_SNAPSHOTS = 4 };

/* One arbitration. Bit j of row i stands for input i and output j. */
typedef struct {
    uint64_t cycle;
    bool has_expected;
    uint64_t requests[SP_DUT_MOST_PORTS], expected[SP_DUT_MOST_PORTS], granted[SP_DUT_MOST_PORTS];
} sp_snapshot;

/* The first thing that went wrong. */
typedef struct sp_finding {
    sp_rtl_check check;
    uint64_t cycle; /* 0 is the first cycle after the power-on reset */
    char signal[2 * SP_NAME_BYTES], expected[SP_NAME_BYTES], actual[SP_NAME_BYTES];
    char detail[512];
    char history[1024]; /* the cycles that led to it */
    bool fatal;         /* the process died or hung, so there is no point in a rerun */
    /* The stimulus broke an `assume` of the design, which `detail` names. That is no fault of the
     * design, and nothing that it does from this cycle on may be judged. The check is
     * SP_CHECK_RUNS, and sp_job_report calls it inconclusive. sp_design.assumptions tells before a
     * run whether the design has any. */
    bool broke_assumption;
    /* A switch has no request pins, so its snapshots show the non-empty queues as requests. */
    bool shows_backlog;
    uint32_t inputs, outputs, snapshot_count;
    sp_snapshot snapshots[SP_SNAPSHOTS]; /* the last that were judged, the latest first */
} sp_finding;

/* The first member of every bench's result. */
typedef struct sp_sim_result {
    uint64_t cycle;
    uint64_t compared; /* cycles whose outputs were judged */
    bool failed;
    sp_finding finding;
    char trouble[400]; /* why the simulation could not begin */
} sp_sim_result;

typedef struct sp_sim {
    const sp_design *design;
    sp_sim_result *result;
    uint32_t *values[SP_MOST_PINS]; /* of each port, laid out as sp_pin_position says */
    const sp_bridge *bridge;
    void *bench;
    bool assertions;
    sp_bridge_state state;
    uint32_t *memory; /* that `values` point into */
} sp_sim;

typedef struct sp_sim_plan {
    const sp_design *design;
    /* The clock's place among the ports, or SP_NO_CLOCK. Without a clock, sp_sim_clock applies the
     * inputs and reads the outputs once they have settled. */
    uint32_t clock;
    uint64_t seed;
    uint32_t timeout_s; /* for one clock cycle */
    bool assertions;
    const char *waveform, *coverage;
    void (*bench)(sp_sim *sim, const void *context);
    const void *context;
    /* Each sp_sim_run is one power-on, in a fresh process that takes a few milliseconds to start.
     * To power a design on several times, run the plan again with another `power_on`, or with
     * another `seed` for other random bits. The same plan always gives the same bits, so keep both
     * when a failure is shrunk or traced. */
    sp_power_on power_on;
    sp_transcript *transcript; /* takes what the design prints; may be NULL */
} sp_sim_plan;

/* Runs the plan's bench in a child. `result` is zeroed first, begins with an sp_sim_result, and is
 * sim->result to the bench. Whatever the design does is a finding, not an error: an assertion,
 * $finish, a crash, a hang, or logic that never settles. The design's final blocks run when the
 * bench returns, and may fail too. */
bool sp_sim_run(const sp_sim_plan *plan, void *result, size_t size, sp_error *error);

/* A bench may add further instances, before its first cycle. They share its result, and each has a
 * clock of its own. If one cannot be opened, the result's `trouble` says why. */
bool sp_sim_open(sp_sim *sim, const sp_sim_plan *plan, sp_sim_result *result);
void sp_sim_close(sp_sim *sim);

/* Each cycle has three steps. Set the inputs. Call sp_sim_clock, and then judge the outputs. Call
 * sp_sim_advance, which returns false if the run must end. In this order, a scoreboard's finding
 * takes precedence over an assertion in the same cycle. A broken assumption takes precedence over
 * both. */
static inline void sp_sim_clock(sp_sim *sim)
{
    sim->state = sim->bridge->cycle(sim->bench);
}

bool sp_sim_advance(sp_sim *sim);

/* Clocks the design with the inputs as they are set, then starts the count of cycles. In these
 * cycles only its initial blocks can fail. The bridge knows nothing of a reset: the caller holds it
 * active during this call, or passes 0 cycles for a design that has none. */
bool sp_sim_power_on(sp_sim *sim, uint32_t cycles);

/* Records a finding in this cycle, unless there is one already. Both return false. */
__attribute__((format(printf, 3, 4))) bool sp_sim_fail(sp_sim *sim, sp_rtl_check check,
                                                       const char *format, ...);
bool sp_sim_mismatch(sp_sim *sim, const char *signal, const char *expected, const char *actual);

/* Fills in the values of a mismatch, for a caller that then words the message with sp_sim_fail. */
void sp_sim_note_signal(sp_sim *sim, const char *signal, const char *expected, const char *actual);

/* Read and write fields of 1 to 64 bits. Spare words follow each port's value, so no bounds are
 * checked. */
static inline uint64_t sp_bits_get(const uint32_t *words, uint32_t offset, uint32_t width)
{
    const uint32_t *at = words + offset / 32;
    uint32_t shift = offset % 32;
    uint64_t bits = ((uint64_t)at[1] << 32 | at[0]) >> shift;
    if (shift + width > 64)
        bits |= (uint64_t)at[2] << (64 - shift);
    return bits & UINT64_MAX >> (64 - width) % 64;
}

static inline void sp_bits_put(uint32_t *words, uint32_t offset, uint32_t width, uint64_t value)
{
    for (uint32_t done = 0; done < width;) {
        uint32_t shift = (offset + done) % 32;
        uint32_t count = width - done < 32 - shift ? width - done : 32 - shift;
        uint32_t mask = (uint32_t)((UINT64_C(1) << count % 64) - 1) << shift;
        uint32_t *word = &words[(offset + done) / 32];
        *word = (*word & ~mask) | ((uint32_t)(value >> done % 64) << shift & mask);
        done += count;
    }
}

/* The bits that a number below `count` needs; at least 1. */
static inline uint32_t sp_bits_for(uint64_t count)
{
    return count > 2 ? 64 - (uint32_t)__builtin_clzll(count - 1) : 1;
}

#endif
