#include "base/text.h"

#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

bool sp_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    return length >= 0 && (size_t)length < size;
}

bool sp_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
    return length >= 0 && (size_t)length < size - used;
}

bool sp_starts_with(const char *text, const char *start)
{
    while (*start && *text == *start)
        text++, start++;
    return !*start;
}

size_t sp_count_letter(const char *text, size_t most, char letter)
{
    size_t count = 0;
    for (size_t i = 0; i < most && text[i]; i++)
        count += text[i] == letter;
    return count;
}

int sp_name_index(const char *const *names, const char *name)
{
    for (int i = 0; names[i]; i++)
        if (*name && strcasecmp(names[i], name) == 0)
            return i;
    return -1;
}

void sp_append_names(char *buffer, size_t size, const char *const *names)
{
    bool first = true;
    for (; *names; names++) {
        if (!**names)
            continue;
        const char *joint = names[1] ? ", " : " or ";
        sp_append(buffer, size, "%s%s", first ? "" : joint, *names);
        first = false;
    }
}

size_t sp_edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 127 };
    size_t row[LONGEST + 1];
    size_t length = strnlen(b, LONGEST);
    for (size_t j = 0; j <= length; j++)
        row[j] = j;
    for (size_t i = 0; i < LONGEST && a[i]; i++) {
        size_t diagonal = row[0]++;
        for (size_t j = 1; j <= length; j++) {
            size_t change = diagonal + (strncasecmp(&a[i], &b[j - 1], 1) != 0);
            size_t gap = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = change < gap ? change : gap;
        }
    }
    return row[length];
}

size_t sp_utf8_length(const char *text)
{
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0x80)
        return 1;
    size_t length = bytes[0] >= 0xF0 ? 4 : bytes[0] >= 0xE0 ? 3 : 2;
    uint32_t code = bytes[0] & (0xFFU >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    static const uint32_t least[] = {0, 0, 0xA0, 0x800, 0x10000};
    bool is_character = code >= least[length] && code <= 0x10FFFF && code >> 11 != 0x1B &&
                        code != 0xFFFE && code != 0xFFFF;
    return bytes[0] >= 0xC2 && bytes[0] < 0xF5 && is_character ? length : 0;
}

bool sp_parse_real(const char *text, double *value)
{
    char *end;
    /* A program that links the library may have chosen a locale with decimal commas. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return false;
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return end != text && !*end && !text[strspn(text, "0123456789+-.eE")] && isfinite(*value);
}

bool sp_parse_count(const char *text, uint64_t *value)
{
    size_t digits = strspn(text, "0123456789");
    const char *rest = text + digits;
    if (digits && (!*rest || (*rest == '.' && !rest[1 + strspn(rest + 1, "0")]))) {
        errno = 0;
        *value = strtoull(text, NULL, 10);
        return errno == 0;
    }
    double real;
    if (!sp_parse_real(text, &real) || real < 0 || real >= 0x1p53 || real != floor(real))
        return false;
    *value = (uint64_t)real;
    return true;
}

bool sp_line_with(const char *text, const char *needle, char *line, size_t size)
{
    const char *found = strstr(text, needle);
    line[0] = '\0';
    if (!found)
        return false;
    while (found > text && found[-1] != '\n')
        found--;
    sp_format(line, size, "%.*s", (int)strcspn(found, "\n"), found);
    return true;
}
