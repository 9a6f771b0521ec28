/* Resolves the sources of a design: variables in paths, and file lists. */
#ifndef SP_FORMATS_PROJECT_SOURCES_H
#define SP_FORMATS_PROJECT_SOURCES_H

#include "base/file.h"
#include "formats/text/document.h"
#include "switchproof/dut.h"

/* Replaces $NAME, ${NAME}, $(NAME) and a leading ~ with their values. A variable that is not set is
 * an error that names it. */
bool sp_expand_variables(const char *text, char out[SP_PATH_SIZE], sp_error *error);

/* Replaces the DUT's `sources` and `include_dirs` with paths that exist, and adds what its file
 * lists give to these and to `defines`. The texts are kept in the DUT's storage. Paths are relative
 * to the DUT file, or to the current directory if the DUT has no path. `root` is the file's tree,
 * for the lines of errors, and may be NULL. */
bool sp_dut_resolve_sources(sp_dut *dut, const sp_node *root, sp_error *error);

#endif
