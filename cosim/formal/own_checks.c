/* The design's own assertions, assumptions and covers. Most designs hide them from synthesis, so
 * they come from a second copy of the design, which gets the same inputs and power-on state. */
#include "cosim/formal/model.h"

#include <stdlib.h>
#include <string.h>

/* Marks the checks that the reader objects to. Returns false if there is none. */
static bool mark_refused(sp_proof_model *model)
{
    bool any = false;
    for (const char *line = model->formal.about_checks; *line; line += strspn(line, "\n")) {
        char *rest = NULL;
        size_t n = strtoul(line + strlen(SP_CHECK_FILE), &rest, 10);
        line += strcspn(line, "\n");
        if (n >= model->checks.count || *model->checks.items[n].unread)
            continue;
        rest += strspn(rest, "0123456789:.- ");
        SP_PRINT(model->checks.items[n].unread, "Yosys says: %.*s", (int)(line - rest), rest);
        any = true;
    }
    return any;
}

static bool make_netlist(sp_proof_model *model, const char *text, sp_error *error)
{
    sp_formal *formal = &model->formal;
    sp_formal_input input = sp_wrapped_design;
    sp_formal_step step = SP_STEP_DONE;
    input.with_checks = true;
    do {
        if (!sp_formal_write_design(formal, text, &model->checks, error))
            return false;
        if (model->checks.count)
            step = sp_formal_netlist(formal, &input, &model->checked, error);
    } while (step == SP_STEP_REFUSED && mark_refused(model));
    for (size_t n = 0; step != SP_STEP_DONE && n < model->checks.count; n++) {
        model->checks.items[n].is_unmarked = true;
        SP_PRINT(model->checks.items[n].unread, "Yosys cannot read the code around it: %.*s",
                 (int)strcspn(formal->reason, "\n"), formal->reason);
    }
    return step != SP_STEP_ERROR;
}

bool sp_own_checks_read(sp_proof_model *model, sp_error *error)
{
    sp_job *job = model->formal.job;
    sp_error unread;
    if (!job->dut->path)
        return true;
    sp_design_spec spec = job->spec;
    sp_words_add(&spec.defines, "FORMAL");
    char *text = sp_design_preprocess(&spec, false, &unread);
    if (!text)
        sp_job_verdict(job, SP_CHECK_PROOF_ASSERTION, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "the sources cannot be read with FORMAL defined: %s", unread.message);
    bool ok = !text || make_netlist(model, text, error);
    free(text);
    model->signals = calloc(model->checks.count + 1, sizeof *model->signals);
    return ok && (model->signals || sp_fail(error, "out of memory"));
}

/* In the list of cells, each has a line with its source and then one with its name. */
static void gather_instances(sp_proof_model *model, char *cells)
{
    sp_aig *aig = &model->circuit.aig;
    size_t n = SIZE_MAX;
    for (char *line = strsep(&cells, "\n"); line; line = strsep(&cells, "\n")) {
        const char *file = strstr(line, SP_CHECK_FILE);
        const char *name = sp_starts_with(line, "  cell ") ? strchr(line, '\\') : NULL;
        if (file)
            n = strtoul(file + strlen(SP_CHECK_FILE), NULL, 10);
        if (name && n < model->checks.count) {
            sp_check_signals *signals = &model->signals[n];
            sp_literal fails = sp_aig_get(aig, "checked.%s.fails[0]", name + 1);
            sp_literal holds = sp_aig_get(aig, "checked.%s.holds[0]", name + 1);
            *signals = (sp_check_signals){true, sp_aig_or(aig, signals->fails, fails),
                                          sp_aig_or(aig, signals->holds, holds)};
        }
        n = name ? SIZE_MAX : n;
    }
}

