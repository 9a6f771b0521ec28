/* The verdict of one proof, and the record of what it rests on. */
#include "cosim/formal/model.h"

#include <string.h>

static void record(sp_job *job, sp_rtl_check check, const char *member, const char *text)
{
    char key[SP_NAME_BYTES];
    SP_PRINT(key, "proofs.%s.%s", strchr(sp_rtl_checks[check].id, '.') + 1, member);
    sp_job_text(job, key, text);
}

void sp_record_proof(const sp_formal *formal, sp_rtl_check check, const char *engine,
                     const char *assumptions)
{
    sp_job *job = formal->job;
    char parameters[SP_MESSAGE_SIZE] = "";
    /* Our own proofs come at many sizes, which their verdicts name. */
    if (!job->dut->path)
        return;
    for (size_t i = 0; i < job->dut->parameters.count; i++)
        SP_APPEND(parameters, "%s%s=%s", i ? ", " : "", job->dut->parameters.items[i].name,
                  job->dut->parameters.items[i].value);
    record(job, check, "parameters", *parameters ? parameters : "the design's defaults");
    record(job, check, "assumptions", assumptions);
    record(job, check, "reader", formal->reader);
    record(job, check, "engine", engine);
}

void sp_proof_describe_assumptions(const sp_proof_model *model, char *text, size_t size)
{
    const sp_dut *dut = model->binding.dut;
    const struct {
        bool applies;
        const char *text;
    } rules[] = {
        {dut->protocol.until_granted, "a request stays until it is served"},
        {sp_binding_is_locked(&model->binding), "no request falls after a stall"},
        {dut->taken || dut->acknowledge, "the strobe comes only with a grant"},
        {dut->period > 1, "requests stay for a period"},
        {dut->start > 0, "the cycles after a reset are idle"},
        {dut->handshake.grant_valid != NULL, "an offered request stands until it is taken"},
        {dut->handshake.grant_valid && !dut->protocol.overlap,
         "one request is under way at a time"},
        {dut->clock_enable != NULL, "the clock enable is high in a reset"},
        {dut->weights.port != NULL, "weights are not 0, and change only in a reset"},
        {dut->weights.cost != NULL, "a cost is from 1 to 4 times its weight"}};
    if (dut->reset.port)
        sp_format(text, size, "a reset comes first, and each lasts %u or more cycles",
                  dut->reset.cycles);
    else
        sp_format(text, size, "there is no reset");
    for (size_t r = 0; r < SP_LENGTH(rules); r++) {
        if (rules[r].applies)
            sp_append(text, size, "; %s", rules[r].text);
    }
    for (size_t t = 0; t < dut->tie.count; t++)
        sp_append(text, size, "; %s is %s", dut->tie.items[t].name, dut->tie.items[t].value);
    for (size_t n = 0; n < model->checks.count; n++) {
        const sp_own_check *check = &model->checks.items[n];
        if (check->kind == SP_ASSUMPTION && !*check->unread && !check->is_initial &&
            model->signals[n].is_elaborated)
            sp_append(text, size, "; %s", check->name);
    }
}

void sp_proof_report(sp_proof_model *model, sp_rtl_check check, const sp_query *query,
                     const char *what, const char *vacuous)
{
    const sp_own_check *unread = sp_unread_assumption(model);
    sp_outcome outcome = SP_INCONCLUSIVE;
    char text[SP_MESSAGE_SIZE];
    if (query->answer == SP_UNDECIDED) {
        SP_PRINT(text, "%s%s%s", query->reason, *what ? ": " : "", what);
    } else if (query->answer == SP_NEVER_RISES && *vacuous) {
        SP_PRINT(text, "the proof may be vacuous: %s", vacuous);
    } else if (query->answer == SP_NEVER_RISES) {
        outcome = SP_PASS;
        SP_PRINT(text, "proved by %s%s%s", query->engine, *what ? ": " : "", what);
    } else {
        outcome = unread ? SP_INCONCLUSIVE : SP_FAIL;
        model->has_failed = true;
        SP_PRINT(text, "disproved by a counterexample that ends %u cycles after power-on: %s",
                 query->trace.cycles - 1, what);
        if (unread)
            SP_APPEND(text, "\nIt may break this assumption, which could not be read: %s",
                      unread->name);
        sp_proof_append_trace(model, sp_rtl_checks[check].id, &query->trace, text, sizeof text);
    }
    sp_job_verdict(model->formal.job, check, outcome, (sp_real){0}, (sp_real){0}, "%s", text);
    sp_proof_describe_assumptions(model, text, sizeof text);
    sp_record_proof(&model->formal, check,
                    query->answer == SP_UNDECIDED ? "none gave an answer" : query->engine, text);
}
