#include "base/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void sp_words_add(sp_words *words, const char *format, ...)
{
    size_t room = SP_WORDS_BYTES - words->used;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(words->text + words->used, room, format, arguments);
    va_end(arguments);

    if (length < 0 || (size_t)length >= room || words->count == SP_WORDS_MAX) {
        words->overflowed = true;
        return;
    }
    words->start[words->count++] = (uint16_t)words->used;
    words->used += (size_t)length + 1;
}

void sp_words_split(sp_words *words, const char *literal)
{
    while (*literal) {
        size_t length = strcspn(literal, " ");
        sp_words_add(words, "%.*s", (int)length, literal);
        literal += length + strspn(literal + length, " ");
    }
}

void sp_words_extend(sp_words *words, const char *prefix, const sp_words *more)
{
    for (size_t i = 0; i < more->count; i++)
        sp_words_add(words, "%s%s", prefix, sp_word(more, i));
    words->overflowed |= more->overflowed;
}
