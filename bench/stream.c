/* What the black-box bench costs: a 4 x 4 switch through the wrapper and SystemC with every check
 * on, against the same switch in a plain Verilator loop with a scoreboard. */
#include "cosim/benches/stream/bench.h"
#include "cosim/dut.h"

#include <math.h>
#include <stdlib.h>
#include <sys/resource.h>

/* CYCLES is PLAIN_CYCLES of stream_plain.h. A run of BUSY_CYCLES ends before the first long stall,
 * whose idle cycles would flatter the bench. */
enum { CYCLES = 400000, BUSY_CYCLES = 25000, ROUNDS = 5 };
static const double TARGET = 3;

typedef struct {
    sp_dut dut;
    sp_toolchain tools;
    sp_design_spec spec;
    sp_design plain, wrapped;
    sp_stream_pins pins;
    sp_stream_routes routes;
    sp_stream_result result;
    double plain_s, bench_s; /* for one cycle, at best */
} race;

static double children_cpu_s(void)
{
    struct rusage usage;
    getrusage(RUSAGE_CHILDREN, &usage);
    return (double)(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
           (double)(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec) / 1e6;
}

static bool prepare(race *self, sp_error *error)
{
    const char *settings[] = {"dut.parameters.N=4", "dut.inputs=4"};
    char path[SP_PATH_SIZE];
    if (!sp_toolchain_find(&self->tools, error) ||
        !sp_path_of_data(path, "tests/cosim/fixtures/axi_switch.yaml", error) ||
        !sp_dut_load(&self->dut, path, (sp_texts){settings, SP_LENGTH(settings)}, error) ||
        !sp_path_of_data(path, "bench/stream_plain.h", error))
        return false;
    char *plain = sp_file_read(path, NULL, error);
    sp_dut_spec(&self->dut, &self->spec);
    self->spec.plain_bridge = plain;
    bool ok =
        plain && sp_design_build(&self->tools, &self->spec, SP_BUILD_FAST, &self->plain, error);
    self->spec.plain_bridge = NULL;
    free(plain);
    return ok && sp_stream_wrap(&self->pins, &self->dut, &self->tools, 0, 0, &self->spec, error) &&
           sp_routes_init(&self->routes, &self->pins, (sp_position){0}, error) &&
           sp_design_build(&self->tools, &self->spec, SP_BUILD_FAST, &self->wrapped, error);
}

static void run_plain(sp_sim *sim, const void *context)
{
    (void)context;
    sp_sim_clock(sim);
    sp_sim_advance(sim);
}

static bool passed(const race *self, sp_error *error)
{
    return !self->result.sim.failed || sp_fail(error, "%s", self->result.sim.finding.detail);
}

static bool time_once(race *self, sp_error *error)
{
    sp_sim_plan plan = {.design = &self->plain, .timeout_s = 60, .bench = run_plain};
    double start_s = children_cpu_s();
    if (!sp_sim_run(&plan, &self->result, sizeof self->result, error) || !passed(self, error))
        return false;
    self->plain_s = fmin(self->plain_s, (children_cpu_s() - start_s) / CYCLES);

    sp_stream_trial trial = {&self->pins, &self->routes, plan, .cycles = BUSY_CYCLES};
    uint64_t cycles = 0;
    trial.sim.design = &self->wrapped;
    trial.sim.assertions = true;
    start_s = children_cpu_s();
    for (; cycles < CYCLES; cycles += self->result.sim.cycle) {
        trial.sim.seed++;
        if (!sp_stream_try(&trial, &self->result, error) || !passed(self, error))
            return false;
    }
    self->bench_s = fmin(self->bench_s, (children_cpu_s() - start_s) / (double)cycles);
    return true;
}

int main(void)
{
    sp_error error = {"out of memory"};
    race *self = calloc(1, sizeof *self);
    bool ok = self && prepare(self, &error);
    if (ok)
        self->plain_s = self->bench_s = INFINITY;
    for (int round = 0; ok && round < ROUNDS; round++)
        ok = time_once(self, &error);
    double ratio = ok ? self->bench_s / self->plain_s : 0;
    if (ok)
        printf("a 4 x 4 switch with every check, against a plain Verilator loop: %.2fx (target at "
               "most %.1fx; %.0f against %.0f cycles per CPU second)%s\n",
               ratio, TARGET, 1 / self->bench_s, 1 / self->plain_s,
               ratio <= TARGET ? "" : " MISSED");
    else
        (void)fprintf(stderr, "%s\n", error.message);
    if (self)
        sp_dut_free(&self->dut);
    free(self);
    return !ok ? 2 : ratio > TARGET;
}
