/* What the SystemC bridge costs: the lockstep of the 32-port arbiter through it, and the same
 * stimulus, scoreboard and model around a plain Verilator loop. And what a DUT file costs. */
#include "base/file.h"
#include "base/text.h"
#include "cosim/benches/arbiter/bench.h"
#include "cosim/job.h"
#include "cosim/regression/own.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

enum { PORTS = 32, ITERATIONS = 2, CYCLES = 100000, ROUNDS = 5 };

typedef struct {
    sp_dut dut;
    sp_job job;
    sp_design design;
    sp_binding binding;
    double best_s;
} entrant;

static double children_cpu_s(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static bool prepare(entrant *self, const sp_toolchain *tools, const char *plain_bridge,
                    sp_error *error)
{
    static const sp_cosim_options options = {0};
    self->best_s = INFINITY;
    if (!sp_job_init(&self->job, &self->dut, &options, tools, NULL, error))
        return false;
    self->job.spec.plain_bridge = plain_bridge;
    return sp_design_build(tools, &self->job.spec, SP_BUILD_FAST, &self->design, error) &&
           sp_bind(&self->binding, &self->dut, &self->design.pins, error);
}

static bool time_once(entrant *self, sp_error *error)
{
    sp_arbiter_trial trial = {&self->binding, sp_job_plan(&self->job, &self->design),
                              .cycles = CYCLES};
    sp_arbiter_result result;
    double start_s = children_cpu_s();
    if (!sp_arbiter_try(&trial, &result, error))
        return false;
    self->best_s = fmin(self->best_s, children_cpu_s() - start_s);
    return !result.sim.failed || sp_fail(error, "%s", result.sim.finding.detail);
}

static bool report(const char *what, const entrant *measured, const entrant *against, double target)
{
    double ratio = measured->best_s / against->best_s;
    printf("%s: %.2fx (target at most %.1fx; %.0f against %.0f cycles per CPU second)%s\n", what,
           ratio, target, CYCLES / measured->best_s, CYCLES / against->best_s,
           ratio <= target ? "" : " MISSED");
    return ratio <= target;
}

enum { BUILT_IN, PLAIN, BOUND, ENTRANTS };

static bool load_bound(sp_dut *dut, sp_error *error)
{
    const char *settings[] = {"dut.parameters.PORTS=32", "dut.inputs=32", "dut.outputs=32"};
    char path[SP_PATH_SIZE];
    return sp_path_of_data(path, "configs/duts/islip_arbiter.yaml", error) &&
           sp_dut_load(dut, path, (sp_texts){settings, SP_LENGTH(settings)}, error);
}

static bool compiles_nothing_again(entrant *self, sp_error *error)
{
    bool ok =
        sp_design_build(self->job.tools, &self->job.spec, SP_BUILD_FAST, &self->design, error);
    printf("a second build of the unchanged DUT compiled %s\n",
           self->design.compiled ? "it again MISSED" : "nothing");
    return ok && (!self->design.compiled || sp_fail(error, "the cache did not hold the design"));
}

static bool race(entrant *entrants, sp_error *error)
{
    const sp_own_case arbiter = {SP_DUT_ARBITER, PORTS, ITERATIONS, SP_FIRST_ITERATION};
    sp_toolchain tools;
    char path[SP_PATH_SIZE];
    if (!sp_toolchain_find(&tools, error) ||
        !sp_path_of_data(path, "bench/lockstep_plain.h", error))
        return false;
    char *plain = sp_file_read(path, NULL, error);
    bool ok = plain && sp_own_dut(&arbiter, &entrants[BUILT_IN].dut, error) &&
              sp_own_dut(&arbiter, &entrants[PLAIN].dut, error) &&
              load_bound(&entrants[BOUND].dut, error);
    for (int e = 0; ok && e < ENTRANTS; e++)
        ok = prepare(&entrants[e], &tools, e == PLAIN ? plain : NULL, error);
    for (int run = 0; ok && run < ROUNDS * ENTRANTS; run++)
        ok = time_once(&entrants[run % ENTRANTS], error);
    free(plain);
    return ok && compiles_nothing_again(&entrants[BOUND], error);
}

int main(void)
{
    sp_error error = {"out of memory"};
    entrant *entrants = calloc(ENTRANTS, sizeof *entrants);
    if (!entrants || !race(entrants, &error)) {
        (void)fprintf(stderr, "%s\n", error.message);
        free(entrants);
        return 2;
    }
    bool met = report("arbiter lockstep through SystemC, against a plain Verilator loop",
                      &entrants[BUILT_IN], &entrants[PLAIN], 1.6);
    met &= report("the same arbiter bound by a DUT file, against the built-in", &entrants[BOUND],
                  &entrants[BUILT_IN], 1.2);
    for (int e = 0; e < ENTRANTS; e++)
        sp_arena_free(&entrants[e].dut.storage);
    free(entrants);
    return met ? 0 : 1;
}
