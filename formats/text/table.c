/* From a table's rows to nodes. */
#include "formats/text/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"
#include "formats/keys/quantity.h"
#include "formats/text/encoding.h"

enum { POINT, COMMA, MARKS };

typedef struct {
    sp_table_layout layout;
    sp_node here, *rows;
    /* 1,500 is one and a half to some people and fifteen hundred to others, and so is 1.500.
     * Another cell, such as 0,5, may show which. */
    bool is_decimal[MARKS];
    sp_error doubt[MARKS];
    size_t short_rows;
    uint32_t first_short_line;
    bool follows_short_row;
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
                     strspn(mark + 1, "0123456789") == 3 && mark[4] != 'e' && mark[4] != 'E';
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

/* A bare number takes its column's unit. */
static bool add_cell(table *in, sp_node *row, size_t column, char *cell)
{
    const sp_key *key = in->layout.keys[column];
    const char *unit = in->layout.units[column];
    char text[SP_KEY_PATH_SIZE];
    if (key->type == SP_KEY_LIST)
        return add_list(in, row, key->path, cell);
    if (!make_plain(in, key, cell))
        return false;
    if (!*unit || cell[strspn(cell, "0123456789+-._eE")])
        return add_scalar(in, row, key->path, cell);
    return sp_format(text, sizeof text, "%s %s", cell, unit)
               ? add_scalar(in, row, key->path, text)
               : sp_node_fail(&in->here, in->error, "%s: expected a shorter number", key->path);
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
        if (i && in->layout.separator == ' ' && in->layout.keys[i - 1] && !in->layout.keys[i] &&
            sp_is_unit(cells[i]))
            return sp_node_fail(
                &in->here, in->error,
                "%s: '%s' may be its unit or the next cell; expected no space before a unit",
                in->layout.keys[i - 1]->path, cells[i]);
        if (in->layout.keys[i] && *cells[i] && !add_cell(in, row, i, cells[i]))
            return false;
    }
    return true;
}

/* Where the first column is free text, "#2,1,0,64" may be a row with a label or one that was
 * commented out. */
static bool may_be_labelled_row(const table *in, const char *text)
{
    char copy[SP_PATH_SIZE];
    char *cells[SP_MOST_COLUMNS];
    size_t count;
    text += strspn(text, " ");
    if (*text != '#' || in->layout.keys[0] || in->layout.separator == '|')
        return false;
    sp_format(copy, sizeof copy, "%.*s", (int)strcspn(text + 1, "\n"), text + 1);
    if (sp_table_cut_row(&(char *){copy}, &(uint32_t){0}, &in->layout, cells, &count))
        return false;
    bool has_number = false;
    for (size_t i = 0; i < in->layout.width; i++) {
        const sp_key *key = in->layout.keys[i];
        if (key && key->required && (i >= count || !*cells[i]))
            return false;
        has_number |= key && key->required && isdigit((unsigned char)*cells[i]);
    }
    return has_number && count <= in->layout.width;
}

/* People leave out the last cells of a row, but so does a copy that was cut off. That is the likely
 * cause if the file ends within the row, and the row before it was whole. */
static bool note_length(table *in, bool is_short, bool ends_file)
{
    if (is_short && ends_file && !in->follows_short_row)
        return sp_node_fail(&in->here, in->error,
                            "the file ends within this row, as if it was cut off; expected %zu "
                            "cells, or the end of the line",
                            in->layout.width);
    if (is_short && !in->short_rows++)
        in->first_short_line = in->here.line;
    in->follows_short_row = is_short;
    return true;
}

static bool warn_of_short_rows(table *in)
{
    char warning[1024];
    if (!in->short_rows)
        return true;
    sp_format(warning, sizeof warning,
              "%s%srows with fewer cells than the header take defaults for the rest: %zu, the "
              "first on line %u",
              in->rows->text, *in->rows->text ? "; " : "", in->short_rows, in->first_short_line);
    in->rows->text = sp_arena_text(in->arena, warning);
    return in->rows->text || sp_fail(in->error, "out of memory");
}

static bool take_rows(table *in, char *text)
{
    for (uint32_t line = in->rows->line; *text;) {
        char *cells[SP_MOST_COLUMNS];
        size_t count;
        in->here.line = line;
        if (may_be_labelled_row(in, text))
            return sp_node_fail(&in->here, in->error,
                                "this may be a comment, or a row whose label starts with #; "
                                "expected the label in quotes, or the line removed");
        bool is_last = !strchr(text, '\n');
        cells[in->layout.width - 1] = NULL;
        const char *problem = sp_table_cut_row(&text, &line, &in->layout, cells, &count);
        if (problem)
            return sp_node_fail(&in->here, in->error, "%s", problem);
        if (!is_rule(cells, count) && !sp_table_is_header(&in->layout, cells, count) &&
            !(note_length(in, !cells[in->layout.width - 1], is_last) && take_row(in, cells, count)))
            return false;
    }
    return in->rows->count ? settle_doubts(in) && warn_of_short_rows(in)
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
