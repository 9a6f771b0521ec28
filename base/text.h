/* Bounded string helpers. */
#ifndef SP_BASE_TEXT_H
#define SP_BASE_TEXT_H

#include <stddef.h>

#include "switchproof/error.h"

#define SP_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* Both cut what does not fit, and then return false. */
bool sp_format(char *buffer, size_t size, const char *format, ...) SP_PRINTF(3);
bool sp_append(char *buffer, size_t size, const char *format, ...) SP_PRINTF(3);

/* The place of `name` in a NULL-ended list, in any letter case, or -1. Empty names never match. */
int sp_name_index(const char *const *names, const char *name);

/* Appends "a, b or c". */
void sp_append_names(char *buffer, size_t size, const char *const *names);

/* How many letters must be added, removed or changed to turn one word into the other. */
size_t sp_edit_distance(const char *a, const char *b);

#endif
