/* The request and grant matrices around the first mismatch, from the facts that cosim leaves. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/text.h"
#include "report/html/page.h"

enum { MOST_PORTS = 64, MOST_CYCLES = 8 };

/* Bit j of row i stands for input i and output j. */
typedef struct {
    uint32_t inputs, outputs;
    uint64_t row[MOST_PORTS];
} matrix;

static const sp_fact *fact_of(const sp_verdicts *verdicts, size_t back, const char *name)
{
    char key[SP_WORDS_SIZE];
    sp_format(key, sizeof key, "first_mismatch.matrices.%zu.%s", back, name);
    return sp_verdicts_fact(verdicts, key);
}

/* If the fact is missing, the matrix has no inputs. */
static matrix matrix_of(const sp_verdicts *verdicts, size_t back, const char *name)
{
    const sp_fact *fact = fact_of(verdicts, back, name);
    const sp_fact *outputs = sp_verdicts_fact(verdicts, "first_mismatch.outputs");
    matrix found = {0};
    if (!fact || !fact->text || !outputs || outputs->count.value > MOST_PORTS)
        return found;
    found.outputs = (uint32_t)outputs->count.value;
    char *end;
    for (const char *at = fact->text; *at && found.inputs < MOST_PORTS; at = end)
        found.row[found.inputs++] = strtoull(at, &end, 16);
    return found;
}

static void write_cell(FILE *out, bool is_requested, bool is_granted, bool differs)
{
    sp_put(out, "<td%s>%s", differs ? " class=differs" : "",
           is_granted     ? "●"
           : is_requested ? "○"
                          : "");
}

/* Grants are drawn over the requests, with a frame around those that `other` lacks. An arbiter with
 * one output is drawn as a row. */
static void write_matrix(FILE *out, const char *caption, const matrix *requests,
                         const matrix *grants, const matrix *other)
{
    bool is_flat = requests->outputs == 1;
    uint32_t rows = is_flat ? 1 : requests->inputs;
    uint32_t columns = is_flat ? requests->inputs : requests->outputs;
    sp_put(out, "<table class=\"matrix%s\"><caption>%s</caption><tr><th>",
           columns > 16 ? " fine" : "", caption);
    for (uint32_t column = 0; column < columns; column++)
        sp_put(out, columns <= 16 || column % 4 == 0 ? "<th>%u" : "<th>", column);
    for (uint32_t row = 0; row < rows; row++) {
        sp_put(out, is_flat ? "\n<tr><th>" : "\n<tr><th>%u", row);
        for (uint32_t column = 0; column < columns; column++) {
            uint32_t i = is_flat ? column : row;
            uint32_t j = is_flat ? 0 : column;
            write_cell(out, requests->row[i] >> j & 1, grants->row[i] >> j & 1,
                       other->inputs && (grants->row[i] ^ other->row[i]) >> j & 1);
        }
    }
    sp_put(out, "</table>\n");
}

static void write_cycle(FILE *out, const sp_verdicts *verdicts, size_t back)
{
    const sp_fact *cycle = fact_of(verdicts, back, "cycle");
    bool is_backlog = fact_of(verdicts, back, "backlog");
    matrix requests = matrix_of(verdicts, back, is_backlog ? "backlog" : "requests");
    matrix expected = matrix_of(verdicts, back, "expected");
    matrix granted = matrix_of(verdicts, back, "granted");
    if (!cycle || !requests.inputs)
        return;
    char caption[SP_WORDS_SIZE];
    sp_format(caption, sizeof caption, "Cycle %" PRIu64 "%s", cycle->count.value,
              back         ? ""
              : is_backlog ? ": queues with cells"
                           : ": requests");
    if (back) {
        write_matrix(out, caption, &requests, &granted, &expected);
        return;
    }
    sp_put(out, "</div><div class=matrices>");
    write_matrix(out, caption, &requests, &(matrix){0}, &(matrix){0});
    if (expected.inputs)
        write_matrix(out, "The model grants", &requests, &expected, &granted);
    write_matrix(out, "The RTL grants", &requests, &granted, &expected);
}

void sp_page_mismatch(FILE *out, const sp_verdicts *verdicts)
{
    const sp_fact *subject = sp_verdicts_fact(verdicts, "first_mismatch.subject");
    matrix last = matrix_of(verdicts, 0, "granted");
    if (!last.inputs)
        return;
    sp_put(out, "<h2>Around the mismatch</h2>\n");
    sp_put_element(out, "<p>The last arbitrations of <b>", subject ? subject->text : "the design",
                   "</b>");
    sp_put(out,
           ", by the cycle of their request. %s. ○ is %s, ● a grant, and a framed cell differs "
           "between the model and the RTL.</p>\n<div class=matrices>",
           last.outputs == 1 ? "A column is an input" : "A row is an input and a column an output",
           fact_of(verdicts, 0, "backlog") ? "a queue with cells" : "a request");
    for (size_t back = MOST_CYCLES; back--;)
        write_cycle(out, verdicts, back);
    sp_put(out, "</div>\n");
}
