#include "formats/text/dialect.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "formats/text/encoding.h"

#define SPACE " \t\r\n"

/* The length of the // or slash-star comment at `at`, or 0. */
static size_t json_comment(const char *at)
{
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*'))
        return 0;
    if (at[1] == '/')
        return strcspn(at, "\n");
    const char *end = strstr(at + 2, "*/");
    return end ? (size_t)(end + 2 - at) : 0;
}

/* JSON starts with brackets and then a quoted key. In other YAML, two slashes may begin a path. */
static bool is_json(const char *at)
{
    bool is_open = false;
    for (size_t length; (length = *at && strchr(SPACE "[{", *at) ? 1 : json_comment(at));
         at += length)
        is_open |= *at == '{';
    return is_open && *at == '"';
}

/* The code of a \uXXXX escape, or 0. */
static uint32_t escaped_code(const char *at)
{
    char digits[5] = "";
    if (at[0] != '\\' || at[1] != 'u')
        return 0;
    for (size_t i = 0; i < 4; i++)
        if (!isxdigit((unsigned char)(digits[i] = at[2 + i])))
            return 0;
    return (uint32_t)strtoul(digits, NULL, 16);
}

/* Copies a quoted string. JSON's \uD83D\uDE00 is YAML's \U0001F600, which is shorter. */
static void copy_string(char **in, char **out)
{
    *(*out)++ = *(*in)++;
    for (bool is_open = true; is_open && **in;) {
        uint32_t high = escaped_code(*in);
        uint32_t low = high >> 10 == 0xD800 >> 10 ? escaped_code(*in + 6) : 0;
        if (low >> 10 == 0xDC00 >> 10) {
            *out += snprintf(*out, 11, "\\U%08X", 0x10000 + ((high & 0x3FF) << 10 | (low & 0x3FF)));
            *in += 12;
            continue;
        }
        is_open = **in != '"';
        if (**in == '\\' && (*in)[1])
            *(*out)++ = *(*in)++;
        *(*out)++ = *(*in)++;
    }
}

/* Rewrites JSON's comments and escapes. It stops at the first sign that the text is YAML after
 * all. */
static void normalise_json(char *in)
{
    const char *start = in;
    char *out = in;
    while (*in && *in != '\'' && *in != '#') {
        size_t comment = out > start && isalpha((unsigned char)out[-1]) ? 0 : json_comment(in);
        if (*in == '"')
            copy_string(&in, &out);
        else if (*in == '/' && !comment)
            break;
        else if (!comment)
            *out++ = *in++;
        for (; comment; comment--, in++)
            *out++ = *in == '\n' ? '\n' : ' ';
    }
    memmove(out, in, strlen(in) + 1);
}

/* YAML takes U+2028 and U+2029 for line ends, although no editor does. */
static size_t harmless_length(const char *at)
{
    bool is_control = (unsigned char)*at < ' ' ? *at != '\t' && *at != '\r' : *at == '\x7F';
    return is_control || sp_starts_with(at, "\u2028") || sp_starts_with(at, "\u2029")
               ? 0
               : sp_utf8_length(at);
}

/* Returns the end of the line. A # within quotes does not begin a comment. */
static char *normalise_comment(char *line)
{
    char *at = line;
    for (char quote = 0; *at && *at != '\n'; at++) {
        if (quote && *at == '\\' && quote == '"' && at[1] == '"')
            at++;
        else if (quote)
            quote = (char)(*at == quote ? 0 : quote);
        else if (*at == '#' && (at == line || at[-1] == ' ' || at[-1] == '\t'))
            break;
        else if ((*at == '"' || *at == '\'') && (at == line || strchr(" \t[{,:", at[-1])))
            quote = *at;
    }
    for (size_t length; *at && *at != '\n'; at += length ? length : 1)
        if (!(length = harmless_length(at)))
            *at = '?';
    return at;
}

/* YAML refuses a tab at the start of a line, even if only a comment or nothing follows. */
static void untab_blank_lines(char *text)
{
    for (char *line = text; line; line = strchr(line, '\n')) {
        line += *line == '\n';
        size_t blanks = strspn(line, " \t");
        if (strchr("#\n", line[blanks]))
            memset(line, ' ', blanks);
    }
}

void sp_dialect_normalise(char *text)
{
    if (is_json(text))
        normalise_json(text);
    untab_blank_lines(text);
    for (char *line = strchr(text, '#') ? text : ""; *line; line += *line == '\n')
        line = normalise_comment(line);
}

static const char *hint_of_line(const char *line)
{
    if (line[strspn(line, " ")] == '\t' && !strchr("\"{}[]", line[strspn(line, " \t")]))
        return " (it is indented with a tab; expected spaces)";
    if (sp_starts_with(line, "```"))
        return " (it has a Markdown fence)";
    if (sp_starts_with(line, "<<<<<<<") || sp_starts_with(line, "======="))
        return " (it has the marks of a merge conflict)";
    return line[strspn(line, " ")] == '#' ? "" : sp_text_hint(line);
}

/* The parser may report an error one line after its cause. */
const char *sp_dialect_hint(const char *text, size_t line)
{
    const char *before = "";
    for (const char *end; line > 1 && (end = strchr(text, '\n')); line--, text = end + 1)
        before = text;
    const char *hint = hint_of_line(text);
    return *hint ? hint : hint_of_line(before);
}
