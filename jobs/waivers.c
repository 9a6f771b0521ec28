/* A waived verdict is not_run: it is no failure, and no evidence either. */
#include <string.h>

#include "base/text.h"
#include "formats/results/record.h"
#include "switchproof/targets.h"

bool sp_check_matches(const char *id, const char *pattern)
{
    size_t length = strlen(pattern);
    return length && pattern[length - 1] == '*' ? strncmp(id, pattern, length - 1) == 0
                                                : strcmp(id, pattern) == 0;
}

/* The subject of a DUT file is "STEM (TOP)" or "STEM (TOP, set N)", and that of our own RTL is
 * "TOP, 4 ports, ...". */
bool sp_verdict_is_of(const sp_verdict *verdict, const char *name)
{
    const char *subject = verdict->subject ? verdict->subject : "";
    const char *top = strstr(subject, ", set ") ? strchr(subject, '(') : strrchr(subject, '(');
    size_t length = strlen(name);
    if (top && strncmp(top + 1, name, length) == 0 &&
        (top[1 + length] == ')' || sp_starts_with(top + 1 + length, ", set ")))
        return true;
    if (strncmp(subject, name, length) != 0)
        return false;
    const char *rest = subject + length;
    return !*rest || sp_starts_with(rest, " (") ||
           (verdict->layer == SP_LAYER_RTL && sp_starts_with(rest, ", "));
}

static bool covers(const sp_check_waiver *waiver, const sp_verdict *verdict)
{
    /* A requirement is waived only by name, and never by a bare `*`. */
    if (verdict->layer == SP_LAYER_REQUIREMENTS && !sp_starts_with(waiver->check, "requirement."))
        return false;
    bool is_narrowed = waiver->design || waiver->scenario;
    return sp_check_matches(verdict->id, waiver->check) &&
           (!is_narrowed || (waiver->design && sp_verdict_is_of(verdict, waiver->design)) ||
            (waiver->scenario && sp_verdict_is_of(verdict, waiver->scenario)));
}

static void mark(const sp_check_waiver *waiver, sp_verdicts *verdicts)
{
    const char *reason = NULL;
    for (size_t i = 0; i < verdicts->check_count; i++) {
        sp_verdict *verdict = &verdicts->checks[i];
        if (verdict->outcome == SP_PASS || verdict->waiver || verdict->does_not_apply ||
            !covers(waiver, verdict))
            continue;
        reason = reason ? reason : sp_arena_text(&verdicts->storage, waiver->reason);
        if (!reason)
            return;
        verdict->waiver = reason;
        verdict->waived_outcome = verdict->outcome;
        verdict->outcome = SP_NOT_RUN;
    }
}

void sp_waivers_mark(sp_check_waivers waivers, sp_verdicts *verdicts)
{
    for (size_t i = 0; i < waivers.count; i++)
        mark(&waivers.items[i], verdicts);
}

static void caution_unused(const sp_check_waiver *waiver, sp_verdicts *verdicts)
{
    const char *nearest = NULL;
    size_t least = 4; /* a name that is further away is no slip of the hand */
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const char *id = verdicts->checks[i].id;
        size_t distance = sp_edit_distance(id, waiver->check);
        nearest = distance < least ? id : nearest;
        least = distance < least ? distance : least;
    }
    char text[SP_MESSAGE_SIZE];
    sp_format(text, sizeof text, "%s%sthe waiver of %s matches nothing that needs one",
              waiver->place ? waiver->place : "", waiver->place ? ": " : "", waiver->check);
    if (nearest && least)
        sp_append(text, sizeof text, "; did you mean '%s'?", nearest);
    sp_record_caution(verdicts, text);
}

void sp_waivers_apply(sp_check_waivers waivers, sp_verdicts *verdicts)
{
    sp_waivers_mark(waivers, verdicts);
    for (size_t w = 0; w < waivers.count; w++) {
        const sp_check_waiver *waiver = &waivers.items[w];
        json_int_t waived = 0;
        for (size_t i = 0; i < verdicts->check_count; i++)
            waived += verdicts->checks[i].waiver && covers(waiver, &verdicts->checks[i]);
        sp_record_add(verdicts, "waivers",
                      json_pack("{s:o,s:o,s:o*,s:o*,s:o*,s:I}", "check",
                                sp_json_text(waiver->check), "reason", sp_json_text(waiver->reason),
                                "design", sp_json_text(waiver->design), "scenario",
                                sp_json_text(waiver->scenario), "place",
                                sp_json_text(waiver->place), "waived", waived));
        if (!waived)
            caution_unused(waiver, verdicts);
    }
}

static bool is_listed(const json_t *texts, const char *text)
{
    for (size_t i = 0; i < json_array_size(texts); i++) {
        const char *each = json_string_value(json_array_get(texts, i));
        if (each && strcmp(each, text) == 0)
            return true;
    }
    return false;
}

/* Until lines and toggles have been counted, any waiver of coverage may still find its point. */
static void caution_unused_coverage(const sp_dut *dut, sp_verdicts *verdicts)
{
    bool is_counted = false;
    for (size_t i = 0; i < verdicts->check_count; i++)
        is_counted |= strcmp(verdicts->checks[i].id, "coverage.toggle") == 0;
    json_t *used = sp_record_list(verdicts, "used_coverage_waivers");
    for (size_t w = 0; is_counted && w < dut->coverage.waivers.count; w++) {
        sp_texts parts = dut->coverage.waivers.items[w].match;
        for (size_t p = 0; p < parts.count; p++) {
            char text[SP_MESSAGE_SIZE];
            sp_format(text, sizeof text,
                      "%s: the coverage waiver '%s' matches nothing that needs one",
                      dut->path ? dut->path : dut->top, parts.items[p]);
            if (!is_listed(used, parts.items[p]))
                sp_record_caution(verdicts, text);
        }
    }
    json_decref(used);
}

void sp_waivers_apply_design(const sp_dut *dut, sp_verdicts *verdicts)
{
    sp_waivers_apply(dut->waivers, verdicts);
    caution_unused_coverage(dut, verdicts);
}
