/* From a table's rows to nodes. */
#include "formats/text/table.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/encoding.h"

enum { POINT, COMMA, MARKS };

typedef struct {
    sp_table_layout layout;
    sp_node here, *rows;
    /* 1,500 is one and a half to some people and fifteen hundred to others, and so is 1.500.
     * Another cell, such as 0,5, may show which. */
    bool is_decimal[MARKS];
    sp_error doubt[MARKS];
    sp_arena **arena;
    sp_error *error;
} table;

static bool is_real(const sp_key *key)
{
    return key->type == SP_KEY_REAL || key->type == SP_KEY_MAYBE_REAL;
}

/* Gives a number a decimal point, and takes the sign from a percentage. */
static bool make_plain(table *in, const sp_key *key, char *cell)
{
    char *mark = cell + strspn(cell, "0123456789");
    char *percent = strstr(key->path, "percent") ? strchr(cell, '%') : NULL;
    if (percent && !percent[1])
        *percent = '\0';
    if ((*mark != ',' && *mark != '.') || strpbrk(mark + 1, ",.") || key->type == SP_KEY_TEXT)
        return true;
    int kind = *mark == ',' ? COMMA : POINT;
    bool may_group = mark > cell && mark - cell <= 3 && *cell != '0' &&
                     strspn(mark + 1, "0123456789") == 3 && !mark[4];
    bool is_plain = kind == POINT && strchr(", ", in->layout.separator);
    in->is_decimal[kind] |= !may_group;
    if (may_group && !is_plain && (!is_real(key) || !in->doubt[kind].message[0])) {
        (void)sp_node_fail(&in->here, is_real(key) ? &in->doubt[kind] : in->error,
                           "%s: '%s' may be a decimal or thousands; expected no mark, or another "
                           "count of decimals",
                           key->path, cell);
        if (!is_real(key))
            return false;
    }
    *mark = '.';
    return true;
}

static bool settle_doubts(const table *in)
{
    for (int kind = 0; kind < MARKS; kind++) {
        bool is_usual = kind == POINT && in->layout.separator != ';';
        if (in->doubt[kind].message[0] &&
            (in->is_decimal[!kind] || !(in->is_decimal[kind] || is_usual)))
            return sp_fail(in->error, "%s", in->doubt[kind].message);
    }
    return true;
}

/* The line under a header, in Markdown or from a database. */
static bool is_rule(char *const *cells, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (*cells[i] && (strlen(cells[i]) < 2 || cells[i][strspn(cells[i], "-=:+")]))
            return false;
    return true;
}

static bool add_scalar(table *in, sp_node *parent, const char *key, const char *cell)
{
    sp_node *value = sp_node_new(in->arena, SP_NODE_SCALAR, &in->here);
    const char *text = sp_arena_text(in->arena, cell);
    if (!value || !text)
        return sp_fail(in->error, "out of memory");
    value->text = text;
    sp_node_append(parent, key, value);
    return true;
}

/* Reads a list in one cell, such as `3 4` or `[3, 4]`. In `3,400`, the comma may be part of a
 * number. */
static bool add_list(table *in, sp_node *row, const char *key, char *cell)
{
    sp_node *list = sp_node_new(in->arena, SP_NODE_LIST, &in->here);
    if (!list)
        return sp_fail(in->error, "out of memory");
    sp_node_append(row, key, list);
    const char *comma = *cell == '[' ? NULL : strchr(cell, ',');
    if (comma && strspn(comma + 1, "0123456789") == 3)
        return sp_node_fail(&in->here, in->error,
                            "%s: '%.80s' may be a list or thousands; expected spaces between items",
                            key, cell);
    for (const char *item; (item = strsep(&cell, " \t,;|[]"));)
        if (*item && !add_scalar(in, list, NULL, item))
            return false;
    return true;
}

static bool take_row(table *in, char **cells, size_t count)
{
    if (count > in->layout.width)
        return sp_node_fail(&in->here, in->error, "expected at most %zu cells, got %zu%s",
                            in->layout.width, count,
                            in->layout.separator == ',' ? "; a comma in a number parts it" : "");
    sp_node *row = sp_node_new(in->arena, SP_NODE_MAP, &in->here);
    if (!row)
        return sp_fail(in->error, "out of memory");
    sp_node_append(in->rows, NULL, row);
    for (size_t i = 0; i < count; i++) {
        const sp_key *key = in->layout.keys[i];
        if (!key || !*cells[i])
            continue;
        if (key->type == SP_KEY_LIST
                ? !add_list(in, row, key->path, cells[i])
                : !make_plain(in, key, cells[i]) || !add_scalar(in, row, key->path, cells[i]))
            return false;
    }
    return true;
}

static bool take_rows(table *in, char *text)
{
    for (uint32_t line = in->rows->line; *text;) {
        char *cells[SP_MOST_COLUMNS];
        size_t count;
        in->here.line = line;
        const char *problem = sp_table_cut_row(&text, &line, &in->layout, cells, &count);
        if (problem)
            return sp_node_fail(&in->here, in->error, "%s", problem);
        if (!is_rule(cells, count) && !sp_table_is_header(&in->layout, cells, count) &&
            !take_row(in, cells, count))
            return false;
    }
    return in->rows->count ? settle_doubts(in)
                           : sp_node_fail(in->rows, in->error, "expected rows below the header");
}

sp_node *sp_table_load(const char *path, const sp_key *columns, bool needs_header, sp_arena **arena,
                       sp_error *error)
{
    table in = {
        .here = {.file = sp_arena_text(arena, path), .line = 1}, .arena = arena, .error = error};
    in.rows = sp_node_new(arena, SP_NODE_LIST, &in.here);
    char *text = sp_text_read(path, error);
    bool ok = text && ((in.rows && in.here.file) || sp_fail(error, "out of memory")) &&
              sp_text_fits_tree(text, path, error);
    char *start =
        ok ? sp_table_find_header(text, columns, needs_header, &in.layout, in.rows, arena, error)
           : NULL;
    ok = start && take_rows(&in, start);
    free(text);
    return ok ? in.rows : NULL;
}
