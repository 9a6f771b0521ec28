/* Makes libyaml accept YAML and JSON as people really write them. */
#ifndef SP_FORMATS_TEXT_DIALECT_H
#define SP_FORMATS_TEXT_DIALECT_H

#include <stddef.h>

/* Rewrites in place what libyaml would refuse although its meaning is clear: comments that are not
 * UTF-8, and JSON's comments and surrogate pairs. Every line keeps its number. */
void sp_dialect_normalise(char *text);

/* The likely cause of a syntax error on that line (counted from 1), to append to a message, or
 * "". */
const char *sp_dialect_hint(const char *text, size_t line);

#endif
