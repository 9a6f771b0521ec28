#include "cosim/bridge/sim.h"

#include "cosim/tools/child.h"

#include <dlfcn.h>
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

enum { SPARE_WORDS = 2, LARGEST_SEED = 1 << 30 };

bool sp_sim_fail(sp_sim *sim, sp_rtl_check check, const char *format, ...)
{
    sp_sim_result *result = sim->result;
    if (result->failed)
        return false;
    result->failed = true;
    result->finding.check = check;
    result->finding.cycle = result->cycle;
    if (sim->state == SP_BRIDGE_BROKEN_ASSUMPTION) {
        result->finding.check = SP_CHECK_RUNS;
        result->finding.broke_assumption = true;
        result->finding.signal[0] = '\0';
        SP_PRINT(result->finding.detail, "the stimulus broke an assumption of the design");
        return false;
    }

    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(result->finding.detail, sizeof result->finding.detail, format, arguments);
    va_end(arguments);
    return false;
}

void sp_sim_note_signal(sp_sim *sim, const char *signal, const char *expected, const char *actual)
{
    sp_finding *finding = &sim->result->finding;
    if (sim->result->failed)
        return;
    SP_PRINT(finding->signal, "%s", signal);
    SP_PRINT(finding->expected, "%s", expected);
    SP_PRINT(finding->actual, "%s", actual);
}

bool sp_sim_mismatch(sp_sim *sim, const char *signal, const char *expected, const char *actual)
{
    sp_sim_note_signal(sim, signal, expected, actual);
    return sp_sim_fail(sim, SP_CHECK_LOCKSTEP, "%s is %s in the RTL and %s in the model", signal,
                       actual, expected);
}

bool sp_sim_advance(sp_sim *sim)
{
    if (sim->state >= SP_BRIDGE_STOPPED)
        return sp_sim_fail(sim, SP_CHECK_RUNS, "the design stopped on an assertion or $stop");
    if (sim->state == SP_BRIDGE_FINISHED)
        return sp_sim_fail(sim, SP_CHECK_RUNS, "the design ended the simulation");
    if (sim->result->failed)
        return false;
    sim->result->cycle++;
    return true;
}

bool sp_sim_power_on(sp_sim *sim, uint32_t cycles)
{
    for (uint32_t i = 0; i < cycles && sim->state == SP_BRIDGE_RUNNING; i++)
        sp_sim_clock(sim);
    sim->bridge->begin(sim->bench, sim->assertions);
    return sim->state == SP_BRIDGE_RUNNING || sp_sim_advance(sim);
}

bool sp_sim_open(sp_sim *sim, const sp_sim_plan *plan, sp_sim_result *result)
{
    const sp_pins *pins = &plan->design->pins;
    *sim = (sp_sim){.design = plan->design, .result = result, .assertions = plan->assertions};

    setenv("SYSTEMC_DISABLE_COPYRIGHT_MESSAGE", "1", 1);
    void *library = dlopen(plan->design->library, RTLD_LAZY | RTLD_LOCAL);
    sim->bridge = library ? dlsym(library, SP_BRIDGE_SYMBOL) : NULL;
    if (!sim->bridge) {
        SP_PRINT(result->trouble, "cannot load the design: %s", dlerror());
        return false;
    }
    size_t words = SPARE_WORDS;
    for (uint32_t p = 0; p < pins->count; p++)
        words += sp_pin_words(&pins->pin[p]);
    sim->memory = calloc(words, sizeof *sim->memory);
    if (!sim->memory) {
        SP_PRINT(result->trouble, "out of memory");
        return false;
    }
    for (uint32_t p = 0, at = 0; p < pins->count; at += sp_pin_words(&pins->pin[p++]))
        sim->values[p] = sim->memory + at;

    sp_bridge_options options = {
        sim->values,     plan->clock,    (int)(plan->seed % LARGEST_SEED) + 1,
        plan->waveform,  plan->coverage, plan->power_on,
        plan->assertions};
    sim->bench = sim->bridge->open(&options);
    return true;
}

void sp_sim_close(sp_sim *sim)
{
    bool was_running = sim->state == SP_BRIDGE_RUNNING;
    if (sim->bridge->close(sim->bench) >= SP_BRIDGE_STOPPED && was_running)
        sp_sim_fail(sim, SP_CHECK_RUNS, "a final block of the design failed");
    free(sim->memory);
}

static void simulate(const void *context, void *result)
{
    const sp_sim_plan *plan = context;
    sp_sim sim;
    if (!sp_sim_open(&sim, plan, result))
        return;
    plan->bench(&sim, plan->context);
    sp_sim_close(&sim);
}

static void explain_death(const sp_sim_plan *plan, const sp_child_end *end, const char *said,
                          sp_sim *sim)
{
    if (end->fate == SP_CHILD_HUNG)
        sp_sim_fail(sim, SP_CHECK_RUNS, "the design hangs: one clock cycle took more than %u s",
                    plan->timeout_s);
    else if (strstr(said, "did not converge"))
        sp_sim_fail(sim, SP_CHECK_RUNS, "a combinational loop never settles: %s",
                    plan->design->circular[0] ? plan->design->circular : said);
    else
        sp_sim_fail(sim, SP_CHECK_RUNS, "the design crashed (%s) %s",
                    end->signal ? strsignal(end->signal) : "it left its process", said);
    sim->result->finding.fatal = true;
}

bool sp_sim_run(const sp_sim_plan *plan, void *result, size_t size, sp_error *error)
{
    sp_child_end end;
    sp_sim sim = {.result = memset(result, 0, size)};
    sp_finding *finding = &sim.result->finding;
    char said[SP_PRINTED_LINE_BYTES];
    FILE *log = tmpfile();
    if (!log)
        return sp_fail(error, "cannot make a temporary file: %s", strerror(errno));
    bool ok = sp_child_run(simulate, plan, result, size, plan->timeout_s, log, &end, error) &&
              (!sim.result->trouble[0] || sp_fail(error, "%s", sim.result->trouble));
    if (ok) {
        sp_log_find_end(log, end.fate != SP_CHILD_RETURNED, finding->broke_assumption, said);
        if (plan->transcript)
            sp_transcript_add(plan->transcript, log);
        if (end.fate != SP_CHILD_RETURNED)
            explain_death(plan, &end, said, &sim);
        else if (sim.result->failed && finding->check == SP_CHECK_RUNS && said[0])
            SP_APPEND(finding->detail, ": %s", said);
    }
    (void)fclose(log);
    return ok;
}
