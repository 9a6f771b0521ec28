/* Judges one arbiter with a random run and a tour of all its states. After a failure, it writes the
 * files that help to debug it. */
#include "base/text.h"
#include "cosim/benches/arbiter/exhaust.h"
#include "cosim/benches/arbiter/shrink.h"
#include "cosim/job.h"
#include "cosim/scoreboard/arbiter_properties.h"
#include "cosim/scoreboard/arbiter_reference.h"

#include <inttypes.h>
#include <string.h>

static sp_real real(uint64_t count)
{
    return sp_real_of((double)count);
}

static bool save_waveform(sp_job *job, sp_arbiter_trial trial, const sp_steps *steps,
                          char path[SP_PATH_BYTES], sp_error *error)
{
    sp_design traced;
    sp_arbiter_result result;
    trial.sim.design = &traced;
    trial.sim.waveform = path;
    trial.replay = steps;
    return sp_job_file(job, "fst", path, error) &&
           sp_design_build(job->tools, &job->spec, SP_BUILD_TRACED, &traced, error) &&
           sp_arbiter_try(&trial, &result, error);
}

static bool save_replay(sp_job *job, const sp_steps *steps, const sp_finding *finding,
                        char path[SP_PATH_BYTES], sp_error *error)
{
    char comment[2 * SP_MESSAGE_SIZE];
    if (!sp_job_file(job, "replay", path, error))
        return false;
    SP_PRINT(comment,
             "%s fails %s.\nFrom reset, present the lines below in turn; bit j of the i-th number "
             "is input i's request for output j.\nThen, in cycle %" PRIu64 ", %s.\n"
             "switchproof cosim%s --replay",
             job->subject, sp_rtl_checks[finding->check].id, finding->cycle, finding->detail,
             job->selection);
    sp_append_argument(comment, sizeof comment, path);
    return sp_steps_save(steps, path, comment, error);
}

static void describe_shrunk(sp_job *job, const sp_steps *steps, const sp_finding *finding,
                            char *text, size_t size)
{
    uint64_t bits = 0;
    char listing[256] = "";
    for (size_t n = 0; n < steps->count; n++) {
        sp_step step;
        sp_steps_get(steps, n, &step);
        for (uint32_t i = 0; i < steps->inputs; i++)
            bits += (uint64_t)__builtin_popcountll(step.request.row[i]);
        SP_APPEND(listing, "%s%s", n ? " | " : "",
                  step.reset  ? "reset "
                  : step.hold ? "hold "
                              : "");
        sp_matrix_print(&step.request, steps->inputs, listing, sizeof listing);
    }
    sp_format(text, size,
              "shrunk to %zu step(s) with %" PRIu64 " request bit(s): %s%s\n"
              "then in cycle %" PRIu64 ": %s",
              steps->count, bits, listing, strlen(listing) + 1 == sizeof listing ? "..." : "",
              finding->cycle, finding->detail);
    sp_job_count(job, "shrunk.cycles", finding->cycle + 1);
    sp_job_count(job, "shrunk.steps", steps->count);
    sp_job_count(job, "shrunk.request_bits", bits);
}

static bool save_evidence(sp_job *job, const sp_arbiter_trial *trial, const sp_steps *steps,
                          const sp_finding *finding, char *text, size_t size, sp_error *error)
{
    char path[SP_PATH_BYTES];
    if (!save_replay(job, steps, finding, path, error))
        return false;
    sp_append(text, size, "\nreplay: %s", path);
    sp_job_text(job, "shrunk.replay", path);
    if (!save_waveform(job, *trial, steps, path, error))
        return false;
    sp_append(text, size, "\nwaveform: %s", path);
    sp_job_text(job, "shrunk.waveform", path);
    return true;
}

/* If the replay file or waveform cannot be written, the result must stay a failure and not become
 * bad input. */
