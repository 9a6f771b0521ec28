/* Verdicts and metrics for a terminal. */
#include "report/common.h"

static void print_line(FILE *out, const char *label, const char *text)
{
    sp_put(out, "%-11s %s\n", label, text);
}

void sp_print_metrics(FILE *out, const sp_metrics *metrics)
{
    sp_describe_metrics(metrics, out, print_line);
    sp_put(out, "\n");
    sp_print_graph_nodes(out, &metrics->graph);
}

static void print_outcome(FILE *out, sp_outcome outcome, int width, bool colour)
{
    static const char *const words[] = {"not run", "PASS", "INCONCLUSIVE", "FAIL"};
    static const char *const colours[] = {"\033[2m", "\033[32m", "\033[33m", "\033[1;31m"};
    sp_put(out, "%s%-*s%s", colour ? colours[outcome] : "", width, words[outcome],
           colour ? "\033[0m" : "");
}

static void print_check(FILE *out, const sp_verdict *check, bool colour)
{
    print_outcome(out, check->outcome, 7, colour);
    sp_put(out, " %-35s ", check->id);
    if (check->subject)
        sp_put(out, "[%s] ", check->subject);
    sp_put(out, "%s\n", check->message);
}

static void print_layers(FILE *out, const sp_verdicts *verdicts)
{
    sp_put(out, "%-14s %7s %7s %13s %8s\n", "Layer", "passed", "failed", "inconclusive", "not run");
    for (int layer = 0; layer <= SP_LAYERS; layer++) {
        size_t counts[4];
        if (sp_tally_layer(verdicts, layer, counts))
            sp_put(out, "%-14s %7zu %7zu %13zu %8zu\n", sp_layer_name(layer), counts[SP_PASS],
                   counts[SP_FAIL], counts[SP_INCONCLUSIVE], counts[SP_NOT_RUN]);
    }
}

void sp_print_verdicts(FILE *out, const sp_verdicts *verdicts, bool brief, bool colour)
{
    if (brief)
        print_layers(out, verdicts);
    for (size_t i = 0; i < verdicts->check_count; i++)
        if (!brief || verdicts->checks[i].outcome > SP_PASS)
            print_check(out, &verdicts->checks[i], colour);
    if (verdicts->not_checked_count)
        sp_put(out, "\nNot checked:\n");
    for (size_t i = 0; i < verdicts->not_checked_count; i++)
        sp_put(out, "  - %s\n", verdicts->not_checked[i]);
    sp_put(out, "\n");
    print_outcome(out, sp_verdicts_overall(verdicts), 0, colour);
    sp_put(out, ": %zu passed, %zu failed, %zu inconclusive, %zu not run\n",
           sp_verdicts_count(verdicts, SP_PASS), sp_verdicts_count(verdicts, SP_FAIL),
           sp_verdicts_count(verdicts, SP_INCONCLUSIVE), sp_verdicts_count(verdicts, SP_NOT_RUN));
}
