/* A peer's text file as lines of words. */
#ifndef SP_FORMATS_TEXT_WORDS_H
#define SP_FORMATS_TEXT_WORDS_H

#include "formats/text/document.h"

/* The text is cut up in place. */
typedef struct {
    sp_node at;           /* the file, and the line that is being read */
    const char *comments; /* each of these letters ends a line */
    char *word, *rest;    /* what is left of the line, and of the file */
} sp_words;

/* The text goes into the arena. */
bool sp_words_open(sp_words *words, const char *path, const char *comments, sp_arena **arena,
                   sp_error *error);

/* Moves to the next line that has a word. */
bool sp_words_line(sp_words *words);

/* The line's next word, or "". */
const char *sp_words_next(sp_words *words);

/* The same, but from a later line if this one has no more. */
const char *sp_words_any(sp_words *words);

/* How many are left on the line. */
size_t sp_words_left(const sp_words *words);

/* Whether any line that is still to come starts with one of the words, in any letter case. */
bool sp_words_have_line(const sp_words *words, const char *const *starts);

#endif
