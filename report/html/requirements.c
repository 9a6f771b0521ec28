/* What is being signed: the requirements with their evidence, the targets, and the waivers. */
#include <string.h>

#include "base/text.h"
#include "formats/results/record.h"
#include "report/html/page.h"

enum { MOST_SUBJECTS = 3, MOST_ROWS = 200 };

/* The style of a requirement's status, or of the verdict of its evidence. */
static const char *style_of(const char *status)
{
    static const char *const styles[][2] = {
        {"met", "pass"}, {"not met", "fail"}, {"no evidence", "inconclusive"}};
    for (size_t i = 0; i < SP_LENGTH(styles); i++)
        if (strcmp(status, styles[i][0]) == 0)
            return styles[i][1];
    return status;
}

static void write_subjects(FILE *out, const sp_verdicts *verdicts, const json_t *evidence)
{
    const json_t *subjects = json_object_get(evidence, "subjects");
    size_t count = json_array_size(subjects);
    if (!count && *sp_text_at(evidence, "of"))
        sp_put_element(out, " of <b>", sp_text_at(evidence, "of"), "</b>");
    for (size_t i = 0; i < count && i < MOST_SUBJECTS; i++) {
        char parameters[SP_MESSAGE_SIZE];
        const char *name = json_string_value(json_array_get(subjects, i));
        sp_put_element(out, i ? "; <b>" : " of <b>", name, "</b>");
        if (*sp_parameters_of(verdicts, name, parameters))
            sp_put_element(out, " at ", parameters, "");
    }
    if (count > MOST_SUBJECTS)
        sp_put(out, " and %zu more", count - MOST_SUBJECTS);
}

static void write_evidence(FILE *out, const sp_verdicts *verdicts, const json_t *evidence)
{
    json_int_t cases = json_integer_value(json_object_get(evidence, "cases"));
    json_int_t passed = json_integer_value(json_object_get(evidence, "passed"));
    sp_put(out, "<li><span class=\"mark %s\"></span>", sp_text_at(evidence, "verdict"));
    sp_put_element(out, "<code>", sp_text_at(evidence, "check"), "</code>");
    write_subjects(out, verdicts, evidence);
    sp_put(out, "<br><span class=quiet>");
    if (cases > 1)
        sp_put(out, "%lld of %lld cases passed%s", passed, cases, passed < cases ? "; " : "");
    if (cases <= 1 || passed < cases)
        sp_put_escaped(out, sp_text_at(evidence, "finding"));
    sp_put(out, "</span>\n");
}

void sp_page_requirements(FILE *out, const sp_verdicts *verdicts)
{
    json_t *all = sp_record_list(verdicts, "requirements");
    if (json_array_size(all))
        sp_put(out, "<h2>Requirements</h2>\n<table class=requirements><thead><tr><th>Status"
                    "<th>Requirement<th>Evidence<tbody>\n");
    for (size_t i = 0; i < json_array_size(all); i++) {
        const json_t *each = json_array_get(all, i);
        const json_t *evidence = json_object_get(each, "evidence");
        const char *status = sp_text_at(each, "status");
        sp_put(out, "<tr><td class=\"mark %s\">%s", style_of(status), status);
        sp_put_element(out, "<td><b>", sp_text_at(each, "id"), "</b> ");
        sp_put_escaped(out, sp_text_at(each, "text"));
        if (*sp_text_at(each, "waiver"))
            sp_put_element(out, "<br><span class=quiet>Waived: ", sp_text_at(each, "waiver"),
                           "</span>");
        sp_put(out, "<td><ul>%s", json_array_size(evidence) ? "" : "<li>The plan names none.");
        for (size_t e = 0; e < json_array_size(evidence); e++)
            write_evidence(out, verdicts, json_array_get(evidence, e));
        sp_put(out, "</ul>\n");
    }
    if (json_array_size(all))
        sp_put(out, "</table>\n");
    json_decref(all);
}

void sp_page_targets(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("!", "`Figure", "of", "measured, and the target");
    size_t rows = 0;
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        if (check->layer != SP_LAYER_TARGETS || rows++ >= MOST_ROWS)
            continue;
        const char *dot = strchr(check->id, '.');
        sp_cell_text(&listing, sp_verdict_word(check));
        sp_cell_text(&listing, dot ? dot + 1 : check->id);
        sp_cell_text(&listing, check->subject);
        sp_cell_text(&listing, check->message);
    }
    if (rows)
        sp_put(out, "<h2>Targets</h2>\n");
    sp_listing_html(out, rows > MOST_ROWS ? "The first of them; report.json has all" : NULL,
                    &listing);
}

void sp_page_waivers(FILE *out, const sp_verdicts *verdicts)
{
    sp_listing listing = SP_LISTING("!Outcome", "`Waived check", "of", "finding");
    size_t rows = 0;
    if (!sp_has_entries(verdicts, "waivers"))
        return;
    sp_put(out, "<h2>Waivers</h2>\n");
    sp_list_waivers(out, verdicts, false, sp_listing_html);
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        if (!check->waiver || rows++ >= MOST_ROWS)
            continue;
        sp_cell_text(&listing, sp_outcome_words[check->waived_outcome]);
        sp_cell_text(&listing, check->id);
        sp_cell_text(&listing, check->subject);
        sp_cell(&listing, "%.*s", (int)strcspn(check->message, "\n"), check->message);
    }
    sp_listing_html(out, rows > MOST_ROWS ? "The first of them; report.json has all" : NULL,
                    &listing);
}
