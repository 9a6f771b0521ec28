#include "cosim/formal/engine.h"

#include "base/process.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    SHORT_CYCLES = 400,
    SHORT_EVALUATIONS = 20000000,
    LONG_CYCLES = 300000, /* enough for a 17-bit counter to overflow */
    LONG_EVALUATIONS = 1000000000,
    FIRST_TRY_SECONDS = 3,
};

typedef struct {
    const char *name, *commands;
} method;

/* Newer versions of pdr leave a constant output undecided, so dprove follows if it gives up. */
static const method REACHABILITY = {"ABC pdr", "scleanup; scorr; dc2; pdr"};
static const method INDUCTION = {"ABC dprove", "dprove"};
static const method BOUNDED = {"ABC bmc3", "scleanup; dc2; bmc3"};

typedef struct {
    const sp_circuit *circuit;
    sp_literal goal;
    const char *directory;
    sp_query *query;
    bool timed_out;
    uint32_t rises_after; /* cycles of the trace that is being checked, or 0 */
} attempt;

static void note_rise(void *context, uint32_t cycle, sp_values values)
{
    attempt *self = context;
    if (!self->rises_after && sp_value(values, self->goal))
        self->rises_after = cycle + 1;
}

/* The status of a disproof has three lines. The third has a digit for each input in each cycle. */
static bool read_run(attempt *self, const char *status, sp_witness *trace)
{
    const sp_aig *aig = &self->circuit->aig;
    const char *second = strchr(status, '\n');
    const char *third = second ? strchr(second + 1, '\n') : NULL;
    size_t digits = third ? strspn(++third, "01") : 0;
    if (!digits || digits % aig->inputs ||
        !sp_witness_make(trace, (uint32_t)(digits / aig->inputs), aig->inputs))
        return false;
    for (size_t i = 0; i < digits; i++) {
        if (third[i] == '1')
            sp_witness_raise(trace, (uint32_t)(i / aig->inputs), (uint32_t)(i % aig->inputs));
    }
    self->rises_after = 0;
    bool played = sp_witness_play(aig, trace, note_rise, self);
    trace->cycles = self->rises_after;
    return played && self->rises_after;
}

static void read_status(attempt *self, const method *how, const char *status)
{
    sp_query *query = self->query;
    sp_witness trace = {0};
    if (sp_starts_with(status, "snl_UNSAT ") && query->answer == SP_UNDECIDED) {
        query->answer = SP_NEVER_RISES;
        query->engine = how->name;
    } else if (sp_starts_with(status, "snl_SAT ") && read_run(self, status, &trace)) {
        sp_witness_free(&query->trace);
        query->trace = trace;
        query->answer = SP_CAN_RISE;
        query->engine = how->name;
    } else if (sp_starts_with(status, "snl_SAT ")) {
        SP_PRINT(query->reason, "%s gave a counterexample that simulation does not confirm",
                 how->name);
        sp_witness_free(&trace);
    }
}

/* ABC exits with 0 even if it refuses a command, but it then stops before it writes the status. */
static bool ask_abc(attempt *self, const method *how, uint32_t seconds, sp_error *error)
{
    char path[SP_PATH_BYTES];
    sp_process abc = {
        .package = "yosys", .directory = self->directory, .processor_seconds = seconds};
    SP_PRINT(path, "%s/status.txt", self->directory);
    (void)unlink(path);
    sp_words_split(&abc.arguments, "yosys-abc -s -c");
    sp_words_add(&abc.arguments, "read_aiger query.aig; %s; write_status status.txt",
                 how->commands);
    bool ok = sp_process_run(&abc, error);
    char *status = ok && abc.succeeded ? sp_file_read_in(self->directory, "status.txt") : NULL;
    self->timed_out = abc.end == SP_TIMED_OUT;
    if (self->timed_out)
        SP_PRINT(self->query->reason, "no answer in %u s", seconds);
    else
        SP_PRINT(self->query->reason, "%s gave no answer that is understood", how->name);
    if (status)
        read_status(self, how, status);
    free(status);
    sp_process_free(&abc);
    return ok;
}

static bool check_model(attempt *self, uint32_t seconds, sp_error *error)
{
    return ask_abc(self, &REACHABILITY, seconds, error) &&
           (self->query->answer != SP_UNDECIDED || self->timed_out ||
            ask_abc(self, &INDUCTION, seconds, error));
}

static bool simulate(const sp_circuit *circuit, sp_query *query, uint32_t cycles,
                     uint64_t evaluations)
{
    if (!sp_circuit_simulate(circuit, query->target, cycles, evaluations, &query->trace))
        return false;
    query->answer = SP_CAN_RISE;
    query->engine = "random simulation";
    return true;
}

/* Most questions are settled by a short simulation or a short run of the model checker. A fault
 * that lies thousands of cycles deep is beyond the model checker, so a long simulation comes before
 * its full run. */
bool sp_circuit_decide(sp_circuit *circuit, const char *directory, sp_query *query, sp_error *error)
{
    char path[SP_PATH_BYTES];
    attempt self = {.circuit = circuit, .directory = directory, .query = query};
    uint32_t first_try = query->seconds < FIRST_TRY_SECONDS ? query->seconds : FIRST_TRY_SECONDS;
    /* ABC's engines need a graph with an input and a register. */
    self.goal = sp_aig_and(&circuit->aig, query->target, circuit->valid);
    if (!circuit->aig.inputs)
        sp_aig_input(&circuit->aig);
    sp_aig_register(&circuit->aig);
    if (circuit->aig.broken)
        return sp_fail(error, "the model for the proofs lacks a signal, or memory ran out");

    query->answer = self.goal == SP_NEVER ? SP_NEVER_RISES : SP_UNDECIDED;
    query->engine = "constant propagation";
    query->trace = (sp_witness){0};
    if (query->answer == SP_NEVER_RISES ||
        (simulate(circuit, query, SHORT_CYCLES, SHORT_EVALUATIONS) && !query->wants_shortest))
        return true;
    SP_PRINT(path, "%s/query.aig", directory);
    if (!sp_aig_write(&circuit->aig, self.goal, path, error))
        return false;
    if (query->answer == SP_CAN_RISE)
        return ask_abc(&self, &BOUNDED, first_try, error);

    if (!check_model(&self, first_try, error))
        return false;
    if (query->answer != SP_UNDECIDED || simulate(circuit, query, LONG_CYCLES, LONG_EVALUATIONS))
        return true;
    return query->seconds == first_try || check_model(&self, query->seconds, error);
}
