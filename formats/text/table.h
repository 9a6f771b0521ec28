/* Reads a table, as a spreadsheet or a script saves it, into a list of maps. */
#ifndef SP_FORMATS_TEXT_TABLE_H
#define SP_FORMATS_TEXT_TABLE_H

#include "formats/keys/keys.h"

/* `columns` are the keys of a row. Other columns are ignored, and named in the list's `text`; but
 * one that looks like a misspelling of a missing key is an error. Unless `needs_header` is set, the
 * header may be left out, and the columns are then the keys in order. docs/files.md says what else
 * is accepted. */
sp_node *sp_table_load(const char *path, const sp_key *columns, bool needs_header, sp_arena **arena,
                       sp_error *error);

/* The rest is shared by table.c, table_header.c and table_cells.c. */

enum { SP_MOST_COLUMNS = 256 };

typedef struct {
    char separator;
    size_t width;
    const sp_key *keys[SP_MOST_COLUMNS]; /* NULL for a column that is left out */
} sp_table_layout;

/* Cuts the row at `*text` into trimmed, unquoted cells, and moves on to the next row, counting
 * lines. `*count` ends at the last cell that holds something. Returns NULL, or what is wrong. */
const char *sp_table_cut_row(char **text, uint32_t *line, const sp_table_layout *layout,
                             char *cells[SP_MOST_COLUMNS], size_t *count);

/* Finds the header and fills in the layout, and the line and the text of `rows`. Returns where the
 * rows begin, the header among them, or NULL. */
char *sp_table_find_header(char *text, const sp_key *columns, bool needs_header,
                           sp_table_layout *layout, sp_node *rows, sp_arena **arena,
                           sp_error *error);

/* Whether the row is the header, or a repeat of it. */
bool sp_table_is_header(const sp_table_layout *layout, char *const *cells, size_t count);

#endif
