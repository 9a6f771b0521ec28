/* Judges one switch top: the lockstep, its coverage, and the metrics measured at the pins. */
#include "cosim/benches/switch/bench.h"
#include "cosim/job.h"
#include "switchproof/validate.h"

#include <inttypes.h>

static void report_failure(sp_job *job, sp_switch_trial trial, const sp_finding *finding)
{
    char evidence[SP_MESSAGE_SIZE] = "";
    char path[SP_PATH_BYTES];
    sp_design traced;
    sp_switch_result result;
    sp_error error;

    trial.sim.design = &traced;
    trial.sim.waveform = path;
    if (finding->fatal || job->verdict_only || !job->options->out_directory) {
        evidence[0] = '\0';
    } else if (sp_job_file(job, "fst", path, &error) &&
               sp_design_build(job->tools, &job->spec, SP_BUILD_TRACED, &traced, &error) &&
               sp_switch_try(&trial, &result, &error)) {
        SP_PRINT(evidence, "waveform: %s", path);
        sp_job_text(job, "first_mismatch.waveform", path);
    } else {
        SP_PRINT(evidence, "no waveform: %s", error.message);
    }
    sp_job_report(job, finding, evidence);
}

static void report_situations(sp_job *job, const sp_switch_shape *shape, const uint64_t *seen)
{
    sp_holes holes = {0};
    for (sp_situation situation = 0; situation < SP_SITUATIONS; situation++) {
        if (!sp_situation_applies(situation, shape))
            continue;
        holes.total++;
        if (!seen[situation])
            sp_holes_add(&holes, job->dut, sp_situation_names[situation]);
    }
    sp_job_report_holes(job, SP_CHECK_FUNCTIONAL, &holes);
}

static void validate_pins(sp_job *job, const sp_switch_shape *shape, const sp_switch_result *result)
{
    char subject[sizeof job->subject + SP_NAME_BYTES];
    SP_PRINT(subject, "the pins of %s", job->subject);
    if (!result->measured) {
        char note[SP_MESSAGE_SIZE];
        SP_PRINT(note, "Layers 1 and 2 on %s: the run is too short, or the tags too narrow.",
                 subject);
        sp_verdicts_add_not_checked(job->verdicts, note);
        return;
    }
    sp_size_share sizes[SP_MOST_PACKET_CELLS];
    for (uint32_t cells = 1; cells <= shape->max_cells; cells++)
        sizes[cells - 1] = (sp_size_share){cells * SP_CELL_BYTES, 1};
    sp_metrics metrics = {
        .scenario = {.system = SP_SWITCH,
                     .switch_config = sp_switch_config_of(shape, &result->settings),
                     .traffic = {.pattern = SP_UNIFORM, .size_mix = {sizes, shape->max_cells}},
                     .measure_cycles = result->metrics.window.cycles.value},
        .total = result->metrics};
    sp_validate_metrics(&metrics, &(sp_validation){.name = subject, .is_exact = true},
                        job->verdicts);
}

static bool run_covered(const sp_sim_plan *plan, void *context, sp_error *error)
{
    sp_switch_trial trial = *(const sp_switch_trial *)context;
    sp_switch_result result;
    trial.sim = *plan;
    return sp_switch_try(&trial, &result, error);
}

bool sp_judge_switch(sp_job *job, sp_error *error)
{
    sp_design design = {0};
    sp_switch_pins pins;
    sp_switch_result result;
    sp_switch_trial trial = {&pins, sp_job_plan(job, &design), job->cycles};
    if (job->options->replay)
        return sp_fail(error, "--replay: only an arbiter's steps can be replayed");
    if (!sp_switch_shape_of(job->dut, &pins.shape, error) || !sp_job_build(job, &design, error) ||
        !sp_switch_bind(&pins, job->dut, &design.pins, error) ||
        !sp_switch_try(&trial, &result, error))
        return false;

    job->compared += result.sim.compared;
    if (result.sim.failed) {
        report_failure(job, trial, &result.sim.finding);
        return true;
    }
    sp_job_verdict(job, SP_CHECK_LOCKSTEP, result.sim.compared ? SP_PASS : SP_INCONCLUSIVE,
                   sp_real_of(0), sp_real_of(0),
                   "%" PRIu64 " cycles equal in grants, pointers, depths, pool use, drops, ECN "
                   "levels, PFC pauses, credits and delivered cells",
                   result.sim.compared);
    report_situations(job, &pins.shape, result.seen);
    validate_pins(job, &pins.shape, &result);
    return sp_job_measure_code(job, run_covered, &trial, error);
}
