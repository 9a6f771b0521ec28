/* Tries the tools on a tiny arbiter, as the commands would use them. A tool that is installed may
 * still be unable to build or prove anything, or may pass everything. */
#include "switchproof/tools.h"

#include "cosim/tools/toolchain.h"
#include "switchproof/cosim.h"

#include <string.h>

/* The fault is chosen by an input, so that one build serves both runs. */
static const char DESIGN[] =
    "module tiny (input clk, rst, fault, input [1:0] req, output [1:0] gnt);\n"
    "  reg turn;\n"
    "  assign gnt = &req && !fault ? {turn, !turn} : req;\n"
    "  always @(posedge clk) turn <= rst ? 1'b0 : |gnt ? gnt[0] : turn;\n"
    "endmodule\n";

static const char DUT[] =
    "dut: {sources: [tiny.sv], top: tiny, inputs: 2, outputs: 1, clock: clk,\n"
    "      reset: {port: rst}, request: {port: req}, grant: {port: gnt}}\n"
    "reference: {algorithm: round_robin}\n";

typedef struct {
    sp_tool_state about;
    bool (*call)(const sp_dut *, const sp_cosim_options *, sp_verdicts *, sp_error *);
    const char *evidence; /* the check that the sound design must pass */
    bool writes_waveform;
} trial;

static const trial TRIALS[] = {
    {{"Simulation", "", "cosim draft mutate signoff", .purpose = "all work on RTL"},
     sp_cosim_dut,
     "cosim.lockstep",
     true},
    {{"Proof", "", "prove mutate signoff", .purpose = "proofs"},
     sp_cosim_prove,
     "proof.legal",
     false}};

static bool check_sound(const trial *self, const sp_verdicts *verdicts, sp_error *error)
{
    bool has_evidence = false;
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        bool is_evidence = strcmp(check->id, self->evidence) == 0;
        if (check->outcome == SP_FAIL || (is_evidence && check->outcome != SP_PASS))
            return sp_fail(error, "a sound design does not pass %s: %s", check->id, check->message);
        has_evidence |= is_evidence;
    }
    return has_evidence || sp_fail(error, "%s was not run on a sound design", self->evidence);
}

static bool check_faulty(const trial *self, const sp_verdicts *verdicts, sp_error *error)
{
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        if (check->outcome == SP_FAIL)
            return !self->writes_waveform || strstr(check->message, ".fst") ||
                   sp_fail(error,
                           "no waveform can be written; are zlib1g-dev and liblz4-dev there?");
    }
    return sp_fail(error, "a design that grants twice does not fail");
}

static bool judge(const trial *self, const char *directory, bool is_faulty, sp_error *error)
{
    char path[SP_PATH_BYTES];
    const char *settings[] = {is_faulty ? "dut.tie.fault=1" : "dut.tie.fault=0"};
    sp_cosim_options options = {.out_directory = directory, .cycles = 2000, .proof_seconds = 20};
    sp_verdicts verdicts = {0};
    sp_dut dut = {0};
    SP_PRINT(path, "%s/tiny.yaml", directory);
    bool ok = sp_dut_load(&dut, path, (sp_texts){settings, 1}, error) &&
              self->call(&dut, &options, &verdicts, error) &&
              (is_faulty ? check_faulty : check_sound)(self, &verdicts, error);
    sp_verdicts_free(&verdicts);
    sp_dut_free(&dut);
    return ok;
}

bool sp_tool_trial(size_t index, bool runs, sp_tool_state *state)
{
    if (index >= SP_LENGTH(TRIALS))
        return false;
    *state = TRIALS[index].about;
    if (!runs)
        return true;

    sp_toolchain tools;
    sp_error error;
    char directory[SP_PATH_BYTES];
    if (sp_toolchain_find(&tools, &error) && sp_scratch_make(&tools, directory, &error)) {
        state->is_found = sp_file_write_in(directory, "tiny.sv", DESIGN, &error) &&
                          sp_file_write_in(directory, "tiny.yaml", DUT, &error) &&
                          judge(&TRIALS[index], directory, false, &error) &&
                          judge(&TRIALS[index], directory, true, &error);
        sp_remove_tree(directory);
    }
    const char *cause = state->is_found ? NULL : strstr(error.message, "dut.sources: ");
    SP_PRINT(state->detail, "%s",
             state->is_found ? "a tiny arbiter passes, and fails with a fault"
             : cause         ? cause + strlen("dut.sources: ")
                             : error.message);
    return true;
}
