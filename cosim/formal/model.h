/* The graph on which an arbiter's proofs run. It joins three netlists: the design as it is
 * synthesized, the design again with its own checks, and rtl/formal/arbiter_properties.sv. */
#ifndef SP_COSIM_FORMAL_MODEL_H
#define SP_COSIM_FORMAL_MODEL_H

#include "cosim/formal/formal.h"

/* A packet under deficit round robin costs at most so many times its port's weight. */
enum { SP_MOST_ROUNDS = 4 };

/* What one of the design's own checks does, in all its instances together. */
typedef struct {
    bool is_elaborated;
    sp_literal fails, holds;
} sp_check_signals;

typedef struct {
    sp_formal formal;
    sp_pins pins;
    sp_binding binding;
    sp_netlist design, checked;
    sp_own_checks checks;
    sp_check_signals *signals; /* one for each check */

    /* These go into the monitor, and are chosen before it is built. */
    bool has_reference;
    uint64_t wait_limit, wait_to_cover;
    uint32_t queue_depth; /* how many requests of a handshake may be unanswered */

    sp_circuit circuit;
    uint32_t boot_cycles; /* of the first reset */
    sp_literal booted;

    bool has_failed; /* a proof has; the later ones then get little time */
} sp_proof_model;

/* Reads the design, and builds the graph. Call sp_proof_close whatever this returns. */
sp_formal_step sp_proof_open(sp_proof_model *model, sp_job *job, sp_error *error);
void sp_proof_close(sp_proof_model *model);

/* Builds the graph again, after a change of the monitor's settings. */
sp_formal_step sp_proof_build(sp_proof_model *model, sp_error *error);

/* Adds the monitor, whose ports are then defined as monitor.NAME[BIT]. */
sp_formal_step sp_monitor_add(sp_proof_model *model, sp_error *error);
sp_literal sp_monitor_bit(sp_proof_model *model, const char *name, uint32_t bit);
uint32_t sp_hang_cycles(const sp_dut *dut);

/* Makes `checked`, unless the design has no checks or none can be read. */
bool sp_own_checks_read(sp_proof_model *model, sp_error *error);
/* Adds it to the graph, and its assumptions to `valid`. */
bool sp_own_checks_add(sp_proof_model *model, sp_error *error);
/* Gives the verdicts on assertions and covers, and names the checks that could not be read. */
bool sp_own_checks_judge(sp_proof_model *model, const char *vacuous, sp_error *error);
/* An assumption that could not be read, or NULL. */
const sp_own_check *sp_unread_assumption(const sp_proof_model *model);

/* Answers a query in the time that a proof has. */
bool sp_proof_decide(sp_proof_model *model, sp_query *query, sp_error *error);

/* Gives the verdict for a query whose target must never rise. `what` is the claim if it is proved,
 * and the fault if it is disproved. `vacuous` says why a proof would be empty, or is "". */
void sp_proof_report(sp_proof_model *model, sp_rtl_check check, const sp_query *query,
                     const char *what, const char *vacuous);

/* Appends the last cycles of a counterexample, saves it as a replay file, and appends the command
 * that runs that. */
void sp_proof_append_trace(sp_proof_model *model, const char *name, const sp_witness *trace,
                           char *text, size_t size);

/* Records how a proof was run, under proofs.NAME. */
void sp_record_proof(const sp_formal *formal, sp_rtl_check check, const char *engine,
                     const char *assumptions);
void sp_proof_describe_assumptions(const sp_proof_model *model, char *text, size_t size);

#endif
