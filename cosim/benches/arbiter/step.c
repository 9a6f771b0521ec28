#include "cosim/benches/arbiter/step.h"

#include "base/file.h"
#include "base/text.h"
#include "formats/text/encoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { RESET = 1, HOLD = 2, ROW_TEXT = 17 };

void sp_matrix_print(const sp_matrix *matrix, uint32_t inputs, char *text, size_t size)
{
    for (uint32_t i = 0; i < inputs; i++)
        sp_append(text, size, "%s%" PRIx64, i ? " " : "", matrix->row[i]);
}

static size_t bytes_of(const sp_steps *steps, size_t count)
{
    return count * (steps->inputs + 1) * sizeof *steps->words;
}

static uint64_t *words_of(const sp_steps *steps, size_t index)
{
    return steps->words + index * (steps->inputs + 1);
}

bool sp_steps_make(sp_steps *steps, uint32_t inputs, size_t capacity, sp_error *error)
{
    *steps = (sp_steps){.inputs = inputs, .capacity = capacity};
    void *memory = mmap(NULL, bytes_of(steps, capacity + 1), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED)
        return sp_fail(error, "no memory for %zu cycles of stimulus", capacity);
    steps->words = memory;
    return true;
}

void sp_steps_free(sp_steps *steps)
{
    if (steps->words)
        munmap(steps->words, bytes_of(steps, steps->capacity + 1));
    steps->words = NULL;
}

void sp_steps_get(const sp_steps *steps, size_t index, sp_step *step)
{
    const uint64_t *words = words_of(steps, index);
    step->reset = words[0] & RESET;
    step->hold = words[0] & HOLD;
    memcpy(step->request.row, words + 1, steps->inputs * sizeof *words);
}

void sp_steps_put(const sp_steps *steps, size_t index, const sp_step *step)
{
    uint64_t *words = words_of(steps, index);
    words[0] = step->reset ? RESET : step->hold ? HOLD : 0;
    memcpy(words + 1, step->request.row, steps->inputs * sizeof *words);
}

void sp_steps_append(sp_steps *to, const sp_steps *from, size_t first, size_t end)
{
    memmove(words_of(to, to->count), words_of(from, first), bytes_of(to, end - first));
    to->count += end - first;
}

bool sp_steps_repeat(const sp_steps *steps, size_t first, size_t count)
{
    return memcmp(words_of(steps, first - count), words_of(steps, first), bytes_of(steps, count)) ==
           0;
}

bool sp_steps_save(const sp_steps *steps, const char *path, const char *comment, sp_error *error)
{
    sp_output output;
    if (!sp_output_open(&output, path, error))
        return false;
    while (*comment) {
        size_t length = strcspn(comment, "\n");
        (void)fprintf(output.stream, "# %.*s\n", (int)length, comment);
        comment += length + (comment[length] == '\n');
    }
    for (size_t n = 0; n < steps->count; n++) {
        sp_step step;
        char rows[SP_DUT_MOST_PORTS * ROW_TEXT + 1] = "";
        sp_steps_get(steps, n, &step);
        sp_matrix_print(&step.request, steps->inputs, rows, sizeof rows);
        (void)fprintf(output.stream, "%s%s\n",
                      step.reset  ? "reset "
                      : step.hold ? "hold "
                                  : "",
                      rows);
    }
    return sp_output_commit(&output, error);
}

/* Returns the number of words on the line, or -1 if they are not a step. */
static int parse_step(char *line, uint32_t inputs, uint32_t outputs, sp_step *step)
{
    char *rest = NULL;
    uint32_t rows = 0;
    int words = 0;
    *step = (sp_step){0};
    line[strcspn(line, "#:")] = '\0';
    for (char *word = strtok_r(line, " \t\r", &rest); word; word = strtok_r(NULL, " \t\r", &rest)) {
        if (words++ == 0) {
            step->reset = strcmp(word, "reset") == 0;
            step->hold = strcmp(word, "hold") == 0;
            if (step->reset || step->hold)
                continue;
        }
        char *end = NULL;
        errno = 0;
        uint64_t row = strtoull(word, &end, 16);
        if (*end || errno || *word == '-' || row > sp_low_bits(outputs) || rows == inputs)
            return -1;
        step->request.row[rows++] = row;
    }
    return words == 0 || rows == inputs ? words : -1;
}

bool sp_steps_load(sp_steps *steps, const char *path, uint32_t inputs, uint32_t outputs,
                   sp_error *error)
{
    char *text = sp_text_read(path, error);
    bool ok =
        text && sp_steps_make(steps, inputs, sp_count_letter(text, SIZE_MAX, '\n') + 1, error);
    char *rest = text;
    for (unsigned number = 1; ok && rest; number++) {
        sp_step step;
        int words = parse_step(strsep(&rest, "\n"), inputs, outputs, &step);
        if (words < 0)
            ok = sp_fail(error, "%s:%u: expected %u hexadecimal rows of at most %u bits", path,
                         number, inputs, outputs);
        else if (words > 0)
            sp_steps_put(steps, steps->count++, &step);
    }
    if (text && !ok)
        sp_steps_free(steps);
    free(text);
    return ok;
}
