#include "cosim/formal/model.h"

#include <stdlib.h>
#include <string.h>

enum { SECONDS_AFTER_A_FAILURE = 3 };

/* The first reset also flushes the pipeline. A later one may begin in any cycle, and lasts at least
 * reset.cycles cycles. */
static sp_literal add_reset(sp_proof_model *model)
{
    const sp_dut *dut = model->binding.dut;
    sp_aig *aig = &model->circuit.aig;
    model->boot_cycles = dut->reset.port ? dut->reset.cycles + dut->latency : 0;
    model->booted = sp_aig_past(aig, SP_ALWAYS, model->boot_cycles);
    if (!dut->reset.port)
        return SP_NEVER;
    model->circuit.reset = sp_aig_input(aig);
    sp_literal forced = sp_not(model->booted);
    sp_literal began = sp_aig_register(aig);
    sp_literal earlier = began;
    for (uint32_t c = 1; c < dut->reset.cycles; c++) {
        forced = sp_aig_or(aig, forced, earlier);
        earlier = sp_aig_past(aig, earlier, 1);
    }
    sp_aig_set_next(aig, began, sp_aig_and(aig, model->circuit.reset, sp_not(forced)));
    return sp_aig_or(aig, model->circuit.reset, forced);
}

static void drive_weights(sp_proof_model *model)
{
    const sp_dut *dut = model->binding.dut;
    const sp_view *view = &model->binding.view[SP_ROLE_WEIGHTS];
    char name[SP_NAME_BYTES];
    for (uint32_t i = 0; view->pin >= 0 && i < dut->weights.values.count; i++) {
        for (uint32_t b = 0; b < view->bits; b++) {
            sp_wrapped_bit(&model->binding, view->pin, view->position[i][b], name);
            sp_aig_define(&model->circuit.aig, dut->weights.values.items[i] >> b & 1, "%s", name);
        }
    }
}

/* The spare indices of a request are driven with 0. */
static void drive_requests(sp_proof_model *model)
{
    const sp_view *view = &model->binding.view[SP_ROLE_REQUEST];
    const sp_pin *pin = &model->pins.pin[view->pin];
    sp_aig *aig = &model->circuit.aig;
    char name[SP_NAME_BYTES];
    for (uint32_t n = 0; n < pin->elements * pin->width; n++) {
        sp_wrapped_bit(&model->binding, view->pin, sp_pin_position(pin, n), name);
        sp_aig_define(aig, SP_NEVER, "%s", name);
    }
    for (uint32_t n = 0; n < view->rows * view->bits; n++) {
        sp_wrapped_bit(&model->binding, view->pin, view->position[n / view->bits][n % view->bits],
                       name);
        sp_aig_define(aig, sp_aig_input(aig), "%s", name);
    }
}

sp_formal_step sp_proof_build(sp_proof_model *model, sp_error *error)
{
    sp_aig *aig = &model->circuit.aig;
    sp_aig_free(aig);
    model->circuit = (sp_circuit){.valid = SP_ALWAYS};
    sp_literal reset = add_reset(model);
    sp_aig_define(aig, reset, "monitor.reset_i[0]");
    sp_wrapped_drive(aig, &model->binding, "", reset);
    drive_weights(model);
    drive_requests(model);
    if (!sp_aig_add_netlist(aig, &model->design, "", "", false, error) ||
        !sp_own_checks_add(model, error))
        return SP_STEP_ERROR;
    sp_formal_step step = sp_monitor_add(model, error);
    if (step == SP_STEP_DONE)
        model->circuit.valid = sp_aig_so_far(
            aig, sp_aig_and(aig, model->circuit.valid, sp_monitor_bit(model, "allowed_o", 0)));
    return step;
}

/* Verilator reads the ports from the text that is proved, which has no assertion to trip it. */
static bool read_pins(sp_job *job, sp_pins *pins, sp_error *error)
{
    const char *given = job->spec.text;
    char *text = sp_design_preprocess(&job->spec, true, error);
    char *without_checks = text ? sp_source_rewrite(text, NULL) : NULL;
    job->spec.text = without_checks;
    bool ok = text && (without_checks || sp_fail(error, "out of memory")) &&
              sp_design_read_pins(job->tools, &job->spec, pins, error);
    job->spec.text = given;
    free(without_checks);
    free(text);
    return ok;
}

sp_formal_step sp_proof_open(sp_proof_model *model, sp_job *job, sp_error *error)
{
    sp_formal *formal = &model->formal;
    if (!sp_formal_open(formal, job, error) || !read_pins(job, &model->pins, error) ||
        !sp_bind(&model->binding, job->dut, &model->pins, error) ||
        !sp_formal_wrap(formal, &model->binding, error))
        return SP_STEP_ERROR;
    sp_formal_step step = sp_formal_netlist(formal, &sp_wrapped_design, &model->design, error);
    const char *reader = formal->reader;
    if (step != SP_STEP_DONE)
        return step;
    step = sp_own_checks_read(model, error) ? sp_proof_build(model, error) : SP_STEP_ERROR;
    formal->reader = reader;
    return step;
}

void sp_proof_close(sp_proof_model *model)
{
    sp_formal_close(&model->formal);
    sp_aig_free(&model->circuit.aig);
    free(model->design.text);
    free(model->checked.text);
    free(model->checks.items);
    free(model->signals);
}

bool sp_proof_decide(sp_proof_model *model, sp_query *query, sp_error *error)
{
    uint32_t most = sp_formal_seconds(&model->formal);
    if (model->has_failed && most > SECONDS_AFTER_A_FAILURE)
        most = SECONDS_AFTER_A_FAILURE;
    if (!query->seconds || query->seconds > most)
        query->seconds = most;
    return sp_circuit_decide(&model->circuit, model->formal.directory, query, error);
}
