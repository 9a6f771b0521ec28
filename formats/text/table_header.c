/* Finds a table's header among the lines at its top, and matches its names with keys. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/table.h"

enum { MOST_TITLE_LINES = 100, LONGEST_HEADER = 8192, NAME_SIZE = 64 };

static const char separators[] = ";\t,| ";

/* A line at the top, cut with one separator. */
typedef struct {
    char *start;
    char separator, copy[LONGEST_HEADER];
    char *cells[SP_MOST_COLUMNS];
    size_t count, known, numbers;
} candidate;

/* "Start (ns)" and "startNs" are start_ns. */
static void normalise(const char *cell, char name[NAME_SIZE])
{
    size_t length = 0;
    for (const unsigned char *at = (const unsigned char *)cell; *at && length < NAME_SIZE - 2;
         at++) {
        if (*at < 0x80 && !isalnum(*at))
            continue;
        if (length && at[-1] < 0x80 && (!isalnum(at[-1]) || (islower(at[-1]) && isupper(*at))))
            name[length++] = '_';
        name[length++] = (char)tolower(*at);
    }
    name[length] = '\0';
}

static const sp_key *key_of(const sp_key *columns, const char *cell)
{
    char name[NAME_SIZE];
    normalise(cell, name);
    return sp_keys_find(columns, name);
}

bool sp_table_is_header(const sp_table_layout *layout, char *const *cells, size_t count)
{
    for (size_t i = 0; i < layout->width; i++) {
        char name[NAME_SIZE];
        normalise(i < count && layout->keys[i] ? cells[i] : "", name);
        if (layout->keys[i] && strcmp(name, layout->keys[i]->path) != 0)
            return false;
    }
    return true;
}

static bool is_numeric(const char *cell)
{
    return strpbrk(cell, "0123456789") && !cell[strspn(cell, "0123456789+-.,eE%")];
}

/* A script may write its header as a comment. It then counts only if it holds nothing but keys. */
static void score_row(candidate *row, char *start, char separator, const sp_key *columns)
{
    bool is_comment = *start == '#';
    size_t length = strcspn(start + is_comment, "\n");
    length = length < LONGEST_HEADER ? length : 0;
    *(char *)mempcpy(row->copy, start + is_comment, length) = '\0';
    row->start = start;
    row->separator = separator;
    row->known = row->numbers = 0;
    char *text = row->copy;
    uint32_t line = 0;
    if (sp_table_cut_row(&text, &line, &(sp_table_layout){.separator = separator}, row->cells,
                         &row->count))
        row->count = 0;
    for (size_t i = 0; i < row->count; i++) {
        row->known += key_of(columns, row->cells[i]) != NULL;
        row->numbers += is_numeric(row->cells[i]);
    }
    if (is_comment && (row->known < row->count || row->known < 2))
        row->count = row->known = row->numbers = 0;
}

typedef struct {
    char *start;
    uint32_t line;
    char separator;
    size_t known, count;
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
            choice own = {text, line, *separator, row.known, row.count};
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

/* Whether the name was probably meant as the key: start_us or start for start_ns, prio for
 * priority, or a small typo. */
static bool resembles(const char *name, const char *key)
{
    size_t stem = strcspn(key, "_");
    size_t own_stem = strcspn(name, "_");
    return (own_stem >= 4 && own_stem <= stem && strncmp(name, key, own_stem) == 0) ||
           sp_edit_distance(name, key) <= (strlen(key) > 5 ? 2U : strlen(key) > 2 || *name == *key);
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
        char name[NAME_SIZE];
        normalise(row->cells[i], name);
        if (!layout->keys[i] && resembles(name, key->path))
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
        layout->keys[i] = key_of(columns, row->cells[i]);
        const char *joint = *others ? ", " : "these columns are not read: ";
        if (!layout->keys[i] && *row->cells[i])
            sp_append(others, sizeof others, "%s'%.40s'", joint, row->cells[i]);
        else if (!layout->keys[i] && (i || row->separator != '|'))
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

char *sp_table_find_header(char *text, const sp_key *columns, bool needs_header,
                           sp_table_layout *layout, sp_node *rows, sp_arena **arena,
                           sp_error *error)
{
    choice header = {0};
    choice data = {0};
    choose_header(text, columns, &header, &data);
    bool has_rows_above = data.start && data.line < header.line && data.count >= header.known;
    if (header.start && !has_rows_above) {
        candidate row;
        score_row(&row, header.start, header.separator, columns);
        rows->line = header.line;
        layout->separator = header.separator;
        return take_header(&row, columns, layout, rows, arena, error) ? header.start : NULL;
    }
    char names[256] = "";
    for (const sp_key *key = columns; key->path; key++) {
        layout->keys[layout->width++] = key;
        if (key->required)
            sp_append(names, sizeof names, "%s%s", *names ? "," : "", key->path);
    }
    layout->separator = data.separator;
    if (data.start && !needs_header)
        return first_row(text, data.start, &rows->line);
    rows->line = data.start ? data.line : 1;
    (void)sp_node_fail(rows, error,
                       "%sexpected a header, such as %s, above the first row of numbers",
                       text[strspn(text, " \t\n")] ? "" : "the file is empty; ", names);
    return NULL;
}
