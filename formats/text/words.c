#include "formats/text/words.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/encoding.h"

#define BLANKS " \t\v\f"

bool sp_words_open(sp_words *words, const char *path, const char *comments, sp_arena **arena,
                   sp_error *error)
{
    *words = (sp_words){.at = {.file = path, .text = ""}, .comments = comments};
    char *text = sp_text_read(path, error);
    bool ok = text && sp_text_fits_tree(text, path, error);
    words->rest = ok ? sp_arena_text(arena, text) : NULL;
    free(text);
    return ok && (words->rest || sp_fail(error, "out of memory"));
}

bool sp_words_line(sp_words *words)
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

const char *sp_words_next(sp_words *words)
{
    if (!words->word)
        return "";
    const char *word = strsep(&words->word, BLANKS);
    if (words->word)
        words->word += strspn(words->word, BLANKS);
    return word;
}

const char *sp_words_any(sp_words *words)
{
    const char *word = sp_words_next(words);
    return *word || !sp_words_line(words) ? word : sp_words_next(words);
}

size_t sp_words_left(const sp_words *words)
{
    size_t count = 0;
    for (const char *at = words->word; at && *at; count++) {
        at += strcspn(at, BLANKS);
        at += strspn(at, BLANKS);
    }
    return count;
}

bool sp_words_have_line(const sp_words *words, const char *const *starts)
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
