/* The checks on the page: those that went wrong, those that did not run, and all of them by layer.
 */
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "report/html/page.h"

enum { MOST_TROUBLES = 50, MOST_CASES = 100 };

static const char *figure_text(char text[SP_WORDS_SIZE], sp_real figure)
{
    double size = fabs(figure.value);
    sp_format(text, SP_WORDS_SIZE,
              !figure.known                ? ""
              : size >= 1e6 && size < 1e15 ? "%.0f"
                                           : "%.6g",
              figure.value);
    return text;
}

/* An exact check's allowance for rounding is not shown as a margin. */
static const char *margin_text(char text[SP_WORDS_SIZE], const sp_verdict *check)
{
    double margin = check->margin.value;
    double size = fmax(fabs(check->measured.value), fabs(check->expected.value));
    bool has_none = !check->margin.known || (margin >= 0 && margin <= 1e-6 * fmax(size, 1e-3));
    if (check->outcome == SP_PASS && has_none && check->measured.known && check->expected.known &&
        fabs(check->measured.value - check->expected.value) <= 1e-8 * size)
        return "exact";
    sp_format(text, SP_WORDS_SIZE,
              !check->margin.known                         ? ""
              : has_none                                   ? "0"
              : fabs(margin) >= 1e3 && fabs(margin) < 1e15 ? "%+.0f"
                                                           : "%+.3g",
              margin);
    return text;
}

void sp_cells_of_figures(sp_listing *listing, const sp_verdict *check)
{
    char text[SP_WORDS_SIZE];
    sp_cell_text(listing, figure_text(text, check->measured));
    sp_cell_text(listing, figure_text(text, check->expected));
}

void sp_cell_margin(sp_listing *listing, const sp_verdict *check)
{
    char text[SP_WORDS_SIZE];
    sp_cell_text(listing, margin_text(text, check));
}

/* Writes a check's message without its repeat command, which is shown separately. */
static void write_finding(FILE *out, const sp_verdict *check, const char *command)
{
    char text[SP_MESSAGE_SIZE];
    const char *line = strstr(check->message, "\nrepeat: ");
    const char *rest = line ? strchr(line + 1, '\n') : NULL;
    bool is_shown = line && strstr(line, command);
    sp_format(text, sizeof text, "%.*s", is_shown ? (int)(line - check->message) : SP_MESSAGE_SIZE,
              check->message);
    sp_put_element(out, "<p class=finding>", text, "</p>");
    if (check->measured.known && check->expected.known) {
        char words[SP_WORDS_SIZE];
        sp_put(out, "<p>Measured %s", figure_text(words, check->measured));
        sp_put(out, ", expected %s", figure_text(words, check->expected));
        sp_put(out, check->margin.known ? ", margin %s</p>" : "</p>", margin_text(words, check));
    }
    if (command[0])
        sp_put_element(out, "<p class=repeat>To repeat it: <code>", command, "</code></p>");
    if (is_shown && rest)
        sp_put_element(out, "<pre>", rest + 1, "</pre>");
}

static void write_trouble(FILE *out, const sp_report *report, const sp_verdict *check)
{
    char command[SP_COMMAND_SIZE];
    sp_repeat_command(report, check, command);
    const char *name = sp_outcome_names[check->outcome];
    sp_put(out, "<div class=\"trouble %s\"><p><span class=\"mark %s\">%s</span> ", name, name,
           sp_outcome_words[check->outcome]);
    sp_put_element(out, "<code>", check->id, "</code> ");
    sp_put_element(out, "<b>", check->subject, "</b>");
    sp_put_element(out, "<p class=quiet>", check->law, "</p>");
    write_finding(out, check, command);
    sp_put(out, "</div>\n");
}

