/* A list of strings, such as arguments or source files, that needs no freeing and can be copied by
 * assignment. A list that runs out of room sets `overflowed`, and is refused when it is used. */
#ifndef SP_BASE_WORDS_H
#define SP_BASE_WORDS_H

#include "base/text.h"

enum { SP_WORDS_MAX = 512, SP_WORDS_BYTES = 32768, SP_PATH_BYTES = 1024 };

typedef struct sp_words {
    size_t count;
    size_t used;
    bool overflowed;
    uint16_t start[SP_WORDS_MAX];
    char text[SP_WORDS_BYTES];
} sp_words;

void sp_words_add(sp_words *words, const char *format, ...) SP_PRINTF(2);

/* Adds each blank-separated word of a literal, such as a row of compiler flags. */
void sp_words_split(sp_words *words, const char *literal);

/* Adds every word of `more`, with `prefix` in front of each. */
void sp_words_extend(sp_words *words, const char *prefix, const sp_words *more);

static inline const char *sp_word(const sp_words *words, size_t index)
{
    return words->text + words->start[index];
}

/* Formats into an array, cutting what does not fit. False if anything was cut. */
#define SP_PRINT(array, ...) sp_format(array, sizeof(array), __VA_ARGS__)
#define SP_APPEND(array, ...) sp_append(array, sizeof(array), __VA_ARGS__)

#endif
