/* Judges one arbiter with a random run and a tour of all its states. After a failure, it writes the
 * files that help to debug it. */
#include "cosim/benches/arbiter/judge.h"

#include "base/text.h"
#include "base/units.h"
#include "cosim/benches/arbiter/exhaust.h"
#include "cosim/benches/arbiter/shrink.h"
#include "formats/project/dut.h"

#include <dlfcn.h>
#include <inttypes.h>
#include <string.h>

enum { POWER_ON_CYCLES = 3000, LOCK_TRIAL_CYCLES = 2000 };

static bool save_waveform(sp_job *job, sp_arbiter_trial trial, const sp_steps *steps,
                          char path[SP_PATH_BYTES], sp_error *error)
{
    sp_design traced;
    sp_arbiter_result result;
    trial.sim.design = &traced;
    trial.sim.waveform = path;
    trial.sim.transcript = NULL;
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
        if (strlen(listing) + 1 < sizeof listing) {
            SP_APPEND(listing, "%s", n ? " | " : "");
            sp_step_print(&step, steps->inputs, listing, sizeof listing);
        }
    }
    sp_append(text, size,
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
        if (job->dut->path)
            sp_arbiter_diagnose(trial, result, evidence, sizeof evidence);
        if (trial->binding->dut->protocol.locked && !job->dut->protocol.locked &&
            sp_binding_is_locked(trial->binding) && result->sim.finding.check != SP_CHECK_RUNS)
            SP_APPEND(evidence, "note: dut.grant.locked is not given, and was taken as true: an "
                                "offer of valid stands until its ready. If the design is meant to "
                                "choose anew in a stall, write `dut.grant.locked: false`.\n");
        if (trial->sim.power_on != SP_POWER_ON_RANDOM)
            SP_APPEND(evidence, "note: every register powered on with all %s.\n",
                      trial->sim.power_on == SP_POWER_ON_ZEROS ? "zeros" : "ones");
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

/* Without a reference, the states are those of the algorithm that the design has matched. */
static bool exhaust(sp_job *job, sp_arbiter_trial trial, const sp_reference_config *matched,
                    sp_error *error)
{
    const sp_dut *dut = trial.binding->dut;
    bool has_reference = dut->reference.algorithm != SP_NO_REFERENCE;
    const sp_reference_config *reference = has_reference ? &dut->reference : matched;
    if (reference->algorithm == SP_NO_REFERENCE) {
        sp_job_verdict(job, SP_CHECK_EXHAUSTIVE, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "the design matches no known algorithm, so its states are unknown");
        return true;
    }
    if (dut->protocol.until_granted || dut->protocol.until_release || dut->protocol.gap ||
        dut->last || trial.forbidden || sp_dut_has_weights(dut) ||
        (!dut->reset.port && reference->algorithm != SP_REFERENCE_FIXED_PRIORITY)) {
        sp_job_verdict(job, SP_CHECK_EXHAUSTIVE, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "the tour needs a reset, free requests and no state but the pointers; "
                       "`prove` has no such limit");
        return true;
    }
    sp_tour tour;
    sp_arbiter_result result;
    trial.replay = &tour.steps;
    trial.sim.transcript = NULL;
    bool ok = sp_tour_plan(&tour, reference, dut->inputs, dut->outputs, dut->latency, error) &&
              sp_arbiter_try(&trial, &result, error);
    if (ok && has_reference)
        job->compared += result.sim.compared;
    if (ok && result.sim.failed) {
        report_failure(job, &trial, &result);
    } else if (ok) {
        bool equal = has_reference || result.resembles.algorithm != SP_NO_REFERENCE;
        sp_job_verdict(job, SP_CHECK_EXHAUSTIVE, equal ? SP_PASS : SP_NOT_RUN, sp_real_of(0),
                       sp_real_of(0), "%u states x %u requests, in a tour of %zu steps%s",
                       tour.states, tour.requests, tour.steps.count,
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

/* The design as it is judged: its file, with what the bench has found out about it. */
typedef struct {
    sp_dut dut;
    sp_binding binding;
    sp_forbidden forbidden;
    char assumed[SP_MESSAGE_SIZE / 2]; /* the limits that its assumptions put on the stimulus */
    sp_arbiter_trial main, latest;
    sp_arbiter_result result; /* of `latest` */
} subject;

/* Short runs from all zeros, all ones and other random bits come before the main run. */
static bool run_power_ons(subject *self, sp_error *error)
{
    static const sp_power_on states[] = {SP_POWER_ON_RANDOM, SP_POWER_ON_ZEROS, SP_POWER_ON_ONES};
    for (size_t n = 0; n < SP_LENGTH(states); n++) {
        self->latest = self->main;
        self->latest.sim.power_on = states[n];
        self->latest.sim.seed += n + 1;
        self->latest.sim.transcript = NULL;
        self->latest.length = SP_RUN_SHORT;
        self->latest.cycles = sp_min(self->main.cycles, POWER_ON_CYCLES);
        if (!sp_arbiter_try(&self->latest, &self->result, error))
            return false;
        if (self->result.sim.failed) {
            self->latest.sim.transcript =
                self->result.sim.finding.broke_assumption ? NULL : self->main.sim.transcript;
            return !self->latest.sim.transcript ||
                   sp_arbiter_try(&self->latest, &self->result, error);
        }
    }
    self->latest = self->main;
    return sp_arbiter_try(&self->latest, &self->result, error);
}

/* A file that does not say whether the choice is locked in a stall allows a design that locks. */
static bool finds_lock(subject *self)
{
    sp_dut *dut = &self->dut;
    sp_arbiter_trial trial = self->latest;
    sp_arbiter_result result;
    sp_error error;
    if (dut->protocol.locked || dut->protocol.locked_is_stated || dut->outputs > 1 ||
        !(dut->enable || dut->update || dut->taken) || self->result.sim.finding.fatal)
        return false;
    trial.replay = NULL;
    trial.length = SP_RUN_SHORT;
    trial.cycles = LOCK_TRIAL_CYCLES;
    trial.sim.transcript = NULL;
    dut->protocol.locked = true;
    dut->protocol.locked =
        dut->inputs > 1 && sp_arbiter_try(&trial, &result, &error) && !result.sim.failed;
    return dut->protocol.locked;
}

/* Runs again whenever a failure has taught the bench something about the design's protocol. */
static bool run_until_settled(subject *self, sp_error *error)
{
    for (;;) {
        char learned[SP_NAME_BYTES] = "";
        if (!run_power_ons(self, error))
            return false;
        if (!self->result.sim.failed)
            return true;
        if (!self->result.sim.finding.broke_assumption) {
            if (finds_lock(self))
                continue;
            return true;
        }
        if (self->main.replay)
            return true;
        if (!sp_arbiter_learn_assumption(&self->latest, &self->result, &self->dut, &self->forbidden,
                                         learned, error) ||
            !sp_bind(&self->binding, &self->dut, self->binding.pins, error))
            return false;
        if (!learned[0])
            return true;
        self->main.forbidden = self->forbidden.count ? &self->forbidden : NULL;
        SP_APPEND(self->assumed, "%s%s", self->assumed[0] ? "; " : "", learned);
    }
}

static void report_limits(sp_job *job, const subject *self)
{
    char text[SP_MESSAGE_SIZE];
    SP_PRINT(text, "%s: the design's own assumptions narrowed the stimulus: %s.", job->subject,
             self->assumed);
    if (self->assumed[0])
        sp_verdicts_add_not_checked(job->verdicts, text);
    SP_PRINT(text,
             "%s: the design was judged as one with dut.grant.locked, so no request was withdrawn "
             "in a stall.",
             job->subject);
    if (self->dut.protocol.locked && !job->dut->protocol.locked)
        sp_verdicts_add_not_checked(job->verdicts, text);
}

static bool run(sp_job *job, subject *self, sp_error *error)
{
    const sp_dut *dut = &self->dut;
    const sp_arbiter_result *result = &self->result;
    self->dut.protocol.locked = sp_binding_is_locked(&self->binding);
    if (!run_until_settled(self, error))
        return false;
    if (dut->reference.algorithm != SP_NO_REFERENCE)
        job->compared += result->sim.compared;

    if (result->sim.failed) {
        report_failure(job, &self->latest, result);
        return true;
    }
    if (!result->sim.compared) {
        sp_job_verdict(job, SP_CHECK_LOCKSTEP, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
                       "no cycle was compared");
        return true;
    }
    sp_arbiter_report(job, &self->main, result);
    report_limits(job, self);
    bool small = dut->inputs <= SP_MOST_EXHAUSTED_PORTS && dut->outputs <= SP_MOST_EXHAUSTED_PORTS;
    return self->main.replay || ((!small || exhaust(job, self->main, &result->resembles, error)) &&
                                 sp_job_measure_code(job, run_covered, &self->main, error));
}

bool sp_judge_arbiter(sp_job *job, sp_error *error)
{
    const sp_dut *dut = job->dut;
    const char *replay = job->options->replay;
    bool is_open = dut->path && !dut->cycles_is_stated && !job->options->cycles;
    sp_design design = {0};
    sp_steps steps = {0};
    subject self = {.dut = *dut};
    self.main = (sp_arbiter_trial){.binding = &self.binding,
                                   .sim = sp_job_plan(job, &design),
                                   .replay = replay ? &steps : NULL,
                                   .cycles = job->cycles,
                                   .length = is_open ? SP_RUN_OPEN : SP_RUN_FIXED};

    bool ok = (!replay || sp_steps_load(&steps, replay, dut->inputs, dut->outputs, error)) &&
              sp_job_build(job, &design, error) &&
              sp_bind(&self.binding, &self.dut, &design.pins, error);
    /* The libraries are loaded once here, so that each forked trial need not load them. None of the
     * design runs. */
    void *library = ok ? dlopen(design.library, RTLD_LAZY | RTLD_LOCAL) : NULL;
    ok = ok && run(job, &self, error);
    if (library)
        dlclose(library);
    sp_steps_free(&steps);
    return ok;
}
