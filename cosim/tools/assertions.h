/* Finds the assertions of a preprocessed design, and edits them for Verilator. */
#ifndef SP_COSIM_TOOLS_ASSERTIONS_H
#define SP_COSIM_TOOLS_ASSERTIONS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Verilator reports a broken assumption in the words of a failed assertion. This returns a copy of
 * the text, for the caller to free, in which `line marks put each `assume` statement in a file
 * whose name starts with SP_ASSUMPTION_PREFIX. NULL if memory runs out. */
char *sp_assumptions_mark(const char *text, uint32_t *count);

/* Removes from the text the assertions, assumptions and covers that hold this line of this file.
 * If a property or sequence is declared there, it goes too, with all that uses it. Line numbers
 * stay as they were. The place of each removed assertion or assumption is appended to `places`, as
 * a line. Returns whether anything was removed. */
bool sp_assertions_remove_at(char *text, const char *file, uint32_t line, char *places,
                             size_t size);

#endif
