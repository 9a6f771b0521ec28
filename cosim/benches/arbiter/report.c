/* The verdicts of an arbiter that has failed nothing, and what was not checked. */
#include "cosim/benches/arbiter/judge.h"

#include "base/text.h"
#include "cosim/scoreboard/arbiter_properties.h"
#include "cosim/scoreboard/arbiter_reference.h"
#include "model/engine/ports.h"

#include <inttypes.h>

static sp_real real(uint64_t count)
{
    return sp_real_of((double)count);
}

static void report_properties(sp_job *job, const sp_dut *dut, const sp_arbiter_result *result)
{
    uint64_t judged = result->sim.compared;
    uint64_t limit = sp_wait_limit(dut);
    bool by_properties = dut->reference.algorithm == SP_NO_REFERENCE;
    const struct {
        sp_rtl_check check;
        bool applies;
    } checks[] = {{SP_CHECK_HANDSHAKE, dut->handshake.grant_valid != NULL},
                  {SP_CHECK_LEGAL, by_properties},
                  {SP_CHECK_REQUESTED, by_properties},
                  {SP_CHECK_MAXIMAL, dut->properties.maximal},
                  {SP_CHECK_GRANTS, by_properties || dut->protocol.gap},
                  {SP_CHECK_HOLD, dut->last || dut->protocol.until_release || dut->protocol.locked},
                  {SP_CHECK_OUTPUTS,
                   dut->index || dut->data.out || (dut->valid && dut->encoding == SP_ONE_HOT)},
                  {SP_CHECK_RESET, result->resets_compared ||
                                       (dut->protocol.quiet_in_reset && result->reset_cycles)}};
    for (size_t i = 0; i < SP_LENGTH(checks); i++) {
        if (checks[i].applies)
            sp_job_verdict(job, checks[i].check, SP_PASS, real(0), real(0),
                           "held in %" PRIu64 " arbitrations", judged);
    }
    if (sp_is_held_to_fairness(dut) && result->fair_windows)
        sp_job_verdict(job, SP_CHECK_FAIR, SP_PASS, real(0), real(0), "held in %" PRIu64 " windows",
                       result->fair_windows);
    else if (sp_is_held_to_fairness(dut))
        sp_job_verdict(job, SP_CHECK_FAIR, SP_NOT_RUN, (sp_real){0}, (sp_real){0}, "%s",
                       result->resembles.algorithm == SP_REFERENCE_ROTATING_WAVEFRONT
                           ? "a rotating wavefront promises no equal shares"
                           : "no rivals were steady for a whole window");
    if (limit || by_properties || sp_has_wait_target(dut))
        sp_job_verdict(job, SP_CHECK_WAIT, limit ? SP_PASS : SP_NOT_RUN, real(result->longest_wait),
                       (sp_real){limit != 0, (double)limit},
                       "the longest wait was %" PRIu64 " turns%s", result->longest_wait,
                       limit ? "" : "; no limit is claimed");
}

static void report_identity(sp_job *job, const sp_arbiter_result *result)
{
    char name[SP_NAME_BYTES] = "";
    char text[SP_MESSAGE_SIZE];
    bool known = result->resembles.algorithm != SP_NO_REFERENCE;
    if (known)
        sp_reference_describe(&result->resembles, name, sizeof name);
    sp_job_text(job, "matches", known ? name : "no known algorithm");
    SP_PRINT(text, "%s has no reference, so only its properties were judged. It matches %s.",
             job->subject, known ? name : "no known algorithm");
    sp_verdicts_add_not_checked(job->verdicts, text);
}

static void note(sp_job *job, const char *before, const char *names, const char *after)
{
    char text[SP_MESSAGE_SIZE];
    SP_PRINT(text, "%s: %s%s%s", job->subject, before, names, after);
    if (names[0])
        sp_verdicts_add_not_checked(job->verdicts, text);
}

static void report_unbound(sp_job *job, const sp_binding *binding)
{
    char names[SP_MESSAGE_SIZE / 2] = "";
    for (uint32_t p = 0; p < binding->pins->count; p++) {
        if (!binding->pins->pin[p].is_input && !sp_binding_has_role(binding, (int)p))
            SP_APPEND(names, "%s%s", names[0] ? ", " : "", binding->pins->pin[p].name);
    }
    note(job, "these outputs are not bound, and were not checked: ", names,
         ". The keys dut.grant.valid, dut.grant.index and dut.data bind such outputs.");
}

