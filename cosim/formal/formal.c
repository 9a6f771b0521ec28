#include "cosim/formal/formal.h"

#include "base/file.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_SECONDS = 120, SCRIPT_BYTES = 8192, LEAST_READING_SECONDS = 300 };

static uint32_t seconds_of(const sp_formal *formal)
{
    uint32_t chosen = formal->job->options->proof_seconds;
    return chosen ? chosen : USUAL_SECONDS;
}

bool sp_formal_write_design(const sp_formal *formal, const char *text, sp_error *error)
{
    char *copy = strdup(text);
    if (!copy)
        return sp_fail(error, "out of memory");
    /* Of the directives that preprocessing leaves, Yosys needs `line and refuses most others. */
    for (char *line = copy; *line; line += strspn(line, "\n")) {
        size_t length = strcspn(line, "\n");
        const char *first = line + strspn(line, " \t");
        if (*first == '`' && strncmp(first, "`line ", strlen("`line ")) != 0)
            memset(line, ' ', length);
        line += length;
    }
    bool ok = sp_file_write_in(formal->directory, "design.sv", copy, error);
    free(copy);
    return ok;
}

bool sp_formal_open(sp_formal *formal, sp_job *job, sp_error *error)
{
    *formal = (sp_formal){.job = job};
    char *text = sp_design_preprocess(&job->spec, true, error);
    bool ok = text && sp_scratch_make(job->tools, formal->directory, error) &&
              sp_formal_write_design(formal, text, error);
    free(text);
    return ok;
}

void sp_formal_close(sp_formal *formal)
{
    if (formal->directory[0])
        sp_remove_tree(formal->directory);
}

bool sp_formal_copy(const sp_formal *formal, const char *name, sp_error *error)
{
    char path[SP_PATH_SIZE];
    char *text = sp_path_of_data(path, name, error) ? sp_file_read(path, NULL, error) : NULL;
    bool ok = text && sp_file_write_in(formal->directory, strrchr(name, '/') + 1, text, error);
    free(text);
    return ok;
}

void sp_formal_append_parameters(const sp_job *job, char *text, size_t size)
{
    for (size_t i = 0; i < job->spec.parameters.count; i++) {
        const char *pair = sp_word(&job->spec.parameters, i);
        int length = (int)strcspn(pair, "=");
        sp_append(text, size, " -set %.*s %s", length, pair, pair + length + 1);
    }
}

/* A value goes into a script and into generated Verilog, so it must be a plain number. */
static bool has_plain_parameters(sp_formal *formal)
{
    const sp_words *parameters = &formal->job->spec.parameters;
    for (size_t i = 0; i < parameters->count; i++) {
        const char *value = strchr(sp_word(parameters, i), '=') + 1;
        if (!*value || value[strspn(value, "0123456789abcdefABCDEF'shoSHO_")]) {
            SP_PRINT(formal->reason, "parameter %s is not a plain number", sp_word(parameters, i));
            return false;
        }
    }
    return true;
}

static void note_version(sp_formal *formal, const char *log)
{
    char version[SP_VERSION_BYTES];
    if (sp_line_with(log, "(git sha1", version, sizeof version))
        sp_job_text(formal->job, "tools.yosys", version + strspn(version, " "));
}

sp_formal_step sp_formal_yosys(sp_formal *formal, const char *commands, sp_error *error)
{
    char script[2 * SCRIPT_BYTES];
    sp_process yosys = {.package = "yosys",
                        .directory = formal->directory,
                        .processor_seconds = LEAST_READING_SECONDS + seconds_of(formal)};
    if (!has_plain_parameters(formal))
        return SP_STEP_REFUSED;
    sp_words_split(&yosys.arguments, "yosys -s script.ys");
    SP_PRINT(script, "read_verilog -sv -nopp -defer design.sv\n%s\n", commands);

    sp_formal_step step = SP_STEP_ERROR;
    if (sp_file_write_in(formal->directory, "script.ys", script, error) &&
        sp_process_run(&yosys, error)) {
        step = yosys.succeeded             ? SP_STEP_DONE
               : yosys.end == SP_TIMED_OUT ? SP_STEP_TIMED_OUT
                                           : SP_STEP_REFUSED;
        note_version(formal, yosys.output.text);
        if (!sp_line_with(yosys.diagnostics.text, "ERROR", formal->reason, sizeof formal->reason) &&
            !sp_line_with(yosys.output.text, "ERROR", formal->reason, sizeof formal->reason))
            SP_PRINT(formal->reason, "Yosys %s",
                     yosys.end == SP_TIMED_OUT ? "ran out of time" : "died");
    }
    sp_process_free(&yosys);
    return step;
}

