/* Reads text in the encodings that people save it in. Every reader of a user's text goes through
 * here. */
#ifndef SP_FORMATS_TEXT_ENCODING_H
#define SP_FORMATS_TEXT_ENCODING_H

#include "switchproof/error.h"

/* The file with plain newlines and no NUL, for the caller to free; NULL on failure. UTF-16 and
 * UTF-32 become UTF-8. Byte-order marks and a terminal's colour codes are dropped. Bytes of an
 * older code page stay, for the reader to skip in a comment or to refuse in a value. */
char *sp_text_read(const char *path, sp_error *error);

/* Turns no-break spaces into plain ones, for a reader that skips the lines that it does not know.
 */
void sp_text_plain_spaces(char *text);

/* Refuses text with so many words that a tree of them would not fit in memory. */
bool sp_text_fits_tree(const char *text, const char *name, sp_error *error);

/* Looks in the text's first line for a character that resembles an ASCII one. Returns a hint that
 * names it, to append to a message, or "". */
const char *sp_text_hint(const char *text);

#endif
