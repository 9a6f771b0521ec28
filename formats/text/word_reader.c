#include "formats/text/word_reader.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/encoding.h"

#define BLANKS " \t\v\f"

bool sp_word_reader_open(sp_word_reader *words, const char *path, const char *comments,
                         sp_arena **arena, sp_error *error)
{
    *words = (sp_word_reader){.at = {.file = path, .text = ""}, .comments = comments};
    char *text = sp_text_read(path, error);
    bool ok = text && sp_text_fits_tree(text, path, error);
    words->rest = ok ? sp_arena_text(arena, text) : NULL;
    free(text);
    return ok && (words->rest || sp_fail(error, "out of memory"));
}

bool sp_word_reader_line(sp_word_reader *words)
{
    while (words->rest && *words->rest) {
        char *line = strsep(&words->rest, "\n");
        line[strcspn(line, words->comments)] = '\0';
        words->word = line + strspn(line, BLANKS);
        words->at.line++;
        if (*words->word)
            return true;
    }
    words->word = NULL;
    return false;
}

const char *sp_word_reader_next(sp_word_reader *words)
{
    if (!words->word)
        return "";
    const char *word = strsep(&words->word, BLANKS);
    if (words->word)
        words->word += strspn(words->word, BLANKS);
    return word;
}

const char *sp_word_reader_any(sp_word_reader *words)
{
    const char *word = sp_word_reader_next(words);
    return *word || !sp_word_reader_line(words) ? word : sp_word_reader_next(words);
}

size_t sp_word_reader_left(const sp_word_reader *words)
{
    size_t count = 0;
    for (const char *at = words->word; at && *at; count++) {
        at += strcspn(at, BLANKS);
        at += strspn(at, BLANKS);
    }
    return count;
}

bool sp_word_reader_have_line(const sp_word_reader *words, const char *const *starts)
{
    for (const char *at = words->rest; at; at = strchr(at, '\n')) {
        char first[64] = "";
        at += strspn(at, "\n" BLANKS);
        size_t length = strcspn(at, "\n" BLANKS);
        memcpy(first, at, length < sizeof first ? length : 0);
        if (sp_name_index(starts, first) >= 0)
            return true;
    }
    return false;
}
