/* One self-contained page: the verdict, what went wrong, what was not checked, then every check. */
#include <inttypes.h>
#include <string.h>

#include "report/common.h"

static const char style[] =
    "body{font:15px/1.45 system-ui,sans-serif;color:#1c2430;max-width:76em;margin:2em "
    "auto;padding:0 1em}"
    "h1{font-size:1.6em;margin:0 0 .5em}h2{font-size:1.2em;margin:1.8em 0 .5em}"
    "table{border-collapse:collapse;width:100%}table.narrow{width:auto}"
    "th,td{text-align:left;vertical-align:top;padding:.3em .8em .3em 0;border-bottom:1px solid "
    "#dde2e8}"
    "th{color:#55606e;font-weight:600}.n{text-align:right;white-space:nowrap;font-variant-numeric:"
    "tabular-nums}"
    ".text{white-space:pre-wrap;overflow-wrap:anywhere}code{font-size:.92em}"
    ".banner{padding:.8em 1em;border-left:.5em solid;background:#f4f6f8}.banner "
    "b{font-size:1.5em;margin-right:.6em}"
    ".banner "
    "span{color:#1c2430}.pass{color:#16692f}.fail{color:#b3261e}.inconclusive{color:#8a5a00}"
    ".not_run,.law{color:#66707c}td.pass,td.fail,td.inconclusive{font-weight:700}td.not_run{white-"
    "space:nowrap}"
    "summary{cursor:pointer;padding:.3em 0;border-top:1px solid #dde2e8}details table{margin:0 0 "
    "1em}"
    "summary b{display:inline-block;min-width:5em}";

static const char *const words[] = {"not run", "PASS", "INCONCLUSIVE", "FAIL"};

static void write_element(FILE *out, const char *open, const char *text, const char *close)
{
    sp_put(out, "%s", open);
    sp_put_escaped(out, text);
    sp_put(out, "%s", close);
}

static void write_number(FILE *out, sp_real number)
{
    sp_put(out, number.known ? "<td class=n>%.8g</td>" : "<td></td>", number.value);
}

static void write_head_row(FILE *out)
{
    sp_put(out, "<table><tr><th>Verdict</th><th>Case</th><th class=n>Measured</th>"
                "<th class=n>Expected</th><th>Finding</th></tr>\n");
}

static void write_row(FILE *out, const sp_verdict *check, bool with_id)
{
    sp_put(out, "<tr><td class=%s>%s</td><td>", sp_outcome_names[check->outcome],
           words[check->outcome]);
    if (with_id)
        write_element(out, "<code>", check->id, "</code><br>");
    write_element(out, "", check->subject, "</td>");
    write_number(out, check->measured);
    write_number(out, check->expected);
    write_element(out, "<td class=text>", check->message, "</td></tr>\n");
}

static void write_verdict(FILE *out, const sp_report *report)
{
    const sp_verdicts *verdicts = report->verdicts;
    sp_outcome overall = sp_verdicts_overall(verdicts);
    sp_put(out,
           "<p class=\"banner %s\"><b>%s</b> <span>%zu passed, %zu failed, %zu inconclusive, %zu "
           "not run</span></p>\n",
           sp_outcome_names[overall], words[overall], sp_verdicts_count(verdicts, SP_PASS),
           sp_verdicts_count(verdicts, SP_FAIL), sp_verdicts_count(verdicts, SP_INCONCLUSIVE),
           sp_verdicts_count(verdicts, SP_NOT_RUN));
    if (report->command)
        write_element(out, "<p>To repeat it: <code>", report->command, "</code></p>\n");
    sp_put(out,
           "<table class=narrow><tr><th>Layer</th><th class=n>Passed</th><th class=n>Failed</th>"
           "<th class=n>Inconclusive</th><th class=n>Not run</th></tr>\n");
    for (int layer = 0; layer <= SP_LAYERS; layer++) {
        size_t counts[4];
        if (sp_tally_layer(verdicts, layer, counts))
            sp_put(
                out,
                "<tr><td><a href=\"#layer%d\">%s</a></td><td class=n>%zu</td><td class=n>%zu</td>"
                "<td class=n>%zu</td><td class=n>%zu</td></tr>\n",
                layer, sp_layer_name(layer), counts[SP_PASS], counts[SP_FAIL],
                counts[SP_INCONCLUSIVE], counts[SP_NOT_RUN]);
    }
    sp_put(out, "</table>\n");
}

static void write_troubles(FILE *out, const sp_verdicts *verdicts)
{
    if (!sp_verdicts_count(verdicts, SP_FAIL) && !sp_verdicts_count(verdicts, SP_INCONCLUSIVE))
        return;
    sp_put(out, "<h2>What went wrong</h2>\n");
    write_head_row(out);
    for (sp_outcome outcome = SP_FAIL; outcome > SP_PASS; outcome--)
        for (size_t i = 0; i < verdicts->check_count; i++)
            if (verdicts->checks[i].outcome == outcome)
                write_row(out, &verdicts->checks[i], true);
    sp_put(out, "</table>\n");
}

