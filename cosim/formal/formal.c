#include "cosim/formal/formal.h"

#include "base/file.h"
#include "base/text.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_SECONDS = 120, SCRIPT_BYTES = 16384, LEAST_READING_SECONDS = 300 };

typedef enum { SLANG, SYSTEMVERILOG, VERILOG, READERS } reader;

/* The script logs this once the design is elaborated. */
static const char ELABORATED[] = "switchproof: elaborated";

uint32_t sp_formal_seconds(const sp_formal *formal)
{
    uint32_t chosen = formal->job->options->proof_seconds;
    return chosen ? chosen : USUAL_SECONDS;
}

/* Yosys 0.23 can take '1 for a single bit in a branch of ?:, but it widens ~'0 rightly. The text is
 * freed, and the changed one returned. */
static char *spell_out_ones(char *text)
{
    char *changed = malloc(2 * strlen(text) + 1);
    char *to = changed;
    const char *copied = text;
    for (sp_token token = sp_token_first(text); changed && token.length;) {
        bool in_branch = sp_token_in(token, "? :");
        token = sp_token_next(token);
        if (!in_branch || !sp_token_in(token, "'1"))
            continue;
        to = stpcpy(mempcpy(to, copied, (size_t)(token.text - copied)), "~'0");
        copied = token.text + token.length;
    }
    if (changed)
        memcpy(to, copied, strlen(copied) + 1);
    free(text);
    return changed;
}

bool sp_formal_write_design(const sp_formal *formal, const char *text, sp_own_checks *checks,
                            sp_error *error)
{
    char *copy = sp_source_rewrite(text, checks);
    if (copy && !formal->has_slang)
        copy = spell_out_ones(copy);
    if (!copy)
        return sp_fail(error, "out of memory");
    /* Of the directives that preprocessing leaves, Yosys needs `line and refuses most others. */
    for (char *line = copy; *line; line += strspn(line, "\n")) {
        size_t length = strcspn(line, "\n");
        const char *first = line + strspn(line, " \t");
        if (*first == '`' && !sp_starts_with(first, "`line "))
            memset(line, ' ', length);
        line += length;
    }
    bool ok = sp_file_write_in(formal->directory, "design.sv", copy, error);
    free(copy);
    return ok;
}

static bool find_readers(sp_formal *formal, sp_error *error)
{
    char version[SP_VERSION_BYTES];
    sp_process yosys = {.package = "yosys", .directory = formal->directory};
    sp_words_split(&yosys.arguments, "yosys -p help");
    bool ok = sp_process_require(&yosys, "Yosys does not run", error);
    formal->has_slang = ok && strstr(yosys.output.text, " read_slang ");
    const char *footer = ok ? strstr(yosys.output.text, "\nYosys ") : NULL;
    if (footer) {
        SP_PRINT(version, "%.*s)", (int)strcspn(footer + 1, ",)\n"), footer + 1);
        sp_job_text(formal->job, "tools.yosys", version);
    }
    sp_process_free(&yosys);
    return ok;
}

