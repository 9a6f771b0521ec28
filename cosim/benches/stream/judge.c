/* Judges a stream switch or a router. A router whose position is a parameter is built several
 * times: inside the mesh, at an edge and in two corners. */
#include "base/units.h"
#include "cosim/benches/stream/report.h"
#include "cosim/benches/stream/stimulus.h"
#include "cosim/tools/wrapper.h"

#include <stdlib.h>
#include <string.h>

enum { FURTHER_BUILD_ROUNDS = 6, MOST_ROUNDS = 8 * SP_STREAM_FULL_ROUNDS };

typedef struct {
    sp_job *job;
    sp_design_spec unwrapped;
    char *mutant; /* the job's own text with the wrapper after it, if the job has such a text */
    sp_stream_pins pins;
    sp_stream_routes routes;
    sp_design design;
    sp_stream_trial trial;
    sp_stream_result result, total;
    sp_stream_bins wanted;
    sp_position built;
    bool needs_constants; /* a loop is suspected, which the ties may cut */
    bool has_failed;
} judgement;

/* A mutant is a text that replaces the sources, and has the same ports as they. */
static bool wrap_mutant(judgement *self, sp_error *error)
{
    sp_design_spec *spec = &self->job->spec;
    char *whole = sp_design_preprocess(spec, true, error);
    const char *start = whole ? strstr(whole, "module " SP_WRAPPER_NAME " ") : NULL;
    const char *end = start ? strstr(start, "endmodule") : NULL;
    free(self->mutant);
    if (!end || asprintf(&self->mutant, "%s\n%.*sendmodule\n", self->unwrapped.text,
                         (int)(end - start), start) < 0)
        self->mutant = NULL;
    spec->text = self->mutant;
    bool ok = self->mutant || (whole && sp_fail(error, "out of memory"));
    free(whole);
    return ok;
}

static bool wrap(judgement *self, sp_position at, sp_error *error)
{
    sp_job *job = self->job;
    job->spec = self->unwrapped;
    job->spec.text = NULL;
    self->built = at;
    return (self->needs_constants ? sp_stream_wrap_with_constants : sp_stream_wrap)(
               &self->pins, job->dut, job->tools, at.x, at.y, &job->spec, error) &&
           sp_routes_init(&self->routes, &self->pins, at, error) &&
           (!self->unwrapped.text || wrap_mutant(self, error));
}

static void add_result(sp_stream_result *total, const sp_stream_result *result)
{
    sp_stream_evidence *seen = &total->evidence;
    total->sim.compared += result->sim.compared;
    total->delivered += result->delivered;
    total->dropped += result->dropped;
    total->beats += result->beats;
    total->resets += result->resets;
    total->drains += result->drains;
    total->stalled_beats += result->stalled_beats;
    seen->fair_packets += result->evidence.fair_packets;
    seen->line_rate_beats += result->evidence.line_rate_beats;
    seen->lone_packets += result->evidence.lone_packets;
    seen->worst_latency = sp_max(seen->worst_latency, result->evidence.worst_latency);
    seen->saturation = fmax(seen->saturation, result->evidence.saturation);
    sp_stream_bins_add(&total->bins, &result->bins);
}

static bool run(judgement *self, const sp_stream_trial *trial, sp_error *error)
{
    if (!sp_stream_try(trial, &self->result, error))
        return false;
    self->has_failed = self->result.sim.failed;
    if (self->has_failed)
        sp_stream_report_failure(self->job, trial, &self->result);
    else
        add_result(&self->total, &self->result);
    return true;
}

static bool build(judgement *self, sp_error *error)
{
    sp_stream_bins wanted;
    sp_job *job = self->job;
    if (self->pins.tie_count && !job->verdict_only) {
        if (!sp_design_build(job->tools, &job->spec, SP_BUILD_FAST, &self->design, error))
            return sp_wrapper_blame(job->dut, error);
        self->needs_constants = self->design.circular[0];
        if (self->needs_constants && !wrap(self, self->built, error))
            return false;
    }
    if (!sp_job_build(job, &self->design, error))
        return false;
    sp_stream_bins_wanted(&wanted, &self->pins, &self->routes);
    sp_stream_bins_add(&self->wanted, &wanted);
    self->trial =
        (sp_stream_trial){&self->pins, &self->routes, .sim = sp_job_plan(self->job, &self->design)};
    return true;
}

