/* Matches the name of a table's column with a key. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "formats/keys/quantity.h"
#include "formats/text/table.h"

/* Other words for a key. With a unit, the first group is read as the key. The second group may mean
 * something else, so it is only ever refused. */
static const struct {
    const char *key, *same, *similar;
} synonyms[] = {
    {"bytes", " size message_size flow_size ", ""},
    {"start_ns", " start_time ",
     " t ts at time timestamp when begin arrival arrive offset release launch issue inject send "},
    {"compute_ns", " compute_time ", " delay think work gap "},
    {"priority", "", " pri class tc qos cos pcp dscp pg vl sl "},
    {"after", "",
     " dep deps depends dependency dependencies predecessor predecessors wait waits "}};

static bool is_synonym(const char *name, size_t length, const sp_key *key, bool is_same)
{
    char word[SP_COLUMN_NAME_SIZE + 2];
    sp_format(word, sizeof word, " %.*s ", (int)length, name);
    for (size_t i = 0; i < SP_LENGTH(synonyms); i++)
        if (strcmp(synonyms[i].key, key->path) == 0)
            return strstr(is_same ? synonyms[i].same : synonyms[i].similar, word);
    return false;
}

void sp_table_plain_name(const char *cell, char name[SP_COLUMN_NAME_SIZE])
{
    size_t length = 0;
    for (const unsigned char *at = (const unsigned char *)cell;
         *at && length < SP_COLUMN_NAME_SIZE - 2; at++) {
        if (*at < 0x80 && !isalnum(*at))
            continue;
        if (length && at[-1] < 0x80 && (!isalnum(at[-1]) || (islower(at[-1]) && isupper(*at))))
            name[length++] = '_';
        name[length++] = (char)tolower(*at);
    }
    name[length] = '\0';
}

size_t sp_table_unit_of(const char *cell, char unit[SP_UNIT_SIZE])
{
    size_t end = strlen(cell);
    while (end && strchr(")] ", cell[end - 1]))
        end--;
    size_t start = end;
    while (start && !strchr("([ _/,", cell[start - 1]))
        start--;
    if (!start || !sp_format(unit, SP_UNIT_SIZE, "%.*s", (int)(end - start), cell + start) ||
        !sp_is_unit(unit))
        unit[0] = '\0';
    return *unit ? start : strlen(cell);
}

bool sp_table_names_key(const char *cell, const sp_key *key, char unit[SP_UNIT_SIZE])
{
    char name[SP_COLUMN_NAME_SIZE];
    char before[SP_COLUMN_NAME_SIZE];
    sp_table_plain_name(cell, name);
    unit[0] = '\0';
    if (strcmp(name, key->path) == 0) {
        /* The plain name has lost any percent sign, which is a unit like the others. */
        if (strchr(cell, '%') && !strstr(key->path, "percent"))
            sp_format(unit, SP_UNIT_SIZE, "%%");
        return true;
    }
    size_t length = sp_table_unit_of(cell, unit);
    if (!*unit)
        return false;
    sp_format(before, sizeof before, "%.*s", (int)length, cell);
    sp_table_plain_name(before, name);
    size_t stem = strcspn(key->path, "_");
    /* A name such as bytes/s is a rate, and not the key in another unit. */
    bool is_rate = cell[length - 1] == '/' && !key->path[stem];
    return !is_rate && ((strlen(name) == stem && strncmp(name, key->path, stem) == 0) ||
                        is_synonym(name, strlen(name), key, true));
}

/* Such names are start for start_ns, prio for priority, a small typo, or another word for it. */
bool sp_table_resembles(const char *cell, const sp_key *key)
{
    char name[SP_COLUMN_NAME_SIZE];
    sp_table_plain_name(cell, name);
    const char *path = key->path;
    size_t own_stem = strcspn(name, "_");
    for (const char *word = name; *word; word += *word == '_') {
        size_t length = strcspn(word, "_");
        if (is_synonym(word, length, key, false) ||
            (length == strcspn(path, "_") && length >= 5 && strncmp(word, path, length) == 0))
            return true;
        word += length;
    }
    return (own_stem >= 4 && own_stem <= strcspn(path, "_") &&
            strncmp(name, path, own_stem) == 0) ||
           sp_edit_distance(name, path) <=
               (strlen(path) > 5 ? 2U : strlen(path) > 2 || *name == *path);
}
