/* The checks on RTL: one row each, with the id that reports show and the law in one line. */
#ifndef SP_COSIM_CHECKS_H
#define SP_COSIM_CHECKS_H

typedef enum {
    SP_CHECK_RUNS,
    SP_CHECK_LOCKSTEP,
    SP_CHECK_EXHAUSTIVE,
    SP_CHECK_HANDSHAKE,
    SP_CHECK_LEGAL,
    SP_CHECK_REQUESTED,
    SP_CHECK_MAXIMAL,
    SP_CHECK_FAIR,
    SP_CHECK_WAIT,
    SP_CHECK_GRANTS,
    SP_CHECK_HOLD,
    SP_CHECK_OUTPUTS,
    SP_CHECK_RESET,
    SP_CHECK_NO_LOOP,
    SP_CHECK_ASSERTIONS,
    SP_CHECK_OUTPUT,
    SP_CHECK_SAME_LOGIC,
    SP_CHECK_FABRIC,
    SP_CHECK_FUNCTIONAL,
    SP_CHECK_LINES,
    SP_CHECK_TOGGLES,
    SP_CHECK_MODEL_LINES,
    SP_CHECK_PROOF_LEGAL,
    SP_CHECK_PROOF_MAXIMAL,
    SP_CHECK_PROOF_POINTERS,
    SP_CHECK_PROOF_WAIT,
    SP_CHECK_PROOF_BUFFER,
    SP_CHECK_SYNTHESIS,
    SP_CHECK_NO_X,
    SP_CHECK_MUTANTS,
    SP_RTL_CHECKS
} sp_rtl_check;

typedef struct {
    const char *id, *law;
} sp_rtl_check_row;

extern const sp_rtl_check_row sp_rtl_checks[SP_RTL_CHECKS];

#endif