bool sp_own_checks_add(sp_proof_model *model, sp_error *error)
{
    sp_aig *aig = &model->circuit.aig;
    if (!model->checked.text)
        return true;
    memset(model->signals, 0, model->checks.count * sizeof *model->signals);
    char *cells = sp_file_read_in(model->formal.directory, "checks.txt");
    bool ok = (cells || sp_fail(error, "Yosys wrote no list of assertions")) &&
              sp_aig_add_netlist(aig, &model->checked, "", "checked.", false, error);
    if (ok)
        gather_instances(model, cells);
    free(cells);
    /* An assumption must not choose the power-on state, so it counts from the first reset's end. */
    for (size_t n = 0; ok && n < model->checks.count; n++) {
        const sp_own_check *check = &model->checks.items[n];
        sp_literal broken = sp_aig_and(aig, model->signals[n].fails, model->booted);
        if (check->kind == SP_ASSUMPTION && !*check->unread && !check->is_initial)
            model->circuit.valid = sp_aig_and(aig, model->circuit.valid, sp_not(broken));
    }
    return ok;
}

static bool is_present(const sp_proof_model *model, size_t n)
{
    return model->signals[n].is_elaborated || model->checks.items[n].is_unmarked;
}

const sp_own_check *sp_unread_assumption(const sp_proof_model *model)
{
    for (size_t n = 0; n < model->checks.count; n++) {
        const sp_own_check *check = &model->checks.items[n];
        if (check->kind == SP_ASSUMPTION && *check->unread && is_present(model, n))
            return check;
    }
    return NULL;
}

/* A check counts once all that it looks back on has come after the first reset. One in an initial
 * block counts only if it is a constant, such as a test of parameters. */
static sp_literal when_it_counts(sp_proof_model *model, const sp_own_check *check,
                                 sp_literal signal)
{
    sp_aig *aig = &model->circuit.aig;
    if (check->is_initial)
        return signal;
    return sp_aig_and(aig, signal, sp_aig_past(aig, model->booted, check->history));
}

static bool judge_cover(sp_proof_model *model, size_t n, sp_error *error)
{
    const sp_own_check *check = &model->checks.items[n];
    sp_query query = {.target = when_it_counts(model, check, model->signals[n].holds)};
    if (!sp_proof_decide(model, &query, error))
        return false;
    sp_job_verdict(model->formal.job, SP_CHECK_PROOF_COVER,
                   query.answer == SP_CAN_RISE ? SP_PASS : SP_INCONCLUSIVE, (sp_real){0},
                   (sp_real){0}, "%s: %s",
                   query.answer == SP_CAN_RISE    ? "reached"
                   : query.answer == SP_UNDECIDED ? query.reason
                                                  : "no input that the DUT file allows reaches it",
                   check->name);
    sp_witness_free(&query.trace);
    return true;
}

static bool judge_assertion(sp_proof_model *model, size_t n, const char *vacuous, sp_error *error)
{
    const sp_own_check *check = &model->checks.items[n];
    sp_query query = {.target = when_it_counts(model, check, model->signals[n].fails),
                      .wants_shortest = true};
    bool ok = sp_proof_decide(model, &query, error);
    if (ok)
        sp_proof_report(model, SP_CHECK_PROOF_ASSERTION, &query, check->name, vacuous);
    sp_witness_free(&query.trace);
    return ok;
}

bool sp_own_checks_judge(sp_proof_model *model, const char *vacuous, sp_error *error)
{
    bool ok = true;
    for (size_t n = 0; ok && n < model->checks.count; n++) {
        const sp_own_check *check = &model->checks.items[n];
        const char *unread = check->unread;
        if (!is_present(model, n))
            continue;
        if (!*unread && check->is_initial && model->signals[n].fails > SP_ALWAYS)
            unread = "it is about the state before the first reset";
        if (*unread)
            sp_job_verdict(
                model->formal.job,
                check->kind == SP_COVER ? SP_CHECK_PROOF_COVER : SP_CHECK_PROOF_ASSERTION,
                SP_NOT_RUN, (sp_real){0}, (sp_real){0}, "left out: %s\n%s", check->name, unread);
        else if (check->kind == SP_COVER)
            ok = judge_cover(model, n, error);
        else if (check->kind == SP_ASSERTION || check->is_initial)
            ok = judge_assertion(model, n, vacuous, error);
    }
    return ok;
}
