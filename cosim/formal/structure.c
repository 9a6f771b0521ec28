/* Structural checks of a design: its size and logic depth, combinational loops, and X on its
 * outputs. */
#include "cosim/formal/formal.h"
#include "formats/project/dut.h"
#include "formats/text/document.h"

#include <stdlib.h>
#include <string.h>

enum { COMMANDS_BYTES = 4096 };

static sp_formal_step elaborate(sp_formal *formal, const char *then, sp_error *error)
{
    const sp_design_spec *spec = &formal->job->spec;
    sp_formal_input input = {spec->top, .parameters = &spec->parameters};
    return sp_formal_copy(formal, "rtl/formal/cells_map.v", error)
               ? sp_formal_yosys(formal, &input, then, error)
               : SP_STEP_ERROR;
}

/* The report begins with the JSON of `stat`, which ends with a brace on a line of its own. */
static bool read_cell_count(const char *report, uint64_t *cells)
{
    sp_arena *arena = NULL;
    sp_error ignored;
    const char *design = strstr(report, "\"design\":");
    const char *start = design ? strchr(design, '{') : NULL;
    const char *end = start ? strstr(start, "\n}") : NULL;
    const sp_node *count = sp_node_member(
        end ? sp_document_parse(start, (size_t)(end - start), "stat", &arena, &ignored) : NULL,
        "num_cells");
    bool ok = count && count->text && sp_parse_count(count->text, cells);
    sp_arena_free(&arena);
    return ok;
}

static void report_synthesis(sp_job *job, const char *report)
{
    static const char DEPTH[] = "(length=";
    char flaw[256];
    char key[sizeof job->subject];
    uint64_t cells = 0;
    const char *path = strstr(report, DEPTH);
    bool flawed = sp_line_with(report, "Warning:", flaw, sizeof flaw) ||
                  sp_line_with(report, "cell $_DLATCH", flaw, sizeof flaw);
    if (!read_cell_count(report, &cells) || !path || !strstr(report, " problems.")) {
        sp_job_verdict(job, SP_CHECK_SYNTHESIS, flawed ? SP_FAIL : SP_INCONCLUSIVE, (sp_real){0},
                       (sp_real){0}, "Yosys's report is not understood%s%s",
                       flawed ? "; found: " : "", flaw);
        return;
    }
    long length = strtol(path + strlen(DEPTH), NULL, 10);
    uint64_t depth = length > 0 ? (uint64_t)length : 0;
    sp_job_verdict(job, SP_CHECK_SYNTHESIS, flawed ? SP_FAIL : SP_PASS, sp_real_of((double)cells),
                   (sp_real){0}, "%llu generic cells, logic depth %llu%s%s",
                   (unsigned long long)cells, (unsigned long long)depth, flawed ? "; found: " : "",
                   flaw + strspn(flaw, " "));
    SP_PRINT(key, "synthesis.%s.cells", job->spec.top);
    sp_job_count(job, key, cells);
    SP_PRINT(key, "synthesis.%s.logic_depth", job->spec.top);
    sp_job_count(job, key, depth);
}

typedef bool second_opinion(const sp_formal *formal, const char *context, sp_error *error);

/* Runs the commands and returns the report.txt that they write. On NULL, there is a verdict or an
 * error. If Yosys refuses the design, `instead` gives the verdict, which is not_run if `instead` is
 * NULL. */
static char *ask_yosys(sp_job *job, sp_rtl_check check, const char *commands, const char *context,
                       second_opinion *instead, bool *ok, sp_error *error)
{
    sp_formal formal;
    sp_formal_step step =
        sp_formal_open(&formal, job, error) ? elaborate(&formal, commands, error) : SP_STEP_ERROR;
    char *report = step == SP_STEP_DONE ? sp_file_read_in(formal.directory, "report.txt") : NULL;
    *ok = step != SP_STEP_ERROR;
    if (step == SP_STEP_REFUSED && instead)
        *ok = instead(&formal, context, error);
    else if (*ok && !report)
        sp_job_verdict(job, check, step == SP_STEP_REFUSED ? SP_NOT_RUN : SP_INCONCLUSIVE,
                       (sp_real){0}, (sp_real){0}, "%sYosys cannot read the design: %s", context,
                       formal.reason);
    sp_formal_close(&formal);
    return report;
}

bool sp_judge_synthesis(sp_job *job, sp_error *error)
{
    bool ok = false;
    /* A latch that drives only clock pins, through any logic, is that of a clock gate. */
    char *report = ask_yosys(
        job, SP_CHECK_SYNTHESIS,
        "setattr -mod -unset keep_hierarchy\nsetattr -unset keep_hierarchy\n"
        "synth -flatten -noshare -run :fine\ntechmap -map cells_map.v t:$mod\n"
        "synth -noshare -run fine:check\ndelete t:$scopeinfo\n"
        "tee -o report.txt stat -json\ntee -a report.txt check\ntee -a report.txt ltp -noff\n"
        "select -set data t:$_*DFF* t:$_DLATCH* %u %ci1:-[C] t:* %d o:* %u %a %cie* %ci1:+[Q]\n"
        "tee -a report.txt dump t:$_DLATCH* @data %i",
        "", NULL, &ok, error);
    if (report)
        report_synthesis(job, report);
    free(report);
    return ok;
}

