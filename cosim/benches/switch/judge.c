/* Judges one switch top: the lockstep, its coverage, and the metrics measured at the pins. */
#include "cosim/benches/switch/shrink.h"
#include "cosim/job.h"
#include "switchproof/validate.h"

#include <inttypes.h>
#include <stdlib.h>

enum { LISTED_PACKETS = 8 };

static void describe_shrunk(sp_job *job, const sp_switch_script *script, const sp_finding *finding,
                            char *text, size_t size)
{
    size_t counts[SP_EVENT_RESET + 1] = {0};
    char listing[SP_MESSAGE_SIZE / 4] = "";
    for (const sp_switch_event *event = script->events; event < script->events + script->count;
         event++) {
        if (counts[event->kind]++ < LISTED_PACKETS && event->kind == SP_EVENT_PACKET)
            SP_APPEND(listing, "%s %u cell(s) into input %u from cycle %u, for output %u",
                      listing[0] ? ";" : ":", event->cells, event->input, event->cycle,
                      event->output);
    }
    sp_format(
        text, size,
        "shrunk to %zu pause(s), %zu reset(s) and %zu packet(s)%s%s\nthen in cycle %" PRIu64 ": %s",
        counts[SP_EVENT_PAUSE], counts[SP_EVENT_RESET], counts[SP_EVENT_PACKET], listing,
        counts[SP_EVENT_PACKET] > LISTED_PACKETS ? "; ..." : "", finding->cycle, finding->detail);
    sp_job_count(job, "shrunk.packets", counts[SP_EVENT_PACKET]);
    sp_job_count(job, "shrunk.stalls", counts[SP_EVENT_PAUSE]);
    sp_job_count(job, "shrunk.cycles", finding->cycle + 1);
}

static bool save_replay(sp_job *job, const sp_switch_script *script, char *text, size_t size,
                        sp_error *error)
{
    char path[SP_PATH_BYTES];
    char comment[2 * SP_MESSAGE_SIZE];
    if (!sp_job_file(job, "replay", path, error))
        return false;
    SP_PRINT(comment, "%s fails, %s.\nswitchproof cosim%s --replay", job->subject, text,
             job->selection);
    sp_append_argument(comment, sizeof comment, path);
    if (!sp_switch_script_save(script, path, comment, error))
        return false;
    sp_append(text, size, "\nreplay: %s", path);
    sp_job_text(job, "shrunk.replay", path);
    return true;
}

static bool save_waveform(sp_job *job, sp_switch_trial trial, char *text, size_t size,
                          sp_error *error)
{
    char path[SP_PATH_BYTES];
    sp_design traced;
    sp_switch_result result;
    trial.sim.design = &traced;
    trial.sim.waveform = path;
    if (!sp_job_file(job, "fst", path, error) ||
        !sp_design_build(job->tools, &job->spec, SP_BUILD_TRACED, &traced, error) ||
        !sp_switch_try(&trial, &result, error))
        return false;
    sp_append(text, size, "%swaveform: %s", text[0] ? "\n" : "", path);
    sp_job_text(job, "first_mismatch.waveform", path);
    if (trial.script)
        sp_job_text(job, "shrunk.waveform", path);
    return true;
}

/* If the replay file or waveform cannot be written, the result must stay a failure. */
static void report_failure(sp_job *job, sp_switch_trial trial, const sp_switch_result *result)
{
    char evidence[SP_MESSAGE_SIZE] = "";
    sp_switch_result shrunk = *result;
    sp_switch_script script = {0};
    sp_error error;
    if (!result->sim.finding.fatal && !job->verdict_only) {
        bool ok = sp_switch_shrink(&trial, &shrunk, &script, &error);
        if (ok && script.cycles) {
            trial.script = &script;
            describe_shrunk(job, &script, &shrunk.sim.finding, evidence, sizeof evidence);
        }
        if (ok && job->options->out_directory)
            ok = (!script.cycles || save_replay(job, &script, evidence, sizeof evidence, &error)) &&
                 save_waveform(job, trial, evidence, sizeof evidence, &error);
        if (!ok)
            SP_APPEND(evidence, "%sno waveform: %s", evidence[0] ? "\n" : "", error.message);
    }
    sp_job_report(job, &result->sim.finding, evidence);
    free(script.events);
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

static bool judge(sp_job *job, sp_switch_script *replay, sp_error *error)
{
    sp_design design = {0};
    sp_switch_pins pins;
    sp_switch_result result;
    sp_switch_trial trial = {&pins, sp_job_plan(job, &design), job->cycles, replay, NULL};
    if (!sp_switch_shape_of(job->dut, &pins.shape, error) ||
        (replay && !sp_switch_script_load(replay, job->options->replay, &pins.shape, error)) ||
        !sp_job_build(job, &design, error) ||
        !sp_switch_bind(&pins, job->dut, &design.pins, error) ||
        !sp_switch_try(&trial, &result, error))
        return false;

    job->compared += result.sim.compared;
    if (result.sim.failed) {
        report_failure(job, trial, &result);
        return true;
    }
    sp_job_verdict(job, SP_CHECK_LOCKSTEP, result.sim.compared ? SP_PASS : SP_INCONCLUSIVE,
                   sp_real_of(0), sp_real_of(0),
                   "%" PRIu64 " cycles equal in grants, pointers, depths, pool use, drops, ECN "
                   "levels, PFC pauses, credits and delivered cells",
                   result.sim.compared);
    if (replay)
        return true;
    report_situations(job, &pins.shape, result.seen);
    validate_pins(job, &pins.shape, &result);
    return sp_job_measure_code(job, run_covered, &trial, error);
}

bool sp_judge_switch(sp_job *job, sp_error *error)
{
    sp_switch_script replay = {0};
    bool ok = judge(job, job->options->replay ? &replay : NULL, error);
    free(replay.events);
    return ok;
}
