/* The proof that a VOQ buffer conserves cells. It counts only if its cover is reached. */
#include "cosim/benches/switch/shape.h"
#include "cosim/formal/model.h"

#include <stdlib.h>

static bool decide(sp_formal *formal, const sp_netlist *netlist, uint32_t pool_cells,
                   sp_error *error)
{
    sp_circuit circuit = {.valid = SP_ALWAYS};
    circuit.reset = sp_aig_input(&circuit.aig);
    sp_aig_define(&circuit.aig, circuit.reset, "reset_i[0]");
    bool ok = sp_aig_add_netlist(&circuit.aig, netlist, "", "", false, error);
    sp_query broken = {sp_aig_get(&circuit.aig, "broken_o[0]"),
                       .seconds = sp_formal_seconds(formal)};
    sp_query covered = {sp_aig_get(&circuit.aig, "covered_o[0]"), .seconds = broken.seconds};
    ok = ok && sp_circuit_decide(&circuit, formal->directory, &broken, error) &&
         (broken.answer != SP_NEVER_RISES ||
          sp_circuit_decide(&circuit, formal->directory, &covered, error));

    sp_outcome outcome = SP_INCONCLUSIVE;
    char text[SP_MESSAGE_SIZE];
    if (broken.answer == SP_CAN_RISE) {
        outcome = SP_FAIL;
        SP_PRINT(text, "disproved by a counterexample that ends %u cycles after power-on",
                 broken.trace.cycles - 1);
    } else if (covered.answer == SP_CAN_RISE) {
        outcome = SP_PASS;
        SP_PRINT(text, "proved by %s: for a pool of up to %u cells", broken.engine, pool_cells);
    } else if (covered.answer == SP_NEVER_RISES) {
        SP_PRINT(text, "the proof is vacuous: its cover cannot be reached");
    } else {
        SP_PRINT(text, "%s%s", broken.answer ? "for the cover, " : "",
                 broken.answer ? covered.reason : broken.reason);
    }
    if (ok) {
        sp_job_verdict(formal->job, SP_CHECK_PROOF_BUFFER, outcome, (sp_real){0}, (sp_real){0},
                       "%s", text);
        sp_record_proof(formal, SP_CHECK_PROOF_BUFFER,
                        broken.answer ? broken.engine : "none gave an answer",
                        "a reset comes first; the settings fit the pool; only held cells leave");
    }
    sp_witness_free(&broken.trace);
    sp_witness_free(&covered.trace);
    sp_aig_free(&circuit.aig);
    return ok;
}

bool sp_prove_buffer(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    sp_switch_shape shape;
    sp_words parameters = {0};
    char files[2 * SP_NAME_BYTES];
    if (!sp_switch_shape_of(dut, &shape, error))
        return false;
    SP_PRINT(files, "-DVOQ_BUFFER=%s buffer_properties.sv",
             dut->kind == SP_DUT_VOQ_BUFFER ? dut->top : "voq_buffer");
    sp_words_add(&parameters, "PORTS=%u", shape.ports);
    sp_words_add(&parameters, "POOL_CELLS=%u", shape.pool_cells);
    sp_words_add(&parameters, "MAX_CELLS=%u", shape.max_cells);
    sp_words_add(&parameters, "FRACTION_W=%u", shape.fraction_w);

    sp_formal formal;
    sp_netlist netlist = {0};
    sp_formal_input input = {"buffer_properties", files, .parameters = &parameters};
    sp_formal_step step = sp_formal_open(&formal, job, error) &&
                                  sp_formal_copy(&formal, "rtl/formal/buffer_properties.sv", error)
                              ? sp_formal_netlist(&formal, &input, &netlist, error)
                              : SP_STEP_ERROR;
    bool ok = step == SP_STEP_DONE ? decide(&formal, &netlist, shape.pool_cells, error)
                                   : step != SP_STEP_ERROR;
    if (ok && step != SP_STEP_DONE)
        sp_job_verdict(job, SP_CHECK_PROOF_BUFFER, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
                       "no proof ran, because Yosys cannot make a model of the design: %s",
                       formal.reason);
    free(netlist.text);
    sp_formal_close(&formal);
    return ok;
}