/* Verilator cannot split a port or a vector-wide expression into bits. A loop that it still sees
 * may therefore be false, and the DUT file may waive it. */
static bool judge_loop_in_bits(const sp_formal *formal, const char *context, sp_error *error)
{
    sp_job *job = formal->job;
    bool loops = true;
    if (!sp_design_loops_in_bits(&job->spec, formal->directory, &loops, error))
        return false;
    if (loops && job->dut->false_loop)
        sp_job_verdict(job, SP_CHECK_NO_LOOP, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "%sthe DUT file waives it: %s", context, job->dut->false_loop);
    else
        sp_job_verdict(
            job, SP_CHECK_NO_LOOP, loops ? SP_INCONCLUSIVE : SP_PASS, (sp_real){0}, (sp_real){0},
            "%s%s once its vectors are split into bits%s. Yosys cannot read the design: %s",
            context, loops ? "still does" : "finds none",
            loops ? "; if no bit depends on itself, say why in dut.false_loop" : "",
            formal->reason);
    return true;
}

bool sp_judge_loop(sp_job *job, const char *suspicion, sp_error *error)
{
    char context[COMMANDS_BYTES];
    char line[256];
    bool ok = false;
    const char *signal = strchr(suspicion, '\'');
    SP_PRINT(context, "Verilator suspects a combinational loop through %s, and ",
             signal ? signal : suspicion);
    /* Turning a switch's packet buffers into gates would take minutes. */
    char commands[COMMANDS_BYTES];
    SP_PRINT(commands,
             "setattr -mod -unset keep_hierarchy\nproc\nflatten\n%sopt_expr\ntechmap\nopt_expr\n"
             "opt_clean\ntee -o report.txt check",
             sp_dut_is_stream(job->dut) ? "memory -nomap\n" : "memory\n");
    char *report =
        ask_yosys(job, SP_CHECK_NO_LOOP, commands, context, judge_loop_in_bits, &ok, error);
    bool loops = report && sp_line_with(report, "found logic loop", line, sizeof line);
    if (report && !loops && !strstr(report, " problems."))
        sp_job_verdict(job, SP_CHECK_NO_LOOP, SP_INCONCLUSIVE, (sp_real){0}, (sp_real){0},
                       "%sYosys's report is not understood", context);
    else if (report)
        sp_job_verdict(job, SP_CHECK_NO_LOOP, loops ? SP_FAIL : SP_PASS, (sp_real){0}, (sp_real){0},
                       "%sYosys %s", context, loops ? "confirms it" : "finds none among the bits");
    free(report);
    return ok;
}

static bool run_icarus(sp_formal *formal, sp_process *tool, const char *command, sp_error *error)
{
    sp_process_free(tool);
    *tool = (sp_process){
        .package = "iverilog", .directory = formal->directory, .processor_seconds = 30};
    sp_words_split(&tool->arguments, command);
    return sp_process_require(tool, "Icarus Verilog cannot run the design", error);
}

/* In Icarus 11 the always_comb blocks of one module can wake each other for ever. `always @*`
 * differs only in not running at time 0, which can leave more bits unknown and never fewer. */
static bool rewrite_for_icarus(const sp_formal *formal, sp_error *error)
{
    static const char MODERN[] = "always_comb";
    char *text = sp_file_read_in(formal->directory, "design.sv");
    if (!text)
        return sp_fail(error, "out of memory");
    for (char *found = strstr(text, MODERN); found; found = strstr(found, MODERN))
        memcpy(found, "always @*  ", sizeof MODERN - 1);
    bool ok = sp_file_write_in(formal->directory, "design.sv", text, error);
    free(text);
    return ok;
}

bool sp_judge_unknowns(sp_job *job, sp_error *error)
{
    sp_formal formal;
    sp_process tool = {0};
    char line[256];
    bool ok = sp_formal_open(&formal, job, error) && rewrite_for_icarus(&formal, error) &&
              sp_formal_copy(&formal, "rtl/sim/x_check.sv", error) &&
              run_icarus(&formal, &tool, "iverilog -V", error);
    if (ok && sp_line_with(tool.output.text, "", line, sizeof line))
        sp_job_text(job, "tools.iverilog", line);
    ok = ok &&
         run_icarus(&formal, &tool, "iverilog -g2012 -s x_check -o x.vvp design.sv x_check.sv",
                    error) &&
         run_icarus(&formal, &tool, "vvp -n x.vvp", error);
    if (ok) {
        bool clean = sp_line_with(tool.output.text, "clean in", line, sizeof line);
        if (!clean)
            sp_line_with(tool.output.text, "", line, sizeof line);
        sp_job_verdict(job, SP_CHECK_NO_X, clean ? SP_PASS : SP_FAIL, (sp_real){0}, (sp_real){0},
                       "%s", line);
    }
    sp_process_free(&tool);
    sp_formal_close(&formal);
    return ok;
}
