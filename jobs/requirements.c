/* A requirement is met if each of its checks, proofs and targets passed at least once, and was
 * nowhere failed, inconclusive, waived or skipped. */
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/keys/expectations.h"
#include "formats/results/record.h"
#include "jobs/requirements.h"
#include "switchproof/targets.h"

/* From best to worst. A requirement has the state of its worst evidence. */
typedef enum { PASSED, WAIVED, SKIPPED, UNSETTLED, FAILED } evidence_state;

static const char *const state_names[] = {[PASSED] = "pass",
                                          [WAIVED] = "waived",
                                          [SKIPPED] = "not_run",
                                          [UNSETTLED] = "inconclusive",
                                          [FAILED] = "fail"};

static evidence_state state_of(const sp_verdict *verdict)
{
    return verdict->waiver                       ? WAIVED
           : verdict->outcome == SP_PASS         ? PASSED
           : verdict->outcome == SP_FAIL         ? FAILED
           : verdict->outcome == SP_INCONCLUSIVE ? UNSETTLED
                                                 : SKIPPED;
}

bool sp_requirement_pattern(const sp_requirement *requirement, size_t index,
                            char pattern[SP_PATTERN_SIZE])
{
    const sp_texts lists[] = {requirement->checks, requirement->proofs, requirement->targets};
    static const char *const prefixes[] = {"", "proof.", "expect."};
    for (size_t i = 0; i < SP_LENGTH(lists); index -= lists[i++].count) {
        if (index >= lists[i].count)
            continue;
        const char *name = lists[i].items[index];
        sp_format(pattern, SP_PATTERN_SIZE, "%s%s",
                  sp_starts_with(name, prefixes[i]) ? "" : prefixes[i], name);
        return true;
    }
    return false;
}

/* The kinds of subject that can give a check, as a set of bits. */
enum { OF_SCENARIOS = 1, OF_DESIGNS = 2, OF_BOTH = 3 };

static unsigned kinds_of(const char *pattern)
{
    static const char *const of_rtl[] = {"cosim.", "coverage.", "proof.", "rtl."};
    if (sp_starts_with(pattern, "expect.") && sp_design_figure_named(pattern + strlen("expect.")))
        return OF_DESIGNS;
    bool is_broad = sp_check_matches("expect.", pattern);
    for (size_t i = 0; i < SP_LENGTH(of_rtl); i++) {
        if (sp_starts_with(pattern, of_rtl[i]))
            return OF_DESIGNS;
        is_broad |= sp_check_matches(of_rtl[i], pattern);
    }
    return is_broad ? OF_BOTH : OF_SCENARIOS;
}

/* Where a requirement names both designs and scenarios, each gives the evidence of its own kind. A
 * kind that has none of its own is asked for all of it, so that no name goes without evidence. */
static unsigned scope_of(const sp_requirement *requirement, const char *pattern)
{
    char other[SP_PATTERN_SIZE];
    unsigned named = (requirement->scenarios.count ? OF_SCENARIOS : 0U) |
                     (requirement->designs.count ? OF_DESIGNS : 0U);
    unsigned asked = 0;
    for (size_t p = 0; sp_requirement_pattern(requirement, p, other); p++)
        asked |= kinds_of(other);
    return named == OF_BOTH ? kinds_of(pattern) | (named & ~asked) : named;
}

/* A design and a scenario may have the same name. A scenario's verdicts have it alone. */
static bool is_from(const sp_verdict *check, const char *name, bool is_design)
{
    if (!sp_verdict_is_of(check, name))
        return false;
    bool is_bare = check->subject && strcmp(check->subject, name) == 0;
    return is_design ? !is_bare || check->layer == SP_LAYER_RTL
                     : is_bare || kinds_of(check->id) != OF_DESIGNS;
}

static void add_subject(json_t *subjects, const char *subject)
{
    json_t *name = sp_json_text(subject);
    for (size_t i = 0; name && i < json_array_size(subjects); i++)
        if (json_equal(json_array_get(subjects, i), name)) {
            json_decref(name);
            return;
        }
    json_array_append_new(subjects, name);
}

/* Gathers one pattern's verdicts, from one design or scenario if `name` is set. */
static evidence_state gather(const sp_verdicts *verdicts, const char *pattern, const char *name,
                             bool is_design, json_t *evidence, char finding[SP_MESSAGE_SIZE])
{
    const sp_verdict *worst = NULL;
    json_t *subjects = json_array();
    json_int_t cases = 0;
    json_int_t passed = 0;
    bool is_known = false;
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        if (check->layer == SP_LAYER_REQUIREMENTS || !sp_check_matches(check->id, pattern) ||
            (name && !is_from(check, name, is_design)))
            continue;
        is_known = true;
        if (check->does_not_apply)
            continue;
        cases++;
        passed += check->outcome == SP_PASS;
        add_subject(subjects, check->subject);
        worst = !worst || state_of(check) > state_of(worst) ? check : worst;
    }
    sp_format(finding, SP_MESSAGE_SIZE, "%s", is_known ? "it does not apply" : "it was not run");
    if (worst) {
        finding[0] = '\0';
        if (cases > 1 && strcmp(worst->id, pattern) != 0)
            sp_append(finding, SP_MESSAGE_SIZE, "%s, ", worst->id);
        if (cases > 1 && worst->subject)
            sp_append(finding, SP_MESSAGE_SIZE, "%s: ", worst->subject);
        if (worst->waiver)
            sp_append(finding, SP_MESSAGE_SIZE,
                      "waived: %.*s; its outcome was %s: ", (int)strcspn(worst->waiver, "\n"),
                      worst->waiver, sp_outcome_names[worst->waived_outcome]);
        sp_append(finding, SP_MESSAGE_SIZE, "%.*s", (int)strcspn(worst->message, "\n"),
                  worst->message);
    }
    evidence_state state = worst ? state_of(worst) : SKIPPED;
    json_array_append_new(evidence,
                          json_pack("{s:o,s:o*,s:s,s:I,s:I,s:o,s:o}", "check",
                                    sp_json_text(pattern), "of", sp_json_text(name), "verdict",
                                    state_names[state], "passed", passed, "cases", cases,
                                    "subjects", subjects, "finding", sp_json_text(finding)));
    return state;
}

