#include "cosim/benches/replay_file.h"

#include "base/text.h"
#include "formats/text/encoding.h"

#include <ctype.h>
#include <errno.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

#define BLANKS " \t\r"

bool sp_replay_open(sp_output *output, const char *path, const char *comment, sp_error *error)
{
    if (!sp_output_open(output, path, error))
        return false;
    while (*comment) {
        size_t length = strcspn(comment, "\n");
        (void)fprintf(output->stream, "# %.*s\n", (int)length, comment);
        comment += length + (comment[length] == '\n');
    }
    return true;
}

static uint64_t get(const void *member, size_t size)
{
    return size == 1   ? *(const uint8_t *)member
           : size == 2 ? *(const uint16_t *)member
           : size == 4 ? *(const uint32_t *)member
                       : *(const uint64_t *)member;
}

static void put(void *member, size_t size, uint64_t value)
{
    if (size == 1)
        *(uint8_t *)member = (uint8_t)value;
    else if (size == 2)
        *(uint16_t *)member = (uint16_t)value;
    else if (size == 4)
        *(uint32_t *)member = (uint32_t)value;
    else
        *(uint64_t *)member = value;
}

/* The first two fields say what the line is about, so they are written even if they are 0. */
void sp_replay_write(sp_output *output, const sp_replay_line *line, const void *record)
{
    (void)fputs(line->word, output->stream);
    for (const sp_replay_field *field = line->fields; field->name; field++) {
        unsigned long long value = get((const char *)record + field->offset, field->size);
        if (value || field < line->fields + 2)
            (void)fprintf(output->stream,
                          field->in_hexadecimal && value > 9 ? " %s=0x%llx" : " %s=%llu",
                          field->name, value);
    }
    (void)fputc('\n', output->stream);
}

static bool read_field(const sp_replay_line *line, const char *word, char *record)
{
    const char *equals = strchr(word, '=');
    if (!equals || !isdigit((unsigned char)equals[1]))
        return false;
    char *end = NULL;
    errno = 0;
    uint64_t value = strtoull(equals + 1, &end, sp_starts_with(equals, "=0x") ? 16 : 10);
    for (const sp_replay_field *field = line->fields; field->name && !*end && !errno; field++) {
        if (strlen(field->name) == (size_t)(equals - word) && sp_starts_with(word, field->name)) {
            put(record + field->offset, field->size, value);
            return get(record + field->offset, field->size) == value;
        }
    }
    return false;
}

static bool read_line(char *text, const sp_replay_line *lines, void *context, sp_error *error)
{
    alignas(max_align_t) char record[SP_REPLAY_RECORD_BYTES] = {0};
    char *rest = NULL;
    text[strcspn(text, "#")] = '\0';
    const char *word = strtok_r(text, BLANKS, &rest);
    if (!word)
        return true;
    const sp_replay_line *line = lines;
    while (line->word && strcmp(line->word, word) != 0)
        line++;
    if (!line->word)
        return sp_fail(
            error, "expected a line of a replay file for this kind of design, got '%.40s'", word);
    while ((word = strtok_r(NULL, BLANKS, &rest))) {
        if (!read_field(line, word, record))
            return sp_fail(error, "%s: expected a known NAME=NUMBER in range, got '%.40s'",
                           line->word, word);
    }
    const char *expected = line->take(context, record);
    return !expected || sp_fail(error, "%s: expected %s", line->word, expected);
}

bool sp_replay_read(const char *path, const sp_replay_line *lines, void *context, sp_error *error)
{
    char *text = sp_text_read(path, error);
    bool ok = text;
    char *rest = text;
    for (unsigned number = 1; ok && rest; number++) {
        ok = read_line(strsep(&rest, "\n"), lines, context, error);
        if (!ok)
            sp_error_prefix(error, "%s:%u: ", path, number);
    }
    free(text);
    return ok;
}
