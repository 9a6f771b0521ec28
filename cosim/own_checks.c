#include "cosim/own_checks.h"

#include "cosim/tools/synthesis_gap.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static void report_unread_assertions(sp_job *job, const sp_design *design)
{
    char places[2 * sizeof design->unread_assertions] = "";
    for (const char *at = design->unread_assertions; *at; at += strcspn(at, "\n") + 1)
        SP_APPEND(places, "%s%.*s", places[0] ? ", " : "", (int)strcspn(at, "\n"), at);
    uint32_t release = job->tools->verilator_release;
    if (places[0])
        sp_job_verdict(
            job, SP_CHECK_ASSERTIONS, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
            "not checked, as Verilator %u.%03u cannot read them: the assertions at %s. A "
            "newer Verilator may. " SP_NEWER_VERILATOR,
            release / 1000, release % 1000, places);
    if (design->needs_verilator_macro[0])
        sp_job_verdict(
            job, SP_CHECK_ASSERTIONS, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
            "not checked: whatever the design hides behind `ifndef VERILATOR. That macro "
            "was defined, because without it: %s",
            design->needs_verilator_macro);
}

static void report_synthesis_gap(sp_job *job, const sp_design *design)
{
    sp_error error;
    char where[SP_PATH_BYTES];
    sp_audience audience = design->needs_verilator_macro[0] ? SP_FOR_VERILATOR : SP_FOR_SIMULATION;
    char *simulated = sp_design_text(&job->spec, audience, &error);
    char *synthesized = sp_design_text(&job->spec, SP_FOR_SYNTHESIS, &error);
    if (!simulated || !synthesized)
        sp_job_verdict(job, SP_CHECK_SAME_LOGIC, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "with SYNTHESIS defined, %s", error.message);
    else if (sp_synthesis_gap(simulated, synthesized, where, sizeof where))
        sp_job_verdict(
            job, SP_CHECK_SAME_LOGIC, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
            "the logic that was simulated is not what is synthesized and proved: %s. Run "
            "`prove` too, or simulate with dut.defines: {SYNTHESIS: 1}",
            where);
    free(simulated);
    free(synthesized);
}

void sp_report_omissions(sp_job *job, const sp_design *design)
{
    report_unread_assertions(job, design);
    if (job->dut->path && !job->spec.entity[0])
        report_synthesis_gap(job, design);
    if (design->warning[0])
        sp_job_verdict(job, SP_CHECK_OUTPUT, SP_NOT_RUN, (sp_real){0}, (sp_real){0},
                       "not judged: as it was elaborated, the design printed: %s", design->warning);
}

bool sp_report_transcript(sp_job *job, const sp_transcript *transcript, sp_error *error)
{
    static const char *const KINDS[] = {[SP_PRINTED_TEXT] = "other line(s)",
                                        [SP_PRINTED_WARNING] = "warning(s)",
                                        [SP_PRINTED_ERROR] = "line(s) that look like an error"};
    char text[SP_MESSAGE_SIZE] = "";
    char path[SP_PATH_BYTES];
    if (!transcript->text[0])
        return true;
    for (size_t kind = SP_PRINTED_KINDS; kind-- > 0;) {
        if (transcript->lines[kind])
            SP_APPEND(text, "\n%" PRIu64 " %s, the first: %s", transcript->lines[kind], KINDS[kind],
                      transcript->first[kind]);
    }
    if (job->options->out_directory) {
        if (!sp_job_file(job, "log", path, error) ||
            !sp_file_write(path, transcript->text, strlen(transcript->text), error))
            return false;
        SP_APPEND(text, "\n%s: %s", transcript->is_cut ? "the first lines" : "all of it", path);
        sp_job_text(job, "design_output", path);
    }
    bool alarms = transcript->lines[SP_PRINTED_ERROR];
    sp_job_verdict(
        job, SP_CHECK_OUTPUT, alarms ? SP_INCONCLUSIVE : SP_NOT_RUN, (sp_real){0}, (sp_real){0},
        "%sthe design printed:%s%s", alarms ? "" : "not judged: ", text,
        alarms ? "\nIf such a line reports no fault, put a part of it in dut.harmless_output" : "");
    return true;
}
