#include "cosim/benches/arbiter/step.h"

#include "base/file.h"
#include "base/text.h"
#include "formats/text/encoding.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { ROW_TEXT = 17, FLAGS_TEXT = 80, DATA_SHIFT = 32 };

static const struct {
    const char *word;
    size_t offset;
} flags[] = {{"reset", offsetof(sp_step, reset)},     {"hold", offsetof(sp_step, hold)},
             {"disable", offsetof(sp_step, disable)}, {"pause", offsetof(sp_step, pause)},
             {"more", offsetof(sp_step, more)},       {"idle", offsetof(sp_step, idle)},
             {"brief", offsetof(sp_step, brief)}};

static bool has_flag(const sp_step *step, size_t flag)
{
    return *(const bool *)((const char *)step + flags[flag].offset);
}

static void set_flag(sp_step *step, size_t flag, bool value)
{
    *(bool *)((char *)step + flags[flag].offset) = value;
}

void sp_matrix_print(const sp_matrix *matrix, uint32_t inputs, char *text, size_t size)
{
    for (uint32_t i = 0; i < inputs; i++)
        sp_append(text, size, "%s%" PRIx64, i ? " " : "", matrix->row[i]);
}

void sp_step_print(const sp_step *step, uint32_t inputs, char *text, size_t size)
{
    for (size_t f = 0; f < SP_LENGTH(flags); f++) {
        if (has_flag(step, f))
            sp_append(text, size, "%s ", flags[f].word);
    }
    if (step->data)
        sp_append(text, size, "data=%x ", step->data);
    sp_matrix_print(&step->request, inputs, text, size);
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
    for (size_t f = 0; f < SP_LENGTH(flags); f++)
        set_flag(step, f, words[0] >> f & 1);
    step->data = (uint32_t)(words[0] >> DATA_SHIFT);
    memcpy(step->request.row, words + 1, steps->inputs * sizeof *words);
}

void sp_steps_put(const sp_steps *steps, size_t index, const sp_step *step)
{
    uint64_t *words = words_of(steps, index);
    words[0] = (uint64_t)step->data << DATA_SHIFT;
    for (size_t f = 0; f < SP_LENGTH(flags); f++)
        words[0] |= (uint64_t)has_flag(step, f) << f;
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
    /* A file with no step is refused, so a failure before the first step is given an idle one. */
    for (size_t n = 0; n == 0 || n < steps->count; n++) {
        sp_step step = {0};
        char line[FLAGS_TEXT + SP_DUT_MOST_PORTS * ROW_TEXT] = "";
        if (steps->count)
            sp_steps_get(steps, n, &step);
        sp_step_print(&step, steps->inputs, line, sizeof line);
        (void)fprintf(output.stream, "%s\n", line);
    }
    return sp_output_commit(&output, error);
}

static bool parse_hex(const char *word, uint64_t most, uint64_t *value)
{
    char *end = NULL;
    errno = 0;
    *value = strtoull(word, &end, 16);
    return *word && *word != '-' && !*end && !errno && *value <= most;
}

static bool parse_flag(const char *word, sp_step *step)
{
    static const char data[] = "data=";
    uint64_t value = 0;
    for (size_t f = 0; f < SP_LENGTH(flags); f++) {
        if (strcmp(word, flags[f].word) == 0) {
            set_flag(step, f, true);
            return true;
        }
    }
    if (strncmp(word, data, strlen(data)) != 0 ||
        !parse_hex(word + strlen(data), UINT32_MAX, &value))
        return false;
    step->data = (uint32_t)value;
    return true;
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
        uint64_t value = 0;
        words++;
        if (!rows && parse_flag(word, step))
            continue;
        if (!parse_hex(word, sp_low_bits(outputs), &value) || rows == inputs)
            return -1;
        step->request.row[rows++] = value;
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
    if (ok && !steps->count)
        ok = sp_fail(error, "%s: the file holds no steps; expected lines of %u hexadecimal rows",
                     path, inputs);
    if (text && !ok)
        sp_steps_free(steps);
    free(text);
    return ok;
}
