/* Unbounded proofs by property-directed reachability. Each counts only if its cover is reached. */
#include "cosim/benches/switch/shape.h"
#include "cosim/formal/formal.h"
#include "cosim/scoreboard/arbiter_properties.h"

#include <inttypes.h>

enum {
    BROKEN_OUTPUT,
    COVERED_OUTPUT,
    COMMANDS_BYTES = 2048,
    /* Our larger sizes are left to the lockstep: at 8 ports the proof does not end in minutes. */
    MOST_PORTS_FOR_OUR_POINTERS = 5,
};

static void say(sp_formal *formal, sp_rtl_check check, sp_outcome outcome, const char *what,
                const char *why)
{
    sp_job_verdict(formal->job, check, outcome, (sp_real){0}, (sp_real){0}, "%s%s", what, why);
}

static void report_counterexample(sp_formal *formal, sp_rtl_check check, uint32_t cycle)
{
    const sp_job *job = formal->job;
    char text[SP_MESSAGE_SIZE];
    char path[SP_PATH_BYTES];
    sp_error error;
    SP_PRINT(text, " by a counterexample that ends %u cycles after power-on", cycle);
    bool replayable = check != SP_CHECK_PROOF_BUFFER && job->options->out_directory;
    if (replayable && sp_formal_save_trace(formal, check, cycle, path, &error)) {
        SP_APPEND(text, "\nrepeat: switchproof cosim%s --replay", job->selection);
        sp_append_argument(text, sizeof text, path);
    } else if (replayable) {
        SP_APPEND(text, "\nno replay: %s", error.message);
    }
    say(formal, check, SP_FAIL, "disproved", text);
}

static bool prove(sp_formal *formal, sp_rtl_check check, const char *commands, const char *top,
                  const char *claim, sp_error *error)
{
    sp_formal_step step = sp_formal_graph(formal, commands, top, false, "property.aig", error);
    if (step != SP_STEP_DONE) {
        say(formal, check, step == SP_STEP_REFUSED ? SP_NOT_RUN : SP_INCONCLUSIVE,
            "Yosys cannot make a model of the design: ", formal->reason);
        return step != SP_STEP_ERROR;
    }
    sp_answer broken = SP_UNDECIDED;
    sp_answer covered = SP_UNDECIDED;
    uint32_t cycle = 0;
    if (!sp_formal_reach(formal, "property.aig", BROKEN_OUTPUT, &broken, &cycle, error) ||
        (broken == SP_NEVER_RISES &&
         !sp_formal_reach(formal, "property.aig", COVERED_OUTPUT, &covered, &cycle, error)))
        return false;

    char text[COMMANDS_BYTES];
    if (broken == SP_CAN_RISE) {
        report_counterexample(formal, check, cycle);
    } else if (covered == SP_CAN_RISE) {
        SP_PRINT(text, "%s; its cover is reached in cycle %u", claim, cycle);
        say(formal, check, SP_PASS, "proved", text);
    } else if (covered == SP_NEVER_RISES) {
        say(formal, check, SP_INCONCLUSIVE, "the proof is vacuous: its cover cannot be reached",
            "");
    } else {
        say(formal, check, SP_INCONCLUSIVE, broken == SP_UNDECIDED ? "" : "for the cover, ",
            formal->reason);
    }
    return true;
}

