/* What stands between libyaml and YAML or JSON as it is really written. */
#ifndef SP_FORMATS_TEXT_DIALECT_H
#define SP_FORMATS_TEXT_DIALECT_H

#include <stddef.h>

/* Rewrites in place what libyaml would refuse although its meaning is clear: comments that are not
 * UTF-8, and JSON's comments and surrogate pairs. Every line keeps its number. */
void sp_dialect_smooth(char *text);

/* The likely cause of a syntax error on that line, from 1, to end a message with; or "". */
const char *sp_dialect_hint(const char *text, size_t line);

#endif
