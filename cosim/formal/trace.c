/* Turns a counterexample into a few lines of text, and into steps that `cosim --replay` takes. */
#include "cosim/benches/arbiter/step.h"
#include "cosim/formal/model.h"

#include <string.h>

enum { SHOWN_CYCLES = 6, MOST_SHOWN_INPUTS = 16 };

typedef struct {
    sp_proof_model *model;
    sp_values values;
    sp_steps steps;
    uint32_t cycles, resetting; /* the latter counts what is left of a reset */
    char lines[SP_MESSAGE_SIZE / 2];
} converter;

static bool is_high(converter *self, const char *name, uint32_t bit)
{
    return sp_value(self->values, sp_monitor_bit(self->model, name, bit));
}

/* A bit for each input. */
static uint64_t strobes(converter *self, const char *name)
{
    uint64_t bits = 0;
    for (uint32_t i = 0; i < self->model->binding.dut->inputs; i++)
        bits |= (uint64_t)is_high(self, name, i) << i;
    return bits;
}

/* Returns the inputs whose rows are not empty. */
static uint64_t read_matrix(converter *self, const char *name, sp_matrix *matrix)
{
    const sp_dut *dut = self->model->binding.dut;
    uint64_t rows = 0;
    for (uint32_t n = 0; n < dut->inputs * dut->outputs; n++) {
        if (!is_high(self, name, n))
            continue;
        matrix->row[n / dut->outputs] |= sp_bit(n % dut->outputs);
        rows |= sp_bit(n / dut->outputs);
    }
    return rows;
}

static void note_cycle(void *context, uint32_t cycle, sp_values values)
{
    converter *self = context;
    const sp_dut *dut = self->model->binding.dut;
    sp_step step = {0};
    sp_matrix grant = {0};
    self->values = values;
    if (cycle < self->model->boot_cycles)
        return;
    read_matrix(self, "request_i", &step.request);
    uint64_t winners = read_matrix(self, "shown_o", &grant);
    step.reset = is_high(self, "reset_i", 0);
    if (!step.reset) {
        step.hold = !is_high(self, "update_i", 0) || !strobes(self, "taken_i") ||
                    !strobes(self, "acknowledge_i") || !is_high(self, "grant_ready_i", 0);
        step.disable = !is_high(self, "enable_i", 0);
        step.pause = !is_high(self, "clock_enable_i", 0);
        step.more = dut->last && !(strobes(self, "last_i") & winners);
        step.idle = !is_high(self, "request_valid_i", 0);
        step.brief = dut->handshake.grant_valid;
    }
    /* A reset of reset.cycles cycles is a single step, and so is a period. */
    if (step.reset ? !self->resetting : is_high(self, "begins_step_o", 0))
        sp_steps_put(&self->steps, self->steps.count++, &step);
    self->resetting = !step.reset ? 0 : (self->resetting ? self->resetting : dut->reset.cycles) - 1;

    if (cycle + SHOWN_CYCLES < self->cycles || dut->inputs > MOST_SHOWN_INPUTS)
        return;
    step.brief = false;
    SP_APPEND(self->lines, "\ncycle %u: requests ", cycle);
    sp_step_print(&step, dut->inputs, self->lines, sizeof self->lines);
    SP_APPEND(self->lines, ", grants ");
    sp_matrix_print(&grant, dut->inputs, self->lines, sizeof self->lines);
}

static bool save(const converter *self, const char *name, char path[SP_PATH_BYTES], sp_error *error)
{
    const sp_job *job = self->model->formal.job;
    char extension[SP_NAME_BYTES];
    char comment[SP_MESSAGE_SIZE];
    size_t earlier = 0;
    for (size_t v = 0; v < job->verdicts->check_count; v++)
        earlier += strcmp(job->verdicts->checks[v].id, name) == 0 &&
                   sp_outcome_is_problem(job->verdicts->checks[v].outcome);
    SP_PRINT(extension, "%s", name);
    if (earlier)
        SP_APPEND(extension, ".%zu", earlier + 1);
    SP_APPEND(extension, ".replay");
    SP_PRINT(comment,
             "A counterexample to %s for %s.\nIt may also need particular data, weights, values of "
             "X or of registers that a reset leaves alone,\nor code that only synthesis reads.",
             name, job->subject);
    return sp_job_file(job, extension, path, error) &&
           sp_steps_save(&self->steps, path, comment, error);
}

void sp_proof_append_trace(sp_proof_model *model, const char *name, const sp_witness *trace,
                           char *text, size_t size)
{
    const sp_job *job = model->formal.job;
    converter self = {.model = model, .cycles = trace->cycles};
    char path[SP_PATH_BYTES];
    sp_error error;
    bool ok = sp_steps_make(&self.steps, job->dut->inputs, trace->cycles, &error) &&
              (sp_witness_play(&model->circuit.aig, trace, note_cycle, &self) ||
               sp_fail(&error, "out of memory"));
    sp_append(text, size, "%s", self.lines);
    if (!ok || (job->options->out_directory && self.steps.count)) {
        if (ok && save(&self, name, path, &error)) {
            sp_append(text, size, "\nrepeat: switchproof cosim%s --replay", job->selection);
            sp_append_argument(text, size, path);
        } else {
            sp_append(text, size, "\nno replay: %s", error.message);
        }
    }
    sp_steps_free(&self.steps);
}
