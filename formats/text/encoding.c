#include "formats/text/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/text.h"

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { MOST_WORDS = 50000000 };

/* Names the encoding if it is UTF-16 or UTF-32, or returns NULL. Without a byte-order mark, it goes
 * by the zero bytes of the first character. */
static const char *wide_encoding(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32LE";
    if (size >= 4 && memcmp(bytes, "\0\0\xFE\xFF", 4) == 0)
        return "UTF-32BE";
    bool is_long = size >= 4;
    if (sp_starts_with(bytes, "\xFF\xFE") || (is_long && bytes[0] && !bytes[1] && !bytes[3]))
        return "UTF-16LE";
    if (sp_starts_with(bytes, "\xFE\xFF") || (is_long && bytes[1] && !bytes[0] && !bytes[2]))
        return "UTF-16BE";
    return NULL;
}

static const char *binary_kind(const char *bytes)
{
    static const struct {
        const char *mark, *kind;
    } kinds[] = {{"PK\3\4", "a spreadsheet or a zip archive; expected text: save it as CSV"},
                 {"\xD0\xCF\x11\xE0", "a spreadsheet or a document; expected text: save it as CSV"},
                 {"\x1F\x8B", "compressed; expected text: unpack it with gunzip"},
                 {"{\\rtf", "rich text; expected plain text"},
                 {"version https://git-lfs", "a Git LFS pointer; expected the file: git lfs pull"}};
    for (size_t i = 0; i < SP_LENGTH(kinds); i++)
        if (sp_starts_with(bytes, kinds[i].mark))
            return kinds[i].kind;
    return NULL;
}

static bool may_be_text(const char *bytes, size_t size)
{
    return !binary_kind(bytes) && (wide_encoding(bytes, size) || strlen(bytes) == size);
}

/* Converts up to the first invalid character. `*size` becomes the new length, or SIZE_MAX if there
 * was one. */
static char *to_utf8(const char *encoding, char *bytes, size_t *size)
{
    size_t room = 2 * *size;
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return NULL;
    char *text = calloc(room + 1, 1);
    char *end = text;
    bool is_whole = text && iconv(converter, &bytes, size, &end, &room) != (size_t)-1;
    *size = is_whole ? (size_t)(end - text) : SIZE_MAX;
    iconv_close(converter);
    return text;
}

/* The length of the control sequence at `at` that should be dropped, or 0. */
static size_t control_sequence_length(const char *at)
{
    if (*at == '\r')
        return at[at[1] == '\r' ? 2 : 1] == '\n';
    if (*at == '\x1A') /* the end of a DOS file */
        return !at[1];
    if (*at != '\x1B' || at[1] != '[')
        return 0;
    size_t length = 2 + strspn(at + 2, "0123456789;");
    return at[length] == 'm' || at[length] == 'K' ? length + 1 : 0;
}

static void tidy(char *text)
{
    char *out = text;
    for (const char *in = text; *in;) {
        size_t noise = (unsigned char)*in < ' ' ? control_sequence_length(in) : 0;
        /* Concatenated files have a byte-order mark at the start of each. */
        if ((out == text || out[-1] == '\n') && sp_starts_with(in, BYTE_ORDER_MARK))
            noise = strlen(BYTE_ORDER_MARK);
        if (!noise)
            *out++ = (char)(*in == '\r' ? '\n' : *in);
        in += noise ? noise : 1;
    }
    *out = '\0';
}

char *sp_text_read(const char *path, sp_error *error)
{
    size_t size;
    char *text = sp_file_read_screened(path, may_be_text, &size, error);
    if (!text)
        return NULL;
    const char *kind = binary_kind(text);
    const char *encoding = kind ? NULL : wide_encoding(text, size);
    if (encoding) {
        char *bytes = text;
        text = to_utf8(encoding, bytes, &size);
        free(bytes);
    }
    if (!text) {
        sp_error_set(error, "%s: cannot convert %s; expected UTF-8", path, encoding);
        return NULL;
    }
    bool is_whole = strlen(text) == size;
    tidy(text);
    if (is_whole && !kind)
        return text;
    if (kind)
        sp_error_set(error, "%s:1: the file is %s", path, kind);
    else
        sp_error_set(error, "%s:%zu: %s; expected text in UTF-8 or UTF-16", path,
                     1 + sp_count_letter(text, SIZE_MAX, '\n'),
                     size == SIZE_MAX ? "a broken character" : "a NUL byte");
    free(text);
    return NULL;
}

void sp_text_plain_spaces(char *text)
{
    char *out = text;
    for (; *text; text++) {
        bool is_no_break = sp_starts_with(text, "\u00A0");
        text += is_no_break;
        *out++ = (char)(is_no_break ? ' ' : *text);
    }
    *out = '\0';
}

bool sp_text_fits_tree(const char *text, const char *name, sp_error *error)
{
    enum { LETTER, GAP, BRACKET };
    static const uint8_t kinds[256] = {
        [' '] = GAP, ['\t'] = GAP, ['\n'] = GAP, [','] = GAP,     [';'] = GAP,
        ['|'] = GAP, [']'] = GAP,  ['}'] = GAP,  ['['] = BRACKET, ['{'] = BRACKET};
    if (strnlen(text, MOST_WORDS) < MOST_WORDS)
        return true;
    size_t words = 0;
    for (uint8_t before = GAP; *text && words <= MOST_WORDS; text++) {
        uint8_t kind = kinds[(unsigned char)*text];
        words += kind == BRACKET || (kind == LETTER && before != LETTER);
        before = kind;
    }
    return words <= MOST_WORDS ||
           sp_fail(error, "%s: the file is too large; expected at most %d keys and values", name,
                   MOST_WORDS);
}

const char *sp_text_hint(const char *text)
{
    static const struct {
        const char *first, *last, *hint;
    } ranges[] = {{"\u00A0", "\u00A0", " (it has a no-break space)"},
                  {"\u2000", "\u200A", " (it has a typographic space)"},
                  {"\u200B", "\u200F", " (it has an invisible character)"},
                  {"\u2010", "\u2015", " (it has a typographic dash)"},
                  {"\u2018", "\u201F", " (it has typographic quotes)"},
                  {"\u202F", "\u202F", " (it has a no-break space)"},
                  {"\u2212", "\u2212", " (it has a typographic minus)"},
                  {"\u3000", "\u3002", " (it has a full-width character)"},
                  {"\uFEFF", "\uFEFF", " (it has an invisible character)"},
                  {"\uFF01", "\uFF5E", " (it has a full-width character)"}};
    for (size_t length; *text && *text != '\n'; text += length) {
        length = sp_utf8_length(text);
        if (!length)
            return " (it is not UTF-8)";
        for (size_t i = 0; length > 1 && i < SP_LENGTH(ranges); i++)
            if (strncmp(text, ranges[i].first, length) >= 0 &&
                strncmp(text, ranges[i].last, length) <= 0)
                return ranges[i].hint;
    }
    return "";
}
