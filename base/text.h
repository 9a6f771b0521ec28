/* Bounded string helpers. */
#ifndef SP_BASE_TEXT_H
#define SP_BASE_TEXT_H

#include <stddef.h>
#include <stdint.h>

#include "switchproof/error.h"

#define SP_LENGTH(array) (sizeof(array) / sizeof((array)[0]))

/* If the text does not fit, both truncate it and return false. */
bool sp_format(char *buffer, size_t size, const char *format, ...) SP_PRINTF(3);
bool sp_append(char *buffer, size_t size, const char *format, ...) SP_PRINTF(3);

bool sp_starts_with(const char *text, const char *start);

/* Copies the first line of `text` that contains `needle`. If none does, it gives "" and false. */
bool sp_line_with(const char *text, const char *needle, char *line, size_t size);

/* How often the letter is among the text's first `most` bytes. */
size_t sp_count_letter(const char *text, size_t most, char letter);

/* The place of `name` in a NULL-ended list, in any letter case, or -1. Empty names never match. */
int sp_name_index(const char *const *names, const char *name);

/* Appends "a, b or c". */
void sp_append_names(char *buffer, size_t size, const char *const *names);

/* How many letters must be added, removed or changed to turn one word into the other. Their
 * case does not count. */
size_t sp_edit_distance(const char *a, const char *b);

/* The length of the UTF-8 character at `text`, or 0 if the bytes there are not one. */
size_t sp_utf8_length(const char *text);

/* Reads a whole decimal number such as 12, 0.5 or 5e3, and nothing that is not finite. */
bool sp_parse_real(const char *text, double *value);
/* The same for a whole number that is not negative. Plain digits are exact to 64 bits. */
bool sp_parse_count(const char *text, uint64_t *value);

#endif
