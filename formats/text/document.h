/* A YAML or JSON file as a tree in which every node knows where it was written. Nodes live in the
 * arena that they were read into. */
#ifndef SP_FORMATS_TEXT_DOCUMENT_H
#define SP_FORMATS_TEXT_DOCUMENT_H

#include "switchproof/error.h"
#include "switchproof/value.h"

typedef enum { SP_NODE_SCALAR, SP_NODE_LIST, SP_NODE_MAP } sp_node_kind;

typedef struct sp_node {
    sp_node_kind kind;
    bool is_null : 1;   /* a plain `null` or `~` */
    bool is_preset : 1; /* it came from a preset, not from the user's own file */
    bool has_anchor : 1, is_aliased : 1;
    bool is_aside : 1; /* at the top of its file, it is a note or holds anchors, unless it is a key
                        */
    uint32_t line;     /* from 1; 0 for the command line */
    uint32_t count;    /* of children */
    const char *file;
    const char *key;  /* its name, if its parent is a map */
    const char *text; /* a scalar's value; in a list from a table, a warning or "" */
    struct sp_node *first, *last, *next;
} sp_node;

#define SP_FOR_EACH_CHILD(child, parent) \
    for (sp_node *child = (parent)->first; child; child = child->next)

/* All return NULL on failure. Repeated keys and a second document are refused. At the top,
 * `$schema` and keys that start with `x-` are left out. */
sp_node *sp_document_load(const char *path, sp_arena **arena, sp_error *error);
sp_node *sp_document_parse(const char *text, size_t size, const char *name, sp_arena **arena,
                           sp_error *error);

/* Whether the name ends in .yaml, .yml or .json, in any letter case. */
bool sp_path_is_document(const char *path);

/* The names of notes for people, which any file may have at its top. They end with NULL. */
extern const char *const sp_note_keys[];

/* Whether nothing, `null` or `~` was written. */
bool sp_node_is_empty(const sp_node *node);

/* Makes a node with the file and line of `like`. Returns NULL if memory runs out. */
sp_node *sp_node_new(sp_arena **arena, sp_node_kind kind, const sp_node *like);
void sp_node_append(sp_node *parent, const char *key, sp_node *child);

/* Both accept and return NULL. A path is like a.b[2].c. */
sp_node *sp_node_member(const sp_node *map, const char *key);
sp_node *sp_node_find(const sp_node *root, const char *path);

/* The deepest node along the path that exists, which may be the root. */
const sp_node *sp_node_nearest(const sp_node *root, const char *path);

/* Moves into `over` every member of `base` that it lacks, in nested maps too. A section that
 * is left blank lacks all, and one that is `null` takes none. `base` is unusable afterwards. */
void sp_node_inherit(sp_node *over, sp_node *base);

/* Puts the YAML `value` at `path`, making maps on the way. */
bool sp_node_set(sp_node *root, const char *path, const char *value, sp_arena **arena,
                 sp_error *error);

/* Puts "FILE:LINE: " before the message. */
void sp_node_locate(const sp_node *node, sp_error *error);

/* Sets the message "FILE:LINE: ..." and yields false. */
#define sp_node_fail(node, error, ...) \
    (sp_error_set(error, __VA_ARGS__), sp_node_locate(node, error), sp_failed())

/* For a message that starts with a dotted key and a colon: puts that key's place before it. */
void sp_node_blame(const sp_node *root, sp_error *error);

#endif
