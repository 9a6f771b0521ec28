#include "formats/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/encoding.h"

enum { MOST_COLUMNS = 32 };

typedef struct {
    const char *names[MOST_COLUMNS + 1];
    size_t width; /* 0 until the columns are known */
    char separator;
    sp_node here;
    sp_node *rows;
    sp_arena **arena;
    sp_error *error;
} table;

static char separator_of(const char *line)
{
    for (const char *candidate = ";\t,"; *candidate; candidate++)
        if (strchr(line, *candidate))
            return *candidate;
    return ' ';
}

static char *trimmed(char *text)
{
    text += strspn(text, " \t\"");
    for (size_t end = strlen(text); end && strchr(" \t\"", text[end - 1]);)
        text[--end] = '\0';
    return text;
}

/* Returns how many cells there are up to the last that holds something, or more than fit. */
static size_t split(char *line, char separator, char *cells[MOST_COLUMNS])
{
    size_t count = 0;
    size_t filled = 0;
    while (line) {
        char *cell = trimmed(strsep(&line, (char[]){separator, '\0'}));
        if (!*cell && (separator == ' ' || count == MOST_COLUMNS))
            continue;
        if (count == MOST_COLUMNS)
            return count + 1;
        cells[count++] = cell;
        filled = *cell ? count : filled;
    }
    return filled;
}

static bool take_header(table *in, char **cells, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        for (char *letter = cells[i]; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        for (size_t j = 0; j < i; j++)
            if (*cells[i] && strcmp(cells[i], cells[j]) == 0)
                return sp_node_fail(&in->here, in->error, "%s: repeated column; expected it once",
                                    cells[i]);
        in->names[i] = sp_arena_text(in->arena, cells[i]);
        if (!in->names[i])
            return sp_fail(in->error, "out of memory");
    }
    in->width = count;
    return true;
}

/* 1,500 is one and a half to some people and fifteen hundred to others. Among those who part cells
 * with semicolons, so is 1.500. */
static bool make_point(table *in, const char *name, char *cell)
{
    char *comma = strpbrk(cell, in->separator == ';' ? ",." : ",");
    if (comma && strlen(comma + 1) == 3 && *cell != '0' && comma - cell <= 3)
        return sp_node_fail(&in->here, in->error,
                            "%s: '%s' may be a decimal or thousands; expected no mark, or another "
                            "count of decimals",
                            name, cell);
    if (comma)
        *comma = '.';
    return true;
}

static bool take_row(table *in, char **cells, size_t count)
{
    if (count > in->width)
        return sp_node_fail(&in->here, in->error, "expected at most %zu cells, got %zu", in->width,
                            count);
    sp_node *row = sp_node_new(in->arena, SP_NODE_MAP, &in->here);
    if (!row)
        return sp_fail(in->error, "out of memory");
    sp_node_append(in->rows, NULL, row);
    for (size_t i = 0; i < count; i++) {
        if (!*cells[i])
            continue;
        if (!make_point(in, in->names[i], cells[i]))
            return false;
        sp_node *value = sp_node_new(in->arena, SP_NODE_SCALAR, &in->here);
        const char *text = sp_arena_text(in->arena, cells[i]);
        if (!value || !text)
            return sp_fail(in->error, "out of memory");
        value->text = text;
        sp_node_append(row, in->names[i], value);
    }
    return true;
}

static bool take_line(table *in, char *line, const char *const *columns)
{
    char *cells[MOST_COLUMNS];
    line[strcspn(line, "#")] = '\0';
    if (!in->width)
        in->separator = separator_of(line);
    size_t count = split(line, in->separator, cells);
    if (count > MOST_COLUMNS)
        return sp_node_fail(&in->here, in->error, "expected at most %d cells", MOST_COLUMNS);
    for (size_t i = 0; i < count && !in->width; i++)
        if (strcasecmp(cells[i], "bytes") == 0)
            return take_header(in, cells, count);
    double number;
    bool is_data = count && (in->width || sp_parse_real(cells[0], &number));
    if (is_data && !in->width && !columns)
        return sp_node_fail(&in->here, in->error,
                            "expected a header, such as from,to,bytes,start_ns");
    if (is_data && !in->width)
        for (; columns[in->width]; in->width++)
            in->names[in->width] = columns[in->width];
    return !is_data || take_row(in, cells, count);
}

sp_node *sp_table_load(const char *path, const char *const *columns, sp_arena **arena,
                       sp_error *error)
{
    table in = {
        .here = {.file = sp_arena_text(arena, path), .line = 1}, .arena = arena, .error = error};
    in.rows = sp_node_new(arena, SP_NODE_LIST, &in.here);
    char *text = sp_text_read(path, error);
    bool ok = text && ((in.rows && in.here.file) || sp_fail(error, "out of memory"));
    for (char *rest = text; ok && rest; in.here.line++)
        ok = take_line(&in, strsep(&rest, "\n"), columns);
    free(text);
    return ok ? in.rows : NULL;
}
