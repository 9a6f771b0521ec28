/* Finds a table's header among the lines at its top, and matches its names with keys. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/keys/quantity.h"
#include "formats/text/table.h"

enum { MOST_TITLE_LINES = 100, LONGEST_HEADER = 8192 };

static const char separators[] = ";\t,| ";

/* A line at the top, cut with one separator. */
typedef struct {
    char *start;
    char separator, copy[LONGEST_HEADER];
    char *cells[SP_MOST_COLUMNS];
    size_t count, known, numbers;
    size_t exact; /* of the known names, those in the key's own unit */
} candidate;

/* The key that has the cell's very name. */
static const sp_key *key_of(const sp_key *columns, const char *cell)
{
    char name[SP_COLUMN_NAME_SIZE];
    sp_table_plain_name(cell, name);
    return strchr(cell, '%') && !strstr(name, "percent") ? NULL : sp_keys_find(columns, name);
}

static const sp_key *key_in_any_unit(const sp_key *columns, const char *cell,
                                     char unit[SP_UNIT_SIZE])
{
    for (; columns->path; columns++)
        if (sp_table_names_key(cell, columns, unit))
            return columns;
    unit[0] = '\0';
    return NULL;
}

bool sp_table_is_header(const sp_table_layout *layout, char *const *cells, size_t count)
{
    for (size_t i = 0; i < layout->width; i++) {
        char unit[SP_UNIT_SIZE];
        if (layout->keys[i] && (i >= count || isdigit((unsigned char)*cells[i]) ||
                                !sp_table_names_key(cells[i], layout->keys[i], unit) ||
                                strcmp(unit, layout->units[i]) != 0))
            return false;
    }
    return true;
}

static bool is_numeric(const char *cell)
{
    return strpbrk(cell, "0123456789") && !cell[strspn(cell, "0123456789+-.,eE%")];
}

/* A script may write its header as a comment. It then counts only if it holds nothing but keys.
 * A # that is a cell of its own names a column of row numbers. */
static void score_row(candidate *row, char *start, char separator, const sp_key *columns)
{
    bool has_mark = *start == '#';
    bool is_comment = has_mark && (start[1] != separator || separator == ' ');
    size_t length = strcspn(start + has_mark, "\n");
    length = length < LONGEST_HEADER ? length : 0;
    *(char *)mempcpy(row->copy, start + has_mark, length) = '\0';
    row->start = start;
    row->separator = separator;
    row->known = row->exact = row->numbers = 0;
    char *text = row->copy;
    uint32_t line = 0;
    if (sp_table_cut_row(&text, &line, &(sp_table_layout){.separator = separator}, row->cells,
                         &row->count))
        row->count = 0;
    for (size_t i = 0; i < row->count; i++) {
        row->known += key_in_any_unit(columns, row->cells[i], (char[SP_UNIT_SIZE]){0}) != NULL;
        row->exact += key_of(columns, row->cells[i]) != NULL;
        row->numbers += is_numeric(row->cells[i]);
    }
    if (is_comment && (row->known < row->count || row->known < 2))
        row->count = row->known = row->numbers = 0;
}

typedef struct {
    char *start;
    uint32_t line;
    char separator;
    size_t known, count, exact;
} choice;

/* Finds the header: the line with the most keys or, in a tie, with the fewest other words. `data`
 * gets the first line of numbers. */
static void choose_header(char *text, const sp_key *columns, choice *header, choice *data)
{
    candidate row;
    size_t seen = 0;
    for (uint32_t line = 1; *text && seen < MOST_TITLE_LINES; line++) {
        for (const char *separator = separators; *separator && *text != '\n'; separator++) {
            score_row(&row, text, *separator, columns);
            choice own = {text, line, *separator, row.known, row.count, row.exact};
            if (own.known > header->known ||
                (own.known && own.known == header->known && own.count < header->count))
                *header = own;
            if (!data->start && row.numbers >= 2 && is_numeric(row.cells[0]))
                *data = own;
        }
        seen += *text != '#' && !strchr("\n", text[strspn(text, separators)]);
        text += strcspn(text, "\n");
        text += *text == '\n';
    }
}

static bool check_unit(const char *cell, const char *unit, const sp_key *key, const sp_node *place,
                       sp_error *error)
{
    char one[SP_UNIT_SIZE + 1];
    sp_format(one, sizeof one, "1%s", unit);
    sp_converted quantity = sp_number_in_unit(one, key->path, false);
    return !*quantity.problem || sp_node_fail(place, error, "%.80s: expected a unit for %s: %s",
                                              cell, key->path, quantity.problem);
}

static bool has_key(const sp_table_layout *layout, const candidate *row, const sp_key *columns,
                    const sp_key *key)
{
    for (size_t i = 0; i < layout->width; i++)
        if (key_of(columns, row->cells[i]) == key)
            return true;
    return false;
}

