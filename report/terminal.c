/* Verdicts and metrics for a terminal. */
#include <string.h>

#include "report/common.h"

enum { ROWS = 5 };

static void print_line(FILE *out, const char *label, const char *text)
{
    sp_put(out, "%-11s ", label);
    sp_put_plain(out, text);
    sp_put(out, "\n");
}

void sp_print_metrics(FILE *out, const sp_metrics *metrics)
{
    sp_describe_metrics(metrics, out, print_line);
    sp_put(out, "\n");
    sp_list_nodes(out, &metrics->graph, SP_MOST_RANKS, sp_listing_print);
    sp_list_fabric(out, metrics, ROWS, sp_listing_print);
}

static void print_outcome(FILE *out, sp_outcome outcome, int width, bool colour)
{
    static const char *const colours[] = {[SP_NOT_RUN] = "\033[2m",
                                          [SP_PASS] = "\033[32m",
                                          [SP_INCONCLUSIVE] = "\033[33m",
                                          [SP_FAIL] = "\033[1;31m"};
    sp_put(out, "%s%-*s%s", colour ? colours[outcome] : "", width, sp_outcome_words[outcome],
           colour ? "\033[0m" : "");
}

static bool is_shown(const sp_verdict *check, bool brief)
{
    return !brief || sp_outcome_is_problem(check->outcome);
}

static int wider(int width, const char *text)
{
    return (int)strlen(text) > width ? (int)strlen(text) : width;
}

/* Returns whether there was any. */
static bool print_checks(FILE *out, const sp_verdicts *verdicts, bool brief, bool colour)
{
    const sp_verdict *end = verdicts->checks + verdicts->check_count;
    int word_width = 0;
    int id_width = 0;
    for (const sp_verdict *check = verdicts->checks; check < end; check++) {
        if (!is_shown(check, brief))
            continue;
        word_width = wider(word_width, sp_outcome_words[check->outcome]);
        id_width = wider(id_width, check->id);
    }
    for (const sp_verdict *check = verdicts->checks; check < end; check++) {
        if (!is_shown(check, brief))
            continue;
        print_outcome(out, check->outcome, word_width, colour);
        sp_put(out, "  %-*s  %s", id_width, check->id, check->subject ? "[" : "");
        sp_put_plain(out, check->subject);
        sp_put(out, "%s", check->subject ? "] " : "");
        sp_put_plain(out, check->message);
        sp_put(out, "\n");
    }
    return word_width;
}

void sp_print_verdicts(FILE *out, const sp_verdicts *verdicts, bool brief, bool colour)
{
    if (brief)
        sp_list_layers(out, verdicts, sp_listing_print);
    if (print_checks(out, verdicts, brief, colour))
        sp_put(out, "\n");
    for (size_t i = 0; i < verdicts->not_checked_count; i++) {
        sp_put(out, "%s  - ", i ? "" : "Not checked:\n");
        sp_put_plain(out, verdicts->not_checked[i]);
        sp_put(out, i + 1 < verdicts->not_checked_count ? "\n" : "\n\n");
    }
    print_outcome(out, sp_verdicts_overall(verdicts), 0, colour);
    sp_put(out, ": %zu passed, %zu failed, %zu inconclusive, %zu not run\n",
           sp_verdicts_count(verdicts, SP_PASS), sp_verdicts_count(verdicts, SP_FAIL),
           sp_verdicts_count(verdicts, SP_INCONCLUSIVE), sp_verdicts_count(verdicts, SP_NOT_RUN));
}
