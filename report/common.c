#include "report/common.h"

#include <stdarg.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "switchproof/files.h"

void sp_put(FILE *out, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vfprintf(out, format, arguments);
    va_end(arguments);
}

void sp_put_escaped(FILE *out, const char *text)
{
    while (text && *text) {
        size_t length = sp_utf8_length(text);
        if (strchr("&<>\"'\n", *text))
            sp_put(out, "&#%d;", *text);
        else if (!length ||
                 ((unsigned char)*text < ' ' && *text != '\t')) /* XML has no such characters */
            sp_put(out, "?");
        else
            sp_put(out, "%.*s", (int)length, text);
        text += length ? length : 1;
    }
}

bool sp_write_in(const char *directory, const char *name,
                 void (*write)(FILE *out, const void *what), const void *what, sp_error *error)
{
    char path[SP_PATH_SIZE];
    sp_output output;
    if (!sp_directory_make(directory, error) || !sp_path_join(path, directory, name, error) ||
        !sp_output_open(&output, path, error))
        return false;
    write(output.stream, what);
    return sp_output_commit(&output, error);
}

const char *sp_layer_name(int layer)
{
    static const char *const names[] = {"RTL",          "1 Theory", "2 Consistency",
                                        "3 Regression", "4 Trends", "5 Boundaries"};
    return names[layer];
}

size_t sp_tally_layer(const sp_verdicts *verdicts, int layer, size_t counts[4])
{
    memset(counts, 0, 4 * sizeof *counts);
    for (size_t i = 0; i < verdicts->check_count; i++)
        counts[verdicts->checks[i].outcome] += verdicts->checks[i].layer == layer;
    return counts[0] + counts[1] + counts[2] + counts[3];
}

bool sp_never_ran(const sp_verdicts *verdicts, size_t index)
{
    const sp_verdict *checks = verdicts->checks;
    if (checks[index].outcome != SP_NOT_RUN)
        return false;
    for (size_t i = 0; i < verdicts->check_count; i++)
        if ((i < index || checks[i].outcome != SP_NOT_RUN) &&
            strcmp(checks[i].id, checks[index].id) == 0)
            return false;
    return true;
}

bool sp_report_write(const sp_report *report, const char *directory, sp_error *error)
{
    char path[SP_PATH_SIZE];
    return sp_write_in(directory, "report.html", sp_write_html, report, error) &&
           sp_write_in(directory, "junit.xml", sp_write_junit, report, error) &&
           (!report->metrics || sp_write_graph_tables(&report->metrics->graph, directory, error)) &&
           sp_path_join(path, directory, "report.json", error) &&
           sp_json_write_results(path, report->metrics, report->verdicts, error);
}