static bool check_missing(const candidate *row, const sp_table_layout *layout, const sp_key *key,
                          const sp_node *place, sp_error *error)
{
    size_t count = 0;
    for (size_t i = 0; i < layout->width; i++)
        count += layout->keys[i] == key;
    if (count)
        return count == 1 ||
               sp_node_fail(place, error, "%s: repeated column; expected it once", key->path);
    for (size_t i = 0; i < layout->width; i++) {
        if (!layout->keys[i] && sp_table_resembles(row->cells[i], key))
            return sp_node_fail(place, error,
                                "%.80s: unknown column; expected a known one, or a name unlike "
                                "them: did you mean '%s'?",
                                row->cells[i], key->path);
    }
    return !key->required ||
           sp_node_fail(place, error, "%s: missing; expected a column of that name", key->path);
}

static bool take_header(const candidate *row, const sp_key *columns, sp_table_layout *layout,
                        sp_node *rows, sp_arena **arena, sp_error *error)
{
    char others[512] = "";
    layout->width = row->count;
    for (size_t i = 0; i < row->count; i++) {
        /* A column in the key's own unit wins over the same in another. */
        const sp_key *key = key_in_any_unit(columns, row->cells[i], layout->units[i]);
        layout->keys[i] = *layout->units[i] && has_key(layout, row, columns, key) ? NULL : key;
        if (layout->keys[i] && !check_unit(row->cells[i], layout->units[i], key, rows, error))
            return false;
        const char *joint = *others ? ", " : "these columns are not read: ";
        if (!layout->keys[i] && *row->cells[i])
            sp_append(others, sizeof others, "%s'%.40s'", joint, row->cells[i]);
        else if (!layout->keys[i] && (i || (row->separator != '|' && *row->start != '#')))
            sp_append(others, sizeof others, "%snumber %zu", joint, i + 1);
    }
    for (const sp_key *key = columns; key->path; key++)
        if (!check_missing(row, layout, key, rows, error))
            return false;
    if (*row->start == '#')
        *row->start = ' ';
    rows->text = sp_arena_text(arena, others);
    return rows->text || sp_fail(error, "out of memory");
}

/* A line that begins with a number is not a title, even if it is not a complete row. */
static char *first_row(char *text, const char *limit, uint32_t *line)
{
    for (*line = 1; text < limit; text = strchr(text, '\n') + 1, ++*line) {
        const char *word = text + strspn(text, " \t");
        if (isdigit((unsigned char)*word) &&
            strchr(";,| \t\n", word[strspn(word, "0123456789.eE")]))
            break;
    }
    return text;
}

/* Where the columns are the keys in order, the lines above them may still give their units: in a
 * header of other names, which is followed, or in a title, which is refused. */
static bool take_units_above(char *text, const char *first, const sp_key *columns,
                             sp_table_layout *layout, sp_node place, sp_error *error)
{
    for (place.line = 1; text < first; text = strchr(text, '\n') + 1, place.line++) {
        candidate row;
        char unit[SP_UNIT_SIZE] = "";
        score_row(&row, text, layout->separator, columns);
        if (row.count == layout->width)
            sp_table_unit_of(row.cells[0], unit);
        if (*unit ? !check_unit(row.cells[0], unit, columns, &place, error)
                  : !sp_table_check_title(text, layout, false, &place, error))
            return false;
        if (*unit)
            memcpy(layout->units[0], unit, sizeof unit);
    }
    return true;
}

static bool check_titles(const char *text, const char *header, const sp_table_layout *layout,
                         sp_node place, sp_error *error)
{
    for (place.line = 1; text < header; text = strchr(text, '\n') + 1, place.line++)
        if (!sp_table_check_title(text, layout, true, &place, error))
            return false;
    return true;
}

char *sp_table_find_header(char *text, const sp_key *columns, bool needs_header,
                           sp_table_layout *layout, sp_node *rows, sp_arena **arena,
                           sp_error *error)
{
    choice header = {0};
    choice data = {0};
    choose_header(text, columns, &header, &data);
    bool has_rows_above = data.start && data.line < header.line && data.count >= header.known;
    if (header.start && !has_rows_above && (needs_header || header.exact)) {
        candidate row;
        score_row(&row, header.start, header.separator, columns);
        rows->line = header.line;
        layout->separator = header.separator;
        bool ok = take_header(&row, columns, layout, rows, arena, error) &&
                  check_titles(text, header.start, layout, *rows, error);
        return ok ? header.start : NULL;
    }
    char names[256] = "";
    for (const sp_key *key = columns; key->path; key++) {
        layout->keys[layout->width++] = key;
        if (key->required)
            sp_append(names, sizeof names, "%s%s", *names ? "," : "", key->path);
    }
    layout->separator = data.separator;
    if (data.start && !needs_header) {
        char *first = first_row(text, data.start, &rows->line);
        return take_units_above(text, first, columns, layout, *rows, error) ? first : NULL;
    }
    rows->line = data.start ? data.line : 1;
    (void)sp_node_fail(rows, error,
                       "%sexpected a header, such as %s, above the first row of numbers",
                       text[strspn(text, " \t\n")] ? "" : "the file is empty; ", names);
    return NULL;
}