static void report_failure(sp_job *job, const sp_arbiter_trial *trial,
                           const sp_arbiter_result *result)
{
    char evidence[SP_MESSAGE_SIZE] = "";
    sp_arbiter_result shrunk = *result;
    sp_steps steps = {0};
    sp_error error;

    if (!result->sim.finding.fatal && !job->verdict_only) {
        bool ok = sp_shrink(trial, &shrunk, &steps, &error);
        if (ok)
            describe_shrunk(job, &steps, &shrunk.sim.finding, evidence, sizeof evidence);
        if (ok && job->options->out_directory)
            ok = save_evidence(job, trial, &steps, &shrunk.sim.finding, evidence, sizeof evidence,
                               &error);
        if (!ok)
            SP_APPEND(evidence, "%sno waveform: %s", evidence[0] ? "\n" : "", error.message);
    }
    sp_job_report(job, &result->sim.finding, evidence);
    sp_steps_free(&steps);
}

static void report_properties(sp_job *job, const sp_arbiter_result *result)
{
    const sp_dut *dut = job->dut;
    uint64_t judged = result->sim.compared;
    uint64_t limit = sp_wait_limit(dut);
    static const sp_rtl_check checks[] = {SP_CHECK_HANDSHAKE, SP_CHECK_LEGAL, SP_CHECK_REQUESTED,
                                          SP_CHECK_MAXIMAL};
    for (size_t i = 0; i < SP_LENGTH(checks); i++) {
        sp_rtl_check check = checks[i];
        bool applies = check == SP_CHECK_HANDSHAKE ? dut->handshake.grant_valid != NULL
                       : check == SP_CHECK_MAXIMAL ? dut->properties.maximal
                                                   : dut->reference.algorithm == SP_NO_REFERENCE;
        if (applies)
            sp_job_verdict(job, check, SP_PASS, real(0), real(0),
                           "held in %" PRIu64 " arbitrations", judged);
    }
    if (sp_is_held_to_fairness(dut) && result->fair_windows)
        sp_job_verdict(job, SP_CHECK_FAIR, SP_PASS, real(0), real(0), "held in %" PRIu64 " windows",
                       result->fair_windows);
    else if (sp_is_held_to_fairness(dut))
        sp_job_verdict(job, SP_CHECK_FAIR, SP_NOT_RUN, (sp_real){0}, (sp_real){0}, "%s",
                       result->resembles.algorithm == SP_REFERENCE_ROTATING_WAVEFRONT
                           ? "a rotating wavefront promises no equal shares"
                           : "no rivals were steady for a whole window");
    if (limit || dut->reference.algorithm == SP_NO_REFERENCE)
        sp_job_verdict(job, SP_CHECK_WAIT, limit ? SP_PASS : SP_NOT_RUN, real(result->longest_wait),
                       (sp_real){limit != 0, (double)limit},
                       "the longest wait was %" PRIu64 " turns%s", result->longest_wait,
                       limit ? "" : "; no limit is claimed");
}

static void report_identity(sp_job *job, const sp_arbiter_result *result)
{
    char name[SP_NAME_BYTES] = "";
    char note[SP_MESSAGE_SIZE];
    bool known = result->resembles.algorithm != SP_NO_REFERENCE;
    if (known)
        sp_reference_describe(&result->resembles, name, sizeof name);
    sp_job_text(job, "matches", known ? name : "no known algorithm");
    SP_PRINT(note, "%s has no reference, so only its properties were judged. It matches %s.",
             job->subject, known ? name : "no known algorithm");
    sp_verdicts_add_not_checked(job->verdicts, note);
}

