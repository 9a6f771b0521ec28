/* BookSim 2's configs and logs. */
#ifndef SP_FORMATS_IMPORT_BOOKSIM_BOOKSIM_H
#define SP_FORMATS_IMPORT_BOOKSIM_BOOKSIM_H

#include "formats/text/document.h"
#include "switchproof/metrics.h"

enum { SP_BOOKSIM_CONFIG_SIZE = 2048 };

/* booksim_write.c. Returns NULL, or the key that BookSim cannot honour, a colon and the reason. */
const char *sp_booksim_write_config(const sp_scenario *scenario,
                                    char config[SP_BOOKSIM_CONFIG_SIZE]);

/* booksim_settings.c. Adds to the map `settings` those of a config, or those that a log repeats.
 * Each node knows its file and line, and a later one replaces an earlier. */
bool sp_booksim_read_settings(const char *text, const char *name, sp_node *settings,
                              sp_arena **nodes, sp_error *error);

/* booksim_scenario.c. A network or traffic that we lack is an error, unless there are `results` to
 * be judged: then it is left out of the scenario, with a warning. Free the scenario in any case. */
bool sp_booksim_scenario(const sp_node *settings, size_t results, sp_scenario *scenario,
                         sp_error *error);
sp_pattern sp_booksim_pattern(const char *name);

/* booksim_log.c */
bool sp_booksim_is_log(const char *text);
/* How many runs it holds, or classes of one. */
size_t sp_booksim_count_results(const char *text);
/* Reads the last of them. The record's scenario must be filled in, as far as it is known. */
bool sp_booksim_read_results(const char *text, const char *name, sp_metrics *metrics,
                             sp_error *error);

#endif
