/* Cuts a table's rows into cells, with the quotes of RFC 4180 and with # comments. */
#include <ctype.h>
#include <string.h>

#include "formats/text/table.h"

/* A spreadsheet's #N/A, #DIV/0! or #### is a cell, which must not be lost as a comment. */
static bool is_comment(const char *at, char separator, bool is_first)
{
    if (*at != '#' || !(isupper((unsigned char)at[1]) || at[1] == '#'))
        return *at == '#';
    char after = at[strspn(at, "#/!?0ABCDEFGHIJKLMNOPQRSTUVWXYZ")];
    if (after == separator)
        return separator == ' ' && at[2] != '/';
    return is_first || (after && after != '\n');
}

static char *skip_padding(char *at, char separator)
{
    while (*at == ' ' || (*at == '\t' && separator != '\t'))
        at++;
    return at;
}

/* Moves the quoted text to `*out`. Returns what follows its closing quote, or NULL. */
static char *unquote(char *at, char **out, uint32_t *line)
{
    for (at++; *at; at++) {
        if (*at == '"' && *++at != '"')
            return at;
        *line += *at == '\n';
        *(*out)++ = *at;
    }
    return NULL;
}

/* Cuts off the cell at `*text`, and gives the character that ended it. In free text, # begins no
 * comment. */
static char *cut_cell(char **text, uint32_t *line, char separator, bool is_first, bool is_free_text,
                      char *ending)
{
    char *cell = skip_padding(*text, separator);
    char *out = cell;
    char *at = *cell == '"' ? unquote(cell, &out, line) : cell;
    if (!at)
        return NULL;
    for (; *at && *at != '\n' && *at != separator && !(separator == ' ' && *at == '\t'); at++) {
        bool starts_comment =
            at == cell ? is_comment(at, separator, is_first) : *at == '#' && *cell != '#';
        if (starts_comment && (!is_free_text || (is_first && at == cell))) {
            at += strcspn(at, "\n");
            break;
        }
        *out++ = *at;
    }
    *ending = *at;
    *text = at + (*at != '\0');
    while (out > cell && (out[-1] == ' ' || out[-1] == '\t'))
        out--;
    *out = '\0';
    return cell + strspn(cell, " \t");
}

const char *sp_table_cut_row(char **text, uint32_t *line, const sp_table_layout *layout,
                             char *cells[SP_MOST_COLUMNS], size_t *count)
{
    *count = 0;
    char ending = layout->separator;
    for (size_t column = 0; ending && ending != '\n'; column++) {
        bool is_free_text = column < layout->width && !layout->keys[column];
        /* Two ditto marks would quote the rows between them into one cell. */
        if (strncmp(skip_padding(*text, layout->separator), "\"\n", 2) == 0)
            return "a quote stands alone at the end of the line; expected it removed, or doubled "
                   "within quotes";
        char *cell = cut_cell(text, line, layout->separator, !column, is_free_text, &ending);
        if (!cell)
            return "a quote is never closed; expected its partner";
        if (column < SP_MOST_COLUMNS)
            cells[column] = cell;
        else if (*cell)
            return "expected at most 256 columns";
        *count = *cell ? column + 1 : *count;
    }
    *line += ending == '\n';
    return NULL;
}
