/* Turns a model checker's counterexample into steps that `cosim --replay` takes. */
#include "cosim/benches/arbiter/step.h"
#include "cosim/formal/formal.h"

#include <stdlib.h>
#include <string.h>

/* Reads one line of ABC's trace, such as request_i[5]@3=1. A one-bit signal has no index. */
static void note_input(const char *line, const sp_dut *dut, uint32_t boot_cycles, sp_steps *steps)
{
    const char *at = strchr(line, '@');
    const char *index = strchr(line, '[');
    bool is_request = strncmp(line, "request_i", strlen("request_i")) == 0;
    if (!at || !strstr(at, "=1") ||
        (!is_request && strncmp(line, "reset_i", strlen("reset_i")) != 0))
        return;
    unsigned long cycle = strtoul(at + 1, NULL, 10);
    unsigned long bit = index ? strtoul(index + 1, NULL, 10) : 0;
    if (cycle < boot_cycles || cycle - boot_cycles >= steps->count ||
        bit / dut->outputs >= dut->inputs)
        return;

    sp_step step;
    sp_steps_get(steps, cycle - boot_cycles, &step);
    step.reset |= !is_request;
    step.request.row[bit / dut->outputs] |= is_request ? sp_bit(bit % dut->outputs) : 0;
    sp_steps_put(steps, cycle - boot_cycles, &step);
}

/* A reset lasts reset.cycles cycles in the trace, but is a single step in a replay. */
static void fold_resets(sp_steps *steps, uint32_t reset_cycles)
{
    size_t count = steps->count;
    steps->count = 0;
    for (size_t n = 0; n < count;) {
        sp_step step;
        sp_steps_get(steps, n, &step);
        sp_steps_put(steps, steps->count++, &step);
        n += step.reset ? reset_cycles : 1;
    }
}

bool sp_formal_save_trace(const sp_formal *formal, sp_rtl_check check, uint32_t last_cycle,
                          char path[SP_PATH_BYTES], sp_error *error)
{
    const sp_job *job = formal->job;
    const sp_dut *dut = job->dut;
    uint32_t boot_cycles = dut->reset.cycles + dut->latency;
    char extension[SP_NAME_BYTES];
    char comment[SP_MESSAGE_SIZE];
    sp_steps steps = {0};
    char *text = sp_file_read_in(formal->directory, "trace.txt");
    if (!text || last_cycle < boot_cycles) {
        free(text);
        return sp_fail(error, "ABC wrote no counterexample");
    }
    bool ok = sp_steps_make(&steps, dut->inputs, last_cycle + 1 - boot_cycles, error);
    steps.count = ok ? steps.capacity : 0;
    for (char *rest = text; ok && rest;)
        note_input(strsep(&rest, "\n"), dut, boot_cycles, &steps);
    fold_resets(&steps, dut->reset.cycles);

    SP_PRINT(extension, "%s.replay", sp_rtl_checks[check].id);
    SP_PRINT(comment,
             "A counterexample to %s for %s.\nIt may also need registers that reset leaves alone "
             "to start from particular values.",
             sp_rtl_checks[check].id, job->subject);
    ok = ok && sp_job_file(job, extension, path, error) &&
         sp_steps_save(&steps, path, comment, error);
    sp_steps_free(&steps);
    free(text);
    return ok;
}
