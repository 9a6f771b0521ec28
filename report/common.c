#include "report/common.h"

#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/results/record.h"

enum { MOST_FILES = 3 };

const sp_outcome sp_outcomes_worst_first[SP_OUTCOMES] = {SP_FAIL, SP_INCONCLUSIVE, SP_PASS,
                                                         SP_NOT_RUN};

const char *const sp_outcome_words[] = {[SP_NOT_RUN] = "not run",
                                        [SP_PASS] = "PASS",
                                        [SP_INCONCLUSIVE] = "INCONCLUSIVE",
                                        [SP_FAIL] = "FAIL",
                                        NULL};

void sp_put(FILE *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(out, format, arguments);
    va_end(arguments);
}

/* True for invalid UTF-8, a control character, or one of the two code points that XML forbids. */
static bool is_unfit(const char *text, size_t length)
{
    const unsigned char *bytes = (const unsigned char *)text;
    return !length || (bytes[0] < ' ' && !strchr("\t\n", *text)) || bytes[0] == 0x7f ||
           (bytes[0] == 0xc2 && bytes[1] < 0xa0) ||
           (bytes[0] == 0xef && bytes[1] == 0xbf && bytes[2] >= 0xbe);
}

static void put_text(FILE *out, const char *text, const char *by_number)
{
    while (text && *text) {
        size_t length = sp_utf8_length(text);
        if (strchr(by_number, *text))
            sp_put(out, "&#%d;", *text);
        else if (is_unfit(text, length))
            sp_put(out, "?");
        else
            (void)fwrite(text, 1, length, out);
        text += length ? length : 1;
    }
}

void sp_put_escaped(FILE *out, const char *text)
{
    put_text(out, text, "&<>\"'\n");
}

void sp_put_plain(FILE *out, const char *text)
{
    put_text(out, text, "");
}

void sp_put_element(FILE *out, const char *open, const char *text, const char *close)
{
    sp_put(out, "%s", open);
    sp_put_escaped(out, text);
    sp_put(out, "%s", close);
}

bool sp_write_in(const char *directory, const sp_report_file *files, size_t count, const void *what,
                 sp_error *error)
{
    sp_output outputs[MOST_FILES];
    size_t opened = 0;
    bool ok = sp_directory_make(directory, error);
    for (; ok && opened < count; opened++) {
        char path[SP_PATH_SIZE];
        if (!sp_path_join(path, directory, files[opened].name, error) ||
            !sp_output_open(&outputs[opened], path, error))
            break;
        FILE *out = outputs[opened].stream;
        ok = files[opened].write(out, what) || ferror(out) ||
             sp_fail(error, "%s: out of memory", path);
    }
    if (ok && opened == count)
        return sp_outputs_commit(outputs, count, error);
    while (opened)
        sp_output_abandon(&outputs[--opened]);
    return false;
}

const char *sp_layer_name(int layer)
{
    static const char *const names[] = {"RTL",          "1 Theory",    "2 Consistency",
                                        "3 Regression", "4 Trends",    "5 Boundaries",
                                        "Targets",      "Requirements"};
    return names[layer];
}

size_t sp_tally_layer(const sp_verdicts *verdicts, int layer, size_t counts[SP_OUTCOMES])
{
    memset(counts, 0, 4 * sizeof *counts);
    for (size_t i = 0; i < verdicts->check_count; i++)
        counts[verdicts->checks[i].outcome] +=
            verdicts->checks[i].layer == layer && !verdicts->checks[i].does_not_apply;
    return counts[0] + counts[1] + counts[2] + counts[3];
}

void sp_list_layers(FILE *out, const sp_verdicts *verdicts, sp_listing_writer *write)
{
    static const sp_outcome order[] = {SP_PASS, SP_FAIL, SP_INCONCLUSIVE, SP_NOT_RUN};
    sp_listing listing = SP_LISTING("Layer", ">passed", ">failed", ">inconclusive", ">not run",
                                    ">waived", ">with holes");
    for (int layer = 0; layer <= SP_LAST_LAYER; layer++) {
        size_t counts[SP_OUTCOMES];
        if (!sp_tally_layer(verdicts, layer, counts))
            continue;
        size_t waived = 0;
        size_t with_holes = 0;
        for (size_t i = 0; i < verdicts->check_count; i++) {
            const sp_verdict *check = &verdicts->checks[i];
            waived += check->layer == layer && check->waiver;
            with_holes += check->layer == layer && sp_verdict_has_holes(check);
        }
        counts[SP_NOT_RUN] -= waived + with_holes;
        sp_cell_text(&listing, sp_layer_name(layer));
        for (size_t i = 0; i < SP_LENGTH(order); i++)
            sp_cell(&listing, "%zu", counts[order[i]]);
        sp_cell(&listing, waived ? "%zu" : "", waived);
        sp_cell(&listing, with_holes ? "%zu" : "", with_holes);
    }
    write(out, NULL, &listing);
}

void sp_repeat_command(const sp_report *report, const sp_verdict *check,
                       char command[SP_COMMAND_SIZE])
{
    /* A mismatch's message holds its own repeat command. It is used only if it was not cut
     * short. */
    static const char mark[] = "\nrepeat: ";
    const char *own = check->layer == SP_LAYER_RTL ? strstr(check->message, mark) : NULL;
    if (own) {
        own += strlen(mark);
        size_t length = strcspn(own, "\n");
        sp_format(command, SP_COMMAND_SIZE, "%.*s", (int)length, own);
        if (own + length < check->message + SP_MESSAGE_SIZE - 1)
            return;
    }
    if (!report->repeat.command || !report->repeat.command(report->repeat.context, check, command))
        sp_format(command, SP_COMMAND_SIZE, "%s", report->command ? report->command : "");
}

static bool write_json(FILE *out, const void *what)
{
    const sp_report *report = what;
    json_t *results = sp_results_json(report->metrics, report->verdicts);
    sp_json_put(results, "record", sp_record_json(report->verdicts, true));
    return sp_json_print(out, results);
}

bool sp_report_write(const sp_report *report, const char *directory, sp_error *error)
{
    static const sp_report_file files[] = {
        {"report.html", sp_write_html}, {"junit.xml", sp_write_junit}, {"report.json", write_json}};
    return (!report->metrics || sp_write_graph_tables(&report->metrics->graph, directory, error)) &&
           sp_write_in(directory, files, SP_LENGTH(files), report, error);
}
