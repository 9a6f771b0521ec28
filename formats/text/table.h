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

/* The rest is shared by table.c, table_header.c, table_names.c and table_cells.c. */

enum { SP_MOST_COLUMNS = 256, SP_UNIT_SIZE = 16 };

typedef struct {
    char separator;
    size_t width;
    const sp_key *keys[SP_MOST_COLUMNS];       /* NULL for a column that is left out */
    char units[SP_MOST_COLUMNS][SP_UNIT_SIZE]; /* from the header; "" for the key's own */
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

enum { SP_COLUMN_NAME_SIZE = 64 };

/* "Start (ns)" and "startNs" are start_ns. */
void sp_table_plain_name(const char *cell, char name[SP_COLUMN_NAME_SIZE]);

/* Finds the unit at the end of a name such as start_us or "Size [KiB]". Returns the length of what
 * comes before it. `unit` is "" if there is none. */
size_t sp_table_unit_of(const char *cell, char unit[SP_UNIT_SIZE]);

/* Whether the name is the key's, in the unit that `unit` then gets. */
bool sp_table_names_key(const char *cell, const sp_key *key, char unit[SP_UNIT_SIZE]);

/* Whether the name was probably meant as the key, although it is not the key's. */
bool sp_table_resembles(const char *cell, const sp_key *key);

/* Whether the row is the header, or a repeat of it. */
bool sp_table_is_header(const sp_table_layout *layout, char *const *cells, size_t count);

/* Fails if a line above the table names a unit that contradicts the columns. Above a header, a
 * common word such as "packets" or "us" counts only in brackets, or after "in" or "unit". */
bool sp_table_check_title(const char *line, const sp_table_layout *layout, bool has_header,
                          const sp_node *place, sp_error *error);

#endif