bool sp_formal_open(sp_formal *formal, sp_job *job, sp_error *error)
{
    *formal = (sp_formal){.job = job};
    char *text = sp_design_preprocess(&job->spec, true, error);
    bool ok = text && sp_scratch_make(job->tools, formal->directory, error) &&
              find_readers(formal, error) && sp_formal_write_design(formal, text, NULL, error);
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

/* A value goes into a script, where it must be a single word. */
static bool has_plain_parameters(sp_formal *formal, const sp_words *parameters)
{
    for (size_t i = 0; parameters && i < parameters->count; i++) {
        if (strpbrk(sp_word(parameters, i), " \t\r\n;#")) {
            SP_PRINT(formal->reason, "parameter %s is not a single word", sp_word(parameters, i));
            return false;
        }
    }
    return true;
}

static void write_reading(char script[SCRIPT_BYTES], reader how, const sp_formal_input *input)
{
    const char *files = input->files ? input->files : "";
    size_t count = input->parameters ? input->parameters->count : 0;
    script[0] = '\0';
    if (how == SLANG) {
        sp_append(script, SCRIPT_BYTES,
                  "read_slang -j 1 --compat vcs --allow-use-before-declare --ignore-timing "
                  "--unroll-limit 1000000 --error-limit 0 --single-unit --top %s design.sv %s",
                  input->top, files);
        for (size_t i = 0; i < count; i++)
            sp_append(script, SCRIPT_BYTES, " -G %s", sp_word(input->parameters, i));
    } else {
        if (!input->without_design)
            sp_append(script, SCRIPT_BYTES, "read_verilog %s-defer design.sv\n",
                      how == VERILOG ? "" : "-sv ");
        if (*files)
            sp_append(script, SCRIPT_BYTES, "read_verilog -sv -defer %s\n", files);
        for (size_t i = 0; i < count; i++) {
            const char *pair = sp_word(input->parameters, i);
            int length = (int)strcspn(pair, "=");
            sp_append(script, SCRIPT_BYTES, "%s -set %.*s %s", i ? "" : "chparam", length, pair,
                      pair + length + 1);
        }
        if (count)
            sp_append(script, SCRIPT_BYTES, " $abstract\\%s", input->top);
    }
    sp_append(script, SCRIPT_BYTES, "\nhierarchy -check -top %s\nlog %s\n", input->top, ELABORATED);
}

/* Finds the first error. read_verilog takes a name that it cannot resolve, such as one in another
 * module, for a new wire, so that warning is an error too. */
static bool find_complaint(sp_formal *formal, const char *log)
{
    bool found = false;
    for (const char *at = log; *at; at += strspn(at, "\n")) {
        char line[400];
        SP_PRINT(line, "%.*s", (int)strcspn(at, "\n"), at);
        at += strcspn(at, "\n");
        bool in_check = sp_starts_with(line, SP_CHECK_FILE);
        const char *name = strstr(line, "is implicitly declared") ? strchr(line, '`') : NULL;
        const char *dot = name ? strchr(name, '.') : NULL;
        if (!strstr(line, "ERROR") && !strstr(line, " error: ") &&
            !(name && (in_check || (dot && dot[1]))))
            continue;
        if (in_check)
            SP_APPEND(formal->about_checks, "%s\n", line);
        if (!found)
            SP_PRINT(formal->reason, "%s", line);
        found = true;
    }
    return found;
}

static sp_formal_step run_script(sp_formal *formal, const char *script, bool *elaborated,
                                 sp_error *error)
{
    sp_process yosys = {.package = "yosys",
                        .directory = formal->directory,
                        .processor_seconds = LEAST_READING_SECONDS + sp_formal_seconds(formal)};
    sp_formal_step step = SP_STEP_ERROR;
    sp_words_split(&yosys.arguments, "yosys -Q -T -s script.ys");
    if (sp_file_write_in(formal->directory, "script.ys", script, error) &&
        sp_process_run(&yosys, error)) {
        bool complains = find_complaint(formal, yosys.output.text);
        bool misread = complains && yosys.succeeded;
        if (!complains && !find_complaint(formal, yosys.diagnostics.text))
            SP_PRINT(formal->reason, "Yosys %s",
                     yosys.end == SP_TIMED_OUT ? "ran out of time" : "died");
        *elaborated = !misread && strstr(yosys.output.text, ELABORATED);
        step = yosys.succeeded && !misread ? SP_STEP_DONE
               : yosys.end == SP_TIMED_OUT ? SP_STEP_TIMED_OUT
                                           : SP_STEP_REFUSED;
    }
    sp_process_free(&yosys);
    return step;
}

sp_formal_step sp_formal_yosys(sp_formal *formal, const sp_formal_input *input,
                               const char *commands, sp_error *error)
{
    char script[SCRIPT_BYTES];
    char first_reason[sizeof formal->reason] = "";
    /* Our own RTL is written for read_verilog, so its figures are the same with any Yosys. */
    bool slang_first = formal->has_slang && !input->without_design && formal->job->dut->path;
    formal->about_checks[0] = '\0';
    if (!has_plain_parameters(formal, input->parameters))
        return SP_STEP_REFUSED;
    for (reader how = slang_first ? SLANG : SYSTEMVERILOG; how < READERS; how++) {
        bool elaborated = false;
        write_reading(script, how, input);
        SP_APPEND(script, "%s\n", commands);
        sp_formal_step step = run_script(formal, script, &elaborated, error);
        if (!input->without_design)
            formal->reader = how == SLANG ? "read_slang" : "read_verilog";
        if (step != SP_STEP_REFUSED || elaborated || *formal->about_checks)
            return step;
        if (!*first_reason)
            SP_PRINT(first_reason, "%s", formal->reason);
    }
    SP_PRINT(formal->reason, "%s%s", first_reason,
             formal->has_slang
                 ? ""
                 : "\nThis Yosys has no read_slang, which reads all of SystemVerilog. "
                   "Yosys 0.69 has it: micromamba install -c conda-forge yosys");
    return SP_STEP_REFUSED;
}

/* Older versions of Yosys judge a clocked check one cycle late, which chformal -early undoes. */
#define CHECK_CELLS "t:$assert t:$assume t:$cover t:$check"
static const char EXPOSE_CHECKS[] =
    "flatten\nrename -enumerate -pattern sp_cell_% " CHECK_CELLS "\n"
    "tee -q -o checks.txt dump " CHECK_CELLS "\n"
    "setattr -set keep 1 " CHECK_CELLS "\nopt_clean\n"
    "chformal -early\n"
    "techmap -map cells_map.v " CHECK_CELLS "\n"
    "expose a:check_result\n";

/* A netlist has one implicit clock, so these refuse a design with any other kind of storage. */
static const char ONE_CLOCK[] =
    "select -set other_storage t:$_*FF* t:$_*LATCH* %u t:$_DFF_P_ %d t:$_DFF_P_ w:clk_i %co1:+[C] "
    "%d %u\nselect -assert-none @other_storage\n";

sp_formal_step sp_formal_netlist(sp_formal *formal, const sp_formal_input *input,
                                 sp_netlist *netlist, sp_error *error)
{
    char script[SCRIPT_BYTES / 2];
    *netlist = (sp_netlist){0};
    if (!sp_formal_copy(formal, "rtl/formal/cells_map.v", error))
        return SP_STEP_ERROR;
    for (;; netlist->half_cycles = true) {
        /* Mapping each module once, and flattening last, is five times faster on our switch. Every
         * X becomes a free input before any pass could choose a value for it. */
        SP_PRINT(script,
                 "setattr -mod -unset keep_hierarchy\nsetattr -unset keep_hierarchy\nproc "
                 "-noopt\n%sopt_expr -keepdc\nopt_clean\nmemory_collect\nmemory_map\nsetundef "
                 "-undriven -anyseq\nopt_merge -keepdc\nwreduce -keepdc\nopt_clean\nwreduce "
                 "-keepdc\npeepopt\ntechmap -map cells_map.v\nopt_clean\nwreduce -keepdc\nopt_expr "
                 "-keepdc\nopt_clean\n%s\ntechmap\ndffunmap\nopt_expr "
                 "-keepdc\nopt_clean\nflatten\nopt_clean\n%ssetundef -undriven -anyseq\ncheck "
                 "-assert\naigmap\nwrite_aiger -ascii -zinit -symbols netlist.aag",
                 input->with_checks ? EXPOSE_CHECKS : "",
                 netlist->half_cycles ? "clk2fflogic" : "async2sync",
                 netlist->half_cycles ? "" : ONE_CLOCK);
        sp_formal_step step = sp_formal_yosys(formal, input, script, error);
        if (step == SP_STEP_REFUSED && !netlist->half_cycles &&
            strstr(formal->reason, "other_storage"))
            continue;
        if (step == SP_STEP_REFUSED && strstr(formal->reason, "check -assert"))
            SP_PRINT(formal->reason, "it has a combinational loop or conflicting drivers");
        if (step != SP_STEP_DONE)
            return step;
        netlist->text = sp_file_read_in(formal->directory, "netlist.aag");
        return netlist->text || sp_fail(error, "Yosys wrote no netlist") ? SP_STEP_DONE
                                                                         : SP_STEP_ERROR;
    }
}
