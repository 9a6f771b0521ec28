/* Keeps a command from writing its results over a file that it has read. */
#ifndef SP_BASE_INPUTS_H
#define SP_BASE_INPUTS_H

#include <stdbool.h>

/* Watches a file that results may replace, if it exists. Call it before any thread starts. A
 * program that never calls it has no file refused. */
void sp_inputs_watch(const char *path);

/* Says that the file is read, under this name or any other. */
void sp_inputs_note(const char *path);

/* Whether the file is watched, and has been read. */
bool sp_inputs_include(const char *path);

#define SP_INPUT_REFUSAL "%s: this command reads that file; expected another place for its results"

#endif