/* A register with no reset may work from most values, so it is also tried from all zeros and ones.
 */
static bool run_stimulus(judgement *self, uint32_t rounds, sp_error *error)
{
    const sp_job *job = self->job;
    bool is_timed = job->options->cycles || job->dut->cycles_is_stated;
    self->trial.rounds = rounds;
    self->trial.most_rounds = MOST_ROUNDS;
    self->trial.cycles = is_timed ? job->cycles : 0;
    if (!is_timed && rounds >= SP_STREAM_FULL_ROUNDS)
        sp_stream_bins_want_extremes(&self->wanted, &self->pins);
    bool ok = run(self, &self->trial, error);
    for (sp_power_on mode = SP_POWER_ON_ZEROS; ok && !self->has_failed && mode <= SP_POWER_ON_ONES;
         mode++) {
        sp_stream_trial brief = self->trial;
        brief.sim.power_on = mode;
        brief.sim.seed += mode;
        brief.cycles = sp_min(is_timed ? job->cycles : UINT64_MAX, 1000);
        ok = run(self, &brief, error);
    }
    return ok;
}

static bool run_covered(const sp_sim_plan *plan, void *context, sp_error *error)
{
    judgement *self = context;
    sp_stream_trial trial = self->trial;
    trial.sim = *plan;
    return sp_stream_try(&trial, &self->result, error);
}

static bool has_fixed_coordinate(const judgement *self)
{
    return self->job->dut->kind == SP_DUT_ROUTER && !(self->pins.x.width && self->pins.y.width);
}

static bool replay(judgement *self, sp_error *error)
{
    sp_script script;
    bool ok = sp_script_load(&script, self->job->options->replay, &self->pins.format, &self->routes,
                             error);
    sp_position at = ok ? script.episodes[0].position : (sp_position){0};
    for (size_t e = 0; ok && has_fixed_coordinate(self) && e < script.count; e++) {
        sp_position other = script.episodes[e].position;
        if ((!self->pins.x.width && other.x != at.x) || (!self->pins.y.width && other.y != at.y))
            ok = sp_fail(error, "%s: expected one position in all episodes, as it is a parameter",
                         self->job->options->replay);
    }
    ok = ok && (!has_fixed_coordinate(self) || wrap(self, at, error)) && build(self, error);
    self->trial.script = &script;
    ok = ok && run(self, &self->trial, error);
    self->trial.script = NULL;
    sp_script_free(&script);
    return ok;
}

static bool run_builds(judgement *self, sp_error *error)
{
    uint32_t right = self->routes.columns - 1;
    uint32_t top = self->routes.rows - 1;
    const sp_position positions[] = {
        {(right + 1) / 2, top / 2}, {0, (top + 1) / 2}, {right, top}, {0, 0}};
    size_t count = has_fixed_coordinate(self) ? SP_LENGTH(positions) : 1;
    bool ok = true;
    for (size_t p = 0; ok && !self->has_failed && p < count; p++) {
        ok = (count == 1 || wrap(self, positions[p], error)) && build(self, error) &&
             run_stimulus(self, p ? FURTHER_BUILD_ROUNDS : SP_STREAM_FULL_ROUNDS, error) &&
             (p || self->has_failed || sp_job_measure_code(self->job, run_covered, self, error));
    }
    return ok;
}

bool sp_judge_stream(sp_job *job, sp_error *error)
{
    judgement *self = calloc(1, sizeof *self);
    if (!self)
        return sp_fail(error, "out of memory");
    self->job = job;
    self->unwrapped = job->spec;
    bool ok = wrap(self, (sp_position){0}, error) &&
              (job->options->replay ? replay(self, error) : run_builds(self, error));
    if (ok && !self->has_failed)
        sp_stream_report_success(job, &self->pins, &self->wanted, &self->total);
    job->spec = self->unwrapped;
    free(self->mutant);
    free(self);
    return ok;
}