static void report_stretches(sp_job *job, const sp_dut *dut, const sp_bins *bins)
{
    char names[SP_MESSAGE_SIZE / 2] = "";
    uint32_t overflowed = 0;
    for (uint32_t i = 0; i < dut->inputs; i++)
        overflowed += bins->most_grants[i] >= SP_OVERFLOW;
    if (overflowed < dut->inputs)
        SP_APPEND(names, "grants to one input (at %u of the %u inputs)", dut->inputs - overflowed,
                  dut->inputs);
    if (bins->longest_idle < SP_OVERFLOW)
        SP_APPEND(names, "%sidle cycles", names[0] ? ", or of " : "");
    SP_FOR_EACH_BIT (kind, bins->stall_kinds) {
        if (bins->longest_stall[kind] < SP_OVERFLOW)
            SP_APPEND(names, "%scycles of one %s", names[0] ? ", or of " : "",
                      sp_stall_name((sp_stall)kind));
    }
    note(job, "no stretch was long enough to overflow a 16-bit counter of ", names,
         dut->cycles_is_stated || job->options->cycles
             ? ". Leave run.cycles out to make room for more of them."
             : ".");
}

static void report_reset(sp_job *job, const sp_arbiter_result *result)
{
    sp_job_count(job, "grants_in_reset", result->grants_in_reset);
    note(job, "the design gives ",
         result->illegal_in_reset  ? "ILLEGAL grants, unrequested or several at once,"
         : result->grants_in_reset ? "grants"
                                   : "",
         " while it is in reset. That is not judged unless the file claims dut.reset.quiet.");
}

static void report_bins(sp_job *job, const sp_dut *dut, const sp_bins *bins)
{
    char advice[SP_MESSAGE_SIZE / 4] = "";
    uint64_t ungranted = sp_bins_ungranted(bins);
    if (ungranted)
        SP_APPEND(advice,
                  "; %d of %u inputs, such as input %u, were never granted: check dut.reset.active "
                  "and dut.tie",
                  __builtin_popcountll(ungranted), dut->inputs, sp_lowest_bit(ungranted));
    if (dut->cycles_is_stated || job->options->cycles)
        SP_APPEND(advice, "; without run.cycles, a run goes on until its bins are full");
    else
        SP_APPEND(advice,
                  "; a bin that the design cannot reach needs a reason in coverage.waivers");
    sp_holes holes = {.total = bins->total, .advice = dut->path ? advice : NULL};
    for (uint32_t rank = sp_bins_unhit(bins); rank-- > 0;) {
        char name[SP_NAME_BYTES];
        sp_bin_describe(sp_bins_hole(bins, rank), name, sizeof name);
        sp_holes_add(&holes, dut, name);
    }
    sp_job_report_holes(job, SP_CHECK_FUNCTIONAL, &holes);
}

void sp_arbiter_report(sp_job *job, const sp_arbiter_trial *trial, const sp_arbiter_result *result)
{
    const sp_dut *dut = trial->binding->dut;
    if (dut->reference.algorithm == SP_NO_REFERENCE) {
        report_identity(job, result);
    } else {
        char name[SP_NAME_BYTES] = "";
        sp_reference_describe(&dut->reference, name, sizeof name);
        sp_job_verdict(job, SP_CHECK_LOCKSTEP, SP_PASS, real(0), real(0),
                       "%" PRIu64 " cycles equal to %s", result->sim.compared, name);
    }
    report_properties(job, dut, result);
    if (dut->encoding == SP_INDEX && !dut->valid)
        sp_verdicts_add_not_checked(job->verdicts,
                                    "An index grant without a valid bit is compared only where the "
                                    "reference makes a match, so a surplus grant cannot be seen.");
    if (!trial->replay)
        report_bins(job, dut, &result->bins);
    if (!dut->path)
        return;
    report_unbound(job, trial->binding);
    report_reset(job, result);
    if (!trial->replay && dut->clock)
        report_stretches(job, dut, &result->bins);
}