static void write_not_checked(FILE *out, const sp_verdicts *verdicts)
{
    sp_put(out, "<h2>What was not checked</h2>\n<ul>\n");
    for (int layer = 1; layer <= SP_LAYERS; layer++) {
        size_t counts[4];
        if (!sp_tally_layer(verdicts, layer, counts))
            sp_put(out, "<li>The layer \"%s\" was not asked for.</li>\n", sp_layer_name(layer));
    }
    for (size_t i = 0; i < verdicts->not_checked_count; i++)
        write_element(out, "<li>", verdicts->not_checked[i], "</li>\n");
    for (size_t i = 0; i < verdicts->check_count; i++) {
        if (!sp_never_ran(verdicts, i))
            continue;
        write_element(out, "<li><code>", verdicts->checks[i].id, "</code>: ");
        write_element(out, "", verdicts->checks[i].message, "</li>\n");
    }
    sp_put(out, "</ul>\n");
}

static void write_pair(FILE *out, const char *label, const char *text)
{
    write_element(out, "<tr><th>", label, "</th>");
    write_element(out, "<td class=text>", text, "</td></tr>\n");
}

static void write_metrics(FILE *out, const sp_metrics *metrics)
{
    sp_put(out, "<h2>Metrics</h2>\n<table>\n");
    sp_describe_metrics(metrics, out, write_pair);
    for (size_t i = 0; i < metrics->scenario.warnings.count; i++)
        write_pair(out, "Warning", metrics->scenario.warnings.items[i]);
    sp_put(out, "</table>\n");
}

static void write_facts(FILE *out, const sp_verdicts *verdicts)
{
    if (!verdicts->fact_count)
        return;
    sp_put(out, "<h2>Record</h2>\n<table>\n");
    for (const sp_fact *fact = verdicts->facts; fact < verdicts->facts + verdicts->fact_count;
         fact++) {
        char number[32];
        if (fact->count.known)
            (void)snprintf(number, sizeof number, "%" PRIu64, fact->count.value);
        else
            (void)snprintf(number, sizeof number, "%.6g", fact->real.value);
        write_pair(out, fact->key, fact->text ? fact->text : number);
    }
    sp_put(out, "</table>\n");
}

/* One check with all its cases, folded unless something went wrong. */
static void write_check(FILE *out, const sp_verdicts *verdicts, const sp_verdict *first)
{
    const sp_verdict *end = verdicts->checks + verdicts->check_count;
    sp_outcome worst = SP_NOT_RUN;
    size_t ran = 0;
    for (const sp_verdict *check = verdicts->checks; check < end; check++) {
        if (strcmp(check->id, first->id) != 0)
            continue;
        if (check < first)
            return;
        worst = check->outcome > worst ? check->outcome : worst;
        ran += check->outcome != SP_NOT_RUN;
    }
    sp_put(out, "<details%s><summary><b class=%s>%s</b> ", worst > SP_PASS ? " open" : "",
           sp_outcome_names[worst], words[worst]);
    write_element(out, "<code>", first->id, "</code> ");
    write_element(out, "<span class=law>", first->law, "");
    sp_put(out, " (%zu %s)</span></summary>\n", ran, ran == 1 ? "case" : "cases");
    write_head_row(out);
    for (const sp_verdict *check = first; check < end; check++)
        if (strcmp(check->id, first->id) == 0)
            write_row(out, check, false);
    sp_put(out, "</table></details>\n");
}

void sp_write_html(FILE *out, const void *what)
{
    const sp_report *report = what;
    const sp_verdicts *verdicts = report->verdicts;
    sp_put(out, "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
                "<meta name=viewport content=\"width=device-width\">\n");
    write_element(out, "<title>", report->title, "</title>\n");
    sp_put(out, "<style>%s</style></head><body>\n", style);
    write_element(out, "<h1>", report->title, "</h1>\n");
    write_verdict(out, report);
    write_troubles(out, verdicts);
    write_not_checked(out, verdicts);
    if (report->metrics)
        write_metrics(out, report->metrics);
    for (int layer = 0; layer <= SP_LAYERS; layer++) {
        size_t counts[4];
        if (sp_tally_layer(verdicts, layer, counts))
            sp_put(out, "<h2 id=layer%d>%s</h2>\n", layer, sp_layer_name(layer));
        for (size_t i = 0; i < verdicts->check_count; i++)
            if (verdicts->checks[i].layer == layer)
                write_check(out, verdicts, &verdicts->checks[i]);
    }
    write_facts(out, verdicts);
    sp_put(out, "</body></html>\n");
}
