/* Builds a scenario's tree from a peer's files. Each node is placed at the line that it came from,
 * so the scenario's own checks point into those files. After the first failure nothing more is
 * done, and sp_import_finish reports it. */
#ifndef SP_FORMATS_IMPORT_IMPORT_H
#define SP_FORMATS_IMPORT_IMPORT_H

#include "formats/text/word_reader.h"
#include "switchproof/scenario.h"

enum { SP_MOST_IMPORT_WARNINGS = 64 };

typedef struct {
    sp_node *root;
    sp_arena *nodes;
    sp_error *error;
    bool failed;
    const char *warnings[SP_MOST_IMPORT_WARNINGS];
    size_t warning_count;
} sp_import;

/* `name` is blamed for what no file says. */
void sp_import_begin(sp_import *in, const char *name, sp_error *error);

/* Applies the settings, reads the tree and frees it. */
bool sp_import_finish(sp_import *in, sp_texts settings, sp_scenario *scenario);

/* The first yields false. */
bool sp_import_fail(sp_import *in, const sp_node *at, const char *format, ...) SP_PRINTF(3);
void sp_import_warn(sp_import *in, const sp_node *at, const char *format, ...) SP_PRINTF(3);

/* "NAME: expected WHAT, got 'WORD'", with a hint if the word only looks right. */
bool sp_import_refuse(sp_import *in, const sp_node *at, const char *name, const char *what,
                      const char *word);

/* These give `least` for a word that they refuse. */
uint64_t sp_import_count(sp_import *in, const sp_node *at, const char *name, const char *word,
                         uint64_t least, uint64_t most);
double sp_import_real(sp_import *in, const sp_node *at, const char *name, const char *word,
                      double least, double most);

/* Refuses a word that is left on the line. */
bool sp_import_end_line(sp_import *in, sp_word_reader *words);

/* If the input is KEY=VALUE and no file, a scalar with that key and text. Otherwise NULL. */
sp_node *sp_import_setting(sp_import *in, const char *input);

/* Refuses a second file of one kind. `slot` is zeroed until it gets the first. */
void sp_import_assign(sp_import *in, sp_word_reader *slot, const sp_word_reader *file,
                      const char *kind);

/* Finds or makes the node at a dotted path, which must be a literal. With a NULL path, it adds an
 * item to a list. All accept a NULL parent, and return NULL after a failure. */
sp_node *sp_import_node(sp_import *in, sp_node *parent, const char *path, sp_node_kind kind,
                        const sp_node *at);
void sp_import_text(sp_import *in, sp_node *parent, const char *path, const sp_node *at,
                    const char *format, ...) SP_PRINTF(5);
void sp_import_number(sp_import *in, sp_node *parent, const char *path, const sp_node *at,
                      double value);

/* Gives the tree what it lacks of this YAML. */
void sp_import_defaults(sp_import *in, const char *yaml);

/* The fabric's switch: our top-of-rack preset, non-blocking, at this rate. */
sp_node *sp_import_switch(sp_import *in, const sp_node *at, double gbps);

/* For files that hold no traffic: a permutation, and a warning that `wanted` is missing. */
void sp_import_default_traffic(sp_import *in, const char *wanted);

#endif
