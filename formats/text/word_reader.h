/* Reads another tool's text file as lines of words. */
#ifndef SP_FORMATS_TEXT_WORD_READER_H
#define SP_FORMATS_TEXT_WORD_READER_H

#include "formats/text/document.h"

/* The text is cut up in place. */
typedef struct {
    sp_node at;           /* the file, and the line that is being read */
    const char *comments; /* each of these characters begins a comment */
    char *word, *rest;    /* what is left of the line, and of the file */
} sp_word_reader;

/* The text goes into the arena. */
bool sp_word_reader_open(sp_word_reader *words, const char *path, const char *comments,
                         sp_arena **arena, sp_error *error);

/* Moves to the next line that has a word. */
bool sp_word_reader_line(sp_word_reader *words);

/* The line's next word, or "". */
const char *sp_word_reader_next(sp_word_reader *words);

/* The same, but from a later line if this one has no more. */
const char *sp_word_reader_any(sp_word_reader *words);

/* The number of words left on the line. */
size_t sp_word_reader_left(const sp_word_reader *words);

/* Whether any line that is still to come starts with one of the words, in any letter case. */
bool sp_word_reader_have_line(const sp_word_reader *words, const char *const *starts);

#endif
