#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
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
            size_t change = diagonal + (a[i] != b[j - 1]);
            size_t gap = 1 + (row[j] < row[j - 1] ? row[j] : row[j - 1]);
            diagonal = row[j];
            row[j] = change < gap ? change : gap;
        }
    }
    return row[length];
}