static bool was_stopped(const sp_verdicts *verdicts)
{
    for (size_t i = 0; i < verdicts->check_count; i++)
        if (strcmp(verdicts->checks[i].id, "signoff.complete") == 0)
            return true;
    return false;
}

/* Finds a design of the plan that has no verdict at all, as it was neither run nor included. */
static bool find_unjudged(const sp_plan *plan, const sp_verdicts *verdicts, char name[SP_PATH_SIZE])
{
    for (size_t d = 0; d < plan->duts.count; d++) {
        bool is_judged = false;
        sp_path_stem(name, plan->duts.items[d]);
        for (size_t i = 0; i < verdicts->check_count; i++)
            is_judged |= is_from(&verdicts->checks[i], name, true);
        if (!is_judged)
            return true;
    }
    return false;
}

/* A requirement that names no subject is about every design of the plan. */
static bool lacks_a_design(const sp_plan *plan, const sp_requirement *requirement,
                           const sp_verdicts *verdicts, char pattern[SP_PATTERN_SIZE],
                           char name[SP_PATH_SIZE])
{
    for (size_t p = 0; sp_requirement_pattern(requirement, p, pattern); p++)
        if (!scope_of(requirement, pattern) &&
            (kinds_of(pattern) == OF_DESIGNS || strcmp(pattern, "*") == 0))
            return find_unjudged(plan, verdicts, name);
    return false;
}

static void conclude(const sp_plan *plan, const sp_requirement *requirement,
                     const sp_verdicts *verdicts, json_t *evidence, sp_verdict *verdict)
{
    char pattern[SP_PATTERN_SIZE];
    evidence_state worst = PASSED;
    sp_verdict_set(verdict, SP_INCONCLUSIVE, "no evidence: it names no checks, proofs or targets");
    for (size_t p = 0; sp_requirement_pattern(requirement, p, pattern); p++) {
        unsigned scope = scope_of(requirement, pattern);
        size_t designs = scope & OF_DESIGNS ? requirement->designs.count : 0;
        size_t count = designs + (scope & OF_SCENARIOS ? requirement->scenarios.count : 0);
        for (size_t n = 0; n == 0 || n < count; n++) {
            char finding[SP_MESSAGE_SIZE];
            const char *name = n < designs ? requirement->designs.items[n]
                               : count     ? requirement->scenarios.items[n - designs]
                                           : NULL;
            evidence_state state = gather(verdicts, pattern, name, n < designs, evidence, finding);
            if (state <= worst)
                continue;
            worst = state;
            sp_verdict_set(verdict, state == FAILED ? SP_FAIL : SP_INCONCLUSIVE, "%s: %s%s%s: %s",
                           state == FAILED ? "not met" : "no evidence", pattern, name ? " of " : "",
                           name ? name : "", finding);
        }
    }
    char design[SP_PATH_SIZE];
    if (worst == PASSED && was_stopped(verdicts))
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "no evidence: the sign-off stopped half way");
    else if (worst == PASSED && lacks_a_design(plan, requirement, verdicts, pattern, design))
        sp_verdict_set(verdict, SP_INCONCLUSIVE, "no evidence: %s of %s: it was not run", pattern,
                       design);
    else if (worst == PASSED && json_array_size(evidence))
        sp_verdict_set(verdict, SP_PASS, "met: all its evidence passed");
}

static void judge(const sp_plan *plan, const sp_requirement *requirement, sp_verdicts *verdicts)
{
    char id[SP_PATTERN_SIZE];
    sp_format(id, sizeof id, "requirement.%s", requirement->id);
    sp_verdict verdict = {id, SP_LAYER_REQUIREMENTS, .law = requirement->text};
    json_t *evidence = json_array();
    conclude(plan, requirement, verdicts, evidence, &verdict);
    sp_verdicts_add(verdicts, &verdict);
    sp_waivers_mark(plan->waivers, verdicts);
    const char *waiver =
        verdicts->check_count ? verdicts->checks[verdicts->check_count - 1].waiver : NULL;
    const char *status = waiver                       ? "waived"
                         : verdict.outcome == SP_PASS ? "met"
                         : verdict.outcome == SP_FAIL ? "not met"
                                                      : "no evidence";
    sp_record_add(verdicts, "requirements",
                  json_pack("{s:o,s:o,s:s,s:o*,s:o}", "id", sp_json_text(requirement->id), "text",
                            sp_json_text(requirement->text), "status", status, "waiver",
                            sp_json_text(waiver), "evidence", evidence));
}

void sp_plan_judge_requirements(const sp_plan *plan, sp_verdicts *verdicts)
{
    sp_waivers_mark(plan->waivers, verdicts);
    for (size_t i = 0; i < plan->requirements.count; i++)
        judge(plan, &plan->requirements.items[i], verdicts);
    sp_waivers_apply(plan->waivers, verdicts);
}
