#include "formats/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

static char *from_utf16(char *bytes, size_t *size)
{
    size_t room = 2 * *size;
    char *text = calloc(room + 1, 1);
    char *end = text;
    iconv_t converter = iconv_open("UTF-8", "UTF-16");
    bool has_converter = (intptr_t)converter != -1;
    if (text && has_converter && iconv(converter, &bytes, size, &end, &room) != (size_t)-1) {
        *size = (size_t)(end - text);
    } else {
        free(text);
        text = NULL;
    }
    if (has_converter)
        iconv_close(converter);
    return text;
}

static void make_newlines_plain(char *text)
{
    char *out = text;
    for (const char *in = text + (strncmp(text, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0); *in; in++) {
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
    *out = '\0';
}

static void blank_foreign_comments(char *text)
{
    char *comment = NULL;
    for (char *at = text; *at;) {
        size_t length = sp_utf8_length(at);
        if (*at == '\n')
            comment = NULL;
        else if (*at == '#' && !comment && (at == text || strchr(" \t\n", at[-1])))
            comment = at;
        if (!length && comment)
            memset(comment + 1, ' ', strcspn(comment + 1, "\n"));
        at += length ? length : 1;
    }
}

char *sp_text_read(const char *path, sp_error *error)
{
    size_t size;
    char *text = sp_file_read(path, &size, error);
    if (!text)
        return NULL;
    if (strncmp(text, "\xFF\xFE", 2) == 0 || strncmp(text, "\xFE\xFF", 2) == 0) {
        char *bytes = text;
        text = from_utf16(bytes, &size);
        free(bytes);
    }
    if (!text || strlen(text) != size) {
        free(text);
        sp_error_set(error, "%s:1: expected text in UTF-8, or in UTF-16 with a byte-order mark",
                     path);
        return NULL;
    }
    make_newlines_plain(text);
    blank_foreign_comments(text);
    return text;
}