void sp_page_troubles(FILE *out, const sp_report *report)
{
    const sp_verdicts *verdicts = report->verdicts;
    size_t count = 0;
    for (size_t k = 0; sp_outcome_is_problem(sp_outcomes_worst_first[k]); k++) {
        sp_outcome outcome = sp_outcomes_worst_first[k];
        for (size_t i = 0; i < verdicts->check_count; i++) {
            /* A requirement has its own table. */
            if (verdicts->checks[i].outcome != outcome ||
                verdicts->checks[i].layer == SP_LAYER_REQUIREMENTS)
                continue;
            if (!count)
                sp_put(out, "<h2>What went wrong</h2>\n");
            if (count++ < MOST_TROUBLES)
                write_trouble(out, report, &verdicts->checks[i]);
        }
    }
    if (count > MOST_TROUBLES)
        sp_put(out, "<p>And %zu more, which report.json has.</p>\n", count - MOST_TROUBLES);
}

/* The cases of one check. */
typedef struct {
    const sp_verdict *closest; /* among the worst outcomes, the case nearest to its limit */
    size_t count, ran;
    const sp_verdict *gap; /* the first case that should have run, and did not */
} cases;

static bool is_same_check(const sp_verdict *a, const sp_verdict *b)
{
    return !a->does_not_apply && a->layer == b->layer && strcmp(a->id, b->id) == 0;
}

static double room_of(const sp_verdict *check)
{
    double size = fmax(fabs(check->measured.value), fabs(check->expected.value));
    return check->margin.known && size > 0 ? check->margin.value / size : INFINITY;
}

/* A waived case is shown in place of any that passed. */
static int rank_of(const sp_verdict *check)
{
    return check->waiver ? 2 * sp_outcome_rank(SP_PASS) + 1 : 2 * sp_outcome_rank(check->outcome);
}

/* Gathers a check's cases, or none if this is not its first verdict. The search for an earlier one
 * stops at the nearest, so a long list of a few checks costs little. */
static cases cases_from(const sp_verdicts *verdicts, const sp_verdict *first)
{
    cases found = {first, 0, 0, NULL};
    if (first->does_not_apply)
        return found;
    for (const sp_verdict *check = first; check > verdicts->checks;)
        if (is_same_check(--check, first))
            return found;
    for (const sp_verdict *check = first; check < verdicts->checks + verdicts->check_count;
         check++) {
        if (!is_same_check(check, first))
            continue;
        found.count++;
        found.ran += !sp_verdict_is_gap(check);
        found.gap = !found.gap && sp_verdict_is_gap(check) ? check : found.gap;
        if (rank_of(check) > rank_of(found.closest) ||
            (rank_of(check) == rank_of(found.closest) && room_of(check) < room_of(found.closest)))
            found.closest = check;
    }
    return found;
}

void sp_page_not_checked(FILE *out, const sp_report *report)
{
    const sp_verdicts *verdicts = report->verdicts;
    char layers[SP_WORDS_SIZE] = "";
    size_t count = verdicts->not_checked_count;
    sp_put(out, "<h2>What was not checked</h2>\n<ul>\n");
    for (size_t i = 0; i < verdicts->not_checked_count; i++)
        sp_put_element(out, "<li>", verdicts->not_checked[i], "</li>\n");
    /* A sweep runs layers 1 and 2, but lists only what they concluded. */
    for (int layer = report->sweep ? 3 : 1; layer <= SP_LAYERS; layer++)
        if (!sp_tally_layer(verdicts, layer, (size_t[SP_OUTCOMES]){0}))
            sp_append(layers, sizeof layers, "%s%s", layers[0] ? ", " : "", sp_layer_name(layer));
    if (layers[0])
        sp_put(out, "<li>Layers that were not run: %s.</li>\n", layers);
    sp_put(out, "</ul><ul class=columns>\n");
    for (size_t i = 0; i < verdicts->check_count; i++) {
        const sp_verdict *check = &verdicts->checks[i];
        cases found = cases_from(verdicts, check);
        if (!found.gap)
            continue;
        sp_put_element(out, "<li><code>", check->id, "</code>");
        if (found.ran && found.gap->subject)
            sp_put_element(out, " of ", found.gap->subject, "");
        if (found.ran && found.count - found.ran > 1)
            sp_put(out, " and %zu more", found.count - found.ran - 1);
        sp_put_element(out, ": ", found.gap->message, "</li>\n");
        count++;
    }
    sp_put(out, "%s</ul>\n",
           count || layers[0] ? "" : "<li>Every check that applies was run.</li>");
}

