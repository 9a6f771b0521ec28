/* JUnit XML: a suite for each layer. An inconclusive check is an error, so that CI does not show it
 * green; one that did not run is skipped. */
#include "report/common.h"

static void write_case(FILE *out, const sp_report *report, const sp_verdict *check)
{
    static const char *const elements[] = {[SP_NOT_RUN] = "skipped",
                                           [SP_PASS] = NULL,
                                           [SP_INCONCLUSIVE] = "error",
                                           [SP_FAIL] = "failure"};
    sp_put(out, "    <testcase classname=\"");
    sp_put_escaped(out, check->subject ? check->subject : "switchproof");
    sp_put(out, "\" name=\"");
    sp_put_escaped(out, check->id);
    if (check->outcome == SP_PASS) {
        sp_put(out, "\"/>\n");
        return;
    }
    sp_put(out, "\"><%s message=\"", elements[check->outcome]);
    sp_put_escaped(out, check->message);
    char command[SP_COMMAND_SIZE] = "";
    if (check->outcome != SP_NOT_RUN)
        sp_repeat_command(report, check, command);
    sp_put_element(out, command[0] ? "\">To repeat it: " : "\">", command, "");
    sp_put(out, "</%s></testcase>\n", elements[check->outcome]);
}

static void write_counts(FILE *out, const size_t counts[SP_OUTCOMES])
{
    sp_put(out, "\" tests=\"%zu\" failures=\"%zu\" errors=\"%zu\" skipped=\"%zu\">\n",
           counts[0] + counts[1] + counts[2] + counts[3], counts[SP_FAIL], counts[SP_INCONCLUSIVE],
           counts[SP_NOT_RUN]);
}

bool sp_write_junit(FILE *out, const void *what)
{
    const sp_report *report = what;
    const sp_verdicts *verdicts = report->verdicts;
    size_t counts[SP_OUTCOMES];
    for (sp_outcome outcome = 0; (int)outcome < SP_OUTCOMES; outcome++)
        counts[outcome] = sp_verdicts_count(verdicts, outcome);
    sp_put(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"");
    sp_put_escaped(out, report->title);
    write_counts(out, counts);
    for (int layer = 0; layer <= SP_LAYERS; layer++) {
        if (!sp_tally_layer(verdicts, layer, counts))
            continue;
        sp_put(out, "  <testsuite name=\"%s", sp_layer_name(layer));
        write_counts(out, counts);
        for (size_t i = 0; i < verdicts->check_count; i++)
            if (verdicts->checks[i].layer == layer)
                write_case(out, report, &verdicts->checks[i]);
        sp_put(out, "  </testsuite>\n");
    }
    sp_put(out, "</testsuites>\n");
    return true;
}
