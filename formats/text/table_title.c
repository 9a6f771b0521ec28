/* Refuses a title that gives a table another unit than the one in which it would be read. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/keys/quantity.h"
#include "formats/text/table.h"

#define MARKS " \t_#()[],;:|/=\""

/* Whether the word is a unit or a factor of size other than bytes, or ends in one, as SizeKB does.
 * Words such as "packets" are also common in titles, so they count only if `is_strict`. */
static bool is_other_size(const char *word, bool is_strict)
{
    static const char *const endings[] = {
        "kb",  "mb",   "gb",      "kib",  "mib",   "gib",   "x1000",     "x1024",
        "bit", "bits", "packets", "pkts", "flits", "cells", "thousands", "millions"};
    enum { UNMISTAKABLE = 8 };
    size_t length = strlen(word);
    for (size_t i = 0; i < (is_strict ? SP_LENGTH(endings) : UNMISTAKABLE); i++) {
        size_t start = length - strlen(endings[i]);
        if (length >= strlen(endings[i]) && strcasecmp(word + start, endings[i]) == 0 &&
            (start <= 1 || isupper((unsigned char)word[start])))
            return true;
    }
    return false;
}

static sp_converted one_of(const char *unit, const sp_key *key)
{
    char one[SP_COLUMN_NAME_SIZE + 1];
    sp_format(one, sizeof one, "1%s", unit);
    return sp_number_in_unit(one, key->path, false);
}

/* The key of a column that the word may be a unit for, unless some column is in that very unit. */
static const sp_key *contradicted_key(const char *word, const sp_table_layout *layout,
                                      bool is_strict)
{
    const sp_key *found = NULL;
    for (size_t i = 0; i < layout->width; i++) {
        const sp_key *key = layout->keys[i];
        if (!key)
            continue;
        bool is_size = strcmp(key->path, "bytes") == 0;
        sp_converted value = one_of(word, key);
        bool is_unit = sp_is_unit(word) && (*value.plain || strstr(value.problem, "1024"));
        if (is_unit && strcmp(value.plain, one_of(layout->units[i], key).plain) == 0)
            return NULL;
        if (!found && ((is_unit && (is_strict || (is_size && !strchr("Bb", *word)))) ||
                       (is_size && is_other_size(word, is_strict))))
            found = key;
    }
    return found;
}

/* Whether the word says that a unit comes next, as in "times in us". */
static bool introduces_unit(const char *word)
{
    return !strcasecmp(word, "in") || !strcasecmp(word, "unit") || !strcasecmp(word, "units");
}

bool sp_table_check_title(const char *line, const sp_table_layout *layout, bool has_header,
                          const sp_node *place, sp_error *error)
{
    const char *start = line;
    bool follows_number = false;
    bool is_introduced = false;
    for (line += strspn(line, MARKS); *line && *line != '\n'; line += strspn(line, MARKS)) {
        char word[SP_COLUMN_NAME_SIZE];
        size_t length = strcspn(line, MARKS "\n");
        bool is_number = isdigit((unsigned char)*line);
        bool is_strict = !has_header || is_introduced || (line > start && strchr("([", line[-1]));
        sp_format(word, sizeof word, "%.*s", (int)length - (line[length - 1] == '.'), line);
        /* A unit that follows a number, as in "up to 30 MB", says nothing of a column. */
        const sp_key *key =
            follows_number || is_number ? NULL : contradicted_key(word, layout, is_strict);
        if (key)
            return sp_node_fail(place, error,
                                "%s: this line speaks of %s; expected no unit here, and any unit "
                                "in the header, as in 'Size (KiB)' or 'Start (us)'",
                                key->path, word);
        follows_number = is_number;
        is_introduced = introduces_unit(word);
        line += length;
    }
    return true;
}
