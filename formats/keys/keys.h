/* A key is declared once, as a row of a table. Reading, defaults, error messages, writing and the
 * manual's reference pages all come from that row. */
#ifndef SP_FORMATS_KEYS_KEYS_H
#define SP_FORMATS_KEYS_KEYS_H

#include <stdio.h>

#include "formats/text/document.h"
#include "formats/text/json.h"

typedef enum {
    SP_KEY_BOOL,
    SP_KEY_U32,
    SP_KEY_U64,
    SP_KEY_REAL,
    SP_KEY_MAYBE_COUNT, /* sp_count */
    SP_KEY_MAYBE_REAL,  /* sp_real */
    SP_KEY_CHOICE,      /* an enum */
    SP_KEY_TEXT,        /* const char * */
    SP_KEY_RECORD,      /* a struct, described by `members` */
    SP_KEY_LIST,        /* an SP_LIST, described by `item` and `item_size` */
    SP_KEY_CUSTOM,      /* by `read` and `write` */
    SP_KEY_ELSEWHERE    /* allowed here, and read by other code */
} sp_key_type;

static inline bool sp_key_is_scalar(sp_key_type type)
{
    return type != SP_KEY_RECORD && type != SP_KEY_LIST && type != SP_KEY_CUSTOM &&
           type != SP_KEY_ELSEWHERE;
}

typedef struct sp_key sp_key;

typedef struct {
    sp_arena **arena; /* where texts and lists are allocated */
    sp_error *error;
} sp_key_reader;

/* A table ends with a row that has no path. A dotted path stands for nested maps, and a record
 * whose path is "" shares its parent's map. */
struct sp_key {
    const char *path;
    sp_key_type type;
    size_t offset;
    const char *help;
    double least, most;   /* the range; any value if both are 0 */
    const char *fallback; /* the default, as it would be written */
    bool required;
    const char *const *choices;
    const sp_key *members, *item;
    size_t item_size;
    bool (*read)(const sp_key_reader *in, const sp_node *node, const char *path, void *value);
    json_t *(*write)(const void *value);
    /* Why the key has no effect, or NULL if it has. `root` is the outermost record. */
    const char *(*idle)(const void *root);
    /* For the schema: a blank-separated list of other JSON types that are converted to this one. */
    const char *other_types;
};

/* Fills the zeroed `record` from a map, with defaults for what is missing. `path` is the map's own,
 * for messages, and may be "". An unknown key is an error that suggests the nearest known one. */
bool sp_keys_read(const sp_key_reader *in, const sp_node *node, const char *path,
                  const sp_key *keys, void *record);

/* Takes the table's empty sections out of the map, for code that asks which sections are there. */
void sp_keys_drop_empty_sections(sp_node *map, const sp_key *keys);

/* The table's own row of that path, or NULL. */
const sp_key *sp_keys_find(const sp_key *keys, const char *path);

/* The words for false and true, in turn. They end with NULL. */
extern const char *const sp_truth_names[];

/* Sets only the defaults. */
void sp_keys_default(const sp_key *keys, void *record);

/* Sets the error "FILE:LINE: PATH: expected ..., got ...", and returns false. */
bool sp_keys_refuse(const sp_key_reader *in, const sp_node *node, const char *path,
                    const char *expected);

/* For a member that the table lacks. The first says whether it is a note or holds anchors. The
 * second suggests the nearest key; `within` is the path of the member's map in the table. */
bool sp_keys_may_ignore(const sp_node *node, const sp_key *keys);
bool sp_keys_refuse_unknown(const sp_key_reader *in, const sp_node *node, const char *path,
                            const char *within, const sp_key *keys);

/* Appends what the key accepts, such as "a whole number from 1 to 256". */
void sp_key_describe(const sp_key *key, char *text, size_t size);

/* Returns the record as JSON. Absent values are left out and, if `root` is given, so are keys that
 * have no effect. */
json_t *sp_keys_write(const sp_key *keys, const void *record, const void *root);

/* The same, only for printing: long lists are streamed from the record. */
json_t *sp_keys_stream(const sp_key *keys, const void *record, const void *root);

/* Markdown table rows: each key, what it accepts, its default and its help. */
void sp_keys_document(FILE *out, const sp_key *keys, const char *prefix);

/* "prefix.name", or whichever of the two is not empty. */
enum { SP_KEY_PATH_SIZE = 256 };
void sp_key_path(char out[SP_KEY_PATH_SIZE], const char *prefix, const char *name);

/* The optional `format: 1` that every file may have. */
#define SP_FORMAT_KEY                                                                      \
    {                                                                                      \
        "format", SP_KEY_CUSTOM, 0, "the file format's version: 1", .read = sp_read_format \
    }
bool sp_read_format(const sp_key_reader *in, const sp_node *node, const char *path, void *value);

#endif