static bool prove_property(sp_formal *formal, sp_rtl_check check, sp_error *error)
{
    const sp_dut *dut = formal->job->dut;
    if (dut->handshake.grant_valid || dut->period > 1 || dut->start ||
        (dut->encoding == SP_INDEX && !dut->valid)) {
        say(formal, check, SP_NOT_RUN, "the properties need a result in every cycle, and a grant ",
            "that shows when it is valid");
        return true;
    }
    /* The values of PROPERTY in arbiter_properties.sv. */
    static const int property_numbers[SP_RTL_CHECKS] = {[SP_CHECK_PROOF_LEGAL] = 0,
                                                        [SP_CHECK_PROOF_MAXIMAL] = 1,
                                                        [SP_CHECK_PROOF_POINTERS] = 2,
                                                        [SP_CHECK_PROOF_WAIT] = 3};
    /* Our own bounds are tight, so their cover is a wait of the whole bound. */
    uint64_t limit = check == SP_CHECK_PROOF_WAIT ? sp_wait_limit(dut) : 1;
    uint64_t to_cover = !dut->path || limit < 2 ? limit : dut->inputs * dut->outputs > 1 ? 2 : 1;
    char commands[COMMANDS_BYTES];
    char claim[SP_NAME_BYTES] = "";
    SP_PRINT(commands,
             "read_verilog -sv -defer wrapper.sv islip_spec.sv arbiter_properties.sv\n"
             "chparam -set PROPERTY %d -set INPUTS %u -set OUTPUTS %u -set LATENCY %u "
             "-set RESET_CYCLES %u -set ITERATIONS %u -set UPDATE_EVERY_ITERATION %d "
             "-set SHOWS_POINTERS %d -set WAIT_LIMIT %" PRIu64 " -set WAIT_TO_COVER %" PRIu64
             " $abstract\\arbiter_properties",
             property_numbers[check], dut->inputs, dut->outputs, dut->latency, dut->reset.cycles,
             dut->reference.iterations, dut->reference.pointer_update == SP_EVERY_ITERATION,
             dut->pointers.grant && dut->pointers.accept && !dut->latency, limit, to_cover);
    if (check == SP_CHECK_PROOF_WAIT)
        SP_PRINT(claim, " for %" PRIu64 " cycle%s%s", limit, limit == 1 ? "" : "s",
                 to_cover == limit ? ", which is tight" : "");
    if (dut->update || dut->enable || dut->acknowledge)
        SP_APPEND(claim, " with the strobe always high");
    return prove(formal, check, commands, "arbiter_properties", claim, error);
}

bool sp_prove_arbiter(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    sp_reference_algorithm algorithm = dut->reference.algorithm;
    bool has_rule = (algorithm == SP_REFERENCE_ISLIP || algorithm == SP_REFERENCE_ROUND_ROBIN) &&
                    !dut->reference.descending &&
                    (dut->path || dut->inputs <= MOST_PORTS_FOR_OUR_POINTERS);
    bool has_bound = dut->properties.max_wait.known || (dut->outputs == 1 && sp_wait_limit(dut));

    sp_formal formal;
    bool ok =
        sp_formal_open(&formal, job, error) && sp_formal_wrap_arbiter(&formal, error) &&
        sp_formal_copy(&formal, "rtl/formal/islip_spec.sv", error) &&
        sp_formal_copy(&formal, "rtl/formal/arbiter_properties.sv", error) &&
        prove_property(&formal, SP_CHECK_PROOF_LEGAL, error) &&
        (!dut->properties.maximal || prove_property(&formal, SP_CHECK_PROOF_MAXIMAL, error)) &&
        (!has_rule || prove_property(&formal, SP_CHECK_PROOF_POINTERS, error)) &&
        (!has_bound || prove_property(&formal, SP_CHECK_PROOF_WAIT, error));
    sp_formal_close(&formal);
    return ok;
}

bool sp_prove_buffer(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    sp_switch_shape shape;
    char commands[COMMANDS_BYTES];
    char claim[SP_NAME_BYTES];
    if (!sp_switch_shape_of(dut, &shape, error))
        return false;
    SP_PRINT(commands,
             "read_verilog -sv -defer -DVOQ_BUFFER=%s buffer_properties.sv\n"
             "chparam -set PORTS %u -set POOL_CELLS %u -set MAX_CELLS %u -set FRACTION_W %u "
             "$abstract\\buffer_properties",
             dut->kind == SP_DUT_VOQ_BUFFER ? dut->top : "voq_buffer", shape.ports,
             shape.pool_cells, shape.max_cells, shape.fraction_w);
    SP_PRINT(claim, " for a pool of up to %u cells", shape.pool_cells);

    sp_formal formal;
    bool ok = sp_formal_open(&formal, job, error) &&
              sp_formal_copy(&formal, "rtl/formal/buffer_properties.sv", error) &&
              prove(&formal, SP_CHECK_PROOF_BUFFER, commands, "buffer_properties", claim, error);
    sp_formal_close(&formal);
    return ok;
}