static void report_success(sp_job *job, const sp_arbiter_result *result)
{
    const sp_dut *dut = job->dut;
    if (dut->reference.algorithm == SP_NO_REFERENCE) {
        report_identity(job, result);
    } else {
        char name[SP_NAME_BYTES] = "";
        sp_reference_describe(&dut->reference, name, sizeof name);
        sp_job_verdict(job, SP_CHECK_LOCKSTEP, SP_PASS, real(0), real(0),
                       "%" PRIu64 " cycles equal to %s", result->sim.compared, name);
    }
    report_properties(job, result);
    if (dut->encoding == SP_INDEX && !dut->valid)
        sp_verdicts_add_not_checked(job->verdicts,
                                    "An index grant without a valid bit is compared only where the "
                                    "reference makes a match, so a surplus grant cannot be seen.");

    sp_holes holes = {.total = result->bins.total};
    for (uint32_t rank = sp_bins_unhit(&result->bins); rank-- > 0;) {
        char name[SP_NAME_BYTES];
        sp_bin_describe(sp_bins_hole(&result->bins, rank), name, sizeof name);
        sp_holes_add(&holes, dut, name);
    }
    if (!job->options->replay)
        sp_job_report_holes(job, SP_CHECK_FUNCTIONAL, &holes);
}

/* Without a reference, the states are those of the algorithm that the design has matched. */
static bool exhaust(sp_job *job, sp_arbiter_trial trial, const sp_reference_config *matched,
                    sp_error *error)
{
    const sp_dut *dut = job->dut;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    const sp_reference_config *reference = has_reference ? &dut->reference : matched;
    if (reference->algorithm == SP_NO_REFERENCE) {
        sp_job_verdict(job, SP_CHECK_EXHAUSTIVE, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "the design matches no known algorithm, so its states are unknown");
        return true;
    }
    sp_tour tour;
    sp_arbiter_result result;
    trial.replay = &tour.steps;
    bool ok = sp_tour_plan(&tour, reference, dut->inputs, dut->outputs, dut->latency, error) &&
              sp_arbiter_try(&trial, &result, error);
    if (ok && has_reference)
        job->compared += result.sim.compared;
    if (ok && result.sim.failed) {
        report_failure(job, &trial, &result);
    } else if (ok) {
        bool equal = has_reference || result.resembles.algorithm != SP_NO_REFERENCE;
        sp_job_verdict(job, SP_CHECK_EXHAUSTIVE, equal ? SP_PASS : SP_NOT_RUN, real(0), real(0),
                       "%u states x %u requests, in a tour of %zu steps%s", tour.states,
                       tour.requests, tour.steps.count,
                       equal ? "" : ", on which the design left the algorithm it had matched");
    }
    sp_steps_free(&tour.steps);
    return ok;
}

static bool run_covered(const sp_sim_plan *plan, void *context, sp_error *error)
{
    sp_arbiter_trial trial = *(const sp_arbiter_trial *)context;
    sp_arbiter_result result;
    trial.sim = *plan;
    return sp_arbiter_try(&trial, &result, error);
}

static bool run(sp_job *job, sp_arbiter_trial *trial, sp_error *error)
{
    const sp_dut *dut = job->dut;
    sp_arbiter_result result;
    if (!sp_arbiter_try(trial, &result, error))
        return false;
    if (dut->reference.algorithm != SP_NO_REFERENCE)
        job->compared += result.sim.compared;

    if (result.sim.failed) {
        report_failure(job, trial, &result);
        return true;
    }
    if (!result.sim.compared) {
        sp_job_verdict(job, SP_CHECK_LOCKSTEP, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
                       "no cycle was compared");
        return true;
    }
    report_success(job, &result);
    bool small = dut->inputs <= SP_MOST_EXHAUSTED_PORTS && dut->outputs <= SP_MOST_EXHAUSTED_PORTS;
    return trial->replay || ((!small || exhaust(job, *trial, &result.resembles, error)) &&
                             sp_job_measure_code(job, run_covered, trial, error));
}

bool sp_judge_arbiter(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    const char *replay = job->options->replay;
    sp_design design = {0};
    sp_binding binding;
    sp_steps steps = {0};
    sp_arbiter_trial trial = {.binding = &binding,
                              .sim = sp_job_plan(job, &design),
                              .replay = replay ? &steps : NULL,
                              .cycles = job->cycles};

    bool ok = (!replay || sp_steps_load(&steps, replay, dut->inputs, dut->outputs, error)) &&
              sp_job_build(job, &design, error) && sp_bind(&binding, dut, &design.pins, error) &&
              run(job, &trial, error);
    sp_steps_free(&steps);
    return ok;
}