sp_formal_step sp_formal_graph(sp_formal *formal, const char *commands, const char *top,
                               bool from_zero, const char *graph, sp_error *error)
{
    char script[SCRIPT_BYTES];
    /* Mapping each module once, and flattening last, is five times faster on our switch. An
     * and-inverter graph has one implicit clock, so the two assertions refuse designs that it would
     * misrepresent. */
    SP_PRINT(script,
             "%s\nhierarchy -check -top %s\nproc -noopt\nopt_expr -keepdc\nopt_clean\n"
             "memory_collect\nmemory_map\nopt_merge -keepdc\nwreduce -keepdc\nopt_clean\npeepopt\n"
             "opt_expr -keepdc\nopt_clean\nasync2sync\ntechmap\ndffunmap\n"
             "opt_expr -keepdc\nopt_clean\nflatten\nopt_clean -purge\n"
             "select -set unsupported_storage t:$_*FF* t:$_*LATCH* %%u t:$_DFF_P_ %%d\n"
             "select -set second_clock t:$_DFF_P_ w:clk_i %%co1:+[C] %%d\n"
             "select -assert-none @unsupported_storage\nselect -assert-none @second_clock\n"
             "setundef -undriven %s\ncheck -assert\naigmap\nwrite_aiger -zinit -symbols %s",
             commands, top, from_zero ? "-zero -init" : "-anyseq", graph);
    return sp_formal_yosys(formal, script, error);
}

static bool run_abc(sp_formal *formal, const char *commands, sp_process *abc, sp_error *error)
{
    *abc = (sp_process){.package = "yosys",
                        .directory = formal->directory,
                        .processor_seconds = seconds_of(formal)};
    sp_words_split(&abc->arguments, "yosys-abc -s -c");
    sp_words_add(&abc->arguments, "%s", commands);
    if (!sp_process_run(abc, error))
        return false;
    SP_PRINT(formal->reason, abc->end == SP_TIMED_OUT ? "no answer in %u s" : "ABC gave no answer",
             seconds_of(formal));
    return true;
}

/* Only ABC's explicit "Property proved" counts as a proof. Anything else is undecided. */
bool sp_formal_reach(sp_formal *formal, const char *graph, uint32_t output, sp_answer *answer,
                     uint32_t *cycle, sp_error *error)
{
    static const char RISES[] = "was asserted in frame ";
    char commands[SCRIPT_BYTES];
    sp_process abc;
    SP_PRINT(commands,
             "read_aiger %s; cone -a -s -O %u; strash; scorr; dc2; pdr; write_cex -n trace.txt",
             graph, output);
    bool ok = run_abc(formal, commands, &abc, error);
    const char *rises = ok ? strstr(abc.output.text, RISES) : NULL;
    *cycle = rises ? (uint32_t)strtoul(rises + strlen(RISES), NULL, 10) : 0;
    *answer = rises                                                               ? SP_CAN_RISE
              : ok && abc.succeeded && strstr(abc.output.text, "Property proved") ? SP_NEVER_RISES
                                                                                  : SP_UNDECIDED;
    sp_process_free(&abc);
    return ok;
}

bool sp_formal_compare(sp_formal *formal, const char *one, const char *other, sp_answer *answer,
                       sp_error *error)
{
    char commands[SCRIPT_BYTES];
    sp_process abc;
    SP_PRINT(commands, "miter -n %s %s; strash; write_aiger miter.aig", one, other);
    bool ok = run_abc(formal, commands, &abc, error);
    char *miter = ok ? sp_file_read_in(formal->directory, "miter.aig") : NULL;
    uint32_t cycle = 0;
    sp_process_free(&abc);
    *answer = SP_UNDECIDED;
    ok = ok && (!miter || sp_formal_reach(formal, "miter.aig", 0, answer, &cycle, error));
    free(miter);
    return ok;
}
