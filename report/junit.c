/* JUnit XML: a suite for each layer. An inconclusive check is an error, so that CI does not show it
 * green; one that did not run or is waived is skipped, and one that does not apply is left out. The
 * record is in the properties of the first suite. */
#include <stdlib.h>

#include "formats/results/record.h"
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
    if (check->waiver) {
        sp_put_element(out, "waived: ", check->waiver, "; it was ");
        sp_put(out, "%s: ", sp_outcome_names[check->waived_outcome]);
    }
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

/* Each member of the record is a property. A list or a map is given as JSON. */
static bool write_record(FILE *out, const sp_verdicts *verdicts)
{
    const char *name;
    json_t *value;
    bool ok = true;
    json_t *record = sp_record_json(verdicts, true);
    if (!record)
        return !verdicts->entry_count;
    sp_put(out, "    <properties>\n");
    json_object_foreach (record, name, value) {
        char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(15));
        ok = ok && text;
        sp_put(out, "      <property name=\"%s", name);
        sp_put_element(out, "\" value=\"", json_is_string(value) ? json_string_value(value) : text,
                       "\"/>\n");
        free(text);
    }
    sp_put(out, "    </properties>\n");
    json_decref(record);
    return ok;
}

bool sp_write_junit(FILE *out, const void *what)
{
    const sp_report *report = what;
    const sp_verdicts *verdicts = report->verdicts;
    size_t counts[SP_OUTCOMES];
    for (sp_outcome outcome = 0; (int)outcome < SP_OUTCOMES; outcome++)
        counts[outcome] = sp_verdicts_count(verdicts, outcome);
    for (size_t i = 0; i < verdicts->check_count; i++)
        counts[SP_NOT_RUN] -= verdicts->checks[i].does_not_apply;
    bool ok = true;
    size_t suites = 0;
    sp_put(out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"");
    sp_put_escaped(out, report->title);
    write_counts(out, counts);
    for (int layer = 0; layer <= SP_LAST_LAYER; layer++) {
        if (!sp_tally_layer(verdicts, layer, counts))
            continue;
        sp_put(out, "  <testsuite name=\"%s", sp_layer_name(layer));
        write_counts(out, counts);
        if (!suites++)
            ok = write_record(out, verdicts);
        for (size_t i = 0; i < verdicts->check_count; i++)
            if (verdicts->checks[i].layer == layer && !verdicts->checks[i].does_not_apply)
                write_case(out, report, &verdicts->checks[i]);
        sp_put(out, "  </testsuite>\n");
    }
    sp_put(out, "</testsuites>\n");
    return ok;
}
