/* What the importers of another simulator's results share. They gather the simulator's own settings
 * and figures, and write them as the tree of a metrics file. */
#ifndef SP_FORMATS_IMPORT_RECORD_H
#define SP_FORMATS_IMPORT_RECORD_H

#include "formats/import/import.h"
#include "switchproof/metrics.h"

/* Reads the tree as a metrics file, with the settings over it, and frees the tree. */
bool sp_import_finish_record(sp_import *in, sp_texts settings, sp_metrics *metrics);

/* Adds each input that is KEY=VALUE or --KEY=VALUE to the map `options`, and refuses a key that is
 * not among `known`. Returns whether the input was one. */
bool sp_import_option(sp_import *in, const char *input, const char *const *known, sp_node *options);

/* The option's value, or `fallback` if it is not given. */
uint64_t sp_import_option_count(sp_import *in, const sp_node *options, const char *key,
                                uint64_t fallback, uint64_t least, uint64_t most);
const char *sp_import_option_text(const sp_node *options, const char *key, const char *fallback);

/* metrics.c in formats/results/: reads a metrics file's tree. */
bool sp_metrics_read(sp_node *root, sp_texts settings, sp_arena **nodes, sp_metrics *metrics,
                     sp_error *error);

#endif