/* The worst come first, so that shortening the list hides only the best. */
static void write_cases(FILE *out, const sp_verdicts *verdicts, const sp_verdict *first,
                        cases found)
{
    sp_listing listing = SP_LISTING("!", "case", ">measured", ">expected", ">margin", "finding");
    size_t shown = 0;
    for (size_t k = 0; k < SP_OUTCOMES; k++) {
        sp_outcome outcome = sp_outcomes_worst_first[k];
        for (const sp_verdict *check = first;
             check < verdicts->checks + verdicts->check_count && shown < MOST_CASES; check++) {
            if (check->outcome != outcome || !is_same_check(check, first))
                continue;
            sp_cell_text(&listing, sp_verdict_word(check));
            sp_cell_text(&listing, check->subject);
            sp_cells_of_figures(&listing, check);
            sp_cell_margin(&listing, check);
            sp_cell_text(&listing, check->message);
            shown++;
        }
    }
    sp_put(out,
           "<tr class=cases><td><td colspan=4><details><summary>%zu of %zu cases ran</summary>",
           found.ran, found.count);
    sp_listing_html(out, shown < found.count ? "The first of them; report.json has all" : NULL,
                    &listing);
    sp_put(out, "</details>\n");
}

static void write_check(FILE *out, const sp_verdicts *verdicts, const sp_verdict *first,
                        cases found)
{
    const sp_verdict *check = found.closest;
    char text[SP_MESSAGE_SIZE];
    sp_put(out, "<tbody><tr><td class=\"mark %s\">%s<td>",
           check->waiver ? "waived" : sp_outcome_names[check->outcome], sp_verdict_word(check));
    sp_put_element(out, "<code>", check->id, "</code> ");
    sp_put_element(out, "", check->law, "<br><span class=quiet>");
    if (check->subject)
        sp_put_element(out, "", check->subject, ": ");
    sp_format(text, sizeof text, "%.*s", (int)strcspn(check->message, "\n"), check->message);
    sp_put_element(out, "", text, "</span>");
    sp_put(out, "<td class=n>%s", figure_text(text, check->measured));
    sp_put(out, "<td class=n>%s", figure_text(text, check->expected));
    sp_put(out, "<td class=n>%s\n", margin_text(text, check));
    if (found.count > 1)
        write_cases(out, verdicts, first, found);
}

void sp_page_checks(FILE *out, const sp_verdicts *verdicts)
{
    if (verdicts->check_count)
        sp_put(out,
               "<h2>Every check</h2>\n<p class=quiet>The margin is how far the measured figure "
               "is inside its limit, in the same unit. A check with several cases shows its "
               "worst.</p>\n");
    for (int layer = 0; layer <= SP_LAST_LAYER; layer++) {
        if (!sp_tally_layer(verdicts, layer, (size_t[SP_OUTCOMES]){0}))
            continue;
        sp_put(out,
               "<h3>%s</h3>\n<table class=checks><thead><tr><th><th>Check, law and finding"
               "<th class=n>measured<th class=n>expected<th class=n>margin\n",
               sp_layer_name(layer));
        for (size_t i = 0; i < verdicts->check_count; i++) {
            const sp_verdict *check = &verdicts->checks[i];
            cases found = check->layer == layer ? cases_from(verdicts, check) : (cases){0};
            if (found.count)
                write_check(out, verdicts, check, found);
        }
        sp_put(out, "</table>\n");
    }
}
