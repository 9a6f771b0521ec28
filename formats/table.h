/* Reads rows of numbers, as a spreadsheet or a script saves them, into a list of maps. */
#ifndef SP_FORMATS_TABLE_H
#define SP_FORMATS_TABLE_H

#include "formats/document.h"

/* Cells are parted by commas, semicolons, tabs or spaces; with semicolons or tabs, a comma in a
 * number is a decimal point. Empty rows and `#` comments are skipped. The header is the first row
 * with a cell named "bytes", and text above it is a title. Without a header, rows have the
 * NULL-ended `columns`; if that is NULL, a header is required. */
sp_node *sp_table_load(const char *path, const char *const *columns, sp_arena **arena,
                       sp_error *error);

#endif
